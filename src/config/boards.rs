//! The I2C boards that are known by name.

use std::ops::RangeInclusive;

use super::catalogue::{is_among, unknown};
use super::document::number;
use crate::bus::Active;
use crate::bus::backpack::{Expander, PinMap};
use crate::bus::light_chip::{DFROBOT_RGB, DFROBOT_WHITE, Fitting, PCA9633, SGM31323, SN3193};
use crate::problem::{Problem, quoted};
use crate::text::Rom;

/// What answers at a board's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    /// An expander has an HD44780 on its pins.
    Expander(Expander, PinMap),
    Aip31068,
    St7032,
}

impl Chip {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Expander(Expander::Pcf8574, _) => "PCF8574",
            Self::Expander(Expander::Mcp23008, _) => "MCP23008",
            Self::Expander(Expander::Mcp23017, _) => "MCP23017",
            Self::Aip31068 => "AiP31068",
            Self::St7032 => "ST7032",
        }
    }

    /// The addresses that this chip can have.
    pub fn addresses(&self) -> &'static [RangeInclusive<u8>] {
        match self {
            // The second range is the PCF8574A's.
            Self::Expander(Expander::Pcf8574, _) => &[0x20..=0x27, 0x38..=0x3F],
            Self::Expander(..) => &[0x20..=0x27],
            Self::Aip31068 | Self::St7032 => &[0x3C..=0x3F],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    /// The first name is its own; the others are makes that are wired the same.
    pub names: &'static [&'static str],
    pub chip: Chip,
    /// The address that the board has when it is sold.
    pub address: u8,
    pub rom: Rom,
    /// The chips that its versions have for the backlight, if that is not on an expander's pins.
    pub lights: &'static [Fitting],
}

impl Board {
    pub(super) const fn backpack(names: &'static [&'static str], expander: Expander, pins: PinMap) -> Self {
        let address = if matches!(expander, Expander::Pcf8574) { 0x27 } else { 0x20 };
        Self { names, chip: Chip::Expander(expander, pins), address, rom: Rom::A00, lights: &[] }
    }

    const fn module(names: &'static [&'static str], lights: &'static [Fitting]) -> Self {
        Self { names, chip: Chip::Aip31068, address: 0x3E, rom: Rom::A00, lights }
    }

    /// This is `None` for a controller with I2C of its own.
    pub fn pins(&self) -> Option<PinMap> {
        if let Chip::Expander(_, pins) = self.chip { Some(pins) } else { None }
    }

    /// The expander's pins that have buttons, in the order of `Key::ALL`.
    pub fn buttons(&self) -> Option<[u8; 5]> {
        self.pins()?.buttons
    }

    /// Why its panel cannot be read, if it cannot.
    pub fn why_unreadable(&self) -> Option<String> {
        match self.pins() {
            Some(pins) => pins.rw.is_none().then(|| "this board has no pin for R/W, so it cannot be read".into()),
            None => Some(format!("an {} cannot be read", self.chip.name())),
        }
    }

    /// Only its chip's addresses are taken: writing to another kind of device could harm it.
    pub fn parse_address(&self, text: &str) -> Result<u8, Problem> {
        let ranges = self.chip.addresses();
        let address = number(text).and_then(|number| u8::try_from(number).ok());
        address.filter(|address| ranges.iter().any(|range| range.contains(address))).ok_or_else(|| {
            let shown = address.map_or_else(|| quoted(text), |address| format!("{address} ({address:#04x})"));
            let spans: Vec<String> =
                ranges.iter().map(|range| format!("{:#04x} to {:#04x}", range.start(), range.end())).collect();
            Problem::refusal(format!("{shown} is not an address that the {} can have", self.chip.name()))
                .hint(format!("write one from {}, with the 0x that i2cdetect leaves out", spans.join(" or ")))
        })
    }
}

const LOW_CONTROLS: PinMap = PinMap::panel(0, Some(1), 2, [4, 5, 6, 7]);
const MJKDZ: PinMap = PinMap::panel(6, Some(5), 4, [0, 1, 2, 3]).with_backlight(7, Active::Low);
const LCDXIO: PinMap = PinMap::panel(4, Some(5), 6, [0, 1, 2, 3]).with_backlight(7, Active::Low);
const ADAFRUIT: PinMap = PinMap::panel(1, None, 2, [3, 4, 5, 6]).with_backlight(7, Active::High);
const PLATE: PinMap = PinMap {
    colour: Some([6, 7, 8]),
    backlight_active: Active::Low,
    buttons: Some([3, 2, 0, 4, 1]),
    ..PinMap::panel(15, Some(14), 13, [12, 11, 10, 9])
};

/// The first board is the default.
pub static BOARDS: [Board; 13] = [
    Board::backpack(
        &["common", "YwRobot", "DFRobot", "SainSmart", "Freenove", "LCM1602 IIC"],
        Expander::Pcf8574,
        LOW_CONTROLS.with_backlight(3, Active::High),
    ),
    Board::backpack(&["LCM1602"], Expander::Pcf8574, LOW_CONTROLS.with_backlight(3, Active::Low)),
    Board::backpack(&["mjkdz"], Expander::Pcf8574, MJKDZ),
    Board::backpack(&["LCDXIO"], Expander::Pcf8574, LCDXIO),
    Board::backpack(&["adafruit-backpack"], Expander::Mcp23008, ADAFRUIT),
    Board::backpack(&["adafruit-plate"], Expander::Mcp23017, PLATE),
    Board::backpack(&["sainsmart-plate"], Expander::Mcp23017, PLATE.with_backlight(5, Active::Low)),
    Board::module(&["grove"], &[]),
    Board::module(&["grove-rgb"], &[(&PCA9633, 0x62), (&SGM31323, 0x30)]),
    Board::module(&["waveshare"], &[(&SN3193, 0x6B)]),
    Board::module(&["waveshare-rgb"], &[(&PCA9633, 0x60)]),
    Board::module(&["dfrobot-rgb"], &[(&PCA9633, 0x60), (&DFROBOT_RGB, 0x2D), (&DFROBOT_WHITE, 0x6B)]),
    Board { chip: Chip::St7032, rom: Rom::St7032, ..Board::module(&["st7032", "AQM0802", "AQM1602"], &[]) },
];

pub fn board(name: &str) -> Result<&'static Board, Problem> {
    let found = BOARDS.iter().find(|board| is_among(board.names, name));
    found.ok_or_else(|| unknown("board", name, BOARDS.iter().map(|board| board.names[0])))
}
