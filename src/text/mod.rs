//! From bytes to rows of symbols, and back. Nothing here touches the system.
//!
//! Bytes are decoded into lines, and those are spelled as a [`Text`]. A [`Layout`] then settles
//! each line's length and order, and falls back to plainer forms if the glyph slots run out.

mod alphabet;
pub mod bar;
pub mod big;
pub mod decode;
pub mod dial;
mod direction;
mod escapes;
mod fallback;
mod filter;
pub mod font;
pub mod glyph_file;
mod japanese;
mod latin;
mod layout;
mod line;
pub mod marquee;
pub mod menu;
mod reading;
mod rom;
pub mod sheet;
mod spelling;
mod tail;
mod word;
mod wrap;

pub use self::alphabet::{Alphabet, Custom, visible_form};
pub use self::layout::{Align, Field, Layout, Shortfall};
use self::line::Piece;
pub use self::reading::Reading;
pub use self::rom::Rom;
pub use self::tail::Tail;
use crate::screen::Symbol;

/// Lines of text, not yet fitted to a screen.
#[derive(Clone, Debug, Default)]
pub struct Text {
    lines: Vec<Vec<Piece>>,
    /// The first character that could not be shown exactly.
    pub inexact: Option<String>,
    /// The lines are in the order of the panel's cells, rather than in reading order.
    is_ordered: bool,
}

impl Text {
    /// Spells text in which no character is special.
    pub fn plain(lines: &[String], alphabet: &Alphabet) -> Self {
        let mut text = Self::default();
        for line in lines {
            text.lines.push(Vec::new());
            text.append(line, alphabet);
        }
        text
    }

    /// Takes rows that were put together from symbols. Their words still fall back whole.
    pub fn from_rows(rows: &[Vec<Symbol>]) -> Self {
        let is_letter = |symbol: &Symbol| symbol.latin.is_some() && !direction::runs_from_right(symbol);
        let piece = |cells: &[Symbol]| match cells {
            [symbol] if !is_letter(symbol) => Piece::Cell(*symbol),
            word => Piece::Word(word.to_vec()),
        };
        let lines = rows.iter().map(|row| row.chunk_by(|a, b| is_letter(a) && is_letter(b)).map(piece).collect());
        Self { lines: lines.collect(), inexact: None, is_ordered: true }
    }

    fn append(&mut self, more: &str, alphabet: &Alphabet) {
        let inexact = self.lines.last_mut().and_then(|line| spelling::spell(more, alphabet, line));
        self.inexact = self.inexact.take().or(inexact);
    }

    /// Each line at its full length.
    pub fn rows(&self) -> Vec<Vec<Symbol>> {
        self.lines.iter().map(|pieces| line::in_full(pieces)).collect()
    }

    /// Returns all of it as one row, with a space where each line ended.
    pub fn joined(&self) -> Vec<Symbol> {
        self.joined_within(usize::MAX)
    }

    /// Joins the lines too, but shortens what is spelled out if a line would be longer than `width`.
    pub fn joined_within(&self, width: usize) -> Vec<Symbol> {
        let lines = self.lines.iter().map(|pieces| line::fit(pieces, width, false));
        let row = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(&Symbol::SPACE);
        if self.is_ordered { row } else { direction::from_left(&row, direction::begins_at_right(&row)) }
    }
}

/// A line without the spaces at its end.
pub fn trim_end(line: &[Symbol]) -> &[Symbol] {
    &line[..line.iter().rposition(|&symbol| symbol != Symbol::SPACE).map_or(0, |last| last + 1)]
}

#[cfg(test)]
mod tests;
