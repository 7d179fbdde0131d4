//! The character ROMs, both ways.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::sheet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rom {
    A00,
    A02,
    Russian,
    European,
    St7032,
}

struct Chart {
    /// For each code, the characters that it shows. It reads back as the first.
    characters: Vec<Vec<char>>,
    codes: HashMap<char, u8>,
    /// The characters whose pictures are too poor to be used while a glyph slot is free.
    poor_codes: HashMap<char, u8>,
}

static A00: LazyLock<Chart> = LazyLock::new(|| Chart::parse(include_str!("a00.txt")));
static A02: LazyLock<Chart> = LazyLock::new(|| Chart::parse(include_str!("a02.txt")));
static RUSSIAN: LazyLock<Chart> = LazyLock::new(|| Chart::parse(include_str!("russian.txt")));
static EUROPEAN: LazyLock<Chart> = LazyLock::new(|| Chart::parse(include_str!("european.txt")));
static ST7032: LazyLock<Chart> = LazyLock::new(|| Chart::parse(include_str!("st7032.txt")));

impl Chart {
    fn parse(text: &str) -> Self {
        // The first sixteen codes are the glyph slots.
        let mut chart = Self { characters: vec![Vec::new(); 16], codes: HashMap::new(), poor_codes: HashMap::new() };
        let entries = sheet::content(text).flat_map(|line| line.split_whitespace().skip(1));
        for (code, entry) in (16..=u8::MAX).zip(entries) {
            let read_only = entry.strip_prefix('(').and_then(|entry| entry.strip_suffix(')'));
            let labels = sheet::labels(read_only.unwrap_or(entry));
            let characters: Vec<char> = labels.filter_map(sheet::single_character).collect();
            for &character in characters.iter().filter(|_| read_only.is_none()) {
                chart.codes.insert(character, code);
                if ('｡'..='ﾟ').contains(&character) {
                    // The full-width form of the character has the same code.
                    chart.codes.extend(character.nfkc().map(|wide| (wide, code)));
                }
            }
            if read_only.is_some() {
                chart.poor_codes.extend(characters.iter().map(|&character| (character, code)));
            }
            chart.characters.push(characters);
        }
        for (alike, shown) in substitutes(include_str!("look-alikes.txt")) {
            if let Some(&code) = chart.codes.get(&shown) {
                chart.codes.entry(alike).or_insert(code);
            }
        }
        chart
    }
}

/// Each character of a table of substitutes, with the one that is shown for it.
fn substitutes(table: &str) -> impl Iterator<Item = (char, char)> {
    let lines = sheet::content(table).filter_map(|line| Some((line.chars().next()?, line.split_once(' ')?.1)));
    lines.flat_map(|(shown, others)| others.chars().map(move |other| (other, shown)))
}

/// The ASCII character that best replaces a symbol.
pub fn stand_in(symbol: char) -> Option<char> {
    static STAND_INS: LazyLock<HashMap<char, char>> =
        LazyLock::new(|| substitutes(include_str!("stand-ins.txt")).collect());
    STAND_INS.get(&symbol).copied()
}

/// A letter without the hook or stroke that Unicode does not take off.
pub fn plain_letter(letter: char) -> Option<char> {
    substitutes(include_str!("plain-letters.txt")).find(|&(other, _)| other == letter).map(|(_, shown)| shown)
}

impl Rom {
    /// The config knows the ROMs by these names.
    pub const NAMES: &[(&str, Self)] = &[
        ("A00", Self::A00),
        ("A02", Self::A02),
        ("russian", Self::Russian),
        ("european", Self::European),
        ("ST7066-0B", Self::European),
        ("st7032", Self::St7032),
    ];

    fn chart(self) -> &'static Chart {
        match self {
            Self::A00 => &A00,
            Self::A02 => &A02,
            Self::Russian => &RUSSIAN,
            Self::European => &EUROPEAN,
            Self::St7032 => &ST7032,
        }
    }

    /// Whether a character is at its ASCII code. Plain text is spelled by this alone, with no chart to parse.
    pub fn has_ascii(self, character: char) -> bool {
        let lacking = match self {
            Self::A00 | Self::St7032 => "\\~",
            Self::A02 => "",
            Self::Russian => "\\{|}~",
            Self::European => "`",
        };
        (' '..='~').contains(&character) && !lacking.contains(character)
    }

    /// Whether a code shows a glyph slot. Codes 8 to 15 repeat codes 0 to 7, but not on the ST7032.
    pub fn is_slot(self, code: u8) -> bool {
        code < if self == Self::St7032 { 8 } else { 16 }
    }

    /// The code that shows a character, or one that looks the same.
    pub fn code(self, character: char) -> Option<u8> {
        if self.has_ascii(character) { Some(character as u8) } else { self.chart().codes.get(&character).copied() }
    }

    /// Finds a code as [`Self::code`] does, but accepts a poor picture.
    pub fn any_code(self, character: char) -> Option<u8> {
        self.code(character).or_else(|| self.chart().poor_codes.get(&character).copied())
    }

    /// The characters that a code shows; none for a blank or a glyph slot.
    pub fn characters(self, code: u8) -> &'static [char] {
        &self.chart().characters[usize::from(code)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_well_known_codes() {
        let codes = |rom: Rom, text: &str| text.chars().map(|c| rom.code(c)).collect::<Option<Vec<u8>>>();
        assert_eq!(codes(Rom::A00, "°¥→äµΩアｱ█А’").unwrap(), b"\xDF\x5C\x7E\xE1\xE4\xF4\xB1\xB1\xFFA'");
        assert_eq!(codes(Rom::A02, "°\\~ÄЖ▶ÿ‘’Ё").unwrap(), b"\xB0\x5C\x7E\xC4\x82\x10\xFF\xAF'\xCB");
        assert_eq!([Rom::A00.code('\\'), Rom::A00.code('~'), Rom::A02.code('█')], [None; 3]);
        assert_eq!(codes(Rom::Russian, "БЯяЩАЬё").unwrap(), b"\xA0\xB1\xC7\xE2Ab\xB5");
        assert_eq!(codes(Rom::European, "éüñß°`\\").unwrap(), b"\x82\x81\x9B\xE0\xB2\xB3\\");
        assert_eq!(codes(Rom::St7032, "Ωéア°→").unwrap(), b"\x1E\x82\xB1\xF2\x7E");
        assert_eq!([Rom::Russian.code('|'), Rom::Russian.code('{'), Rom::St7032.code('█')], [None; 3]);
    }

    #[test]
    fn the_short_cut_for_ascii_agrees_with_the_charts() {
        for &(_, rom) in Rom::NAMES {
            for character in '!'..='~' {
                let charted = rom.characters(character as u8).contains(&character);
                assert_eq!(rom.has_ascii(character), charted, "{rom:?} {character}");
            }
        }
    }

    #[test]
    fn each_code_reads_back_as_a_character_that_leads_to_it() {
        let read_only = [0xE7, 0xE9, 0xEA, 0xED, 0xF0, 0xF1, 0xF8, 0xF9];
        for &(_, rom) in Rom::NAMES {
            for code in (0..=u8::MAX).filter(|code| rom != Rom::A00 || !read_only.contains(code)) {
                assert!(rom.characters(code).iter().all(|&c| rom.code(c) == Some(code)), "{rom:?} {code:#X}");
            }
        }
    }
}
