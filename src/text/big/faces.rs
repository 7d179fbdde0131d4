//! The shapes of the big digits, which are model-drawn. No face needs more than eight glyphs.
//!
//! A digit is legible only if the gap to its neighbour is no narrower than the gap between its own strokes.

use crate::screen::{Glyph, Look, Loss, Symbol};
use crate::text::Alphabet;

pub const CHARACTERS: &str = "0123456789-°:. ";

/// A mark in a face's rows, the glyph that it stands for, and the code that shows if no slot is free.
type Piece = (char, [u8; 8], u8);

pub struct Face {
    /// These hold the shapes of [`CHARACTERS`], parted by `|`.
    rows: &'static [&'static str],
    /// Any other mark is the ordinary character.
    pieces: &'static [Piece],
    /// Its digits fill their cells, so a blank one must stand between two.
    pub is_spaced: bool,
}

impl Face {
    /// The rows of one of [`CHARACTERS`], from the top.
    pub fn shape(&self, index: usize, alphabet: &Alphabet) -> Vec<Vec<Symbol>> {
        let marks = self.rows.iter().map(|row| row.split('|').nth(index).unwrap_or_default());
        marks.map(|marks| marks.chars().map(|mark| self.symbol(mark, alphabet)).collect()).collect()
    }

    fn symbol(&self, mark: char, alphabet: &Alphabet) -> Symbol {
        let Some(&(_, rows, stand_in)) = self.pieces.iter().find(|piece| piece.0 == mark) else {
            return alphabet.symbol(mark).unwrap_or(Symbol::SPACE);
        };
        let look = Look::Drawn { glyph: Glyph::from_rows(&rows), stand_in, loss: Loss::Meaning };
        Symbol { look, text: Some(mark), latin: None }
    }
}

const COLON: Piece = ('•', [0, 0, 14, 14, 14, 0, 0, 0], b'.');
const POINT: Piece = ('▖', [0, 0, 0, 0, 0, 14, 14, 14], b'.');
const DEGREE: Piece = ('°', [6, 9, 9, 6, 0, 0, 0, 0], b'o');

#[rustfmt::skip]
pub const WIDE_TWO: Face = Face {
    rows: &[
        "█▀█|▀█ |≡≡█|▀≡█|█▄█|█≡≡|█≡≡|▀▀█|█≡█|█≡█|▄▄|°|•| | ",
        "█▄█|▄█▄|█▄▄|▄▄█|  █|▄▄█|█▄█|  █|█▄█|▄▄█|  | |•|▖| ",
    ],
    pieces: &[
        ('▀', [31, 31, 0, 0, 0, 0, 0, 0], b'-'),
        ('▄', [0, 0, 0, 0, 0, 0, 31, 31], b'_'),
        ('≡', [31, 31, 0, 0, 0, 0, 31, 31], b'='),
        COLON,
        POINT,
        DEGREE,
    ],
    is_spaced: true,
};

#[rustfmt::skip]
pub const WIDE_FOUR: Face = Face {
    rows: &[
        "█▀█|▀█ |▀▀█|▀▀█|█ █|█▀▀|█▀▀|▀▀█|█▀█|█▀█|  |°| | | ",
        "█ █| █ |▄▄█| ▄█|█▄█|█▄▄|█▄▄|  █|█▄█|█▄█|▄▄| |•| | ",
        "█ █| █ |█  |  █|  █|  █|█ █|  █|█ █|  █|  | |•| | ",
        "█▄█|▄█▄|█▄▄|▄▄█|  █|▄▄█|█▄█|  █|█▄█|▄▄█|  | | |▖| ",
    ],
    pieces: &[
        ('▀', [31, 31, 31, 0, 0, 0, 0, 0], b'-'),
        ('▄', [0, 0, 0, 0, 0, 31, 31, 31], b'_'),
        COLON,
        POINT,
        DEGREE,
    ],
    is_spaced: true,
};

#[rustfmt::skip]
pub const MEDIUM_TWO: Face = Face {
    rows: &[
        "▐▀▌|▝▌ |▝≡▌|▝≡▌|▐▄▌|▐≡ |▐≡ |▝▀▌|▐≡▌|▐≡▌|▗▄|°|.| | ",
        "▐▄▌| ▌ |▐▄▖|▗▄▌|  ▌|▗▄▌|▐▄▌|  ▌|▐▄▌|▗▄▌|  | |.|.| ",
    ],
    pieces: &[
        ('▐', [7; 8], b'I'),
        ('▌', [28; 8], b'I'),
        ('▀', [31, 31, 0, 0, 0, 0, 0, 0], b'-'),
        ('▄', [0, 0, 0, 0, 0, 0, 31, 31], b'_'),
        ('≡', [31, 31, 0, 0, 0, 0, 31, 31], b'='),
        ('▝', [7, 7, 0, 0, 0, 0, 0, 0], b' '),
        ('▗', [0, 0, 0, 0, 0, 0, 7, 7], b' '),
        ('▖', [0, 0, 0, 0, 0, 0, 28, 28], b' '),
    ],
    is_spaced: false,
};

