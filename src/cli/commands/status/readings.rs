//! A plan's values as a command sees them.
//! Their failures are logged, and their changes come at a pace that suits a panel.

use std::time::Duration;

use anyhow::Result;
use log::{Level, log};
use nix::poll::{PollFd, PollFlags};

use crate::clock;
use crate::screen::Moment;
use crate::status::{Failure, Plan, Readers};

/// A reading waits this long for others that are under way, so that one frame carries them all.
const GATHER: Duration = Duration::from_millis(30);
/// A stream that floods is drawn no more often than this. The glass could not follow anyway.
const BETWEEN_FRAMES: Duration = Duration::from_millis(40);

pub struct Readings {
    pub readers: Readers,
    /// Whether a failure is worth a warning, rather than a line under `-v`.
    warns: bool,
    /// When the oldest change came in that has not been drawn.
    first_undrawn: Option<Moment>,
    last_drawn: Moment,
}

impl Readings {
    /// Starts to read, and waits until every value is in or `patience` is over.
    pub fn start(plan: &Plan, patience: Duration, warns: bool) -> Result<Self> {
        let readers = Readers::new(&plan.sources, clock::now())?;
        let mut readings = Self { readers, warns, first_undrawn: None, last_drawn: Moment::default() };
        let deadline = clock::now() + patience;
        loop {
            readings.advance(clock::now());
            if readings.readers.are_all_in() || deadline <= clock::now() {
                return Ok(readings);
            }
            clock::sleep(Moment::earliest([readings.readers.next_due(), Some(deadline)]), readings.watched())?;
        }
    }

    pub fn watched(&self) -> Vec<PollFd<'_>> {
        self.readers.fds().into_iter().map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect()
    }

    pub fn next_due(&self) -> Option<Moment> {
        Moment::earliest([self.readers.next_due(), self.draw_due()])
    }

    /// Does the reading that is due, and returns whether it is time to draw the pages anew.
    pub fn poll(&mut self, now: Moment) -> bool {
        if self.advance(now) {
            self.first_undrawn.get_or_insert(now);
        }
        let is_time = self.draw_due().is_some_and(|due| due <= now);
        if is_time {
            (self.first_undrawn, self.last_drawn) = (None, now);
        }
        is_time
    }

    fn draw_due(&self) -> Option<Moment> {
        let gathered = self.first_undrawn? + if self.readers.are_at_rest() { Duration::ZERO } else { GATHER };
        Some(gathered.max(self.last_drawn + BETWEEN_FRAMES))
    }

    fn advance(&mut self, now: Moment) -> bool {
        self.readers.advance(now, |Failure { message, is_expected }| {
            log!(if self.warns && !is_expected { Level::Warn } else { Level::Info }, "{message}");
        })
    }
}
