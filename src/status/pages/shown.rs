//! What a value looks like in a row, and what becomes of it when there are too few cells.

use super::template::Format;
use crate::screen::Symbol;
use crate::status::values::{Decimal, Number, Reading, numeral};
use crate::text::{Alphabet, Text};

pub const MISSING: &str = "--";

#[derive(Clone, Debug)]
pub struct Shown<'a> {
    text: String,
    kind: Kind<'a>,
}

#[derive(Clone, Debug)]
enum Kind<'a> {
    /// Text, which gives way first in a row that is too long.
    Words,
    /// A number with a short unit, a time or an address. Text gives way to it, but it has no shorter form.
    Measure,
    /// A number alone, with its reading.
    Number(&'a Number, &'a str, Format),
}

impl<'a> Shown<'a> {
    pub fn words(text: &str) -> Self {
        Self { text: beginning(text).to_owned(), kind: Kind::Words }
    }

    /// A template's text that is part of the number beside it, as in `-{v}`, `0.{v}` and `{v}k`.
    pub fn affix(text: &str) -> Self {
        Self { kind: Kind::Measure, ..Self::words(text) }
    }

    /// A text that is no plain number, but may be mostly digits.
    pub fn text(text: &str) -> Self {
        const LONGEST_UNIT: usize = 4;
        let words = Self::words(text);
        let letters = words.text.chars().filter(|c| c.is_alphabetic()).count();
        let has_number = numeral::find_all(&words.text).iter().any(|numeral| !numeral.is_in_name);
        let is_measure = text == MISSING || has_number && letters <= LONGEST_UNIT;
        if is_measure { Self { kind: Kind::Measure, ..words } } else { words }
    }

    pub fn reading(reading: Option<&'a Reading>, format: Format) -> Self {
        let Some(Reading { text, number, .. }) = reading else { return Self::text(MISSING) };
        let Some(number) = number else { return Self::text(text) };
        let changed = match format.decimals {
            _ if format.is_si && !number.has_prefix(text) => number.digits.shortened(format.decimals),
            Some(decimals) => Some((number.digits.rounded(decimals), None)),
            None => None,
        };
        let written = changed.map_or(text.clone(), |(digits, prefix)| write(number, text, format, &digits, prefix));
        match number.is_bare {
            true => Self { kind: Kind::Number(number, text, format), ..Self::words(&written) },
            false => Self::text(&written),
        }
    }

    pub fn is_words(&self) -> bool {
        matches!(self.kind, Kind::Words)
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Number(..))
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// All of it. A symbol such as an emoji is spelled out at length only if the whole then fits `room`.
    pub fn symbols(&self, room: usize, alphabet: &Alphabet) -> Vec<Symbol> {
        spell(&self.text, room, alphabet)
    }

    /// As much as fits. A number loses decimals, then is shortened, and else is `#`s.
    pub fn within(&self, cells: usize, alphabet: &Alphabet) -> Vec<Symbol> {
        let symbols = self.symbols(cells, alphabet);
        if symbols.len() <= cells || !self.is_number() {
            return cut(symbols, cells);
        }
        spell(&self.shorter(cells).unwrap_or("#".repeat(cells)), 0, alphabet)
    }

    /// As [`Self::within`], for digits that are yet to be drawn big.
    pub fn text_within(&self, characters: usize) -> String {
        match self.text.char_indices().nth(characters) {
            None => self.text.clone(),
            Some(_) if self.is_number() => self.shorter(characters).unwrap_or("#".repeat(characters)),
            Some((end, _)) => self.text[..numeral::safe_cut(&self.text, end)].to_owned(),
        }
    }

    /// The fullest true form of a number that has at most so many characters.
    pub fn shorter(&self, cells: usize) -> Option<String> {
        let Kind::Number(number, text, format) = self.kind else { return None };
        // Shortening 1,013 would settle what its comma means, unless the format has done so already.
        if number.is_ambiguous && !format.is_si && format.decimals.is_none() {
            return None;
        }
        let most = format.decimals.unwrap_or(number.digits.decimals()).min(cells);
        let rounded =
            (0..=most).rev().filter(|_| !format.is_si).map(|decimals| (number.digits.rounded(decimals), None));
        let shortened = [None, Some(0)].into_iter().filter_map(|decimals| number.digits.shortened(decimals));
        let forms = rounded.chain(shortened).map(|(digits, prefix)| write(number, text, format, &digits, prefix));
        let without_percent = forms.clone().map(|form| form.trim_end_matches(['%', ' ']).to_owned());
        forms.chain(without_percent).find(|form| form.chars().count() <= cells)
    }
}

/// A number alone is written plainly if a format rounds it. Otherwise the new digits stand where the old ones stood.
fn write(number: &Number, text: &str, format: Format, digits: &Decimal, prefix: Option<char>) -> String {
    match number.is_bare && (format.is_si || format.decimals.is_some()) {
        true => format!("{digits}{}", String::from_iter(prefix)),
        false => number.replaced(text, digits, prefix),
    }
}

pub fn spell(text: &str, room: usize, alphabet: &Alphabet) -> Vec<Symbol> {
    // Most pieces are a label or a number, and are spelled again for every frame.
    if alphabet.custom.is_empty() && text.chars().all(|c| alphabet.rom.has_ascii(c)) {
        return text.bytes().map(Symbol::code).collect();
    }
    Text::plain(&[text.to_owned()], alphabet).joined_within(room)
}

/// Cuts text to so many cells, or to fewer if the cut would fall inside a number.
pub fn cut(mut symbols: Vec<Symbol>, cells: usize) -> Vec<Symbol> {
    if cells < symbols.len() {
        symbols.truncate(numeral::safe_cut(&as_ascii(&symbols), cells));
    }
    symbols
}

/// A byte for each symbol, which is enough to find the numbers.
pub fn as_ascii(symbols: &[Symbol]) -> String {
    let character = |symbol: &Symbol| symbol.ascii().or(symbol.text.filter(char::is_ascii)).unwrap_or('?');
    symbols.iter().map(character).collect()
}

/// More of a text than the widest format can show, so that a long one costs no more than that.
pub fn beginning(text: &str) -> &str {
    const CHARACTERS: usize = 256;
    text.char_indices().nth(CHARACTERS).map_or(text, |(end, _)| &text[..end])
}
