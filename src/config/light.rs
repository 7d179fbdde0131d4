//! The `[backlight]` section, and what a panel's light can do.

use super::document::Value;
use super::{Config, Connection};
use crate::bus::Light;
use crate::bus::dimmer::Dimmer;
use crate::problem::Problem;
use crate::screen::LightSetting;

pub(super) const KEYS: [&str; 2] = ["pwm", "led"];

pub(super) fn parse(section: &Value) -> Result<Dimmer, Problem> {
    match section.fields(KEYS)? {
        [Some(pwm), None] => pwm.parse("a chip and a channel, such as \"pwmchip0/0\"", pwm_channel),
        [None, Some(led)] => led.parse("a name under /sys/class/leds, such as \"lcd\"", led_name),
        [Some(_), Some(led)] => Err(led.refuse("pwm is there too", "keep the one that your backlight uses")),
        [None, None] => Err(section.refuse("needs pwm or led", "add pwm = \"pwmchip0/0\", or remove the section")),
    }
}

/// Reads `pwmchip0/0`, or the path of the channel's folder.
fn pwm_channel(text: &str) -> Option<Dimmer> {
    let text = text.to_lowercase();
    let (chip, channel) = text.trim_start_matches("/sys/class/pwm/").trim_end_matches('/').split_once('/')?;
    let number = |text: &str, prefix| text.strip_prefix(prefix).unwrap_or(text).parse().ok();
    Some(Dimmer::Pwm { chip: number(chip, "pwmchip")?, channel: number(channel, "pwm")? })
}

/// Reads a name, or the path of the LED's folder.
fn led_name(text: &str) -> Option<Dimmer> {
    let name = text.trim_start_matches("/sys/class/leds/").trim_end_matches('/');
    let is_a_name = !["", ".", ".."].contains(&name) && !name.contains(|c: char| c == '/' || c.is_control());
    is_a_name.then(|| Dimmer::Led(name.to_owned()))
}

/// Something that a command asks of the light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightFeature {
    Switch,
    Dimming,
    Colour,
    Contrast,
}

impl Connection {
    /// Whether a colour lights anything. Where a channel is only on or off, that takes half.
    pub fn shows(&self, colour: [u8; 3]) -> bool {
        let is_switched = matches!(self, Self::I2c(i2c) if i2c.board.pins().is_some());
        colour.iter().any(|&level| level >= if is_switched { 0x80 } else { 1 })
    }

    pub fn has(&self, feature: LightFeature) -> bool {
        let (has_switch, has_colour_pins, chips, has_contrast) = match self {
            Self::Gpio(gpio) => (gpio.wiring.backlight.is_some(), false, &[][..], false),
            Self::I2c(i2c) => {
                let pins = i2c.board.pins();
                let (switch, colour) = (pins.and_then(|pins| pins.backlight), pins.and_then(|pins| pins.colour));
                (switch.is_some(), colour.is_some(), i2c.board.lights, i2c.supply.is_some())
            }
            Self::Simulated => return true,
        };
        match feature {
            LightFeature::Switch => has_switch || has_colour_pins || !chips.is_empty() || self.dimmer().is_some(),
            LightFeature::Dimming => !chips.is_empty() || self.dimmer().is_some_and(|own| !own.is_only_on_or_off()),
            LightFeature::Colour => has_colour_pins || chips.iter().any(|(chip, _)| chip.has_colour()),
            LightFeature::Contrast => has_contrast,
        }
    }
}

impl Config {
    /// Refuses a setting that the hardware cannot show. A colour that is too dark for it becomes `Off`.
    pub fn light_setting(&self, setting: LightSetting) -> Result<LightSetting, Problem> {
        self.require(match setting {
            LightSetting::Level(1..100) => LightFeature::Dimming,
            LightSetting::Colour(colour) if colour != [0; 3] && colour != Light::FULL.colour => LightFeature::Colour,
            _ => LightFeature::Switch,
        })?;
        let is_dark = matches!(setting, LightSetting::Colour(colour) if !self.connection.shows(colour));
        Ok(if is_dark { LightSetting::Off } else { setting })
    }

    /// Refuses what the hardware cannot do, and names the key or board that could.
    pub fn require(&self, feature: LightFeature) -> Result<(), Problem> {
        if self.connection.has(feature) {
            return Ok(());
        }
        let (message, hint) = match (feature, &self.connection) {
            (LightFeature::Switch, Connection::Gpio(_)) => (
                "the config gives no line for the backlight",
                "switch it through a transistor, and add that line as `backlight` under [gpio], or pwm under [backlight]",
            ),
            (LightFeature::Switch, _) => (
                "this board cannot switch its backlight",
                "switch it through a transistor, and add pwm or led under [backlight]",
            ),
            (LightFeature::Dimming, Connection::I2c(i2c)) if i2c.board.buttons().is_some() => (
                "a plate's backlight cannot be dimmed",
                "it can be on, off or a colour; grove-rgb, waveshare and dfrobot-rgb boards dim, and so does pwm under [backlight]",
            ),
            (LightFeature::Dimming, _) => (
                "this backlight cannot be dimmed",
                "drive it from a PWM pin through a transistor, and add pwm = \"pwmchip0/0\" under [backlight]",
            ),
            (LightFeature::Colour, _) => (
                "this backlight has only one colour",
                "colours need a board such as adafruit-plate, grove-rgb, waveshare-rgb or dfrobot-rgb under [i2c]",
            ),
            (LightFeature::Contrast, _) => (
                "this panel's contrast cannot be set from software",
                "turn its potentiometer, if it has one; `contrast` is for board = \"st7032\" under [i2c]",
            ),
        };
        Err(Problem::refusal(message).hint(hint))
    }
}
