//! The format of the built-in data files. A sheet of dot art is blocks of glyphs side by side,
//! each under its labels; font.txt describes it for contributors.

use crate::screen::Glyph;

/// A file's lines, without its comments.
pub fn content(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.starts_with("//"))
}

/// The labels in a word such as `♥=❤=heart`.
pub fn labels(word: &str) -> impl Iterator<Item = &str> {
    word.split(move |c| c == '=' && word != "=")
}

pub fn single_character(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}

pub struct Entry {
    /// This holds its labels, still joined by `=`.
    pub word: &'static str,
    pub glyph: Glyph,
}

impl Entry {
    pub fn characters(&self) -> impl Iterator<Item = char> {
        labels(self.word).filter_map(single_character)
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        labels(self.word).filter(|label| single_character(label).is_none())
    }
}

/// Returns `None` if any block is malformed, which the tests rule out for the sheets that are built in.
pub fn parse(text: &'static str) -> Option<Vec<Entry>> {
    let lines: Vec<&str> = content(text).collect();
    let mut entries = Vec::new();
    for (header, art) in lines.split(|line| line.trim().is_empty()).filter_map(<[_]>::split_first) {
        let mut rows: Vec<_> = art.iter().map(|line| line.split_whitespace()).collect();
        for word in header.split_whitespace() {
            let dots: Vec<u8> = rows.iter_mut().map(|row| Glyph::parse_row(row.next()?)).collect::<Option<_>>()?;
            entries.push(Entry { word, glyph: Glyph::from_rows(&dots) });
        }
        if ![8, 10].contains(&art.len()) || rows.iter_mut().any(|row| row.next().is_some()) {
            return None;
        }
    }
    Some(entries)
}
