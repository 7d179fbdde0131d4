//! The `[i2c]` section.

use std::path::PathBuf;

use super::boards::{self, BOARDS, Board, Chip};
use super::display::Display;
use super::document::Value;
use super::values;
use crate::bus::backpack::{Expander, PinMap};
use crate::bus::dimmer::Dimmer;
use crate::bus::i2c::FASTEST_HZ;
use crate::bus::st7032::Supply;
use crate::controller::Font;
use crate::problem::Problem;
use crate::screen::Geometry;

pub(super) const KEYS: [&str; 10] = [
    "bus",
    "address",
    "board",
    "chip",
    "pins",
    "backlight_active",
    "volts",
    "clock_hz",
    "allow_read",
    "one_value_per_transfer",
];

/// The bus on a Pi's header, which is the default.
pub const PI_BUS: &str = "/dev/i2c-1";

const EXPANDERS: [(&str, Expander); 3] =
    [("pcf8574", Expander::Pcf8574), ("mcp23008", Expander::Mcp23008), ("mcp23017", Expander::Mcp23017)];

const PINS_EXAMPLE: &str = "pins = { rs = 4, rw = 5, e = 7, backlight = 6, data = [3, 2, 1, 0] }";

#[derive(Clone, Debug)]
pub struct I2c {
    pub bus: PathBuf,
    pub address: u8,
    /// One of the known boards, or one called "custom" that has the config's own pin map.
    pub board: Board,
    /// Only an ST7032 needs to know this.
    pub supply: Option<Supply>,
    pub clock_hz: Option<u32>,
    pub allow_read: bool,
    pub one_value_per_transfer: bool,
    pub dimmer: Option<Dimmer>,
}

impl I2c {
    pub(super) fn parse(section: &Value, display: &Display, dimmer: Option<Dimmer>) -> Result<Self, Problem> {
        let [bus, address, board, chip, pins, backlight_active, volts, clock_hz, allow_read, one_value_per_transfer] =
            section.fields(KEYS)?;
        if display.geometry.units() > 1 {
            return Err(section.locate(no_second_enable(display.geometry)));
        }
        let mut board = choose_board(board, chip, pins)?;
        if let Some(level) = backlight_active {
            let Chip::Expander(_, pins) = &mut board.chip else {
                return Err(level.refuse("this board has no pin for its backlight", "remove this line"));
            };
            pins.backlight_active = values::level(&level)?;
        }
        if board.chip == Chip::St7032 && display.geometry.font == Font::Dots5x10 {
            return Err(section.refuse("an ST7032 has no 5x10 font", "use font = \"5x8\" under [display]"));
        }
        if let (Some(key), Some(reason)) = (&allow_read, board.why_unreadable()) {
            if key.flag()? {
                return Err(key.refuse(reason, "remove this line; `lcdctl show` draws the screen without reading it"));
            }
        }
        let bus = bus.map(|bus| bus.parse("a bus number or a path", bus_path));
        let address = address.map(|value| value.try_parse("an address such as 0x27", |text| board.parse_address(text)));
        Ok(Self {
            bus: bus.transpose()?.unwrap_or_else(|| PI_BUS.into()),
            address: address.transpose()?.unwrap_or(board.address),
            board,
            supply: supply(&board, volts)?,
            clock_hz: clock_hz.map(|hz| hz.number(1_000..=FASTEST_HZ)).transpose()?,
            allow_read: values::flag(allow_read)?,
            one_value_per_transfer: values::flag(one_value_per_transfer)?,
            dimmer,
        })
    }
}

/// The bus that a number, a name such as `i2c-1`, or a path stands for.
pub fn bus_path(text: &str) -> Option<PathBuf> {
    values::device_path("i2c-", text)
}

fn choose_board(name: Option<Value>, chip: Option<Value>, pins: Option<Value>) -> Result<Board, Problem> {
    let expander = chip.as_ref().map_or(Ok(Expander::Pcf8574), |chip| chip.choice(&EXPANDERS))?;
    let board = match (&name, pins) {
        (Some(_), Some(pins)) => return Err(pins.refuse("board is there too", "keep either the board or the pin map")),
        (None, Some(pins)) => Board::backpack(&["custom"], expander, pin_map(&pins, expander)?),
        (Some(name), None) => *name.try_parse("a board's name", boards::board)?,
        (None, None) => BOARDS[0],
    };
    match chip.filter(|_| !matches!(board.chip, Chip::Expander(own, _) if own == expander)) {
        None => Ok(board),
        Some(chip) if name.is_some() => {
            let message = format!("the chip of {} is the {}", board.names[0], board.chip.name());
            Err(chip.refuse(message, "remove this line, or give pins in place of the board"))
        }
        Some(chip) => Err(chip.refuse(
            "needs a pin map",
            format!("name a board instead, such as \"adafruit-backpack\" or \"adafruit-plate\", or add {PINS_EXAMPLE}"),
        )),
    }
}

fn pin_map(table: &Value, expander: Expander) -> Result<PinMap, Problem> {
    if !table.is_table() {
        return Err(table.refuse("needs a pin for each signal", format!("for example: {PINS_EXAMPLE}")));
    }
    let [rs, rw, e, data, backlight] = table.fields(["rs", "rw", "e", "data", "backlight"])?;
    let missing = |key: &str| table.refuse(format!("{key} is missing"), format!("for example: {PINS_EXAMPLE}"));
    let mut taken = Vec::new();
    let mut pin = |value: &Value| {
        let pin = value.number(0..=u32::from(expander.pin_count()) - 1)? as u8;
        if taken.contains(&pin) {
            return Err(value.refuse(format!("pin {pin} is used twice"), "give each signal a pin of its own"));
        }
        taken.push(pin);
        Ok(pin)
    };
    let data = data.ok_or_else(|| missing("data"))?;
    let data = match data.items().as_deref() {
        Some([db4, db5, db6, db7]) => [pin(db4)?, pin(db5)?, pin(db6)?, pin(db7)?],
        _ => return Err(data.refuse("needs a list of four pins", "list DB4 to DB7, as in [4, 5, 6, 7]")),
    };
    let rs = pin(&rs.ok_or_else(|| missing("rs"))?)?;
    let rw = rw.as_ref().map(&mut pin).transpose()?;
    let e = pin(&e.ok_or_else(|| missing("e"))?)?;
    Ok(PinMap { backlight: backlight.as_ref().map(&mut pin).transpose()?, ..PinMap::panel(rs, rw, e, data) })
}

fn supply(board: &Board, volts: Option<Value>) -> Result<Option<Supply>, Problem> {
    match (board.chip, volts) {
        (Chip::St7032, Some(volts)) => volts.parse("3.3 or 5", Supply::parse).map(Some),
        (Chip::St7032, None) => Ok(Some(Supply::Volts3_3)),
        (_, Some(volts)) => Err(volts.refuse("is only for board = \"st7032\"", "remove this line")),
        (_, None) => Ok(None),
    }
}

pub fn no_second_enable(geometry: Geometry) -> Problem {
    Problem::refusal(format!("an I2C board has no second E for a {geometry} panel"))
        .hint("wire it to GPIO lines, and use [gpio] with e2")
}
