//! How the panel is connected.

use super::gpio::Gpio;
use super::i2c::I2c;
use crate::bus::Width;
use crate::bus::dimmer::Dimmer;

#[derive(Clone, Debug)]
pub enum Connection {
    Gpio(Box<Gpio>),
    I2c(I2c),
    Simulated,
}

impl Connection {
    pub fn gpio(&self) -> Option<&Gpio> {
        if let Self::Gpio(gpio) = self { Some(gpio) } else { None }
    }

    pub fn i2c(&self) -> Option<&I2c> {
        if let Self::I2c(i2c) = self { Some(i2c) } else { None }
    }

    pub fn can_read(&self) -> bool {
        match self {
            Self::Gpio(gpio) => gpio.allow_read && gpio.wiring.rw.is_some(),
            Self::I2c(i2c) => i2c.allow_read,
            Self::Simulated => true,
        }
    }

    /// Why `allow_read` would not help, on a board that cannot be read at all.
    pub fn why_unreadable(&self) -> Option<String> {
        if let Self::I2c(i2c) = self { i2c.board.why_unreadable() } else { None }
    }

    pub fn width(&self) -> Width {
        match self {
            Self::Gpio(gpio) => gpio.wiring.width(),
            Self::I2c(i2c) if i2c.board.pins().is_none() => Width::Eight,
            Self::I2c(_) | Self::Simulated => Width::Four,
        }
    }

    /// The PWM channel or LED that `[backlight]` names.
    pub fn dimmer(&self) -> Option<&Dimmer> {
        match self {
            Self::Gpio(gpio) => gpio.dimmer.as_ref(),
            Self::I2c(i2c) => i2c.dimmer.as_ref(),
            Self::Simulated => None,
        }
    }
}
