//! The clock that every process shares, and sleeping by it.

use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::time::Duration;

use nix::poll::{PollFd, PollFlags, ppoll};
use nix::time::{ClockId, clock_gettime};

use crate::screen::Moment;
use crate::stop::{self, Halt};

pub fn now() -> Moment {
    // This clock exists on every Linux.
    Moment::default() + clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from)
}

/// Asks a sleep to end when `fd` can be read.
pub fn readable(fd: &(impl AsFd + ?Sized)) -> PollFd<'_> {
    PollFd::new(fd.as_fd(), PollFlags::POLLIN)
}

/// The descriptors that ended a sleep.
#[derive(Debug, Default)]
pub struct Ready(Vec<RawFd>);

impl Ready {
    pub fn has(&self, fd: impl AsFd) -> bool {
        self.0.contains(&fd.as_fd().as_raw_fd())
    }
}

/// Sleeps until `deadline`, or until one of `watched` is ready. It may also return for no reason.
/// It fails once a signal has asked us to stop.
pub fn sleep(deadline: Option<Moment>, mut watched: Vec<PollFd>) -> Result<Ready, Halt> {
    watched.extend(stop::request_fd().map(|fd| PollFd::new(fd, PollFlags::POLLIN)));
    // An interruption is as good as a time-out.
    let _ = ppoll(&mut watched, deadline.map(|deadline| deadline.since(now()).into()), None);
    if stop::is_requested() {
        return Err(Halt::Stopped);
    }
    Ok(Ready(watched.iter().filter(|fd| fd.any().unwrap_or(true)).map(|fd| fd.as_fd().as_raw_fd()).collect()))
}
