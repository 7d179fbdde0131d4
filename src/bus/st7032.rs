//! The ST7032's second instruction table, which sets the voltage of the glass and so the contrast.

use std::time::Duration;

use super::platform::Platform;

/// The IS bit of Function Set.
pub const SECOND_TABLE: u8 = 0x01;

/// This is twice the 26.3 µs of the nominal oscillator, which leaves room for the slowest.
pub const INSTRUCTION_TIME: Duration = Duration::from_micros(53);

/// This sets a bias of 1/5, and 183 frames a second.
const OSCILLATOR: u8 = 0x14;
/// This instruction carries the low four bits of the contrast.
const CONTRAST: u8 = 0x70;
/// This instruction carries the top two bits of the contrast.
const POWER: u8 = 0x50;
const BOOSTER: u8 = 0x04;
/// This turns the voltage follower on, with the usual gain.
/// The glass then fades in for 200 ms, in which the controller works as ever.
const FOLLOWER: u8 = 0x6C;

const FULL_CONTRAST: u16 = 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    Volts3_3,
    Volts5,
}

impl Supply {
    /// Reads a number of volts.
    pub fn parse(text: &str) -> Option<Self> {
        match text.trim_end_matches(['V', 'v', ' ']).parse().ok()? {
            // This is the range in which the booster may be used.
            2.7..=3.5 => Some(Self::Volts3_3),
            4.5..=5.5 => Some(Self::Volts5),
            _ => None,
        }
    }

    /// The instructions for a contrast in percent, or else for one that suits most glass.
    pub fn settings(self, percent: Option<u8>) -> [u8; 4] {
        // The glass's voltage follows the supply's. The booster doubles that, which at 5 V would be too much.
        let (booster, usual) = match self {
            Self::Volts3_3 => (BOOSTER, 35),
            Self::Volts5 => (0, 10),
        };
        let contrast =
            percent.map_or(usual, |percent| ((u16::from(percent.min(100)) * FULL_CONTRAST + 50) / 100) as u8);
        [OSCILLATOR, CONTRAST | contrast & 0x0F, POWER | booster | contrast >> 4, FOLLOWER]
    }
}

/// Why one that is wired rightly may still not answer, and the cure.
pub fn weak_answer(platform: Platform) -> String {
    let pull_ups = platform.choose("a Pi's own 1.8k pull-ups", "strong pull-ups, such as 2.2k");
    format!(
        "An ST7032 may be too weak to answer against {pull_ups}: put a PCA9515 repeater between them, or make a bus \
         on two other pins with the i2c-gpio overlay and 10k pull-ups"
    )
}
