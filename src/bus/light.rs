//! How the glass is lit.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Light {
    /// The level and the colour are kept while the light is off.
    pub on: bool,
    pub percent: u8,
    /// Red, green and blue.
    pub colour: [u8; 3],
    /// The contrast is in percent, and is `None` until the user sets it.
    pub contrast: Option<u8>,
}

impl Light {
    pub const FULL: Self = Self { on: true, percent: 100, colour: [255; 3], contrast: None };

    pub fn is_lit(self) -> bool {
        self.on && self.percent > 0 && self.colour != [0; 3]
    }

    /// The light's share of `full`, to the nearest step. The dimmest light is still not dark.
    pub fn level(self, full: u32) -> u32 {
        let share = (u64::from(full) * u64::from(self.percent.min(100)) + 50) / 100;
        if self.is_lit() && full > 0 { (share as u32).max(1) } else { 0 }
    }

    /// What is left for a switch or a board's own light to do, when something else does the dimming.
    pub fn undimmed(self) -> Self {
        Self { on: self.is_lit(), percent: 100, ..self }
    }
}
