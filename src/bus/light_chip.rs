//! The LED drivers that light some I2C modules, at an address of their own.

use super::Light;
use super::i2c::Link;
use crate::problem::Problem;

/// A register and its value.
type Setting = (u8, u8);

#[derive(Debug, PartialEq, Eq)]
pub struct LightChip {
    pub name: &'static str,
    channels: Channels,
    /// Turns it on from any state. There is no reset among these, because that would blink the light.
    start: &'static [Setting],
    /// Makes new levels take effect.
    apply: Option<Setting>,
}

/// The registers that hold the levels.
#[derive(Debug, PartialEq, Eq)]
enum Channels {
    White(&'static [u8]),
    Rgb([u8; 3]),
    /// These set currents in 192 steps. The lowest step is not dark, so a register of `switches` has two bits for each.
    RgbCurrents {
        currents: [u8; 3],
        switches: u8,
    },
}

pub const PCA9633: LightChip = LightChip {
    name: "PCA9633",
    channels: Channels::Rgb([0x04, 0x03, 0x02]),
    // These stop its blinking, and put each channel on its own PWM. It wakes last, because its levels
    // should be left alone for the 500 µs in which its oscillator starts.
    start: &[(0x01, 0x00), (0x08, 0xAA), (0x00, 0x00)],
    apply: None,
};

pub const SGM31323: LightChip = LightChip {
    name: "SGM31323",
    channels: Channels::RgbCurrents { currents: [0x06, 0x07, 0x08], switches: 0x04 },
    start: &[],
    apply: None,
};

pub const SN3193: LightChip = LightChip {
    name: "SN3193",
    channels: Channels::White(&[0x04]),
    // These end its shutdown, stop its breathing, choose the default current, and turn the first output on.
    start: &[(0x00, 0x20), (0x02, 0x00), (0x03, 0x00), (0x1D, 0x01)],
    apply: Some((0x07, 0x00)),
};

/// DFRobot's one-colour module has the same registers. Its maker's driver uses all three outputs, at a lower current.
pub const DFROBOT_WHITE: LightChip = LightChip {
    channels: Channels::White(&[0x04, 0x05, 0x06]),
    start: &[(0x00, 0x20), (0x02, 0x00), (0x03, 0x04), (0x1D, 0x07)],
    ..SN3193
};

/// DFRobot does not name the chip of its RGB module's version 2.0.
pub const DFROBOT_RGB: LightChip =
    LightChip { name: "DFRobot RGB driver", channels: Channels::Rgb([0x01, 0x02, 0x03]), start: &[], apply: None };

impl LightChip {
    pub fn has_colour(&self) -> bool {
        !matches!(self.channels, Channels::White(_))
    }

    fn levels(&self, light: Light) -> Vec<Setting> {
        let dimmed = |share: u8| light.level(share.into()) as u8;
        match self.channels {
            Channels::White(registers) => registers.iter().map(|&register| (register, dimmed(u8::MAX))).collect(),
            Channels::Rgb(registers) => registers.into_iter().zip(light.colour.map(dimmed)).collect(),
            Channels::RgbCurrents { currents, switches } => {
                let levels = light.colour.map(dimmed);
                let steps = levels.map(|level| (u16::from(level) * 191 / 255) as u8);
                let steadily_on = (0..3).filter(|&led| levels[led] > 0).map(|led| 0b01 << (2 * led)).sum();
                currents.into_iter().zip(steps).chain([(switches, steadily_on)]).collect()
            }
        }
    }
}

/// A chip that a board may have, and its address there.
pub type Fitting = (&'static LightChip, u8);

/// Sets whichever of the `fittings` answers. If the light that it was last `given` is unknown, it is started too.
pub fn show(link: &mut Link, fittings: &[Fitting], given: Option<Light>, light: Light) -> Result<(), Problem> {
    let settings_for = |chip: &LightChip| {
        let mut settings = chip.levels(light);
        match given {
            Some(given) => settings.retain(|setting| !chip.levels(given).contains(setting)),
            None => settings.extend(chip.start),
        }
        if !settings.is_empty() {
            settings.extend(chip.apply);
        }
        settings
    };
    'fittings: for &(chip, address) in fittings {
        for (register, value) in settings_for(chip) {
            if !link.offer(address, register, &[value])? {
                continue 'fittings;
            }
        }
        return Ok(());
    }
    if fittings.is_empty() { Ok(()) } else { Err(missing(link, fittings)) }
}

/// Finds which of the `fittings` answers, and changes nothing in it.
pub fn find(link: &mut Link, fittings: &[Fitting]) -> Result<Option<Fitting>, Problem> {
    for &(chip, address) in fittings {
        // Some of these chips cannot be read, so each is sent a register's number with no value.
        if link.offer(address, 0x00, &[])? {
            return Ok(Some((chip, address)));
        }
    }
    if fittings.is_empty() { Ok(None) } else { Err(missing(link, fittings)) }
}

fn missing(link: &Link, fittings: &[Fitting]) -> Problem {
    let places: Vec<String> =
        fittings.iter().map(|(chip, address)| format!("{} at {address:#04x}", chip.name)).collect();
    Problem::failure(format!("the panel at {} has no backlight chip ({})", link.name(), places.join(" or "))).hint(
        "correct board under [i2c]: grove-rgb, waveshare, waveshare-rgb and dfrobot-rgb differ in their light, \
         and grove and st7032 have none to set",
    )
}
