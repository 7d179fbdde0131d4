//! Words in the alphabets that have glyphs, which are drawn whole or not at all.

use unicode_normalization::UnicodeNormalization;
use unicode_script::{Script, UnicodeScript};

use super::line::{Piece, ascii};
use super::{Alphabet, latin};
use crate::screen::Symbol;

pub fn is_letter(character: char) -> bool {
    let has_glyphs = || matches!(character.script(), Script::Cyrillic | Script::Greek | Script::Hebrew);
    !character.is_ascii() && character.is_alphabetic() && has_glyphs()
}

/// Whether a character between two letters leaves them one word: `что-то`, `км/ч`, or a Latin `i` typed for `і`.
pub fn joins_letters(character: char) -> bool {
    character.is_ascii_alphabetic() || "-'\"./,:_+&’ʼ׳״־".contains(character)
}

/// The character that a symbol shows, or a space if it is only a code.
pub fn character_of(symbol: &Symbol) -> char {
    symbol.text.or(symbol.ascii()).unwrap_or(' ')
}

/// A word stays in its own alphabet if each of its letters has a form there.
pub fn spell(letters: &[char], alphabet: &Alphabet) -> Piece {
    let symbols = letters.iter().map(|&letter| alphabet.symbol(letter).or_else(|| alphabet.nearest_letter(letter)));
    let Some(mut symbols) = symbols.collect::<Option<Vec<Symbol>>>() else { return in_latin(letters) };
    for (symbol, code) in symbols.iter_mut().zip(latin::word(letters).1.bytes()) {
        symbol.latin = Some(code);
    }
    Piece::Word(symbols)
}

/// More capitals than small letters look like Latin ones, and so need no slot.
pub fn in_capitals(word: &[Symbol], alphabet: &Alphabet) -> Piece {
    let mut capitals = Vec::new();
    for letter in word.iter().map(character_of) {
        // Greek capitals go without accents.
        let bare = letter.nfd().next().filter(|_| letter.script() == Script::Greek);
        capitals.extend(bare.unwrap_or(letter).to_uppercase());
    }
    spell(&capitals, alphabet)
}

pub fn transliterated(word: &[Symbol]) -> Piece {
    in_latin(&word.iter().map(character_of).collect::<Vec<_>>())
}

fn in_latin(letters: &[char]) -> Piece {
    let (long, short) = latin::word(letters);
    Piece::Spelled { long: ascii(&long), short: ascii(short.trim_end()) }
}
