//! Time, as deadlines: work done since a wait began counts towards it.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};
use std::{hint, thread};

pub trait Clock {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    fn wait_until(&self, deadline: Duration);
}

/// How to pass a wait of some tens of microseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waiting {
    /// Spinning ends on time, which suits a call that somebody is waiting for.
    Spin,
    /// Sleeping ends some 60 µs late but spares the processor, which suits a command that runs all day.
    Sleep,
}

/// Clones share their way of waiting.
#[derive(Clone)]
pub struct SystemClock {
    start: Instant,
    waiting: Rc<Cell<Waiting>>,
}

impl SystemClock {
    /// How late a sleep usually ends.
    const OVERSHOOT: Duration = Duration::from_micros(150);
    /// Below this, going to sleep costs more than spinning.
    const SHORTEST_SLEEP: Duration = Duration::from_micros(20);

    pub fn new(waiting: Waiting) -> Self {
        Self { start: Instant::now(), waiting: Rc::new(Cell::new(waiting)) }
    }

    pub fn set_waiting(&self, waiting: Waiting) {
        self.waiting.set(waiting);
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn wait_until(&self, deadline: Duration) {
        let left = deadline.saturating_sub(self.now());
        let sleep = match self.waiting.get() {
            Waiting::Spin => left.saturating_sub(Self::OVERSHOOT),
            Waiting::Sleep => left,
        };
        if sleep >= Self::SHORTEST_SLEEP {
            thread::sleep(sleep);
        }
        while self.now() < deadline {
            hint::spin_loop();
        }
    }
}
