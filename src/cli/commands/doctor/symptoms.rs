//! What to look for on a panel that cannot tell us itself.

use crate::config::Connection;
use crate::config::boards::Chip;

const GPIO: &str = "- nothing at all: turn the contrast; check power and the backlight
- a row of blocks: check E and RS, and that R/W is grounded
- wrong characters: check the data wires' order; try timing = \"slow\"";

const BACKPACK: &str = "- nothing at all: turn the contrast; check power and the backlight
- a row of blocks, or a light that flickers: try another board in [i2c]
- still a row of blocks: try one_value_per_transfer = true in [i2c]
- wrong characters: try timing = \"slow\"";

const MODULE: &str = "- nothing at all: check that it has the supply that its maker asks for
- still nothing: it may be board = \"st7032\", which answers alike
- missing characters: try timing = \"slow\"";

const ST7032: &str = "- nothing at all: check that volts in [i2c] is its supply
- faint text, or blocks: try `lcdctl contrast 60%`, and other levels
- missing characters: try timing = \"slow\"";

pub fn list(connection: &Connection, shows_pattern: bool) -> String {
    let symptoms = match connection {
        Connection::I2c(i2c) => match i2c.board.chip {
            Chip::Expander(..) => BACKPACK,
            Chip::Aip31068 => MODULE,
            Chip::St7032 => ST7032,
        },
        Connection::Gpio(_) | Connection::Simulated => GPIO,
    };
    let look = if shows_pattern { "If in place of the pattern" } else { "Run `lcdctl doctor --pattern`, and if" };
    format!("this panel is not read, so only you can see whether it works.\n{look} you see:\n{symptoms}")
}
