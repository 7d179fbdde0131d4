//! GPIO uAPI v1, through gpio-cdev.

use std::cell::RefCell;
use std::error::Error;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};
use std::{array, io};

use gpio_cdev::{EventRequestFlags, EventType, LineEventHandle, LineRequestFlags, MultiLineHandle};
use nix_of_gpio_cdev::errno::Errno;

use super::{
    CONSUMER, ChipInfo, Direction, Edge, LISTENER, LineInfo, MOST_EDGES, Offset, Pull, edge_clock, is_readable,
};

/// `GPIOHANDLE_REQUEST_BIAS_PULL_UP`, which gpio-cdev does not name. Linux has it from 5.5.
const PULL_UP: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 5);
/// `GPIOHANDLE_REQUEST_BIAS_PULL_DOWN`.
const PULL_DOWN: LineRequestFlags = LineRequestFlags::from_bits_retain(1 << 6);
/// How many edges the kernel queues for a line. It drops any that follow.
const QUEUE: usize = 16;

pub struct Chip {
    chip: RefCell<gpio_cdev::Chip>,
    info: ChipInfo,
}

impl Chip {
    pub fn open(path: &Path) -> io::Result<Self> {
        let chip = gpio_cdev::Chip::new(path).map_err(os_error)?;
        let info = ChipInfo { name: chip.name().to_owned(), label: chip.label().to_owned(), lines: chip.num_lines() };
        Ok(Self { chip: chip.into(), info })
    }

    pub fn listen(&self, offset: Offset, pull: Pull) -> io::Result<Input> {
        let flags = LineRequestFlags::INPUT | if pull == Pull::Up { PULL_UP } else { PULL_DOWN };
        let line = self.chip.borrow_mut().get_line(offset).map_err(os_error)?;
        line.events(flags, EventRequestFlags::BOTH_EDGES, LISTENER).map(Input).map_err(os_error)
    }
}

impl super::Chip for Chip {
    fn info(&self) -> &ChipInfo {
        &self.info
    }

    fn line(&self, offset: Offset) -> io::Result<LineInfo> {
        let info = self.chip.borrow_mut().get_line(offset).and_then(|line| line.info()).map_err(os_error)?;
        Ok(LineInfo {
            name: info.name().unwrap_or_default().to_owned(),
            // `is_used` would not do, because it is true of any output.
            holder: info.is_kernel().then(|| info.consumer().unwrap_or_default().to_owned()),
        })
    }

    fn request(&self, offsets: &[Offset], direction: Direction) -> io::Result<Box<dyn super::Lines>> {
        let (flags, levels) = match direction {
            Direction::Input => (LineRequestFlags::INPUT, 0),
            Direction::AsIs => (LineRequestFlags::empty(), 0),
            Direction::Output { levels } => (LineRequestFlags::OUTPUT, levels),
        };
        let lines = self.chip.borrow_mut().get_lines(offsets).map_err(os_error)?;
        let handle = lines.request(flags, &spread(levels)[..offsets.len()], CONSUMER).map_err(os_error)?;
        Ok(Box::new(Lines(handle)))
    }
}

struct Lines(MultiLineHandle);

impl super::Lines for Lines {
    fn set(&mut self, levels: u8) -> io::Result<()> {
        self.0.set_values(&spread(levels)[..self.0.num_lines()]).map_err(os_error)
    }

    fn get(&mut self) -> io::Result<u8> {
        let values = self.0.get_values().map_err(os_error)?;
        Ok(values.iter().rev().fold(0, |levels, value| levels << 1 | value & 1))
    }
}

/// In this interface each line has a request and a queue of its own.
pub struct Input(LineEventHandle);

impl super::Inputs for Input {
    fn fds(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.0.as_fd()]
    }

    fn is_high(&self, _: usize) -> io::Result<bool> {
        Ok(self.0.get_value().map_err(os_error)? != 0)
    }

    fn edges(&mut self) -> io::Result<Vec<Edge>> {
        let mut edges = Vec::new();
        while edges.len() < MOST_EDGES && is_readable(self.0.as_fd())? {
            let event = self.0.get_event().map_err(os_error)?;
            let at = on_edge_clock(Duration::from_nanos(event.timestamp()))?;
            edges.push(Edge { line: 0, is_high: event.event_type() == EventType::RisingEdge, at });
        }
        if let Some(&last) = edges.last().filter(|_| edges.len() >= QUEUE) {
            // The queue may have been full, and dropped the edge that left the line as it is.
            edges.push(Edge { is_high: self.is_high(0)?, ..last });
        }
        Ok(edges)
    }
}

/// Before Linux 5.7 the stamps are on the wall clock, which is decades ahead.
fn on_edge_clock(stamp: Duration) -> io::Result<Duration> {
    let now = edge_clock()?;
    if stamp <= now {
        return Ok(stamp);
    }
    let age = (UNIX_EPOCH + stamp).elapsed().unwrap_or_default();
    Ok(now.saturating_sub(age))
}

fn spread(levels: u8) -> [u8; 8] {
    array::from_fn(|line| levels >> line & 1)
}

fn os_error(error: gpio_cdev::Error) -> io::Error {
    let number = error.source().and_then(|source| match source.downcast_ref::<Errno>() {
        Some(&errno) => Some(errno as i32),
        None => source.downcast_ref::<io::Error>()?.raw_os_error(),
    });
    number.map_or_else(|| io::Error::other(error.to_string()), io::Error::from_raw_os_error)
}
