//! Characters to symbols and back, for one panel.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::rom::{self, Rom};
use super::{font, latin, sheet};
use crate::screen::{Glyph, Look, Loss, Symbol};

/// What the config's `[characters]` table says of one character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Custom {
    Code(u8),
    Glyph(Glyph),
    /// This text is shown in its place.
    StandIn(String),
}

#[derive(Clone, Debug)]
pub struct Alphabet {
    pub rom: Rom,
    /// Each key is in its [`visible_form`].
    pub custom: BTreeMap<String, Custom>,
}

/// What is left of a user-perceived character once it is composed and its invisible parts are gone.
pub fn visible_form(cluster: &str) -> String {
    // Of emoji that are joined into one picture, the first stands for all.
    let first = cluster.split_once('\u{200D}').filter(|(first, _)| !first.chars().any(char::is_alphabetic));
    let visible = first.map_or(cluster, |(first, _)| first).chars().filter(|&c| !is_invisible(c));
    visible.map(|c| if c.is_whitespace() { ' ' } else { c }).nfc().collect()
}

/// Controls, Unicode's default-ignorable characters and skin tones show nothing.
fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}'
            | '\u{180B}'..='\u{180F}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}'
            | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{FFA0}' | '\u{FFF0}'..='\u{FFFB}'
            | '\u{1BCA0}'..='\u{1BCA3}' | '\u{1D173}'..='\u{1D17A}' | '\u{1F3FB}'..='\u{1F3FF}'
            | '\u{E0000}'..='\u{E0FFF}')
}

impl Alphabet {
    pub fn new(rom: Rom) -> Self {
        Self { rom, custom: BTreeMap::new() }
    }

    /// A character in one cell, from the first source that has it.
    pub fn symbol(&self, character: char) -> Option<Symbol> {
        self.custom_symbol(character.encode_utf8(&mut [0; 4])).or_else(|| self.built_in(character))
    }

    pub(super) fn has(&self, character: char) -> bool {
        let is_built_in = self.rom.code(character).is_some() || font::glyph(character).is_some();
        is_built_in || self.symbol(character).is_some()
    }

    fn built_in(&self, character: char) -> Option<Symbol> {
        let Some(code) = self.rom.code(character) else { return Some(self.drawn(character, font::glyph(character)?)) };
        let text = Some(character).filter(|&character| !self.rom.has_ascii(character));
        Some(Symbol { look: Look::Code(code), text, latin: None })
    }

    pub(super) fn custom_symbol(&self, cluster: &str) -> Option<Symbol> {
        let (custom, character) = (self.custom.get(cluster)?, cluster.chars().next()?);
        match custom {
            Custom::Code(code) => Some(Symbol { look: Look::Code(*code), text: Some(character), latin: None }),
            Custom::Glyph(glyph) => Some(self.drawn(character, *glyph)),
            Custom::StandIn(_) => None,
        }
    }

    /// A voiced kana is its plain form and a mark, in a cell each.
    pub(super) fn in_parts(&self, character: char) -> Option<Vec<Symbol>> {
        character.nfd().map(|part| self.symbol(part)).collect()
    }

    fn exactly(&self, character: char) -> Option<Vec<Symbol>> {
        self.symbol(character).map(|symbol| vec![symbol]).or_else(|| self.in_parts(character))
    }

    /// A character in another form of its own script: `ﬁ` as `fi`, `が` as `ガ`, `ộ` as `ô`.
    pub(super) fn nearly(&self, character: char) -> Option<Vec<Symbol>> {
        let compatible: Option<Vec<_>> = character.nfkc().map(|part| self.exactly(part)).collect();
        let katakana = || {
            let hiragana = Some(character).filter(|c| ('ぁ'..='ゖ').contains(c))?;
            self.exactly(char::from_u32(u32::from(hiragana) + 0x60)?)
        };
        compatible.map(|parts| parts.concat()).or_else(katakana).or_else(|| Some(vec![self.nearest_letter(character)?]))
    }

    /// A letter with only one of its marks, or with none.
    pub(super) fn nearest_letter(&self, letter: char) -> Option<Symbol> {
        let parts: Vec<char> = letter.nfkd().collect();
        let (&base, marks) = parts.split_first().filter(|(_, marks)| marks.iter().all(|&c| is_combining_mark(c)))?;
        let marked = marks.iter().filter_map(|&mark| unicode_normalization::char::compose(base, mark));
        marked.chain([base]).chain(rom::plain_letter(base)).find_map(|form| self.symbol(form))
    }

    fn drawn(&self, character: char, glyph: Glyph) -> Symbol {
        let (spelled, is_letter) = (self.spelled_out(character), character.is_alphabetic());
        let (stand_in, loss) = match (self.plain_form(character), spelled.as_bytes()) {
            (Some(code), _) => (code, Loss::Accent),
            // These are Latin letters with a stroke or a hook, which Unicode does not take apart.
            (None, &[only]) if is_letter && character < 'ʰ' => (only, Loss::Accent),
            (None, &[first, ..]) if is_letter => (first, Loss::Script),
            (None, _) => (short_form(character, &spelled), Loss::Meaning),
        };
        Symbol { look: Look::Drawn { glyph, stand_in, loss }, text: Some(character), latin: None }
    }

    /// The ROM's own, poorer picture of a character, or its base letter.
    fn plain_form(&self, character: char) -> Option<u8> {
        let base = || self.rom.code(character.nfd().next().filter(|base| base.is_alphabetic())?);
        self.rom.any_code(character).or_else(base)
    }

    /// Spells a drawn character in plain ASCII, for when it gets no slot. The result is empty if that would not help.
    pub fn spelled_out(&self, character: char) -> String {
        // From the arrows on in Unicode, a character's transliteration is only the name of its picture.
        let is_usable = |text: &String| character < '←' && text.chars().all(|c| self.rom.has_ascii(c));
        let spelled = || latin::of(character).map(|text| text.trim().to_owned()).filter(is_usable);
        let text = rom::stand_in(character).map(String::from).or_else(spelled);
        text.filter(|_| self.plain_form(character).is_none()).unwrap_or_default()
    }

    /// What a code from the ROM reads back as.
    pub fn character(&self, code: u8) -> char {
        let custom = self.custom.iter().find(|(_, custom)| **custom == Custom::Code(code));
        let custom = custom.and_then(|(text, _)| text.chars().next()).filter(|_| !self.rom.has_ascii(code.into()));
        custom.or(self.rom.characters(code).first().copied()).unwrap_or(' ')
    }

    /// The character that a glyph is a picture of.
    pub fn character_drawn_as(&self, glyph: Glyph) -> Option<char> {
        let custom = self.custom.iter().find(|(_, custom)| **custom == Custom::Glyph(glyph));
        custom.and_then(|(text, _)| sheet::single_character(text)).or_else(|| font::character_of(glyph))
    }
}

/// Picks one ASCII character for a symbol that is `spelled` in several. The E of EUR will do, but not the 1 of 1/4.
pub fn short_form(symbol: char, spelled: &str) -> u8 {
    match *spelled.as_bytes() {
        [only] if only.is_ascii() => only,
        [first, .., last] if first == last && first.is_ascii_punctuation() => first,
        // From the arrows on in Unicode, the letters only name a picture, and the first would mean nothing.
        [first, ..] if first.is_ascii_alphabetic() && symbol < '←' => first,
        _ => b'?',
    }
}
