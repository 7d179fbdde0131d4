//! The Raspberry Pi's 40-pin header.

use std::ops::RangeInclusive;

use crate::bus::dimmer::Dimmer;
use crate::bus::gpio::Offset;

#[derive(Clone, Copy, PartialEq, Eq)]
enum HeaderPin {
    Gpio(Offset),
    Power,
    Ground,
}

#[rustfmt::skip]
const HEADER: [HeaderPin; 40] = {
    use HeaderPin::{Gpio, Ground, Power};
    [
        Power,    Power,
        Gpio(2),  Power,
        Gpio(3),  Ground,
        Gpio(4),  Gpio(14),
        Ground,   Gpio(15),
        Gpio(17), Gpio(18),
        Gpio(27), Ground,
        Gpio(22), Gpio(23),
        Power,    Gpio(24),
        Gpio(10), Ground,
        Gpio(9),  Gpio(25),
        Gpio(11), Gpio(8),
        Ground,   Gpio(7),
        Gpio(0),  Gpio(1),
        Gpio(5),  Ground,
        Gpio(6),  Gpio(12),
        Gpio(13), Ground,
        Gpio(19), Gpio(16),
        Gpio(26), Gpio(20),
        Ground,   Gpio(21),
    ]
};

/// The BCM number of a header pin, or else what that pin is.
pub fn gpio_at(pin: u32) -> Result<Offset, &'static str> {
    match (pin as usize).checked_sub(1).and_then(|index| HEADER.get(index)) {
        Some(HeaderPin::Gpio(gpio)) => Ok(*gpio),
        Some(HeaderPin::Power) => Err("a power pin"),
        Some(HeaderPin::Ground) => Err("a ground pin"),
        None => Err("not on the header, whose pins are 1 to 40"),
    }
}

/// The header pin that carries a BCM number.
pub fn header_pin(gpio: Offset) -> Option<usize> {
    HEADER.iter().position(|&pin| pin == HeaderPin::Gpio(gpio)).map(|index| index + 1)
}

/// Whether a Pi pulls this line up while nothing drives it.
pub fn is_pulled_up(gpio: Offset) -> bool {
    gpio <= 8
}

/// Whether this line can be high before any program runs, because it is pulled up or belongs to an idle UART.
pub fn may_boot_high(gpio: Offset) -> bool {
    is_pulled_up(gpio) || [14, 15].contains(&gpio)
}

/// The line that every Pi can give a PWM channel. Its other choices belong to I2S, and differ on a Pi 5.
pub fn pwm_line(dimmer: &Dimmer) -> Option<Offset> {
    match dimmer {
        Dimmer::Pwm { channel: 0, .. } => Some(12),
        Dimmer::Pwm { channel: 1, .. } => Some(13),
        _ => None,
    }
}

/// Something else that a Pi does with some of its lines.
pub struct Job {
    pub lines: RangeInclusive<Offset>,
    pub name: &'static str,
    /// What stops working when one of them is taken.
    pub users: &'static str,
}

/// The kernel may grant such a line even while it does its job, and says nothing.
pub static JOBS: [Job; 5] = [
    Job { lines: 0..=1, name: "the ID bus", users: "a HAT's EEPROM" },
    Job { lines: 2..=3, name: "I2C", users: "any device on /dev/i2c-1" },
    Job { lines: 7..=11, name: "SPI", users: "any SPI device" },
    Job { lines: 14..=15, name: "the UART", users: "a serial console or device" },
    Job { lines: 18..=21, name: "I2S", users: "a DAC or audio HAT" },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_carries_each_of_gpio_0_to_27() {
        assert!((0..28).all(|gpio| header_pin(gpio).is_some()));
        assert_eq!([2, 4, 14, 21, 28].map(header_pin), [Some(3), Some(7), Some(8), Some(40), None]);
    }
}
