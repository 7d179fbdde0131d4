//! When a running command looks after the panel between frames: it keeps the lines driven, heals, and shows what
//! time alone has changed. This is a pure function of what it knows and the time.
//!
//! The last command to paint on GPIO lines keeps the turn, and so the lines, until another call wants them.
//! That call finds in the record what the panel holds, so a hand-over costs nothing on the bus.

use std::time::Duration;

use crate::screen::Moment;

/// How long upkeep is left to whoever has the turn. That may be a command of another panel on the same bus.
const DEFERENCE: Duration = Duration::from_millis(300);
/// The time from a device error to the next try.
const RETRY: Duration = Duration::from_millis(900);

#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// The panel or the stored record lacks something of the scene.
    pub is_behind: bool,
    /// When the panel must be healed. A command whose page is not showing leaves that to others.
    pub heal_due: Option<Moment>,
    /// When time alone changes the screen.
    pub next_change: Option<Moment>,
    pub has_turn: bool,
    /// The command should have the turn between frames, as no other has it.
    pub keeps_turn: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Rest,
    /// It paints if no other call has the turn.
    PaintIfFree,
    /// It paints, and waits for the turn if need be.
    Paint,
}

#[derive(Debug, Default)]
pub struct Upkeep {
    /// Since when upkeep has been due, as far as this command has seen.
    overdue: Option<Moment>,
    /// While the device is failing, this is when to try it again.
    retry: Option<Moment>,
}

impl Upkeep {
    pub fn duty(&mut self, facts: Facts, now: Moment) -> Duty {
        let is_due = self.due(facts).is_some_and(|due| due <= now);
        self.overdue = is_due.then(|| self.overdue.unwrap_or(now));
        match self.overdue {
            Some(since) if facts.has_turn || since + DEFERENCE <= now => Duty::Paint,
            Some(_) => Duty::PaintIfFree,
            None if facts.keeps_turn && !facts.has_turn => Duty::PaintIfFree,
            None => Duty::Rest,
        }
    }

    /// When to ask for the duty again.
    pub fn deadline(&self, facts: Facts) -> Option<Moment> {
        self.overdue.map(|since| since + DEFERENCE).or(self.due(facts))
    }

    fn due(&self, facts: Facts) -> Option<Moment> {
        let due = Moment::earliest([facts.is_behind.then(Moment::default), facts.next_change, facts.heal_due])?;
        Some(due.max(self.retry.unwrap_or_default()))
    }

    /// A device that has failed is left alone for a while, however many frames come.
    pub fn may_try(&self, now: Moment) -> bool {
        self.retry.is_none_or(|retry| retry <= now)
    }

    pub fn allow_try(&mut self) {
        self.retry = self.retry.map(|_| Moment::default());
    }

    /// Notes a paint that worked. Returns whether the device had been failing.
    pub fn succeed(&mut self) -> bool {
        std::mem::take(self).retry.is_some()
    }

    /// Notes a paint that failed. Returns whether the device had been working.
    pub fn fail(&mut self, now: Moment) -> bool {
        self.overdue = None;
        self.retry.replace(now + RETRY).is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(millis: u64) -> Moment {
        Moment(millis * 1000)
    }

    #[test]
    fn what_to_do_and_when_to_ask_again() {
        let idle = Facts { heal_due: Some(at(5000)), ..Facts::default() };
        let behind = Facts { is_behind: true, ..idle };
        let table = [
            ("a hidden page", Facts::default(), Duty::Rest, None),
            ("a healthy panel", idle, Duty::Rest, Some(at(5000))),
            ("a notice that ends", Facts { next_change: Some(at(2000)), ..idle }, Duty::Rest, Some(at(2000))),
            ("lines that nobody drives", Facts { keeps_turn: true, ..idle }, Duty::PaintIfFree, Some(at(5000))),
            ("lines that we drive", Facts { keeps_turn: true, has_turn: true, ..idle }, Duty::Rest, Some(at(5000))),
            ("a heal", Facts { heal_due: Some(at(1000)), ..idle }, Duty::PaintIfFree, Some(at(1300))),
            ("a stale panel", behind, Duty::PaintIfFree, Some(at(1300))),
            ("a stale panel that we have", Facts { has_turn: true, ..behind }, Duty::Paint, Some(at(1300))),
        ];
        for (case, facts, duty, deadline) in table {
            let mut upkeep = Upkeep::default();
            assert_eq!((upkeep.duty(facts, at(1000)), upkeep.deadline(facts)), (duty, deadline), "{case}");
        }
    }

    #[test]
    fn the_holder_of_the_turn_goes_first_but_not_for_ever() {
        let (mut upkeep, behind) = (Upkeep::default(), Facts { is_behind: true, ..Facts::default() });
        let duties = [1000, 1299, 1300].map(|now| upkeep.duty(behind, at(now)));
        assert_eq!(duties, [Duty::PaintIfFree, Duty::PaintIfFree, Duty::Paint]);
        assert_eq!(upkeep.duty(Facts::default(), at(1301)), Duty::Rest);
        assert_eq!(upkeep.duty(behind, at(1302)), Duty::PaintIfFree);
    }

    #[test]
    fn a_failing_device_is_tried_about_once_a_second_and_reported_once() {
        let (mut upkeep, behind) = (Upkeep::default(), Facts { is_behind: true, has_turn: true, ..Facts::default() });
        assert!(upkeep.fail(at(1000)));
        assert_eq!((upkeep.duty(behind, at(1899)), upkeep.deadline(behind)), (Duty::Rest, Some(at(1900))));
        assert_eq!((upkeep.may_try(at(1899)), upkeep.duty(behind, at(1900))), (false, Duty::Paint));
        assert!(!upkeep.fail(at(1900)) && upkeep.succeed() && !upkeep.succeed());
    }
}
