//! Whether this machine is a Raspberry Pi, which decides whose pins and settings advice may speak of.

use std::fs;

use super::gpio;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Pi,
    Other,
}

impl Platform {
    /// This is `None` on a machine that shows no sign of having pins, such as a desktop.
    pub fn detect() -> Option<Self> {
        let mut has_chips = false;
        for chip in gpio::paths().iter().filter_map(|path| gpio::open(path).ok()) {
            // Early in a boot, the chip of a Pi's firmware may be there before that of its header.
            if chip.info().is_pi_header() || chip.info().label.starts_with("raspberrypi-") {
                return Some(Self::Pi);
            }
            has_chips = true;
        }
        // The device tree tells even a user who may not open the header's chip.
        match fs::read("/sys/firmware/devicetree/base/compatible") {
            Ok(makers) if makers.starts_with(b"raspberrypi,") => Some(Self::Pi),
            Ok(_) => Some(Self::Other),
            Err(_) => has_chips.then_some(Self::Other),
        }
    }

    /// A machine that cannot be told is taken for a Pi, as most panels are on one.
    pub fn assumed() -> Self {
        Self::detect().unwrap_or(Self::Pi)
    }

    pub fn choose<T>(self, on_a_pi: T, elsewhere: T) -> T {
        if self == Self::Pi { on_a_pi } else { elsewhere }
    }
}
