//! Pictures of five dots a row, and what a cell is asked to show.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::controller::Font;

/// Rows from the top, with the leftmost dot in bit 4. The small font uses the first eight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Glyph(pub [u8; 11]);

impl Glyph {
    pub const WIDTH: usize = 5;
    pub const FULL_ROW: u8 = 0x1F;

    /// Rows that are left out are blank.
    pub fn from_rows(rows: &[u8]) -> Self {
        Self(std::array::from_fn(|row| rows.get(row).map_or(0, |dots| dots & Self::FULL_ROW)))
    }

    /// One row of dot art: `#` or `X` is lit, `.` or `_` is not.
    pub fn parse_row(art: &str) -> Option<u8> {
        let dot = |row: u8, mark| match mark {
            b'#' | b'X' | b'x' => Some(row << 1 | 1),
            b'.' | b'_' => Some(row << 1),
            _ => None,
        };
        art.bytes().try_fold(0, dot).filter(|_| art.len() == Self::WIDTH)
    }

    pub(super) fn is_sound(self) -> bool {
        self == Self::from_rows(&self.0)
    }

    pub fn is_lit(self, row: usize, column: usize) -> bool {
        self.0[row] >> (Self::WIDTH - 1 - column) & 1 == 1
    }

    pub fn art(self, row: usize) -> String {
        (0..Self::WIDTH).map(|column| if self.is_lit(row, column) { '#' } else { '.' }).collect()
    }
}

/// How CGRAM is divided into glyph slots.
impl Font {
    pub fn slots(self) -> usize {
        if self == Self::Dots5x8 { 8 } else { 4 }
    }

    /// Rows of a cell, the cursor's included.
    pub fn height(self) -> usize {
        if self == Self::Dots5x8 { 8 } else { 11 }
    }

    /// CGRAM bytes from one slot to the next.
    pub fn stride(self) -> usize {
        64 / self.slots()
    }

    /// The character code that shows a slot. The tall font ignores a code's lowest bit.
    pub fn code_of(self, slot: usize) -> u8 {
        (slot * self.stride() / 8) as u8
    }

    /// Codes 8 to 15 repeat codes 0 to 7.
    pub fn slot_of(self, code: u8) -> Option<usize> {
        (code < 16).then(|| usize::from(code % 8) * 8 / self.stride())
    }
}

impl fmt::Display for Font {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Dots5x8 { "5x8" } else { "5x10" })
    }
}

/// How much is lost if a glyph gets no slot. The greatest loss sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Loss {
    /// The meaning is lost, as when `♥` becomes `*`.
    Meaning,
    /// The script is lost, as when `Ж` becomes `Zh`.
    Script,
    /// Only an accent is lost, as when `é` becomes `e`.
    Accent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Look {
    Code(u8),
    /// The glyph is drawn in a free slot. If there is none, the cell shows the code `stand_in`.
    Drawn {
        glyph: Glyph,
        stand_in: u8,
        loss: Loss,
    },
}

/// One cell's worth of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Symbol {
    pub look: Look,
    /// The character that it stands for, where the code alone would not tell.
    pub text: Option<char>,
    /// For a letter of another script, the code of its Latin stand-in. A run of such letters is
    /// a word, and shows these unless all of its glyphs get slots.
    pub latin: Option<u8>,
}

impl Symbol {
    pub const SPACE: Self = Self::code(b' ');

    pub const fn code(code: u8) -> Self {
        Self { look: Look::Code(code), text: None, latin: None }
    }

    /// The character, if it is plain ASCII.
    pub fn ascii(&self) -> Option<char> {
        match self.look {
            Look::Code(code @ b' '..=b'~') if self.text.is_none() => Some(code.into()),
            _ => None,
        }
    }

    /// Whether a symbol from an untrusted file is one that text could have made.
    pub(super) fn is_sound(&self) -> bool {
        let glyph_is_sound = match self.look {
            Look::Code(_) => true,
            Look::Drawn { glyph, .. } => glyph.is_sound(),
        };
        glyph_is_sound && !self.text.is_some_and(char::is_control) && self.latin.is_none_or(|code| code >= b' ')
    }
}
