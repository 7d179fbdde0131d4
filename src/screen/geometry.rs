//! A panel's size, and where in DDRAM each of its cells is.
//!
//! Cells are indexed in address order, 80 to a unit, with no gap between the two lines.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::bus::Unit;
use crate::controller::{DDRAM_SIZE, Font, Mode};
use crate::problem::Problem;

/// A cell of the panel, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub row: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Geometry {
    pub columns: usize,
    pub rows: usize,
    /// The panel has one row, whose right half is the controller's second line.
    pub split: bool,
    pub font: Font,
}

impl Geometry {
    pub const fn new(columns: usize, rows: usize) -> Self {
        Self { columns, rows, split: false, font: Font::Dots5x8 }
    }

    /// Whether the rows fit the DDRAM lines of one controller, or of two with two rows each.
    pub fn is_possible(self) -> bool {
        match (self.columns, self.rows) {
            (columns, 1) => (1..=DDRAM_SIZE).contains(&columns),
            (columns, 2 | 4) => (1..=DDRAM_SIZE / 2).contains(&columns),
            (columns, 3) => (1..=DDRAM_SIZE / 4).contains(&columns),
            _ => false,
        }
    }

    pub fn units(self) -> usize {
        (self.columns * self.rows).div_ceil(DDRAM_SIZE)
    }

    /// All that DDRAM holds, on the glass or beyond its edge.
    pub fn cells(self) -> usize {
        self.units() * DDRAM_SIZE
    }

    /// Every place on the glass, in reading order.
    pub fn positions(self) -> impl Iterator<Item = Position> {
        self.all_rows().flat_map(move |row| (0..self.columns).map(move |column| Position { row, column }))
    }

    pub fn mode(self) -> Mode {
        if self.rows == 1 && !self.split { Mode::OneLine(self.font) } else { Mode::TwoLines }
    }

    pub fn line_length(self) -> usize {
        line_length(self.mode())
    }

    pub fn all_rows(self) -> Range<usize> {
        0..self.rows
    }

    pub fn unit_of(self, row: usize) -> Unit {
        if self.units() == 2 { row / 2 } else { 0 }
    }

    /// The cell that is seen at a position when the display has shifted `shift` cells to the left.
    pub fn index(self, Position { row, column }: Position, shift: usize) -> usize {
        let half = self.columns / 2;
        let (line, offset) = match self.units() {
            2 => (row, column),
            _ if self.split => (column / half, column % half),
            _ => (row % 2, row / 2 * self.columns + column),
        };
        line * self.line_length() + (offset + shift) % self.line_length()
    }

    /// The row that a cell belongs to. Cells beyond the panel's edge go with the row that they continue.
    pub fn row_of(self, index: usize) -> usize {
        let (line, offset) = (index / self.line_length(), index % self.line_length());
        match self.units() {
            2 => line,
            _ if self.rows == 1 => 0,
            _ => line + 2 * (offset / self.columns).min((self.rows - 1 - line) / 2),
        }
    }

    /// Where a cell is seen on a display that is not shifted, unless it is beyond the edge.
    pub fn position_of(self, index: usize) -> Option<Position> {
        let row = self.row_of(index);
        let (line, offset) = (index / self.line_length(), index % self.line_length());
        let column = if self.split { line * (self.columns / 2) + offset } else { offset % self.columns };
        Some(Position { row, column }).filter(|&position| column < self.columns && self.index(position, 0) == index)
    }

    /// Checks a row's number, which users count from 1, and returns its index.
    pub fn row(self, number: usize) -> Result<usize, Problem> {
        self.checked("row", number, self.rows)
    }

    pub fn column(self, number: usize) -> Result<usize, Problem> {
        self.checked("column", number, self.columns)
    }

    /// The columns of a field, from its first as users count it. It ends with the row if it has no `width`.
    pub fn field(self, first: Option<usize>, width: Option<usize>) -> Result<Range<usize>, Problem> {
        let start = self.column(first.unwrap_or(1))?;
        let room = self.columns - start;
        match width.unwrap_or(room) {
            width if width <= room => Ok(start..start + width),
            width => {
                let message = format!("a field of {width} cells from column {} runs off this {self} panel", start + 1);
                Err(Problem::refusal(message).hint(format!("from there, --width can be up to {room}")))
            }
        }
    }

    fn checked(self, what: &str, number: usize, count: usize) -> Result<usize, Problem> {
        number.checked_sub(1).filter(|&index| index < count).ok_or_else(|| {
            Problem::refusal(format!("there is no {what} {number} on this {self} panel"))
                .hint(format!("{what}s count from 1 to {count}"))
        })
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}x{}", self.columns, self.rows)
    }
}

pub fn line_length(mode: Mode) -> usize {
    if mode == Mode::TwoLines { DDRAM_SIZE / 2 } else { DDRAM_SIZE }
}

/// The DDRAM address of a unit's nth cell. A second line starts at 0x40.
pub fn address_of(mode: Mode, index: usize) -> u8 {
    let length = line_length(mode);
    (index / length * 0x40 + index % length) as u8
}

pub fn index_of(mode: Mode, address: u8) -> Option<usize> {
    (0..DDRAM_SIZE).find(|&index| address_of(mode, index) == address)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row_starts(geometry: Geometry) -> Vec<u8> {
        let start = |row| address_of(geometry.mode(), geometry.index(Position { row, column: 0 }, 0) % DDRAM_SIZE);
        geometry.all_rows().map(start).collect()
    }

    #[test]
    fn rows_start_where_the_datasheets_say() {
        assert_eq!(row_starts(Geometry::new(16, 2)), [0x00, 0x40]);
        assert_eq!(row_starts(Geometry::new(16, 4)), [0x00, 0x40, 0x10, 0x50]);
        assert_eq!(row_starts(Geometry::new(20, 4)), [0x00, 0x40, 0x14, 0x54]);
        assert_eq!(row_starts(Geometry::new(40, 4)), [0x00, 0x40, 0x00, 0x40]);
    }

    #[test]
    fn every_cell_of_every_size_has_its_own_place_in_its_own_row() {
        let sizes = (1..=80).flat_map(|columns| (1..=9).map(move |rows| Geometry::new(columns, rows)));
        let split = Geometry { split: true, ..Geometry::new(16, 1) };
        for geometry in sizes.filter(|geometry| geometry.is_possible()).chain([split]) {
            let mut taken = vec![false; geometry.units() * DDRAM_SIZE];
            for (row, column) in geometry.all_rows().flat_map(|row| (0..geometry.columns).map(move |c| (row, c))) {
                let index = geometry.index(Position { row, column }, 0);
                assert!(!std::mem::replace(&mut taken[index], true), "{geometry}");
                assert_eq!(geometry.position_of(index), Some(Position { row, column }), "{geometry}");
            }
            assert!((0..taken.len()).all(|index| geometry.row_of(index) < geometry.rows), "{geometry}");
        }
    }
}
