//! What a client or a screen asks of the backlight.

use super::motion::{Clock, Path, Speed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightChange {
    On,
    Off,
    /// The choice is left to others again.
    Open,
    Toggle,
    Blink,
    Flash,
}

impl LightChange {
    pub fn parse(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"on" => Self::On,
            b"off" => Self::Off,
            b"open" => Self::Open,
            b"toggle" => Self::Toggle,
            b"blink" => Self::Blink,
            b"flash" => Self::Flash,
            _ => return None,
        })
    }

    /// `None` stands for no wish at all, which leaves the light on.
    pub fn applied_to(self, wish: Option<Light>) -> Option<Light> {
        let is_on = wish.is_none_or(|light| light.is_on);
        let (is_on, pulse) = match self {
            Self::Open => return None,
            Self::On => (true, None),
            Self::Off => (false, None),
            Self::Toggle => (!is_on, None),
            Self::Blink => (is_on, Some(Speed(2))),
            Self::Flash => (is_on, Some(Speed(1))),
        };
        Some(Light { is_on, pulse })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Light {
    is_on: bool,
    /// At this speed, the light is the other way for one step in eight.
    pulse: Option<Speed>,
}

impl Light {
    pub fn is_lit(self, clock: &mut Clock) -> bool {
        let is_inverted = self.pulse.is_some_and(|speed| clock.position(Path::Round(8), speed) == 7);
        self.is_on != is_inverted
    }
}
