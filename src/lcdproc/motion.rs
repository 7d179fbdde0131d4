//! The protocol's clock, and how far a moving widget has come by it.
//!
//! Everything moves by the one clock, so a client that sends the same text again does not restart it.

use crate::screen::Moment;

/// Eighths of a second on the monotonic clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tick(pub u64);

impl Tick {
    const MICROSECONDS: u64 = 125_000;

    pub fn at(moment: Moment) -> Self {
        Self(moment.0 / Self::MICROSECONDS)
    }

    pub fn start(self) -> Moment {
        Moment(self.0.saturating_mul(Self::MICROSECONDS))
    }

    pub fn plus(self, ticks: u64) -> Self {
        Self(self.0 + ticks)
    }
}

/// Above zero this is ticks a step, below zero it is steps a tick, and zero stands still.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speed(pub i64);

impl Speed {
    /// The steps taken, counted round a cycle of so many.
    fn steps(self, now: Tick, cycle: u64) -> u64 {
        match self.0 {
            0 => 0,
            1.. => now.0 / self.0.unsigned_abs() % cycle,
            _ => (now.0 % cycle) * self.0.unsigned_abs() % cycle,
        }
    }
}

/// The positions that something takes, step after step.
#[derive(Clone, Copy, Debug)]
pub enum Path {
    /// It counts up through so many positions, and begins again.
    Round(u64),
    /// It goes to `end` and back, and rests at each side for so many steps.
    Bounce { end: u64, rest: u64 },
}

/// Tells each moving thing of one frame where it is, and notes when the first of them moves next.
pub struct Clock {
    now: Tick,
    pub next_move: Option<Tick>,
}

impl Clock {
    pub fn new(now: Tick) -> Self {
        Self { now, next_move: None }
    }

    pub fn position(&mut self, path: Path, speed: Speed) -> u64 {
        let (position, steps_to_next) = match path {
            Path::Round(positions) => (speed.steps(self.now, positions), 1),
            Path::Bounce { end, rest } => {
                let leg = end + rest;
                let steps = speed.steps(self.now, 2 * leg);
                let (moved, is_returning) = ((steps % leg).min(end), steps >= leg);
                let steps_to_next = if moved == end { leg - steps % leg + 1 } else { 1 };
                (if is_returning { end - moved } else { moved }, steps_to_next)
            }
        };
        let ticks = speed.0.unsigned_abs();
        let next_move = match speed.0 {
            0 => None,
            1.. => Some(Tick((self.now.0 / ticks + steps_to_next) * ticks)),
            _ => Some(self.now.plus(1)),
        };
        self.next_move = self.next_move.into_iter().chain(next_move).min();
        position
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn positions(path: Path, speed: i64) -> Vec<u64> {
        (0..10).map(|tick| Clock::new(Tick(tick)).position(path, Speed(speed))).collect()
    }

    #[test]
    fn speeds_count_ticks_a_step_or_steps_a_tick() {
        assert_eq!(positions(Path::Round(3), 2), [0, 0, 1, 1, 2, 2, 0, 0, 1, 1]);
        assert_eq!(positions(Path::Round(5), -2), [0, 2, 4, 1, 3, 0, 2, 4, 1, 3]);
        assert_eq!(positions(Path::Round(5), 0), [0; 10]);
    }

    #[test]
    fn a_bounce_rests_at_each_end_and_sleeps_through_the_rest() {
        assert_eq!(positions(Path::Bounce { end: 3, rest: 1 }, 1), [0, 1, 2, 3, 3, 2, 1, 0, 0, 1]);
        let mut clock = Clock::new(Tick(3));
        assert_eq!(clock.position(Path::Bounce { end: 3, rest: 14 }, Speed(1)), 3);
        assert_eq!(clock.next_move, Some(Tick(18)));
    }
}
