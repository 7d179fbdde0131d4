//! Digits that are two or four rows tall, in the widest form that fits.

mod faces;

use self::faces::{CHARACTERS, Face};
use super::{Alphabet, Text, trim_end};
use crate::screen::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Height {
    #[value(name = "2")]
    Two = 2,
    #[value(name = "4")]
    Four = 4,
}

impl Height {
    /// The wide, the medium and the narrow face.
    fn faces(self) -> [&'static Face; 3] {
        match self {
            Self::Two => [&faces::WIDE_TWO, &faces::MEDIUM_TWO, &faces::NARROW_TWO],
            Self::Four => [&faces::WIDE_FOUR, &faces::MEDIUM_FOUR, &faces::NARROW_FOUR],
        }
    }
}

/// A decimal point can pass for part of the foot of the digit after it, unless it stands apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Point {
    Apart,
    Close,
}

/// A character as it was typed, and its index in [`CHARACTERS`] if it is drawn big.
type Typed = (char, Option<usize>);

/// What has no big form stands at normal size on the last row.
pub fn text(typed: &str, height: Height, columns: usize, alphabet: &Alphabet) -> Text {
    let characters: Vec<char> = typed.chars().collect();
    let typed: Vec<Typed> = (0..characters.len()).map(|at| (characters[at], shape_of(&characters, at))).collect();
    let draw = |(face, point)| draw(&typed, face, point, height, alphabet);
    let fits = |(rows, _): &(Vec<Vec<Symbol>>, _)| rows.iter().all(|row| trim_end(row).len() <= columns);
    let [wide, medium, narrow] = height.faces();
    let forms = [(wide, Point::Apart), (medium, Point::Apart), (medium, Point::Close), (narrow, Point::Close)];
    let (rows, inexact) =
        forms.into_iter().map(draw).find(fits).unwrap_or_else(|| draw((&faces::THIN_TWO, Point::Close)));
    Text { inexact, ..Text::from_rows(&rows) }
}

/// The rows of one digit, which may stand right beside another. A colon is one cell wide.
pub fn three_cells_wide(character: char, height: Height, alphabet: &Alphabet) -> Vec<Vec<Symbol>> {
    let [_, medium, _] = height.faces();
    shape_of(&[character], 0).map(|index| medium.shape(index, alphabet)).unwrap_or_default()
}

/// The marks in `Wi-Fi:` and the spaces in a phrase belong to their words, and so have no shape.
fn shape_of(characters: &[char], at: usize) -> Option<usize> {
    let character = match characters[at] {
        ',' => '.',
        '−' => '-',
        other => other,
    };
    let follows_letter = at > 0 && characters[at - 1].is_alphabetic();
    let is_in_number = character.is_ascii_digit() || characters.get(at + 1).is_some_and(char::is_ascii_digit);
    CHARACTERS.chars().position(|known| known == character).filter(|_| is_in_number || !follows_letter)
}

/// Returns the rows, and the first character that could not be shown exactly.
fn draw(
    typed: &[Typed],
    face: &Face,
    point: Point,
    height: Height,
    alphabet: &Alphabet,
) -> (Vec<Vec<Symbol>>, Option<String>) {
    let (mut rows, mut inexact) = (vec![Vec::new(); height as usize], None);
    let mut previous = None;
    for run in typed.chunk_by(|a, b| a.1.is_none() && b.1.is_none()) {
        let shape = match run[0].1 {
            Some(index) => face.shape(index, alphabet),
            None => {
                let text = Text::plain(&[run.iter().map(|&(character, _)| character).collect()], alphabet);
                let symbols = text.joined_within(0);
                inexact = inexact.or(text.inexact);
                vec![symbols]
            }
        };
        let current = run[0].1.and_then(|index| CHARACTERS.chars().nth(index));
        let has_gap = match previous.zip(current) {
            Some(('0'..='9' | '-', '0'..='9' | '-') | ('0'..='9', '.')) => face.is_spaced,
            Some(('.', '0'..='9')) => point == Point::Apart,
            // A colon and a degree sign have a margin of their own, so that 12:34 fits 16 columns.
            _ => false,
        };
        let start = rows[0].len() + usize::from(has_gap);
        for (from_bottom, row) in rows.iter_mut().rev().enumerate() {
            row.resize(start, Symbol::SPACE);
            row.extend(shape.iter().rev().nth(from_bottom).into_iter().flatten());
            row.resize(start + shape[0].len(), Symbol::SPACE);
        }
        previous = current;
    }
    (rows, inexact)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::{Rom, line};

    fn last_row(typed: &str, columns: usize) -> String {
        let row = line::in_full(&text(typed, Height::Four, columns, &Alphabet::new(Rom::A00)).lines[3]);
        row.iter().filter_map(|symbol| symbol.ascii().or(symbol.text)).collect()
    }

    #[test]
    fn six_digits_use_the_width_of_a_20x4() {
        assert_eq!(last_row("104231", 20), " ▌ ▐▄▌  ▌▐▄▖▗▄▌ ▌ ");
        assert_eq!(last_row("20:08:59", 20), "▐▄▖▐▄▌ ▐▄▌▐▄▌ ▗▄▌▗▄▌");
    }

    #[test]
    fn a_point_stands_apart_where_there_is_room() {
        assert_eq!([9, 7].map(|columns| last_row("2,5", columns)), ["█▄▄ ▖ ▄▄█", "▐▄▖▖▗▄▌"]);
    }
}
