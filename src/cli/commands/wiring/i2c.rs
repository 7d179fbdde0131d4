//! The wires of an I2C board.

use std::path::Path;

use super::table::Row;
use crate::bus::backpack::Expander;
use crate::bus::platform::Platform;
use crate::bus::st7032::{self, Supply};
use crate::config::boards::Chip;
use crate::config::catalogue::USUAL_PINS;
use crate::config::{Config, I2c, PI_BUS};

pub fn rows(i2c: &I2c, platform: Platform) -> Vec<Row> {
    let is_on_header = platform == Platform::Pi && i2c.bus == Path::new(PI_BUS);
    let bus_row = |signal, gpio, header| {
        if is_on_header {
            Row::new("-", signal, gpio, header, "")
        } else {
            Row::new("-", signal, "-", "-", &i2c.bus.to_string_lossy())
        }
    };
    let takes_5_volts = i2c.board.pins().is_some() || i2c.supply == Some(Supply::Volts5);
    let (header, supply) = if takes_5_volts { ("2", "5 V") } else { ("1", "3.3 V") };
    vec![
        Row::new("-", "GND", "-", "6", "ground"),
        Row::new("-", "VCC", "-", header, supply),
        bus_row("SDA", "GPIO2", "3"),
        bus_row("SCL", "GPIO3", "5"),
    ]
}

pub fn notes(config: &Config, i2c: &I2c, platform: Platform) -> Vec<String> {
    let board = &i2c.board;
    let mut notes = Vec::new();
    if board.pins().is_some() && config.display.module.is_some_and(|module| module.pins != USUAL_PINS) {
        notes.push("WARNING: a backpack expects the usual pin order, so it cannot be soldered straight on.".into());
    }
    notes.push(format!("Board: {}, whose {} is at address {:#04x}.", board.names[0], board.chip.name(), i2c.address));
    notes.push(power(i2c, platform));
    let others: &[&str] = match board.chip {
        Chip::Expander(..) if board.buttons().is_some() => {
            &["Contrast: turn the potentiometer on the plate until text shows."]
        }
        Chip::Expander(Expander::Mcp23008, _) => {
            &["Contrast: turn the potentiometer on the backpack until text shows."]
        }
        Chip::Expander(..) => &[
            "Contrast: turn the potentiometer on the backpack until text shows.",
            "Backlight: if the backpack has a jumper for it, that must be in place.",
        ],
        Chip::Aip31068 => &["Contrast: the module sets its own."],
        Chip::St7032 => &[
            "If the module has a RESET pin that nothing pulls up, tie it to VCC.",
            "Contrast: set it with `lcdctl contrast 60%`, or another level.",
        ],
    };
    notes.extend(others.iter().map(|&note| note.into()));
    if board.chip == Chip::St7032 {
        notes.push(format!("{}.", st7032::weak_answer(platform)));
    }
    notes
}

fn power(i2c: &I2c, platform: Platform) -> String {
    let (pins, the_board) = platform.choose(("a Pi's pins", "the Pi"), ("most boards' pins", "your board"));
    let (from_pin_1, from_pin_2) = platform.choose((", from header pin 1", " from header pin 2"), ("", ""));
    match i2c.board.chip {
        Chip::Expander(..) if i2c.board.buttons().is_some() => {
            let wires = platform.choose(
                "It plugs onto header pins 1 to 26, which makes these connections, so it needs no wires.",
                "It needs only these four connections, so check them against your header before you plug it on.",
            );
            format!("{wires} Its backlight and its five buttons need no more config.")
        }
        Chip::Expander(Expander::Mcp23008, _) => format!(
            "Power: Adafruit's backpack with STEMMA QT sockets makes its own 5 V, so give that one 3.3 V{from_pin_1}. \
             Others need 5 V, and pull SDA and SCL up to it, which {pins} do not tolerate: use a level shifter."
        ),
        Chip::Expander(..) => format!(
            "Power: most backpacks pull SDA and SCL up to VCC, and {pins} do not tolerate 5 V. Use a level shifter, \
             or remove the backpack's two pull-up resistors. Giving it 3.3 V instead leaves a 5 V panel blank."
        ),
        Chip::Aip31068 => format!(
            "Power: 3.3 V keeps SDA and SCL safe for {the_board}. A module that takes only 5 V, as Grove's did before \
             version 5, stays blank at that: give it 5 V{from_pin_2}, and put a level shifter on SDA and SCL."
        ),
        Chip::St7032 if i2c.supply == Some(Supply::Volts5) => format!(
            "Power: the config has volts = 5, which {pins} do not tolerate, so put a level shifter on SDA and SCL."
        ),
        Chip::St7032 => "WARNING: the config is for 3.3 V, so lcdctl turns the ST7032's booster on. That must never \
                         be on at 5 V: for such a supply, set volts = 5 under [i2c] first."
            .into(),
    }
}
