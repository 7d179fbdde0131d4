//! GPIO uAPI v2, through gpiocdev.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::Duration;

use gpiocdev::Request;
use gpiocdev::line::{Bias, EdgeDetection, EdgeKind, Value, Values};

use super::{CONSUMER, ChipInfo, Direction, Edge, LISTENER, LineInfo, MOST_EDGES, Offset, Pull, is_readable};

pub struct Chip {
    chip: gpiocdev::Chip,
    info: ChipInfo,
}

impl Chip {
    pub fn open(path: &Path, info: ChipInfo) -> io::Result<Self> {
        Ok(Self { chip: gpiocdev::Chip::from_path(path).map_err(os_error)?, info })
    }
}

impl super::Chip for Chip {
    fn info(&self) -> &ChipInfo {
        &self.info
    }

    fn line(&self, offset: Offset) -> io::Result<LineInfo> {
        let info = self.chip.line_info(offset).map_err(os_error)?;
        Ok(LineInfo { name: info.name, holder: info.used.then_some(info.consumer) })
    }

    fn request(&self, offsets: &[Offset], direction: Direction) -> io::Result<Box<dyn super::Lines>> {
        let mut builder = Request::builder();
        builder.on_chip(self.chip.path()).with_consumer(CONSUMER);
        match direction {
            Direction::Input => builder.with_lines(offsets).as_input(),
            Direction::AsIs => builder.with_lines(offsets).as_is(),
            Direction::Output { levels } => builder.with_output_lines(&values(offsets, levels)),
        };
        Ok(Box::new(Lines { request: builder.request().map_err(os_error)?, offsets: offsets.to_vec() }))
    }
}

/// gpiocdev sorts a request's lines, so our order is kept here.
struct Lines {
    request: Request,
    offsets: Vec<Offset>,
}

impl super::Lines for Lines {
    fn set(&mut self, levels: u8) -> io::Result<()> {
        self.request.set_values(&values(&self.offsets, levels)).map_err(os_error)
    }

    fn get(&mut self) -> io::Result<u8> {
        let mut values = Values::default();
        self.request.values(&mut values).map_err(os_error)?;
        let level = |&offset: &Offset| u8::from(values.get(offset) == Some(Value::Active));
        Ok(self.offsets.iter().rev().fold(0, |levels, offset| levels << 1 | level(offset)))
    }
}

pub struct Inputs {
    request: Request,
    offsets: Vec<Offset>,
}

impl Inputs {
    pub fn request(path: &Path, offsets: &[Offset], pull: Pull) -> io::Result<Self> {
        let bias = if pull == Pull::Up { Bias::PullUp } else { Bias::PullDown };
        let mut builder = Request::builder();
        builder.on_chip(path).with_consumer(LISTENER).with_kernel_event_buffer_size(MOST_EDGES as u32);
        builder.with_lines(offsets).as_input().with_bias(bias).with_edge_detection(EdgeDetection::BothEdges);
        Ok(Self { request: builder.request().map_err(os_error)?, offsets: offsets.to_vec() })
    }
}

impl super::Inputs for Inputs {
    fn fds(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.request.as_fd()]
    }

    fn is_high(&self, line: usize) -> io::Result<bool> {
        Ok(self.request.value(self.offsets[line]).map_err(os_error)? == Value::Active)
    }

    fn edges(&mut self) -> io::Result<Vec<Edge>> {
        // `read_edge_event` takes up to eight events from the kernel, and returns only the first.
        let (mut edges, mut one_event) = (Vec::new(), vec![0; self.request.edge_event_u64_size()]);
        while edges.len() < MOST_EDGES && is_readable(self.request.as_fd())? {
            let length = self.request.read_edge_events_into_slice(&mut one_event).map_err(os_error)?;
            let event = self.request.edge_event_from_slice(&one_event[..length]).map_err(os_error)?;
            let Some(line) = self.offsets.iter().position(|&offset| offset == event.offset) else { continue };
            let at = Duration::from_nanos(event.timestamp_ns);
            edges.push(Edge { line, is_high: event.kind == EdgeKind::Rising, at });
        }
        // Each line's interrupt has a thread of its own, so they can be queued out of order.
        edges.sort_by_key(|edge| edge.at);
        Ok(edges)
    }
}

fn values(offsets: &[Offset], levels: u8) -> Values {
    offsets.iter().enumerate().map(|(bit, &offset)| (offset, Value::from(levels >> bit & 1))).collect()
}

fn os_error(error: gpiocdev::Error) -> io::Error {
    match error {
        gpiocdev::Error::Os(errno) | gpiocdev::Error::Uapi(_, gpiocdev_uapi::Error::Os(errno)) => {
            io::Error::from_raw_os_error(errno.0)
        }
        other => io::Error::other(other.to_string()),
    }
}
