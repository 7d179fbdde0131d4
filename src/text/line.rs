//! A line whose length is not settled until its room is known.

use super::trim_end;
use crate::screen::Symbol;

const TAB_STOP: usize = 4;

/// How many cells a long form may have beyond its short one, as a line gets tighter. Emoji's names go first.
const ALLOWANCES: [usize; 2] = [usize::MAX, 3];

#[derive(Clone, Debug)]
pub enum Piece {
    Cell(Symbol),
    Tab,
    /// This is a word in an alphabet that needs glyph slots.
    Word(Vec<Symbol>),
    /// A symbol or a word in Latin letters: `short` is for a line that has no room for `long`.
    Spelled {
        long: Vec<Symbol>,
        short: Vec<Symbol>,
    },
}

pub fn ascii(text: &str) -> Vec<Symbol> {
    text.bytes().map(Symbol::code).collect()
}

/// Returns the fullest form of a line that fits `width`, or else its shortest. It is not cut.
pub fn fit(pieces: &[Piece], width: usize, squeeze: bool) -> Vec<Symbol> {
    let form = |allowance| {
        let symbols = symbols(pieces, allowance);
        if squeeze { squeezed(symbols, width) } else { symbols }
    };
    let has_choice = pieces.iter().any(|piece| matches!(piece, Piece::Spelled { .. }));
    let mut fuller = ALLOWANCES.into_iter().filter(|_| has_choice).map(form);
    fuller.find(|symbols| trim_end(symbols).len() <= width).unwrap_or_else(|| form(0))
}

/// Returns the line with every piece in its long form.
pub fn in_full(pieces: &[Piece]) -> Vec<Symbol> {
    symbols(pieces, usize::MAX)
}

fn symbols(pieces: &[Piece], allowance: usize) -> Vec<Symbol> {
    let mut symbols = Vec::with_capacity(pieces.len());
    for piece in pieces {
        match piece {
            Piece::Cell(symbol) => symbols.push(*symbol),
            Piece::Tab => symbols.resize((symbols.len() + 1).next_multiple_of(TAB_STOP), Symbol::SPACE),
            Piece::Word(word) => symbols.extend(word),
            Piece::Spelled { long, short } if long.len().saturating_sub(short.len()) > allowance => {
                symbols.extend(short);
            }
            Piece::Spelled { long, .. } => symbols.extend(long),
        }
    }
    symbols
}

/// Takes spaces from the longest runs until a line fits. Words stay one space apart, and an indent may go.
pub fn squeezed(line: Vec<Symbol>, width: usize) -> Vec<Symbol> {
    if trim_end(&line).len() <= width {
        return line;
    }
    let runs: Vec<&[Symbol]> =
        trim_end(&line).chunk_by(|a, b| (*a == Symbol::SPACE) == (*b == Symbol::SPACE)).collect();
    let least = |(number, run): (usize, &&[Symbol])| if run[0] == Symbol::SPACE { number.min(1) } else { run.len() };
    let mut lengths: Vec<usize> = runs.iter().enumerate().map(least).collect();
    // From the tightest form, spaces are dealt back in rounds.
    let mut room = width.saturating_sub(lengths.iter().sum());
    while room > 0 {
        for (length, run) in lengths.iter_mut().zip(&runs).rev() {
            if room > 0 && *length < run.len() {
                *length += 1;
                room -= 1;
            }
        }
    }
    runs.iter().zip(lengths).flat_map(|(run, length)| &run[..length]).copied().collect()
}
