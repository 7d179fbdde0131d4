//! From the edges of a bouncing switch to the moments when it is pressed and released.

use std::time::Duration;

/// A switch must stay closed this long to be pressed. Anything shorter is a spike on the wire.
pub const PRESS: Duration = Duration::from_millis(5);
/// A switch must stay open this long to be released. That is more than a worn contact bounces, and less than a
/// finger needs to press again.
const RELEASE: Duration = Duration::from_millis(30);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Pressed(Duration),
    Released(Duration),
}

/// A debouncer goes by the times that it is given, so it may learn of an edge however late.
#[derive(Clone, Copy, Debug)]
pub struct Debouncer {
    is_pressed: bool,
    is_closed: bool,
    since: Duration,
}

impl Debouncer {
    /// A switch that is closed already makes no press.
    pub fn new(is_closed: bool) -> Self {
        Self { is_pressed: is_closed, is_closed, since: Duration::ZERO }
    }

    /// When the switch will count as pressed or released, unless it moves again first.
    pub fn due(&self) -> Option<Duration> {
        (self.is_closed != self.is_pressed).then(|| self.since + if self.is_closed { PRESS } else { RELEASE })
    }

    /// When a pressed switch opened, while it is too soon to tell a release from a bounce.
    pub fn releasing_since(&self) -> Option<Duration> {
        (self.is_pressed && !self.is_closed).then_some(self.since)
    }

    /// Takes note that there was no edge until `now`.
    pub fn wait(&mut self, now: Duration) -> Option<Change> {
        let due = self.due().filter(|&due| due <= now)?;
        self.is_pressed = self.is_closed;
        Some(if self.is_pressed { Change::Pressed(due) } else { Change::Released(due) })
    }

    /// Takes an edge. The caller has waited until `at`.
    pub fn edge(&mut self, is_closed: bool, at: Duration) {
        // The kernel reads the level a moment after the interrupt, so a bounce can give one level twice.
        if is_closed != self.is_closed {
            (self.is_closed, self.since) = (is_closed, at);
        }
    }
}
