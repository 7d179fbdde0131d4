//! Time, as deadlines: work done since a wait began counts towards it.

use std::time::{Duration, Instant};
use std::{hint, thread};

pub trait Clock {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    fn wait_until(&self, deadline: Duration);
}

/// What a wait of some tens of microseconds should save.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Economy {
    /// Spin, and be on time: for a call that somebody is waiting for.
    Time,
    /// Sleep, and be some 60 µs late: for a command that runs all day.
    Processor,
}

pub struct SystemClock {
    start: Instant,
    economy: Economy,
}

impl SystemClock {
    /// How late a sleep usually ends.
    const OVERSHOOT: Duration = Duration::from_micros(150);
    /// Below this, going to sleep costs more than spinning.
    const SHORTEST_SLEEP: Duration = Duration::from_micros(20);

    pub fn new(economy: Economy) -> Self {
        Self { start: Instant::now(), economy }
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn wait_until(&self, deadline: Duration) {
        let left = deadline.saturating_sub(self.now());
        let sleep = match self.economy {
            Economy::Time => left.saturating_sub(Self::OVERSHOOT),
            Economy::Processor => left,
        };
        if sleep >= Self::SHORTEST_SLEEP {
            thread::sleep(sleep);
        }
        while self.now() < deadline {
            hint::spin_loop();
        }
    }
}
