//! From the time that a button is held to short presses, long ones and repeats.

use std::time::Duration;

use crate::config::Key;

const REPEAT_AFTER: Duration = Duration::from_millis(500);
const REPEAT_EVERY: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Press {
    pub key: Key,
    pub kind: PressKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PressKind {
    Short,
    Long,
    Repeat,
    /// One click of the knob that `encoder` names.
    Detent,
    /// One click of the knob that `encoder2` names.
    SecondDetent,
}

impl Press {
    /// The name that users see, such as `select` or `select-long`.
    pub fn name(&self) -> String {
        let suffix = if self.kind == PressKind::Long { "-long" } else { "" };
        format!("{}{suffix}", self.key.name())
    }
}

/// What holding each key means. A key in neither list gives one short press as it goes down.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gestures {
    /// These keys give a long press as soon as `long_after` is over, or else a short one at their release.
    pub long: Vec<Key>,
    pub long_after: Duration,
    /// These keys give a short press and then repeat, unless they are in `long` too.
    pub repeat: Vec<Key>,
}

/// What a button's current press has yet to give, and when.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    Nothing,
    LongAt(Duration),
    RepeatAt(Duration),
}

impl Hold {
    /// Begins a press, and says what it gives at once. Later changes to `gestures` do not affect it.
    pub fn begin(key: Key, gestures: &Gestures, now: Duration) -> (Self, Option<PressKind>) {
        if gestures.long.contains(&key) {
            (Self::LongAt(now.saturating_add(gestures.long_after)), None)
        } else if gestures.repeat.contains(&key) {
            (Self::RepeatAt(now + REPEAT_AFTER), Some(PressKind::Short))
        } else {
            (Self::Nothing, Some(PressKind::Short))
        }
    }

    pub fn due(self) -> Option<Duration> {
        match self {
            Self::Nothing => None,
            Self::LongAt(due) | Self::RepeatAt(due) => Some(due),
        }
    }

    /// Takes the next thing that the button has earned by staying down until `time`.
    pub fn take_due(&mut self, time: Duration) -> Option<(Duration, PressKind)> {
        match *self {
            Self::LongAt(due) if due <= time => {
                *self = Self::Nothing;
                Some((due, PressKind::Long))
            }
            Self::RepeatAt(due) if due <= time => {
                *self = Self::RepeatAt(due + REPEAT_EVERY);
                Some((due, PressKind::Repeat))
            }
            _ => None,
        }
    }

    /// Ends the press, which is a short one if it was still waiting to become long.
    pub fn release(&mut self) -> Option<PressKind> {
        let was_undecided = matches!(self, Self::LongAt(_));
        *self = Self::Nothing;
        was_undecided.then_some(PressKind::Short)
    }
}
