//! The I2C interface of the AiP31068 and the ST7032, and the latter's second instruction table.

use std::time::Duration;

use crate::sim::lcd::{Fault, Lcd};

#[derive(Clone, Copy, Debug, Default)]
pub struct Native {
    /// The IS bit.
    pub is_extended: bool,
    pub has_booster: bool,
    /// Without the follower the glass has no voltage.
    pub has_follower: bool,
    /// The contrast goes from 0 to 63.
    pub contrast: u8,
    is_st7032: bool,
    /// This is `None` while a control byte is due.
    control: Option<u8>,
}

impl Native {
    pub(super) fn new(is_st7032: bool) -> Self {
        Self { is_st7032, contrast: 0x20, ..Self::default() }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.is_st7032);
    }

    pub(super) fn write(&mut self, byte: u8, is_first: bool, lcd: &mut Lcd, now: Duration) -> Option<Fault> {
        let Some(control) = self.control.filter(|_| !is_first) else {
            self.control = Some(byte);
            return None;
        };
        let (is_last_of_its_kind, is_data) = (control & 0x80 != 0, control & 0x40 != 0);
        if is_last_of_its_kind {
            self.control = None;
        }
        let is_extension = !is_data && self.is_extended && matches!(byte, 0x10..=0x1F | 0x40..=0x7F);
        // To the rest of the controller, an extension is an instruction that does nothing.
        let fault = lcd.take_byte(is_data, if is_extension { 0x00 } else { byte }, now);
        match byte {
            _ if fault.is_some() || is_data => {}
            0x20..=0x3F => self.is_extended = self.is_st7032 && byte & 0x01 != 0,
            _ if !is_extension => {}
            0x50..=0x5F => (self.has_booster, self.contrast) = (byte & 0x04 != 0, self.contrast % 16 + byte % 4 * 16),
            0x60..=0x6F => self.has_follower = byte & 0x08 != 0,
            0x70..=0x7F => self.contrast = self.contrast / 16 * 16 + byte % 16,
            _ => {}
        }
        fault
    }
}
