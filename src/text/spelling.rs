//! From the characters of a line to its pieces.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;
use unicode_script::{Script, UnicodeScript};
use unicode_segmentation::UnicodeSegmentation;

use super::alphabet::{Alphabet, Custom, short_form, visible_form};
use super::line::Piece;
use super::{japanese, latin, word};
use crate::screen::{Look, Symbol};

/// What a reader takes for one character. It is never empty.
type Cluster<'a> = Cow<'a, str>;

struct Speller<'a> {
    alphabet: &'a Alphabet,
    clusters: &'a [Cluster<'a>],
    is_japanese: bool,
    pieces: &'a mut Vec<Piece>,
    inexact: Option<String>,
}

/// Adds text to a line. Returns the first character that could not be shown exactly.
pub fn spell(text: &str, alphabet: &Alphabet, pieces: &mut Vec<Piece>) -> Option<String> {
    let (clusters, is_japanese) = (&clusters(text, alphabet), japanese::is_japanese(text));
    let mut speller = Speller { alphabet, clusters, is_japanese, pieces, inexact: None };
    let mut at = 0;
    while at < clusters.len() {
        at += speller.take(at);
    }
    speller.inexact
}

/// The visible characters, with the config's stand-ins in their places.
fn clusters<'a>(text: &'a str, alphabet: &'a Alphabet) -> Vec<Cluster<'a>> {
    let visible = |cluster: &'a str| match cluster.as_bytes() {
        [b'\t' | b' '..=b'~'] => Cow::Borrowed(cluster),
        _ => Cow::Owned(visible_form(cluster)),
    };
    let mut clusters = Vec::new();
    for cluster in text.graphemes(true).map(visible) {
        match alphabet.custom.get(&*cluster) {
            Some(Custom::StandIn(text)) => clusters.extend(text.graphemes(true).map(visible)),
            _ => clusters.push(cluster),
        }
    }
    clusters.retain(|cluster| !cluster.is_empty());
    clusters
}

fn is_han(character: char) -> bool {
    !character.is_ascii() && character.script() == Script::Han
}

