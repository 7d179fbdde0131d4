//! What users and pages ask of the backlight.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::bus::Light;

const COLOURS: [(&str, [u8; 3]); 7] = [
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("cyan", [0, 255, 255]),
    ("magenta", [255, 0, 255]),
    ("white", [255, 255, 255]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LightSetting {
    On,
    Off,
    /// The brightness in percent.
    Level(u8),
    /// Red, green and blue.
    Colour([u8; 3]),
}

impl LightSetting {
    pub fn applied_to(self, light: Light) -> Light {
        match self {
            // These leave the level and the colour for `on` to restore.
            Self::Off | Self::Level(0) => Light { on: false, ..light },
            Self::On => Light { on: true, ..light },
            Self::Level(percent) => Light { on: true, percent: percent.min(100), ..light },
            Self::Colour(colour) => Light { on: true, colour, ..light },
        }
    }
}

impl FromStr for LightSetting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_lowercase();
        let named = COLOURS.iter().find(|(name, _)| *name == text).map(|&(_, colour)| colour);
        let setting = match text.as_str() {
            "on" => Some(Self::On),
            "off" => Some(Self::Off),
            _ => named.or_else(|| hex_colour(&text)).map(Self::Colour).or(percent(&text).ok().map(Self::Level)),
        };
        setting.ok_or("expected on, off, 0% to 100%, red, green, blue, yellow, cyan, magenta, white or '#rrggbb'")
    }
}

fn hex_colour(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'))?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

/// Reads a level such as `40`, `40%` or `40,5 %`.
pub fn percent(text: &str) -> Result<u8, &'static str> {
    let number = text.trim().strip_suffix('%').unwrap_or(text).trim().replace(',', ".").parse::<f64>().ok();
    let number = number.filter(|number| (0.0..=100.0).contains(number));
    number.map(|number| number.round() as u8).ok_or("expected a level from 0% to 100%")
}

/// How the panel is lit while one page is showing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PageLight {
    /// This changes the colour or the level, or puts the light out. It does not light a panel that is dark.
    pub setting: Option<LightSetting>,
    /// The page is lit even if the light has been switched off, or has timed out.
    pub is_urgent: bool,
}

impl PageLight {
    pub(super) fn applied_to(self, light: Light) -> Light {
        let own = self.setting.unwrap_or(LightSetting::On).applied_to(light);
        Light { on: own.on && (light.on || self.is_urgent), ..own }
    }
}

#[cfg(test)]
mod tests {
    use super::LightSetting::*;
    use super::*;

    #[test]
    fn settings_as_people_type_them() {
        let settings = ["ON", "40%", "40", "Magenta", "#20FF00"].map(str::parse);
        assert_eq!(settings, [On, Level(40), Level(40), Colour([255, 0, 255]), Colour([0x20, 255, 0])].map(Ok));
        for text in ["101%", "#fff", "#+12345", "pink", "", "nan"] {
            assert!(text.parse::<LightSetting>().is_err(), "{text}");
        }
    }

    #[test]
    fn only_an_urgent_page_lights_a_dark_panel() {
        let (red, dark) =
            (PageLight { setting: Some(Colour([255, 0, 0])), is_urgent: false }, Off.applied_to(Light::FULL));
        assert_eq!(red.applied_to(Light::FULL), Light { colour: [255, 0, 0], ..Light::FULL });
        assert!(!red.applied_to(dark).is_lit() && PageLight { is_urgent: true, ..red }.applied_to(dark).is_lit());
        assert_eq!(PageLight::default().applied_to(dark), dark);
    }
}
