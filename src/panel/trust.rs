//! How far the panel is known to hold what it was last given.

use std::time::Duration;

use crate::screen::{Moment, Screen};

/// Noise leaves no trace that software can see, so a panel that is in use is healed this often.
/// It is a little more than a page's usual 5 s, so that a heal waits for the page's turn and the two are one paint.
const HEAL_EVERY: Duration = Duration::from_millis(5050);
/// A frame that comes this shortly before a heal is due becomes that heal.
const HEAL_EARLY: Duration = Duration::from_millis(150);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trust {
    /// No call has drawn since boot.
    Uninitialised,
    /// A call has drawn, but its record is damaged or was made under another config.
    Unknown,
    /// It was given this screen, and a later paint failed or was killed. The controller may still be busy.
    CutShort(Screen),
    /// It was given this screen, but may have changed since.
    Doubtful(Screen),
    /// It holds this screen, and was last healed at this time.
    Healed(Screen, Moment),
}

impl Trust {
    /// What the panel was last given.
    pub fn screen(&self) -> Option<&Screen> {
        match self {
            Self::Uninitialised | Self::Unknown => None,
            Self::CutShort(screen) | Self::Doubtful(screen) | Self::Healed(screen, _) => Some(screen),
        }
    }

    pub fn healed(&self) -> Option<Moment> {
        if let Self::Healed(_, at) = self { Some(*at) } else { None }
    }

    /// When the panel must next be healed, even if nothing has changed.
    pub fn heal_due(&self) -> Moment {
        self.healed().map_or(Moment::default(), |at| at + HEAL_EVERY)
    }

    pub fn is_cut_short(&self) -> bool {
        matches!(self, Self::CutShort(_))
    }

    /// Notes that something may have changed the panel behind our back.
    pub fn doubt(&mut self) {
        if let Self::Healed(screen, _) = self {
            *self = Self::Doubtful(screen.clone());
        }
    }

    /// Notes that a paint has begun which may not finish.
    pub fn cut_short(&mut self) {
        if let Self::Healed(screen, _) | Self::Doubtful(screen) = self {
            *self = Self::CutShort(screen.clone());
        }
    }

    /// Whether sending only the differences is enough to make the panel show `goal`.
    pub fn allows_update(&self, goal: &Screen, now: Moment) -> bool {
        let has_same_mode = self.screen().is_some_and(|shown| shown.registers.mode == goal.registers.mode);
        has_same_mode && now + HEAL_EARLY < self.heal_due()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::screen::{Geometry, Rotation};

    #[test]
    fn only_a_panel_that_was_healed_lately_and_in_the_same_mode_is_updated() {
        let (screen, one_line) = (Screen::blank(Geometry::new(16, 2)), Screen::blank(Geometry::new(16, 1)));
        let (healed, soon) = (Trust::Healed(screen.clone(), Moment(1)), Moment(2));
        let after = |event: fn(&mut Trust)| {
            let mut trust = healed.clone();
            event(&mut trust);
            trust
        };
        assert!(healed.allows_update(&screen, soon));
        assert!(!healed.allows_update(&screen, soon + HEAL_EVERY) && !healed.allows_update(&one_line, soon));
        for trust in [Trust::Uninitialised, Trust::Unknown, after(Trust::doubt), after(Trust::cut_short)] {
            assert!(!trust.allows_update(&screen, soon), "{trust:?}");
        }
    }

    #[test]
    fn the_usual_turn_of_a_page_is_a_heal_and_comes_before_one_is_due() {
        let screen = Screen::blank(Geometry::new(16, 2));
        let (trust, turn) = (Trust::Healed(screen.clone(), Moment(1)), Moment(1) + Rotation::EVERY);
        assert!(!trust.allows_update(&screen, turn) && turn < trust.heal_due());
    }

    #[test]
    fn doubt_does_not_hide_a_paint_that_was_cut_short() {
        let mut trust = Trust::CutShort(Screen::blank(Geometry::new(16, 2)));
        trust.doubt();
        assert!(trust.is_cut_short());
    }
}
