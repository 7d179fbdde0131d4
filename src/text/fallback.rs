//! What a text becomes when the glyph slots run out.

use super::line::{self, Piece, ascii};
use super::{Alphabet, Text, word};
use crate::screen::{Glyph, Look, Loss, Symbol};

impl Text {
    /// Returns a form that does without some characters. `lacking_in` tells which would get no slot in another form.
    pub(super) fn without(
        &self,
        lacking: &[char],
        alphabet: &Alphabet,
        lacking_in: impl Fn(&Self) -> Vec<char>,
    ) -> Self {
        let lost_words = self.words_with(lacking);
        if lost_words > 0 {
            let capitals = self.in_capitals(alphabet);
            let lacking = lacking_in(&capitals);
            if capitals.words_with(&lacking) < lost_words {
                return capitals.spelled_out(&lacking, alphabet);
            }
        }
        self.spelled_out(lacking, alphabet)
    }

    /// Returns a form of which any `width` cells in a row can be drawn `beside` some others.
    /// A marquee's words would otherwise change their alphabet as they pass.
    pub fn for_marquee(&self, width: usize, beside: &[Symbol], slots: usize, alphabet: &Alphabet) -> Self {
        let thinned = |text: &Self| {
            let (mut passed, mut lost_words) = (Vec::new(), 0);
            let text = text.map(|piece| {
                let start = passed.len();
                passed.extend(line::in_full(std::slice::from_ref(piece)));
                let Piece::Word(letters) = piece else { return piece.clone() };
                let window = |end: usize| beside.iter().chain(&passed[end.saturating_sub(width)..end]);
                if (start + 1..=passed.len()).all(|end| can_be_drawn(window(end), slots)) {
                    return piece.clone();
                }
                passed[start..].fill(Symbol::SPACE);
                lost_words += 1;
                word::transliterated(letters)
            });
            (text, lost_words)
        };
        match thinned(self) {
            (text, 0) => text,
            as_written => std::cmp::min_by_key(as_written, thinned(&self.in_capitals(alphabet)), |(_, lost)| *lost).0,
        }
    }

    fn words_with(&self, characters: &[char]) -> usize {
        self.lines.iter().flatten().filter(|piece| matches!(piece, Piece::Word(word) if has(word, characters))).count()
    }

    /// Latin words stay as they are, for the sake of units such as mW.
    fn in_capitals(&self, alphabet: &Alphabet) -> Self {
        self.map(|piece| match piece {
            Piece::Word(letters) => word::in_capitals(letters, alphabet),
            other => other.clone(),
        })
    }

    fn spelled_out(&self, characters: &[char], alphabet: &Alphabet) -> Self {
        self.map(|piece| match *piece {
            Piece::Word(ref letters) if has(letters, characters) => word::transliterated(letters),
            Piece::Cell(Symbol { look: Look::Drawn { stand_in, .. }, text: Some(text), latin: None })
                if characters.contains(&text) =>
            {
                // Where there is room, `EUR` reads better than `E`.
                match ascii(&alphabet.spelled_out(text)) {
                    long if long.len() > 1 => Piece::Spelled { long, short: vec![Symbol::code(stand_in)] },
                    _ => piece.clone(),
                }
            }
            _ => piece.clone(),
        })
    }

    fn map(&self, mut change: impl FnMut(&Piece) -> Piece) -> Self {
        let lines = self.lines.iter().map(|line| line.iter().map(&mut change).collect()).collect();
        Self { lines, inexact: self.inexact.clone(), is_ordered: self.is_ordered }
    }
}

fn has(word: &[Symbol], characters: &[char]) -> bool {
    word.iter().any(|symbol| symbol.text.is_some_and(|letter| characters.contains(&letter)))
}

/// Accents do not count, as they give way to words.
fn can_be_drawn<'a>(symbols: impl Iterator<Item = &'a Symbol>, slots: usize) -> bool {
    let mut glyphs: Vec<Glyph> = Vec::new();
    for symbol in symbols {
        let Look::Drawn { glyph, loss, .. } = symbol.look else { continue };
        if (loss != Loss::Accent || symbol.latin.is_some()) && !glyphs.contains(&glyph) {
            glyphs.push(glyph);
        }
    }
    glyphs.len() <= slots
}
