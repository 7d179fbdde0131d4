//! What the panel should be showing. Commands change this, and never the panel itself.

pub mod geometry;
mod glyph;
mod image;
mod raw;
mod slots;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use self::geometry::{Geometry, Position};
pub use self::glyph::{Glyph, Look, Loss, Symbol};
pub use self::image::Image;
pub use self::slots::{NamedGlyph, Slot};
use crate::bus::Unit;
use crate::controller::{CGRAM_SIZE, Control, DDRAM_SIZE, Entry, Mode, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub code: u8,
    /// The character that was printed, where the code alone would not tell.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub text: Option<char>,
    /// For a drawn character, the code to show should it lose its slot.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stand_in: Option<u8>,
}

impl Cell {
    const BLANK: Self = Self::code(b' ');

    const fn code(code: u8) -> Self {
        Self { code, text: None, stand_in: None }
    }
}

/// Where a unit's address counter points, as an index into that RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Address {
    Ddram(usize),
    Cgram(usize),
}

/// A call. A newer one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Owner(pub u64);

/// New text for part of the screen.
#[derive(Clone, Debug, Default)]
pub struct Patch {
    /// These rows are emptied first.
    pub rows: Range<usize>,
    /// Symbols by cell index.
    pub cells: Vec<(usize, Symbol)>,
}

impl Patch {
    /// Adds symbols from `start` rightwards. What passes the panel's edge is dropped.
    pub fn place(&mut self, geometry: Geometry, start: Position, symbols: impl IntoIterator<Item = Symbol>) {
        let cells = (start.column..geometry.columns).map(|column| geometry.index(Position { column, ..start }, 0));
        self.cells.extend(cells.zip(symbols));
    }

    /// Blanks all that this patch writes.
    pub fn erased(&self) -> Self {
        Self { rows: self.rows.clone(), cells: self.cells.iter().map(|&(index, _)| (index, Symbol::SPACE)).collect() }
    }

    /// Replaces one row.
    pub fn row(geometry: Geometry, row: usize, symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let mut patch = Self { rows: row..row + 1, cells: Vec::new() };
        patch.place(geometry, Position { row, column: 0 }, symbols);
        patch
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Screen {
    geometry: Geometry,
    cells: Vec<Cell>,
    slots: Vec<Slot>,
    /// Cells to the left, less than 80.
    shift: usize,
    /// The unit that holds the cursor.
    unit: Unit,
    address: Address,
    mode: Mode,
    entry: Entry,
    pub control: Control,
    pub backlight: bool,
    /// The call that last wrote each row; `None` from that write until the call signs it.
    owners: Vec<Option<Owner>>,
}

impl Screen {
    pub fn blank(geometry: Geometry) -> Self {
        Self {
            geometry,
            cells: vec![Cell::BLANK; geometry.units() * DDRAM_SIZE],
            slots: vec![Slot::default(); geometry.font.slots()],
            shift: 0,
            unit: 0,
            address: Address::Ddram(0),
            mode: geometry.mode(),
            entry: Entry::PLAIN,
            control: Control::ON,
            backlight: true,
            owners: vec![None; geometry.rows],
        }
    }

    /// Whether a screen from an untrusted file is one that these methods could have made for `geometry`.
    pub fn is_sound(&self, geometry: Geometry) -> bool {
        let address_fits = match self.address {
            Address::Ddram(index) => index < DDRAM_SIZE,
            Address::Cgram(index) => index < CGRAM_SIZE,
        };
        let cell_is_sound = |cell: &Cell| {
            !cell.text.is_some_and(char::is_control) && (cell.stand_in.is_none() || self.slot_of(cell).is_some())
        };
        self.geometry == geometry
            && self.cells.len() == geometry.units() * DDRAM_SIZE
            && self.slots.len() == geometry.font.slots()
            && self.owners.len() == geometry.rows
            && self.shift < DDRAM_SIZE
            && self.unit < geometry.units()
            && address_fits
            && self.cells.iter().all(cell_is_sound)
            && self.slots.iter().all(Slot::is_sound)
    }

    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn cursor_unit(&self) -> Unit {
        self.unit
    }

    /// The index of the cell that is seen at a position.
    pub fn index_at(&self, position: Position) -> usize {
        self.geometry.index(position, self.shift)
    }

    pub fn seen_at(&self, position: Position) -> Cell {
        self.cells[self.index_at(position)]
    }

    /// Writes text, which undoes any shift and takes its rows from their owners.
    /// Returns the characters that got no glyph slot.
    pub fn write(&mut self, patch: &Patch) -> Vec<char> {
        let geometry = self.geometry;
        let emptied = (0..self.cells.len()).filter(|&index| patch.rows.contains(&geometry.row_of(index)));
        let mut cells: Vec<Option<Symbol>> = vec![None; self.cells.len()];
        for (index, symbol) in emptied.map(|index| (index, Symbol::SPACE)).chain(patch.cells.iter().copied()) {
            cells[index] = Some(symbol);
            self.owners[geometry.row_of(index)] = None;
        }
        // What a hardware scroll left beyond the edge must not keep slots from text that can be seen.
        for index in (0..self.cells.len()).filter(|&index| geometry.position_of(index).is_none()) {
            cells[index] = cells[index].or(self.cells[index].stand_in.map(Symbol::code));
        }
        (self.shift, self.mode, self.entry) = (0, geometry.mode(), Entry::PLAIN);
        self.fill(cells.into_iter().enumerate().filter_map(|(index, symbol)| Some((index, symbol?))).collect())
    }

    pub fn clear(&mut self, rows: Range<usize>) {
        self.write(&Patch { rows, cells: Vec::new() });
    }

    pub fn shift(&mut self, side: Side, cells: usize) {
        let cells = cells % DDRAM_SIZE;
        self.shift = (self.shift + if side == Side::Left { cells } else { DDRAM_SIZE - cells }) % DDRAM_SIZE;
    }

    pub fn set_shift(&mut self, cells_left: usize) {
        self.shift = cells_left % DDRAM_SIZE;
    }

    pub fn home(&mut self) {
        (self.shift, self.unit, self.address) = (0, 0, Address::Ddram(0));
    }

    /// Where the cursor is, if it is on one of the panel's cells.
    pub fn cursor(&self) -> Option<Position> {
        let Address::Ddram(index) = self.address else { return None };
        self.geometry.position_of(self.unit * DDRAM_SIZE + index)
    }

    pub fn move_cursor(&mut self, position: Position) {
        self.unit = self.geometry.unit_of(position.row);
        self.address = Address::Ddram(self.geometry.index(position, 0) % DDRAM_SIZE);
    }

    pub fn give(&mut self, rows: Range<usize>, owner: Owner) {
        self.owners[rows].fill(Some(owner));
    }

    pub fn sign(&mut self, owner: Owner) {
        self.owners.iter_mut().for_each(|row| *row = row.or(Some(owner)));
    }

    /// As many of `rows`, from the first, as no call newer than `owner` has written.
    pub fn open_to(&self, rows: Range<usize>, owner: Owner) -> Range<usize> {
        rows.start..rows.clone().find(|&row| self.owners[row] > Some(owner)).unwrap_or(rows.end)
    }

    pub fn belongs_to(&self, rows: Range<usize>, owner: Owner) -> bool {
        self.owners[rows].iter().all(|&found| found == Some(owner))
    }
}
