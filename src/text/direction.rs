//! Text that runs from the right, which a panel knows nothing of.

use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};

use super::trim_end;
use super::word::character_of;
use crate::screen::Symbol;

/// Hebrew has glyphs built in, and the config may draw Arabic and its neighbours.
pub fn runs_from_right(symbol: &Symbol) -> bool {
    symbol.text.is_some_and(|c| c >= 'א' && matches!(bidi_class(c), BidiClass::R | BidiClass::AL))
}

/// Whether a line begins at the right, as its first letter says.
pub fn begins_at_right(line: &[Symbol]) -> bool {
    line.iter().find(|symbol| character_of(symbol).is_alphabetic()).is_some_and(runs_from_right)
}

/// Takes a row in reading order, and puts it in the order of the panel's cells.
pub fn from_left(row: &[Symbol], begins_at_right: bool) -> Vec<Symbol> {
    if !row.iter().any(runs_from_right) {
        return row.to_vec();
    }
    let (row, padding) = row.split_at(trim_end(row).len());
    let text: String = row.iter().map(character_of).collect();
    let paragraph = ParagraphBidiInfo::new(&text, Some(if begins_at_right { Level::rtl() } else { Level::ltr() }));
    let levels = paragraph.reordered_levels_per_char(0..text.len());
    let place = |index: usize| if levels[index].is_rtl() { mirrored(row[index]) } else { row[index] };
    let mut cells: Vec<Symbol> = ParagraphBidiInfo::reorder_visual(&levels).into_iter().map(place).collect();
    // A word that gets no slots is read from the left.
    for word in cells.chunk_by_mut(|a, b| a.latin.is_some() && b.latin.is_some()) {
        if word.iter().any(runs_from_right) {
            let latin: Vec<Option<u8>> = word.iter().rev().map(|symbol| symbol.latin).collect();
            word.iter_mut().zip(latin).for_each(|(symbol, latin)| symbol.latin = latin);
        }
    }
    cells.extend(padding);
    cells
}

fn mirrored(symbol: Symbol) -> Symbol {
    let twin = match symbol.ascii() {
        Some('(') => b')',
        Some(')') => b'(',
        Some('[') => b']',
        Some(']') => b'[',
        Some('<') => b'>',
        Some('>') => b'<',
        _ => return symbol,
    };
    Symbol::code(twin)
}
