//! The panel as clients see it.

use super::words;
use crate::controller::Font;
use crate::screen::Symbol;
use crate::text::{Alphabet, Text};

/// Clients size their bars by these. The tall font has more rows, but its bars use only eight.
pub const CELL_WIDTH: i64 = 5;
pub const CELL_HEIGHT: i64 = 8;

pub struct Display {
    pub columns: usize,
    pub rows: usize,
    pub font: Font,
    pub alphabet: Alphabet,
}

impl Display {
    /// Clients match this line word for word, and some refuse any other version.
    pub(super) fn greeting(&self) -> String {
        let size = format!("wid {} hgt {} cellwid {CELL_WIDTH} cellhgt {CELL_HEIGHT}", self.columns, self.rows);
        format!("connect LCDproc 0.5.9 protocol 0.3 lcd {size}")
    }

    /// The cells of a text, of which at most `room` show at once.
    pub(super) fn spell(&self, word: &[u8], room: usize) -> Vec<Symbol> {
        // Clients lay text out by counting characters, so a control keeps its cell.
        let line = words::text(word).replace(char::is_control, " ");
        let text = Text::plain(&[line], &self.alphabet);
        text.for_marquee(room.min(self.columns), &[], self.font.slots(), &self.alphabet).joined_within(room)
    }

    pub(super) fn block(&self) -> Symbol {
        self.alphabet.symbol('█').unwrap_or(Symbol::code(b'#'))
    }
}
