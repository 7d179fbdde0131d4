//! When advice may speak of a Raspberry Pi's header, and which of a config's lines are on it.

use std::path::Path;

use crate::bus::gpio::{self, Offset, PI_HEADERS};
use crate::bus::platform::Platform;
use crate::config::pin::Line;
use crate::config::{ChipName, Config, Connection, PI_BUS};

/// The kind of board that a config is for. That is this machine's, unless this machine has no pins at all.
pub fn platform_of(config: &Config) -> Platform {
    match &config.connection {
        Connection::Gpio(gpio) => platform_of_lines(gpio.chip.as_ref(), gpio.wiring.lines().map(|pin| &pin.line)),
        Connection::I2c(i2c) => platform_of_bus(&i2c.bus),
        Connection::Simulated => Platform::assumed(),
    }
}

pub fn platform_of_lines<'a>(chip: Option<&ChipName>, mut lines: impl Iterator<Item = &'a Line>) -> Platform {
    Platform::detect().unwrap_or_else(|| {
        let looks_like_a_pi = match chip {
            None => lines.any(Line::looks_like_a_pi_s),
            Some(_) => is_header(Platform::Pi, chip) && lines.all(Line::looks_like_a_pi_s),
        };
        if looks_like_a_pi { Platform::Pi } else { Platform::Other }
    })
}

pub fn platform_of_bus(bus: &Path) -> Platform {
    Platform::detect().unwrap_or(if bus == Path::new(PI_BUS) { Platform::Pi } else { Platform::Other })
}

/// Whether a section with this `chip` key is on a Pi's header.
pub fn is_header(platform: Platform, chip: Option<&ChipName>) -> bool {
    match chip {
        _ if platform != Platform::Pi => false,
        None => true,
        Some(ChipName::Label(label)) => PI_HEADERS.iter().any(|own| own.eq_ignore_ascii_case(label)),
        Some(ChipName::Path(path)) => match path.starts_with("/dev").then(|| gpio::open(path)) {
            Some(Ok(chip)) => chip.info().is_pi_header(),
            // These are the numbers that the header's chip usually has.
            _ => path.ends_with("gpiochip0") || path.ends_with("gpiochip4"),
        },
    }
}

/// The lines of one section of a config.
#[derive(Clone, Copy)]
pub struct Section {
    pub platform: Platform,
    is_on_header: bool,
}

impl Section {
    pub fn new(platform: Platform, chip: Option<&ChipName>) -> Self {
        Self { platform, is_on_header: is_header(platform, chip) }
    }

    pub fn is_on_header(self) -> bool {
        self.is_on_header
    }

    /// A line's BCM number, if it is known to be on a Pi's header.
    pub fn bcm(self, line: &Line) -> Option<Offset> {
        match *line {
            Line::OnChip { chip, offset } => {
                is_header(self.platform, Some(&ChipName::new(&chip.to_string()))).then_some(offset)
            }
            _ => line.on_a_pi().filter(|_| self.is_on_header),
        }
    }
}
