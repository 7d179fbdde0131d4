//! Which pin of an expander carries each signal.

use crate::bus::{Active, Light};

/// A bit for each pin of an expander. Bits 8 to 15 are an MCP23017's port B.
pub type Levels = u16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PinMap {
    pub rs: u8,
    /// A board with no pin for R/W has it grounded.
    pub rw: Option<u8>,
    pub e: u8,
    /// DB4 to DB7.
    pub data: [u8; 4],
    pub backlight: Option<u8>,
    /// Red, green and blue.
    pub colour: Option<[u8; 3]>,
    /// This level lights the colours too.
    pub backlight_active: Active,
    /// Switches to ground on an MCP23017's port A: up, down, select, left and right.
    pub buttons: Option<[u8; 5]>,
}

pub(super) fn mask(pins: impl IntoIterator<Item = u8>) -> Levels {
    pins.into_iter().fold(0, |mask, pin| mask | 1 << pin)
}

impl PinMap {
    /// Maps the panel alone, with no light and no buttons.
    pub const fn panel(rs: u8, rw: Option<u8>, e: u8, data: [u8; 4]) -> Self {
        Self { rs, rw, e, data, backlight: None, colour: None, backlight_active: Active::High, buttons: None }
    }

    pub const fn with_backlight(self, pin: u8, backlight_active: Active) -> Self {
        Self { backlight: Some(pin), backlight_active, ..self }
    }

    pub(super) fn rs_mask(&self) -> Levels {
        1 << self.rs
    }

    pub(super) fn rw_mask(&self) -> Levels {
        mask(self.rw)
    }

    pub(super) fn e_mask(&self) -> Levels {
        1 << self.e
    }

    pub(super) fn data_mask(&self) -> Levels {
        mask(self.data)
    }

    pub(super) fn light_mask(&self) -> Levels {
        mask(self.backlight) | mask(self.colour.into_iter().flatten())
    }

    pub(super) fn button_mask(&self) -> Levels {
        mask(self.buttons.into_iter().flatten())
    }

    pub(super) fn output_mask(&self) -> Levels {
        self.rs_mask() | self.rw_mask() | self.e_mask() | self.data_mask() | self.light_mask()
    }

    /// The high nibble of `byte`, on the data pins.
    pub(super) fn nibble_levels(&self, byte: u8) -> Levels {
        (4..).zip(self.data).map(|(bit, pin)| Levels::from(byte >> bit & 1) << pin).sum()
    }

    /// What the data pins hold, as a low nibble.
    pub(super) fn nibble_in(&self, levels: Levels) -> u8 {
        (0..).zip(self.data).map(|(bit, pin)| u8::from(levels >> pin & 1 == 1) << bit).sum()
    }

    pub(super) fn light_levels(&self, light: Light) -> Levels {
        let mut lit = 0;
        if light.is_lit() {
            lit = mask(self.backlight);
            // A pin is only on or off, so half or more is on.
            for (pin, share) in self.colour.into_iter().flatten().zip(light.colour) {
                lit |= Levels::from(share >= 0x80) << pin;
            }
        }
        match self.backlight_active {
            Active::High => lit,
            Active::Low => !lit & self.light_mask(),
        }
    }
}
