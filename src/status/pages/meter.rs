//! Bars and graphs.

use super::shown::{MISSING, spell};
use super::template::Meter;
use crate::controller::Font;
use crate::screen::{Glyph, Look, Loss, Symbol};
use crate::status::values::{Limits, Value};
use crate::text::{Alphabet, bar};

pub fn draw(meter: Meter, value: &Value, limits: Limits, cells: usize, font: Font, alphabet: &Alphabet) -> Vec<Symbol> {
    let missing = || spell(MISSING, cells, alphabet);
    let Some(amount) = value.reading().and_then(|reading| reading.amount()) else { return missing() };
    let share = share_of(amount, limits.of_bar());
    match meter {
        Meter::Bar => {
            bar::Percent::new(100.0 * share).map_or_else(missing, |it| bar::symbols(it, cells, font, alphabet))
        }
        Meter::Gauge => gauge(share, cells),
        Meter::Graph => spell(&graph(value, limits, cells, ' '), cells, alphabet),
        Meter::Chart => spell(&graph(value, limits, cells, '.'), cells, alphabet),
    }
}

/// How far along a range an amount lies, from 0 to 1. Halving keeps the widest range from overflowing.
fn share_of(amount: f64, (low, high): (f64, f64)) -> f64 {
    ((amount / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0)).clamp(0.0, 1.0)
}

/// A bar in a frame that is as tall as a letter. All gauges share three glyphs, and each may need one of its own.
fn gauge(share: f64, cells: usize) -> Vec<Symbol> {
    const END: u8 = 0b00001;
    // The frame's left end counts as lit.
    let lit = ((share * (cells * Glyph::WIDTH) as f64).round() as usize).max(1);
    let cell = |number: usize| {
        let columns = lit.saturating_sub(number * Glyph::WIDTH).min(Glyph::WIDTH);
        let inside = Glyph::FULL_ROW & !(Glyph::FULL_ROW >> columns) | if number + 1 == cells { END } else { 0 };
        let glyph = Glyph::from_rows(&[Glyph::FULL_ROW, inside, inside, inside, inside, inside, Glyph::FULL_ROW]);
        let look = Look::Drawn { glyph, stand_in: if columns < 3 { b'.' } else { b'#' }, loss: Loss::Meaning };
        Symbol { look, text: Some(['░', '▎', '▍', '▋', '▊', '█'][columns]), latin: None }
    };
    (0..cells).map(cell).collect()
}

/// The newest reading is at the right. An end that the value does not fix is its own least or greatest reading.
fn graph(value: &Value, limits: Limits, cells: usize, blank: char) -> String {
    const LEVELS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let recent = value.history.range(value.history.len().saturating_sub(cells)..);
    let low = limits.min.unwrap_or(recent.clone().flatten().copied().fold(f64::MAX, f64::min));
    let high = limits.max.unwrap_or(recent.clone().flatten().copied().fold(f64::MIN, f64::max));
    let level = |amount: f64| match amount {
        _ if low < high => share_of(amount, (low, high)),
        _ if limits == Limits::default() => share_of(amount, limits.of_bar()),
        _ => f64::from(u8::from(limits.max.is_some())),
    };
    let unread = std::iter::repeat_n(blank, cells - recent.len());
    unread.chain(recent.map(|amount| amount.map_or(blank, |it| LEVELS[(level(it) * 7.0).round() as usize]))).collect()
}
