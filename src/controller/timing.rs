//! How long the controller needs.

use std::time::Duration;

/// At 2.7 V the controller needs this long from power to its first instruction.
pub const POWER_ON: Duration = Duration::from_millis(40);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Times {
    pub instruction: Duration,
    /// Clear Display and Return Home take this long.
    pub clear: Duration,
}

impl Times {
    /// These times hold at the oscillator's nominal 270 kHz.
    pub const FAST: Self = Self::from_micros(38, 1520);
    /// These hold for the slowest oscillator at 25 °C, which runs at 190 kHz.
    pub const STANDARD: Self = Self::from_micros(53, 2160);
    /// These hold over the whole temperature range, and for slow clones.
    pub const SLOW: Self = Self::from_micros(100, 4100);

    /// The fastest profile comes first.
    pub const PROFILES: [(&str, Self); 3] = [("fast", Self::FAST), ("standard", Self::STANDARD), ("slow", Self::SLOW)];

    pub const fn from_micros(instruction: u64, clear: u64) -> Self {
        Self { instruction: Duration::from_micros(instruction), clear: Duration::from_micros(clear) }
    }

    /// tADD: the address counter moves 1.5 clocks after a RAM access, which takes ten.
    pub fn address_update(self) -> Duration {
        self.instruction * 15 / 100
    }

    pub fn ram_access(self) -> Duration {
        self.instruction + self.address_update()
    }

    /// After the first strobe of initialisation. In mid-byte that strobe completes
    /// an unknown instruction, at worst Return Home.
    pub fn first_wake(self) -> Duration {
        self.clear.max(Duration::from_micros(4100))
    }

    pub fn second_wake(self) -> Duration {
        self.instruction.max(Duration::from_micros(100))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    Fixed(Times),
    /// The controller is asked when it is done.
    BusyFlag,
}

impl Timing {
    /// What to wait when the busy flag cannot tell: before Function Set, and for tADD.
    pub fn times(self) -> Times {
        match self {
            Self::Fixed(times) => times,
            Self::BusyFlag => Times::SLOW,
        }
    }
}
