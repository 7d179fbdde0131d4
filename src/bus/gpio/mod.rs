//! The few operations on GPIO lines that panels and buttons need, and the kernel's two ways to offer them.

mod collector;
mod merged;
mod v1;
mod v2;

use std::cell::OnceCell;
use std::io;
use std::os::fd::BorrowedFd;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use log::info;
use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::time::{ClockId, clock_gettime};

use self::collector::Collector;
use self::merged::Merged;

/// The name under which the kernel lists a panel's lines.
pub const CONSUMER: &str = "lcdctl";
/// The name under which the kernel lists the lines of buttons.
pub const LISTENER: &str = "lcdctl-buttons";

/// The labels of the chips behind a Raspberry Pi's header.
pub const PI_HEADERS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

/// The most edges that a kernel will queue for one request.
const MOST_EDGES: usize = 1024;

/// A line's number on its chip.
pub type Offset = u32;

#[derive(Clone)]
pub struct ChipInfo {
    /// The kernel's name for it, such as `gpiochip0`, whatever path led to it.
    pub name: String,
    pub label: String,
    pub lines: u32,
}

impl ChipInfo {
    /// Whether this is the chip behind a Raspberry Pi's header, whose offsets are BCM numbers.
    pub fn is_pi_header(&self) -> bool {
        PI_HEADERS.contains(&self.label.as_str())
    }

    /// Whether a line is known to go low while nothing drives it.
    pub fn pulls_down(&self, offset: Offset) -> bool {
        self.is_pi_header() && offset > 8
    }

    /// Rockchip's driver labels its chips `gpio0` and so on. It accepts a request for a pull, and ignores it.
    pub fn may_ignore_pulls(&self) -> bool {
        self.label.strip_prefix("gpio").is_some_and(|bank| bank.parse::<u8>().is_ok())
    }

    /// A Pi 5's pins are across PCIe, where writes arrive bunched however they were spaced.
    pub fn bunches_writes(&self) -> bool {
        self.label == "pinctrl-rp1"
    }
}

pub struct LineInfo {
    pub name: String,
    /// The name of whoever holds the line, which is empty if they gave none.
    pub holder: Option<String>,
}

/// In levels, bit n belongs to the request's nth line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    /// The line keeps the direction that it has, so that it can be looked at without being touched.
    AsIs,
    Output {
        levels: u8,
    },
}

pub trait Chip {
    fn info(&self) -> &ChipInfo;

    fn line(&self, offset: Offset) -> io::Result<LineInfo>;

    /// Takes up to eight lines, until the result is dropped.
    fn request(&self, offsets: &[Offset], direction: Direction) -> io::Result<Box<dyn Lines>>;
}

pub trait Lines {
    fn set(&mut self, levels: u8) -> io::Result<()>;

    fn get(&mut self) -> io::Result<u8>;
}

/// A line's change of level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The line's place in the request.
    pub line: usize,
    pub is_high: bool,
    /// The time is on the clock of [`edge_clock`].
    pub at: Duration,
}

/// The level that a resistor in the chip gives an input while nothing drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    Up,
    Down,
}

/// Inputs whose edges are queued.
pub trait Inputs: Send {
    /// One of these is readable while an edge is queued.
    fn fds(&self) -> Vec<BorrowedFd<'_>>;

    fn is_high(&self, line: usize) -> io::Result<bool>;

    /// Takes the queued edges, oldest first. It does not wait for one.
    fn edges(&mut self) -> io::Result<Vec<Edge>>;
}

pub fn edge_clock() -> io::Result<Duration> {
    Ok(clock_gettime(ClockId::CLOCK_MONOTONIC)?.into())
}

/// Takes lines as inputs, until the result is dropped. Each is given by its chip's path and its offset.
pub fn listen(lines: &[(&Path, Offset)], pull: Pull) -> io::Result<Box<dyn Inputs>> {
    let mut merged = Merged::default();
    for (first, &(path, _)) in lines.iter().enumerate() {
        let places: Vec<usize> = (0..lines.len()).filter(|&place| lines[place].0 == path).collect();
        if places[0] == first {
            let offsets: Vec<Offset> = places.iter().map(|&place| lines[place].1).collect();
            merged.add(listen_on_one_chip(path, &offsets, pull)?, places);
        }
    }
    Ok(Box::new(merged))
}

/// Here uAPI v2 comes first, because v1 queues only 16 edges a line, and needs a thread to keep up with a knob.
fn listen_on_one_chip(path: &Path, offsets: &[Offset], pull: Pull) -> io::Result<Box<dyn Inputs>> {
    match v2::Inputs::request(path, offsets, pull) {
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
            info!("{}: edges by GPIO uAPI v1, as the kernel refuses the newer one", path.display());
            let (chip, mut merged) = (v1::Chip::open(path)?, Merged::default());
            for (place, &offset) in offsets.iter().enumerate() {
                merged.add(Box::new(chip.listen(offset, pull)?), vec![place]);
            }
            Ok(Box::new(Collector::start(Box::new(merged))?))
        }
        other => Ok(Box::new(other?)),
    }
}

/// This is also true of a chip that has gone, so that the read which follows reports it.
fn is_readable(fd: BorrowedFd) -> io::Result<bool> {
    match poll(&mut [PollFd::new(fd, PollFlags::POLLIN)], PollTimeout::ZERO) {
        Err(Errno::EINTR) => Ok(false),
        ready => Ok(ready? > 0),
    }
}

/// The paths of this machine's chips.
pub fn paths() -> Vec<PathBuf> {
    super::device_nodes("gpiochip")
}

pub fn open(path: &Path) -> io::Result<Rc<dyn Chip>> {
    Ok(Rc::new(KernelChip { path: path.to_owned(), v1: v1::Chip::open(path)?, v2: OnceCell::new() }))
}

/// A chip that is used through gpio-cdev or, on a kernel built without uAPI v1, through gpiocdev.
struct KernelChip {
    path: PathBuf,
    v1: v1::Chip,
    /// The choice waits for the first use of a line, because most chips are opened only for their label.
    v2: OnceCell<Option<v2::Chip>>,
}

impl KernelChip {
    fn interface(&self) -> io::Result<&dyn Chip> {
        let v2 = match self.v2.get() {
            Some(v2) => v2,
            None => {
                let v2 = self.open_v2_if_needed()?;
                self.v2.get_or_init(|| v2)
            }
        };
        Ok(v2.as_ref().map_or(&self.v1, |v2| v2))
    }

    fn open_v2_if_needed(&self) -> io::Result<Option<v2::Chip>> {
        let path = self.path.display();
        match self.v1.line(0) {
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
                info!("{path}: GPIO uAPI v2 (gpiocdev), as the kernel refuses the older one");
                v2::Chip::open(&self.path, self.v1.info().clone()).map(Some)
            }
            other => {
                info!("{path}: GPIO uAPI v1 (gpio-cdev)");
                other.map(|_| None)
            }
        }
    }
}

impl Chip for KernelChip {
    /// Every kernel tells this in the same way.
    fn info(&self) -> &ChipInfo {
        self.v1.info()
    }

    fn line(&self, offset: Offset) -> io::Result<LineInfo> {
        self.interface()?.line(offset)
    }

    fn request(&self, offsets: &[Offset], direction: Direction) -> io::Result<Box<dyn Lines>> {
        self.interface()?.request(offsets, direction)
    }
}