#[rustfmt::skip]
pub const MEDIUM_FOUR: Face = Face {
    rows: &[
        "▐▀▌|▝▌ |▝▀▌|▝▀▌|▐ ▌|▐▀▘|▐▀▘|▝▀▌|▐▀▌|▐▀▌|  |°|▖| | ",
        "▐ ▌| ▌ |▗▄▌| ▄▌|▐▄▌|▐▄▖|▐▄▖|  ▌|▐▄▌|▐▄▌|▗▄| | | | ",
        "▐ ▌| ▌ |▐  |  ▌|  ▌|  ▌|▐ ▌|  ▌|▐ ▌|  ▌|  | |▖| | ",
        "▐▄▌| ▌ |▐▄▖|▗▄▌|  ▌|▗▄▌|▐▄▌|  ▌|▐▄▌|▗▄▌|  | | |▖| ",
    ],
    pieces: &[
        ('▐', [7; 8], b'I'),
        ('▌', [28; 8], b'I'),
        ('▀', [31, 31, 31, 0, 0, 0, 0, 0], b'-'),
        ('▄', [0, 0, 0, 0, 0, 31, 31, 31], b'_'),
        ('▝', [7, 7, 7, 0, 0, 0, 0, 0], b' '),
        ('▘', [28, 28, 28, 0, 0, 0, 0, 0], b' '),
        ('▗', [0, 0, 0, 0, 0, 7, 7, 7], b' '),
        ('▖', [0, 0, 0, 0, 0, 28, 28, 28], b'.'),
    ],
    is_spaced: false,
};

#[rustfmt::skip]
pub const NARROW_TWO: Face = Face {
    rows: &[
        "▐┓| ┃| ⊐| ⊐|▐┛|▐=|▐=| ┓|▐⊐|▐⊐|▂|°|.| | ",
        "▐┛| ┃|▐▂| ┛| ┃| ┛|▐┛| ┃|▐┛| ┛| | |.|.| ",
    ],
    pieces: &[
        ('▐', [3; 8], b'I'),
        ('┃', [6; 8], b'I'),
        ('┓', [30, 30, 6, 6, 6, 6, 6, 6], b'7'),
        ('┛', [6, 6, 6, 6, 6, 6, 30, 30], b'J'),
        ('⊐', [30, 30, 6, 6, 6, 6, 30, 30], b']'),
        ('=', [30, 30, 0, 0, 0, 0, 30, 30], b'='),
        ('▂', [0, 0, 0, 0, 0, 0, 30, 30], b'_'),
    ],
    is_spaced: false,
};

#[rustfmt::skip]
pub const NARROW_FOUR: Face = Face {
    rows: &[
        "┏┓| ┃|┏┓|┏┓|▐┃|┏▔|┏▔|┏┓|┏┓|┏┓| |°|.| | ",
        "▐┃| ┃| ┛| ┛|┗┛|┗▂|┗▂| ┃|┗┛|┗┛|▂| | | | ",
        "▐┃| ┃|┏ | ┃| ┃| ┃|▐┃| ┃|┏┓| ┃| | |.| | ",
        "┗┛| ┃|┗▂|┗┛| ┃|┗┛|┗┛| ┃|┗┛|┗┛| | | |.| ",
    ],
    pieces: &[
        ('▐', [6; 8], b'I'),
        ('┃', [12; 8], b'I'),
        ('┏', [7, 7, 6, 6, 6, 6, 6, 6], b'F'),
        ('┗', [6, 6, 6, 6, 6, 6, 7, 7], b'L'),
        ('┓', [28, 28, 12, 12, 12, 12, 12, 12], b'7'),
        ('┛', [12, 12, 12, 12, 12, 12, 28, 28], b'J'),
        ('▔', [28, 28, 0, 0, 0, 0, 0, 0], b'-'),
        ('▂', [0, 0, 0, 0, 0, 0, 28, 28], b'_'),
    ],
    is_spaced: false,
};

#[rustfmt::skip]
pub const THIN_TWO: Face = Face {
    rows: &[
        "⊓|▕|┐|]|⊔|[|[|┐|□|□|_|°|.| | ",
        "⊔|▕|[|┘|▕|┘|⊔|▕|⊔|┘| | |.|.| ",
    ],
    pieces: &[
        ('▕', [1; 8], b'I'),
        ('┐', [15, 1, 1, 1, 1, 1, 1, 1], b'7'),
        ('┘', [1, 1, 1, 1, 1, 1, 1, 15], b'J'),
        (']', [15, 1, 1, 1, 1, 1, 1, 15], b']'),
        ('[', [15, 8, 8, 8, 8, 8, 8, 15], b'['),
        ('⊓', [15, 9, 9, 9, 9, 9, 9, 9], b'n'),
        ('⊔', [9, 9, 9, 9, 9, 9, 9, 15], b'U'),
        ('□', [15, 9, 9, 9, 9, 9, 9, 15], b'O'),
    ],
    is_spaced: false,
};

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::text::Rom;

    const ALL: [Face; 7] = [WIDE_TWO, WIDE_FOUR, MEDIUM_TWO, MEDIUM_FOUR, NARROW_TWO, NARROW_FOUR, THIN_TWO];

    #[test]
    fn every_face_is_regular_and_legible_in_eight_slots() {
        let alphabet = Alphabet::new(Rom::A00);
        for face @ Face { rows, .. } in ALL {
            let widths = |row: &str| row.split('|').map(|shape| shape.chars().count()).collect::<Vec<_>>();
            assert_eq!(widths(rows[0]).len(), CHARACTERS.chars().count());
            assert!(rows.iter().all(|row| widths(row) == widths(rows[0])));
            let shape = |number| rows.iter().map(|row| row.split('|').nth(number)).collect::<Vec<_>>();
            assert_eq!((0..15).map(shape).collect::<HashSet<_>>().len(), 15);
            let is_drawn = |&mark: &char| matches!(face.symbol(mark, &alphabet).look, Look::Drawn { .. });
            assert!(rows.concat().chars().filter(is_drawn).collect::<HashSet<_>>().len() <= 8, "{rows:?}");
        }
    }
}
