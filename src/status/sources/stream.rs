//! A program that keeps running, and prints a line whenever it has news.

use std::os::fd::BorrowedFd;
use std::time::Duration;
use std::{io, mem};

use super::{LONGEST_OUTPUT, Program, too_long};
use crate::job::Job;
use crate::screen::Moment;

const FIRST_DELAY: Duration = Duration::from_secs(1);
/// The delay doubles up to this. A run that has lasted so long was healthy, and the delays start afresh.
const LONGEST_DELAY: Duration = Duration::from_secs(30);
/// The pipe is left alone for this long after a read, so that a flood waits in the pipe and costs little.
const REST: Duration = Duration::from_millis(5);
/// This is as much as a pipe holds.
const CHUNK: usize = 64 << 10;

/// What has come of one look at a stream.
#[derive(Default)]
pub struct Progress {
    /// Whole lines, or the reason why the newest cannot be used.
    pub lines: Option<io::Result<Vec<u8>>>,
    /// Why the program is no longer running.
    pub end: Option<io::Error>,
}

pub struct Stream {
    job: Job,
    started: Moment,
    rests_until: Option<Moment>,
    /// Whether the line that is coming in has grown too long, so that the rest of it is dropped.
    is_skipping: bool,
}

impl Stream {
    pub fn start(program: &Program, now: Moment) -> io::Result<Self> {
        Ok(Self { job: program.start(Some(LONGEST_OUTPUT))?, started: now, rests_until: None, is_skipping: false })
    }

    pub fn age(&self, now: Moment) -> Duration {
        now.since(self.started)
    }

    pub fn fds(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.job.fds().filter(|_| self.rests_until.is_none())
    }

    pub fn next_due(&self) -> Option<Moment> {
        self.rests_until
    }

    pub fn advance(&mut self, now: Moment) -> Progress {
        if self.rests_until.is_some_and(|until| now < until) {
            return Progress::default();
        }
        self.read(now).unwrap_or_else(|error| Progress { lines: None, end: Some(error) })
    }

    fn read(&mut self, now: Moment) -> io::Result<Progress> {
        let status = self.job.status()?;
        let count = self.job.read(CHUNK)?;
        self.rests_until = (count > 0).then_some(now + REST);
        if count > 0 {
            return Ok(Progress { lines: self.take_lines(count), end: None });
        }
        let Some(status) = status else { return Ok(Progress::default()) };
        // A program that was killed in the middle of a line may have left half a number.
        let rest = mem::take(&mut self.job.output.bytes);
        let lines = (status.success() && !rest.is_empty()).then_some(Ok(rest));
        Ok(Progress { lines, end: Some(io::Error::other(format!("it ended ({status})"))) })
    }

    /// Takes the lines that the last `count` bytes have completed.
    fn take_lines(&mut self, count: usize) -> Option<io::Result<Vec<u8>>> {
        let bytes = &mut self.job.output.bytes;
        let (old, is_end) = (bytes.len() - count, |&byte: &u8| byte == b'\n');
        let first_end = bytes[old..].iter().position(is_end).map(|end| old + end);
        let is_too_long = first_end.unwrap_or(bytes.len()) > LONGEST_OUTPUT;
        let mut from = 0;
        if is_too_long || self.is_skipping {
            from = first_end.map_or(bytes.len(), |end| end + 1);
            self.is_skipping = first_end.is_none();
        } else if first_end.is_none() {
            return None;
        }
        let rest = bytes.split_off(bytes.iter().rposition(is_end).map_or(from, |end| end + 1));
        let mut lines = mem::replace(bytes, rest);
        lines.drain(..from);
        if lines.is_empty() { is_too_long.then(|| Err(too_long("a line"))) } else { Some(Ok(lines)) }
    }
}

/// The time between the end of a stream's program and its next start.
#[derive(Clone, Copy, Debug)]
pub struct Backoff(Duration);

impl Default for Backoff {
    fn default() -> Self {
        Self(FIRST_DELAY)
    }
}

impl Backoff {
    pub fn after_run_of(&mut self, length: Duration) -> Duration {
        let delay = if length >= LONGEST_DELAY { FIRST_DELAY } else { self.0 };
        self.0 = (delay * 2).min(LONGEST_DELAY);
        delay
    }
}

#[test]
fn a_program_that_keeps_ending_is_started_less_and_less_often() {
    let mut backoff = Backoff::default();
    let delays = [0, 0, 2, 0, 0, 0, 0, 600, 0].map(|run| backoff.after_run_of(Duration::from_secs(run)).as_secs());
    assert_eq!(delays, [1, 2, 4, 8, 16, 30, 30, 1, 2]);
}
