//! A horizontal bar, exact to one column of dots.

use std::str::FromStr;

use super::Alphabet;
use crate::controller::Font;
use crate::screen::{Glyph, Look, Loss, Symbol};

/// A number from 0 to 100.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Percent(f64);

impl Percent {
    /// A value beyond either end counts as that end. Returns `None` for one that is no number.
    pub fn new(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self(value.clamp(0.0, 100.0)))
    }
}

impl FromStr for Percent {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let number = text.strip_suffix('%').unwrap_or(text).trim_end().replace(',', ".");
        number.parse().ok().and_then(Self::new).ok_or("expected a number from 0 to 100, such as 42, 42.5 or 42%")
    }
}

pub fn symbols(Percent(percent): Percent, cells: usize, font: Font, alphabet: &Alphabet) -> Vec<Symbol> {
    let lit = (percent * (cells * Glyph::WIDTH) as f64 / 100.0).round() as usize;
    (0..cells).map(|cell| partly_lit(lit.saturating_sub(cell * Glyph::WIDTH), font, alphabet)).collect()
}

/// A bar of so many columns of dots, in no more cells than they need.
pub fn of_dots(dots: usize, font: Font, alphabet: &Alphabet) -> Vec<Symbol> {
    (0..dots).step_by(Glyph::WIDTH).map(|before| partly_lit(dots - before, font, alphabet)).collect()
}

/// A cell with its first `columns` lit.
fn partly_lit(columns: usize, font: Font, alphabet: &Alphabet) -> Symbol {
    match columns {
        0 => Symbol::SPACE,
        Glyph::WIDTH.. => alphabet.symbol('█').unwrap_or(Symbol::code(b'#')),
        _ => {
            // The glyph is as tall as the full block beside it.
            let height = if font == Font::Dots5x10 && alphabet.rom.code('█').is_some() { 10 } else { 8 };
            let glyph = Glyph::from_rows(&vec![Glyph::FULL_ROW << (Glyph::WIDTH - columns); height]);
            // Without a slot, the bar rounds to the nearest cell.
            let stand_in = if columns < 3 { b' ' } else { alphabet.rom.code('█').unwrap_or(b'#') };
            let look = Look::Drawn { glyph, stand_in, loss: Loss::Meaning };
            Symbol { look, text: Some(['▎', '▍', '▋', '▊'][columns - 1]), latin: None }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentages_as_scripts_write_them() {
        for text in ["42.5", "42,5", "42.5%", " 42,5 %\n"] {
            assert_eq!(text.parse(), Ok(Percent(42.5)));
        }
        for text in ["", "much", "NaN", "inf"] {
            assert!(text.parse::<Percent>().is_err(), "{text}");
        }
        assert_eq!(["-1", "100.4", "250%"].map(str::parse), [0.0, 100.0, 100.0].map(|end| Ok(Percent(end))));
    }
}
