//! What a scrolling row shows at each step.

use std::time::Duration;

use super::direction::runs_from_right;
use super::word::character_of;
use crate::screen::{Geometry, Moment, Patch, Position, Symbol};

/// So many blank cells lie between the end of a text and its next beginning.
const GAP: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    /// The time from one step to the next.
    pub step: Duration,
    /// The beginning shows for this much longer than any other step.
    pub pause: Duration,
}

/// Counts the time for which a marquee has been on show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stopwatch {
    earlier: Duration,
    running_since: Option<Moment>,
}

impl Stopwatch {
    /// It starts so that steps fall on the clock's own beat. Marquees of one speed then move together,
    /// which looks better and wakes the processor once for all of them.
    pub fn set_running(&mut self, is_running: bool, now: Moment, step: Duration) {
        const LONGEST_BEAT: Duration = Duration::from_millis(250);
        if is_running && self.running_since.is_none() {
            let beat = step.min(LONGEST_BEAT).as_micros().max(1) as u64;
            let earlier = self.earlier.as_micros() as u64;
            self.running_since = Some(Moment(now.0.saturating_sub(earlier).next_multiple_of(beat) + earlier));
        } else if !is_running {
            *self = Self { earlier: self.elapsed(now), running_since: None };
        }
    }

    pub fn elapsed(&self, now: Moment) -> Duration {
        self.earlier + self.running_since.map_or(Duration::ZERO, |since| now.since(since))
    }

    /// Returns when so much time will have elapsed, if it is running.
    pub fn moment_of(&self, elapsed: Duration) -> Option<Moment> {
        Some(self.running_since? + elapsed.saturating_sub(self.earlier))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Marquee {
    /// The text and the gap after it, to be read round and round.
    ring: Vec<Symbol>,
    /// A marquee that bounces turns back at this offset.
    turn: Option<usize>,
    /// A text that is read from the right begins at this offset, and moves to the right.
    right_end: Option<usize>,
    pace: Pace,
}

impl Marquee {
    /// The text must be longer than `columns`. A hardware scroll gives the `ring_length` that it must fill.
    pub fn new(mut text: Vec<Symbol>, columns: usize, bounce: bool, ring_length: Option<usize>, pace: Pace) -> Self {
        let turn = bounce.then(|| text.len() - columns);
        let letters = text.iter().filter(|symbol| character_of(symbol).is_alphabetic());
        let is_from_right = 2 * letters.clone().filter(|letter| runs_from_right(letter)).count() > letters.count();
        let right_end = is_from_right.then(|| text.len() - columns);
        text.resize(ring_length.unwrap_or(text.len() + GAP), Symbol::SPACE);
        Self { ring: text, turn, right_end, pace }
    }

    /// The steps after which the beginning is back at the first column.
    pub fn pass(&self) -> u64 {
        self.turn.map_or(self.ring.len(), |turn| 2 * turn) as u64
    }

    /// How far the text has moved to the left.
    pub fn offset(&self, step: u64) -> usize {
        let step = (step % self.pass()) as usize;
        let moved = self.turn.map_or(step, |turn| turn - turn.abs_diff(step));
        self.right_end.map_or(moved, |end| (end + self.ring.len() - moved) % self.ring.len())
    }

    /// The step that shows after running for so long.
    pub fn step_at(&self, elapsed: Duration) -> u64 {
        let (step, pause) = (self.pace.step.as_nanos(), self.pace.pause.as_nanos());
        let pass_time = pause + step * u128::from(self.pass());
        let (passes, into_pass) = (elapsed.as_nanos() / pass_time, elapsed.as_nanos() % pass_time);
        (passes * u128::from(self.pass()) + into_pass.saturating_sub(pause) / step) as u64
    }

    /// How long it runs before a step shows.
    pub fn time_of(&self, step: u64) -> Duration {
        let pauses = u128::from(step.div_ceil(self.pass()));
        let nanos = self.pace.step.as_nanos() * u128::from(step) + self.pace.pause.as_nanos() * pauses;
        Duration::from_nanos(nanos.try_into().unwrap_or(u64::MAX))
    }

    /// Returns the symbols from the first column on, enough for any width that it was made for.
    pub fn window(&self, step: u64) -> impl Iterator<Item = Symbol> {
        self.read_from(self.offset(step))
    }

    /// Lays the whole ring out in DDRAM, for the display shift to move.
    pub fn in_ddram(&self, geometry: Geometry, row: usize) -> Patch {
        let mut patch = Patch::blank(row..row + 1);
        // Each half of a split row is a line of its own, and needs a copy.
        for column in [0].into_iter().chain(geometry.split.then_some(geometry.columns / 2)) {
            let cells = (0..self.ring.len()).map(|shift| geometry.index(Position { row, column }, shift));
            patch.cells.extend(cells.zip(self.read_from(column)));
        }
        patch
    }

    fn read_from(&self, offset: usize) -> impl Iterator<Item = Symbol> {
        self.ring[offset..].iter().chain(&self.ring).copied()
    }
}

/// Fits a text to so many cells: it is padded, or else it is a marquee that has run for `elapsed`.
/// The second result is the time at which it next moves.
pub fn in_room(text: &[Symbol], room: usize, elapsed: Duration) -> (Vec<Symbol>, Option<Duration>) {
    const PACE: Pace = Pace { step: Duration::from_millis(250), pause: Duration::from_secs(1) };
    let mut text = super::trim_end(text).to_vec();
    if text.len() <= room || room == 0 {
        text.resize(room, Symbol::SPACE);
        return (text, None);
    }
    let marquee = Marquee::new(text, room, false, None, PACE);
    let step = marquee.step_at(elapsed);
    (marquee.window(step).take(room).collect(), Some(marquee.time_of(step + 1)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marquee(bounce: bool) -> Marquee {
        let pace = Pace { step: Duration::from_millis(100), pause: Duration::from_secs(1) };
        Marquee::new(vec![Symbol::code(b'x'); 5], 2, bounce, None, pace)
    }

    #[test]
    fn stopwatches_tick_together_whenever_they_start_or_resume() {
        let (step, at) = (Duration::from_millis(250), |millis: u64| Moment(millis * 1000));
        let (mut early, mut late) = (Stopwatch::default(), Stopwatch::default());
        early.set_running(true, at(1010), step);
        late.set_running(true, at(1240), step);
        assert_eq!([early.moment_of(step), late.moment_of(step)], [Some(at(1500)); 2]);
        late.set_running(false, at(1600), step);
        assert_eq!(late.moment_of(step * 2), None);
        late.set_running(true, at(5030), step);
        assert_eq!(late.moment_of(step * 2), Some(at(5250)));
    }

    #[test]
    fn it_rests_each_time_the_beginning_shows() {
        let marquee = marquee(true);
        let times = [0, 1, 2, 6, 7].map(|step| marquee.time_of(step).as_millis());
        assert_eq!(times, [0, 1100, 1200, 1600, 2700]);
        for step in 1..20 {
            let due = marquee.time_of(step);
            assert_eq!([due - Duration::from_nanos(1), due].map(|time| marquee.step_at(time)), [step - 1, step]);
        }
    }

    fn offsets(bounce: bool) -> Vec<usize> {
        let marquee = marquee(bounce);
        (0..=marquee.pass()).map(|step| marquee.offset(step)).collect()
    }

    #[test]
    fn a_pass_ends_where_it_began() {
        assert_eq!(offsets(false), [0, 1, 2, 3, 4, 5, 6, 7, 8, 0]);
        assert_eq!(offsets(true), [0, 1, 2, 3, 2, 1, 0]);
    }
}
