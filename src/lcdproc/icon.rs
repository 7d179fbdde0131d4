//! The protocol's named icons. The pictures here are model-drawn.

use crate::screen::{Glyph, Look, Loss, Symbol};
use crate::text::Alphabet;

/// The ROM or the built-in font has these.
const CHARACTERS: [(&str, char); 16] = [
    ("BLOCK_FILLED", '█'),
    ("HEART_FILLED", '♥'),
    ("ARROW_UP", '↑'),
    ("ARROW_DOWN", '↓'),
    ("ARROW_LEFT", '←'),
    ("ARROW_RIGHT", '→'),
    ("CHECKBOX_OFF", '□'),
    ("SELECTOR_AT_LEFT", '▶'),
    ("SELECTOR_AT_RIGHT", '◀'),
    ("STOP", '⏹'),
    ("PAUSE", '⏸'),
    ("PLAY", '▶'),
    ("PLAYR", '◀'),
    ("NEXT", '⏭'),
    ("PREV", '⏮'),
    ("REC", '●'),
];

/// Each has a name, the character that it reads back as, a stand-in for when no slot is free, and its rows.
const PICTURES: [(&str, char, u8, [u8; 7]); 6] = [
    ("HEART_OPEN", '♡', b'o', [0, 10, 21, 17, 10, 4, 0]),
    ("CHECKBOX_ON", '☒', b'x', [0, 31, 27, 21, 27, 31, 0]),
    ("CHECKBOX_GRAY", '▣', b'-', [0, 31, 17, 21, 17, 31, 0]),
    ("ELLIPSIS", '…', b'_', [0, 0, 0, 0, 0, 0, 21]),
    ("FF", '⏩', b'>', [0, 20, 10, 5, 10, 20, 0]),
    ("FR", '⏪', b'<', [0, 5, 10, 20, 10, 5, 0]),
];

pub fn named(name: &[u8], alphabet: &Alphabet) -> Option<Symbol> {
    let is_it = |known: &str| known.as_bytes().eq_ignore_ascii_case(name);
    if let Some(&(_, character)) = CHARACTERS.iter().find(|(known, _)| is_it(known)) {
        return alphabet.symbol(character);
    }
    let &(_, character, stand_in, rows) = PICTURES.iter().find(|(known, ..)| is_it(known))?;
    let look = Look::Drawn { glyph: Glyph::from_rows(&rows), stand_in, loss: Loss::Meaning };
    Some(Symbol { look, text: Some(character), latin: None })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Rom;

    #[test]
    fn every_icon_has_its_picture_on_every_rom() {
        for &(_, rom) in Rom::NAMES {
            for (name, character) in CHARACTERS {
                let icon = named(name.to_lowercase().as_bytes(), &Alphabet::new(rom));
                assert_eq!(icon.and_then(|icon| icon.text), Some(character));
            }
        }
    }
}