impl Speller<'_> {
    /// Spells what begins at a cluster, and returns how many it took.
    fn take(&mut self, at: usize) -> usize {
        let letters = self.word_length(at);
        if letters > 0 {
            self.word(at, letters);
            letters
        } else if !self.base(at).is_some_and(is_han) {
            self.cluster(at);
            1
        } else if self.is_japanese {
            self.kanji(at)
        } else {
            self.chinese(at)
        }
    }

    /// A cluster's character, without its marks.
    fn base(&self, at: usize) -> Option<char> {
        self.clusters.get(at)?.chars().next()
    }

    fn before(&self, at: usize) -> Option<char> {
        self.base(at.checked_sub(1)?)
    }

    fn note_inexact(&mut self, at: usize) {
        self.inexact.get_or_insert_with(|| self.clusters[at].to_string());
    }

    fn push_cells(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        self.pieces.extend(symbols.into_iter().map(Piece::Cell));
    }

    /// Whether a cluster can be in a word. The config's own glyphs stand alone.
    fn is_in_word(&self, at: usize, is_of_kind: fn(char) -> bool) -> bool {
        self.base(at).is_some_and(is_of_kind)
            && match self.alphabet.custom_symbol(&self.clusters[at]) {
                Some(symbol) => matches!(symbol.look, Look::Code(_)) && self.clusters[at].chars().count() == 1,
                None => true,
            }
    }

    fn word_length(&self, start: usize) -> usize {
        let mut end = start;
        while self.is_in_word(end, word::is_letter) {
            let is_joined = self.is_in_word(end + 1, word::joins_letters) && self.is_in_word(end + 2, word::is_letter);
            end += if is_joined { 2 } else { 1 };
        }
        // The μ of μg is a sign, and must never become a capital.
        let is_in_unit = [self.before(start), self.base(end)].iter().flatten().any(char::is_ascii_alphanumeric);
        let is_greek = || self.base(start).is_some_and(|letter| letter.script() == Script::Greek);
        if end == start + 1 && is_in_unit && is_greek() { 0 } else { end - start }
    }

    fn word(&mut self, start: usize, length: usize) {
        let letters: Vec<char> = (start..start + length).filter_map(|at| self.base(at)).collect();
        let is_exact = |cluster: &Cluster| cluster.chars().all(|c| self.alphabet.has(c));
        if let Some(offset) = self.clusters[start..start + length].iter().position(|cluster| !is_exact(cluster)) {
            self.note_inexact(start + offset);
        }
        self.pieces.push(word::spell(&letters, self.alphabet));
    }

    fn han_symbol(&self, at: usize) -> Option<Symbol> {
        self.alphabet.custom_symbol(&self.clusters[at]).or_else(|| self.alphabet.symbol(self.base(at)?))
    }

    /// A kanji has many readings, and only a dictionary could choose one.
    fn kanji(&mut self, at: usize) -> usize {
        let reading = japanese::reading(&self.clusters[at..]);
        if let Some((length, kana)) = reading.filter(|_| !self.alphabet.custom.contains_key(&*self.clusters[at])) {
            self.note_inexact(at);
            spell(kana, self.alphabet, self.pieces);
            return length;
        }
        let symbol = self.han_symbol(at);
        if symbol.is_none() {
            self.note_inexact(at);
        }
        self.push_cells([symbol.unwrap_or(Symbol::code(b'?'))]);
        1
    }

    /// A run of characters is drawn whole or read whole, but the 日 of `21日` belongs to its number.
    fn chinese(&mut self, start: usize) -> usize {
        let run = start..(start..).find(|&at| !self.base(at).is_some_and(is_han)).unwrap_or(start);
        let is_drawn = run.clone().all(|at| self.han_symbol(at).is_some());
        for at in run.clone() {
            let is_counter = self.before(at).is_some_and(char::is_numeric);
            let is_kept = is_drawn || is_counter || self.alphabet.custom.contains_key(&*self.clusters[at]);
            match (self.han_symbol(at).filter(|_| is_kept), self.base(at)) {
                (None, Some(character)) => self.transliterate(character, at),
                (symbol, _) => self.push_cells(symbol),
            }
        }
        run.len()
    }

    fn cluster(&mut self, at: usize) {
        let cluster = &self.clusters[at];
        if cluster == "\t" {
            return self.pieces.push(Piece::Tab);
        }
        if let Some(symbol) = self.alphabet.custom_symbol(cluster) {
            return self.push_cells([symbol]);
        }
        for character in cluster.chars() {
            if let Some(symbol) = self.alphabet.symbol(character) {
                self.push_cells([symbol]);
            } else if let Some(symbols) = self.alphabet.in_parts(character) {
                self.push_cells(symbols);
            } else if let Some(symbols) = self.alphabet.nearly(character) {
                self.push_substitute(character, symbols, at);
            } else {
                self.transliterate(character, at);
            }
        }
    }

    fn transliterate(&mut self, character: char, at: usize) {
        let unknown = if is_combining_mark(character) { "" } else { "?" };
        let latin = latin::of(character).unwrap_or_else(|| unknown.into());
        // What is spelled as a word is parted from a word or a picture that follows.
        let needs_space =
            self.base(at + 1).is_some_and(|next| next.is_alphanumeric() || ('☀'..'⟀').contains(&next) || next >= '🀀');
        let latin = if needs_space { &latin } else { latin.trim_end() };
        let symbols = latin.chars().filter_map(|c| self.alphabet.symbol(c)).collect();
        self.push_substitute(character, symbols, at);
    }

    fn push_substitute(&mut self, character: char, long: Vec<Symbol>, at: usize) {
        self.note_inexact(at);
        // One cell cannot stand for a number such as ⅓, or a unit such as ℃.
        let is_text =
            character.is_alphanumeric() || is_combining_mark(character) || matches!(character, '℃' | '℉' | '㌀'..='㏿');
        if is_text || long.len() <= 1 {
            return self.push_cells(long);
        }
        let spelled: String = long.iter().map(word::character_of).collect();
        self.pieces.push(Piece::Spelled { long, short: vec![Symbol::code(short_form(character, spelled.trim()))] });
    }
}
