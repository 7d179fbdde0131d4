//! What a dial shows: a title, the number with its unit, and a bar. The number is never cut.

use super::Dial;
use crate::problem::Problem;
use crate::screen::{Geometry, Patch, Position, Symbol};
use crate::text::Alphabet;
use crate::text::bar::{self, Percent};

/// A bar with its two ends says nothing in fewer cells.
const SHORTEST_BAR: usize = 4;

pub struct Face<'a> {
    geometry: Geometry,
    alphabet: &'a Alphabet,
    title: Vec<Symbol>,
    unit: Vec<Symbol>,
    /// The cells of the widest number and its unit.
    width: usize,
}

impl<'a> Face<'a> {
    pub fn new(
        dial: &Dial,
        title: Vec<Symbol>,
        mut unit: Vec<Symbol>,
        geometry: Geometry,
        alphabet: &'a Alphabet,
    ) -> Result<Self, Problem> {
        if dial.width() > geometry.columns {
            let message = format!("the number needs {} columns, and this panel is {geometry}", dial.width());
            return Err(Problem::refusal(message).hint("give --min, --max and --step fewer digits"));
        }
        // Part of a unit could be another unit.
        if dial.width() + unit.len() > geometry.columns {
            unit.clear();
        }
        Ok(Self { geometry, alphabet, width: dial.width() + unit.len(), title, unit })
    }

    pub fn patch(&self, dial: &Dial) -> Patch {
        let Geometry { columns, rows, .. } = self.geometry;
        let number: Vec<Symbol> = dial.text().bytes().map(Symbol::code).chain(self.unit.iter().copied()).collect();
        // The cells that a row has left beside the number and a space.
        let spare = columns.saturating_sub(self.width + 1);
        let beside_number = |mut left: Vec<Symbol>| {
            left.truncate(spare);
            left.resize(columns - number.len(), Symbol::SPACE);
            [left, number.clone()].concat()
        };
        let centred = |text: &[Symbol]| [&vec![Symbol::SPACE; columns.saturating_sub(text.len()) / 2], text].concat();
        let title = self.title.clone();
        let lines = match rows {
            1 if title.is_empty() => vec![beside_number(self.bar(dial, spare))],
            1 => {
                let bar = self.bar(dial, spare.saturating_sub(title.len() + 1));
                vec![beside_number([title, vec![Symbol::SPACE], bar].concat())]
            }
            2 if title.is_empty() => vec![centred(&number), self.bar(dial, columns)],
            2 if title.len() <= spare => vec![beside_number(title), self.bar(dial, columns)],
            2 => vec![title, beside_number(self.bar(dial, spare))],
            _ => vec![centred(&title), centred(&number), self.bar(dial, columns)],
        };
        let mut patch = Patch::blank(self.geometry.all_rows());
        for (row, symbols) in lines.into_iter().enumerate() {
            patch.place(self.geometry, Position { row, column: 0 }, symbols);
        }
        patch
    }

    /// The brackets show where the bar ends, so that a short one is not taken for a stray mark.
    fn bar(&self, dial: &Dial, cells: usize) -> Vec<Symbol> {
        let Some(percent) = Percent::new(dial.percent()).filter(|_| cells >= SHORTEST_BAR) else { return Vec::new() };
        let [open, close] = ['[', ']'].map(|end| self.alphabet.symbol(end).unwrap_or(Symbol::SPACE));
        [vec![open], bar::symbols(percent, cells - 2, self.geometry.font, self.alphabet), vec![close]].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::screen::Look;
    use crate::text::Rom;
    use crate::text::dial::tests::dial;

    fn rows(columns: usize, rows: usize, title: &str) -> Result<Vec<String>, Problem> {
        let (geometry, alphabet) = (Geometry::new(columns, rows), Alphabet::new(Rom::A00));
        let (dial, symbols) = (dial(["0", "100", "5", "50"])?, |text: &str| text.bytes().map(Symbol::code).collect());
        let cells = Face::new(&dial, symbols(title), symbols("%"), geometry, &alphabet)?.patch(&dial).resolve(geometry);
        let character = |row, column| match cells[geometry.index(Position { row, column }, 0)].1.look {
            Look::Code(code @ ..0x80) => char::from(code),
            _ => '#',
        };
        Ok((0..rows).map(|row| (0..columns).map(|column| character(row, column)).collect()).collect())
    }

    #[test]
    fn the_number_is_whole_on_every_panel() {
        assert_eq!(rows(16, 2, "Volume").unwrap(), ["Volume       50%", "[#######       ]"]);
        assert_eq!(rows(16, 2, "Kitchen speakers").unwrap(), ["Kitchen speakers", "[#####    ]  50%"]);
        assert_eq!(rows(16, 1, "Vol").unwrap(), ["Vol [###  ]  50%"]);
        assert_eq!(rows(8, 2, "Volume").unwrap(), ["Volume  ", "     50%"]);
        assert_eq!(rows(8, 1, "Volume").unwrap(), ["Vol  50%"]);
        assert_eq!(rows(3, 1, "Volume").unwrap(), [" 50"]);
        assert!(rows(2, 1, "").is_err());
    }
}
