//! The few operations on GPIO lines that panels and buttons need, and the kernel's two ways to offer them.

mod collector;
mod v1;
mod v2;

use std::io;
use std::os::fd::BorrowedFd;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use log::info;
use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::time::{ClockId, clock_gettime};

use self::collector::Collector;

/// The name under which the kernel lists a panel's lines.
pub const CONSUMER: &str = "lcdctl";
/// The same for the lines of buttons.
pub const LISTENER: &str = "lcdctl-buttons";

/// The labels of the chips behind a Raspberry Pi's header.
pub const PI_HEADERS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

/// The most edges that a kernel will queue for one request.
const MOST_EDGES: usize = 1024;

/// A line's number on its chip.
pub type Offset = u32;

#[derive(Clone)]
pub struct ChipInfo {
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

    /// A Pi 5's pins are across PCIe, where writes arrive bunched however they were spaced.
    pub fn bunches_writes(&self) -> bool {
        self.label == "pinctrl-rp1"
    }
}

pub struct LineInfo {
    pub name: String,
    /// Who has requested the line; empty if they gave no name.
    pub holder: Option<String>,
}

/// In levels, bit n belongs to the request's nth line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    /// Whichever it has, to look at a line without touching it.
    AsIs,
    Output {
        levels: u8,
    },
}

pub trait Chip {
    fn info(&self) -> ChipInfo;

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
    /// On the clock of [`edge_clock`].
    pub at: Duration,
}

/// The level that a resistor in the chip gives an input while nothing drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    Up,
    Down,
}

/// Inputs whose edges are queued.
pub trait Inputs {
    /// One of these is readable while an edge is queued.
    fn fds(&self) -> Vec<BorrowedFd<'_>>;

    fn is_high(&self, line: usize) -> io::Result<bool>;

    /// Takes the queued edges, oldest first. It does not wait for one.
    fn edges(&mut self) -> io::Result<Vec<Edge>>;
}

pub fn edge_clock() -> io::Result<Duration> {
    Ok(clock_gettime(ClockId::CLOCK_MONOTONIC)?.into())
}

/// Takes lines as inputs, until the result is dropped.
///
/// Here uAPI v2 comes first: v1 queues only 16 edges a line, and needs a thread to keep up with a knob.
pub fn listen(path: &Path, offsets: &[Offset], pull: Pull) -> io::Result<Box<dyn Inputs>> {
    match v2::Inputs::request(path, offsets, pull) {
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
            info!("{}: edges by GPIO uAPI v1, as the kernel refuses the newer one", path.display());
            Ok(Box::new(Collector::start(Box::new(v1::Inputs::request(path, offsets, pull)?))?))
        }
        other => Ok(Box::new(other?)),
    }
}

/// Also true of a chip that has gone, so that the read which follows reports it.
fn is_readable(fd: BorrowedFd) -> io::Result<bool> {
    match poll(&mut [PollFd::new(fd, PollFlags::POLLIN)], PollTimeout::ZERO) {
        Err(Errno::EINTR) => Ok(false),
        ready => Ok(ready? > 0),
    }
}

/// A chip's label and size, which every kernel tells in the same way.
pub fn identify(path: &Path) -> io::Result<ChipInfo> {
    Ok(v1::Chip::open(path)?.info())
}

/// Opens a chip with gpio-cdev or, on a kernel built without uAPI v1, with gpiocdev.
pub fn open(path: &Path) -> io::Result<Rc<dyn Chip>> {
    let chip = v1::Chip::open(path)?;
    match chip.line(0) {
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => {
            info!("{}: GPIO uAPI v2 (gpiocdev), as the kernel refuses the older one", path.display());
            Ok(Rc::new(v2::Chip::open(path, chip.info())?))
        }
        other => {
            info!("{}: GPIO uAPI v1 (gpio-cdev)", path.display());
            other.map(|_| Rc::new(chip) as _)
        }
    }
}
