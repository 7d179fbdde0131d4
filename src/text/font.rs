//! The built-in font, for characters that a ROM lacks. The art is in font.txt.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::sheet::{self, Entry};
use crate::screen::Glyph;

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| sheet::parse(include_str!("font.txt")).unwrap_or_default());

static GLYPHS: LazyLock<HashMap<char, Glyph>> =
    LazyLock::new(|| ENTRIES.iter().flat_map(|entry| entry.characters().map(|c| (c, entry.glyph))).collect());

pub fn entries() -> &'static [Entry] {
    &ENTRIES
}

pub fn glyph(character: char) -> Option<Glyph> {
    GLYPHS.get(&character).copied().or_else(|| braille(character))
}

/// Spinners are made of Braille patterns. A pattern's dots are the bits of its code point.
fn braille(character: char) -> Option<Glyph> {
    let dots = u8::try_from(u32::from(character).checked_sub(0x2800)?).ok()?;
    let row = |(left, right): (u8, u8)| [(dots >> left & 1) << 3 | (dots >> right & 1) << 1, 0];
    Some(Glyph::from_rows([(0, 3), (1, 4), (2, 5), (6, 7)].map(row).as_flattened()))
}

/// The character that an icon's name stands for.
pub fn named(name: &str) -> Option<char> {
    ENTRIES.iter().find(|entry| entry.names().any(|own| own.eq_ignore_ascii_case(name)))?.characters().next()
}

pub fn character_of(glyph: Glyph) -> Option<char> {
    ENTRIES.iter().find(|entry| entry.glyph == glyph)?.characters().next()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::text::Rom;

    #[test]
    fn no_picture_is_blank_and_no_picture_or_label_comes_twice() {
        let (mut pictures, mut labels) = (HashSet::from([Glyph::default()]), HashSet::new());
        assert!(!entries().is_empty(), "font.txt is malformed");
        for entry in entries() {
            assert!(pictures.insert(entry.glyph), "{}", entry.word);
            assert!(sheet::labels(entry.word).all(|label| labels.insert(label)), "{}", entry.word);
        }
    }

    #[test]
    fn with_any_rom_it_covers_what_the_manual_promises() {
        let ranges =
            ['!'..='~', '¡'..='¬', '®'..='ſ', 'Α'..='Ρ', 'Σ'..='ώ', 'Ѐ'..='џ', '←'..='↙', '▁'..='▏', 'א'..='ת'];
        for character in ranges.into_iter().flatten().chain("€♥❤🔔✓✗🔋📶🔒▶⏸🌡💧年月日時分".chars())
        {
            for &(_, rom) in Rom::NAMES {
                assert!(rom.code(character).is_some() || glyph(character).is_some(), "{character} on {rom:?}");
            }
        }
        for name in "heart bell check cross battery wifi lock play pause thermometer drop".split(' ') {
            assert!(named(name).is_some(), "{name}");
        }
    }
}
