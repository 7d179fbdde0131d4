//! Getting bytes to and from a controller: over GPIO lines, through an I2C expander, or over its own I2C.
//!
//! A bus keeps the limits of the pins. How long the controller works on each byte
//! is the caller's knowledge, passed in as `busy`.

pub mod backpack;
pub mod clock;
pub mod dimmer;
pub mod gpio;
pub mod i2c;
mod light;
pub mod light_chip;
pub mod line_group;
pub mod native;
pub mod parallel;
pub mod platform;
pub mod pwm_chips;
pub mod st7032;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

pub use self::light::Light;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Four,
    Eight,
}

/// What the RS pin selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    Instruction,
    Data,
}

/// One of a panel's controllers, counted from 0. Only a 40x4 has a second.
pub type Unit = usize;

/// What DB7..DB4 hold while a bus is taken over. If E was left high it must fall
/// once, and this nibble can then begin or complete nothing worse than an address
/// change or Display On.
const PARKED: u8 = 0xC0;

/// What a bus is told as it is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handover {
    /// The light that the panel was last given, to be kept meanwhile.
    pub light: Light,
    /// The last call is known to have been killed or to have failed, perhaps with E high.
    pub was_cut_short: bool,
}

impl Handover {
    pub const PLAIN: Self = Self { light: Light::FULL, was_cut_short: false };
}

/// Why a controller is being brought into step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waking {
    /// Its power-on reset may have failed, so it gets exactly the datasheet's chart.
    ColdStart,
    /// It is probably showing the right screen, which must not flicker.
    Heal,
}

/// Each transfer first waits until its unit is ready, and leaves it busy for `busy`.
pub trait Bus {
    fn width(&self) -> Width;

    /// Brings E and R/W low from any state, and counts every unit as busy for `busy`.
    fn seize(&mut self, busy: Duration, waking: Waking) -> Result<()>;

    /// Stands in for `seize`. It takes the bus as the last call's `finish` left it, and sends the
    /// controller nothing. Returns false if it is found otherwise.
    fn resume(&mut self) -> Result<bool>;

    /// One pulse of E with RS low, whatever the width: a 4-bit bus sends only the high nibble,
    /// and a bus with no E sends nothing.
    fn strobe(&mut self, unit: Unit, byte: u8, busy: Duration) -> Result<()>;

    fn write(&mut self, unit: Unit, register: Register, byte: u8, busy: Duration) -> Result<()>;

    fn read(&mut self, unit: Unit, register: Register, busy: Duration) -> Result<u8>;

    /// Counts a unit as busy for `busy` from now.
    fn pause(&mut self, unit: Unit, busy: Duration) -> Result<()>;

    /// Sends only what differs from the light that the bus last gave, or after `seize` all of it.
    fn light(&mut self, light: Light) -> Result<()>;

    /// Returns when everything is sent, every unit is ready, and E and R/W are low.
    fn finish(&mut self) -> Result<()>;

    /// The time on the bus's clock.
    fn now(&self) -> Duration;
}

/// The level that lights a backlight, or that a closed switch gives its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Active {
    High,
    Low,
}

impl Active {
    pub fn level(self, on: bool) -> bool {
        on == (self == Self::High)
    }
}

/// The entries of /dev whose names begin with `prefix`.
pub fn device_nodes(prefix: &str) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for entry in fs::read_dir("/dev").into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(prefix) {
            paths.push(Path::new("/dev").join(entry.file_name()));
        }
    }
    paths.sort();
    paths
}
