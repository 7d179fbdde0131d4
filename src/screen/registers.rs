//! The controller's registers, and what a user's own instructions do to them and to the page `main`.

use serde::{Deserialize, Serialize};

use super::geometry::{address_of, index_of};
use super::{Geometry, Owner, Position, Scene, Symbol};
use crate::bus::Unit;
use crate::controller::{CGRAM_SIZE, Control, DDRAM_SIZE, Entry, Instruction, Mode, Side};
use crate::problem::Problem;

/// Where a unit's address counter points, as an index into that RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Address {
    Ddram(usize),
    Cgram(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Registers {
    /// The display has moved so many cells to the left. It is less than 80.
    pub shift: usize,
    /// The unit that holds the cursor.
    pub unit: Unit,
    pub address: Address,
    pub mode: Mode,
    pub entry: Entry,
    pub control: Control,
}

impl Registers {
    pub fn plain(geometry: Geometry) -> Self {
        let (address, mode) = (Address::Ddram(0), geometry.mode());
        Self { shift: 0, unit: 0, address, mode, entry: Entry::PLAIN, control: Control::ON }
    }

    pub(super) fn is_sound(&self, geometry: Geometry) -> bool {
        let address_fits = match self.address {
            Address::Ddram(index) => index < DDRAM_SIZE,
            Address::Cgram(index) => index < CGRAM_SIZE,
        };
        address_fits && self.shift < DDRAM_SIZE && self.unit < geometry.units()
    }

    pub(super) fn reset_for_text(&mut self, geometry: Geometry) {
        (self.shift, self.mode, self.entry) = (0, geometry.mode(), Entry::PLAIN);
    }

    pub fn shift_by(&mut self, side: Side, cells: usize) {
        let cells = cells % DDRAM_SIZE;
        self.set_shift(self.shift + if side == Side::Left { cells } else { DDRAM_SIZE - cells });
    }

    pub(super) fn set_shift(&mut self, cells_left: usize) {
        self.shift = cells_left % DDRAM_SIZE;
    }

    pub fn home(&mut self) {
        (self.shift, self.unit, self.address) = (0, 0, Address::Ddram(0));
    }

    /// Where the cursor is, if it is on one of the panel's cells.
    pub fn cursor(&self, geometry: Geometry) -> Option<Position> {
        let Address::Ddram(index) = self.address else { return None };
        geometry.position_of(self.unit * DDRAM_SIZE + index)
    }

    pub fn move_cursor(&mut self, geometry: Geometry, position: Position) {
        self.unit = geometry.unit_of(position.row);
        self.address = Address::Ddram(geometry.index(position, 0) % DDRAM_SIZE);
    }

    fn set_ddram_address(&mut self, address: u8) -> Result<(), Problem> {
        let ranges = if self.mode == Mode::TwoLines { "00 to 27 and 40 to 67" } else { "00 to 4F" };
        let index = index_of(self.mode, address).ok_or_else(|| {
            Problem::refusal(format!("there is no DDRAM address {address:02X}"))
                .hint(format!("addresses run from {ranges}"))
        })?;
        self.address = Address::Ddram(index);
        Ok(())
    }

    fn change_mode(&mut self, mode: Mode) {
        if let Address::Ddram(index) = self.address {
            self.address = Address::Ddram(index_of(mode, address_of(self.mode, index)).unwrap_or(0));
        }
        self.mode = mode;
    }

    fn step(&mut self, forwards: bool) {
        let next = |index: usize, size: usize| (index + if forwards { 1 } else { size - 1 }) % size;
        self.address = match self.address {
            Address::Ddram(index) => Address::Ddram(next(index, DDRAM_SIZE)),
            Address::Cgram(index) => Address::Cgram(next(index, CGRAM_SIZE)),
        };
    }
}

impl Scene {
    /// Follows an instruction that a call sends to the unit that holds the cursor.
    pub fn follow(&mut self, instruction: Instruction, caller: Owner) -> Result<(), Problem> {
        let registers = &mut self.registers;
        match instruction {
            Instruction::ClearDisplay => {
                (registers.shift, registers.address, registers.entry.increment) = (0, Address::Ddram(0), true);
                let blanks: Vec<_> = (0..self.geometry.cells()).map(|index| (index, Symbol::SPACE)).collect();
                self.overwrite(0, &blanks, caller);
            }
            Instruction::ReturnHome => (registers.shift, registers.address) = (0, Address::Ddram(0)),
            Instruction::EntryModeSet(entry) => registers.entry = entry,
            Instruction::DisplayControl(control) => registers.control = control,
            Instruction::CursorShift(side) => registers.step(side == Side::Right),
            Instruction::DisplayShift(side) => registers.shift_by(side, 1),
            Instruction::FunctionSet(_, mode) => registers.change_mode(mode),
            Instruction::SetCgramAddress(address) => registers.address = Address::Cgram(address.into()),
            Instruction::SetDdramAddress(address) => registers.set_ddram_address(address)?,
            Instruction::WriteData(byte) => self.store(byte, caller),
        }
        Ok(())
    }

    fn store(&mut self, byte: u8, caller: Owner) {
        let Registers { address, unit, entry, .. } = self.registers;
        match address {
            Address::Ddram(index) => {
                self.overwrite(0, &[(unit * DDRAM_SIZE + index, Symbol::code(byte))], caller);
                if entry.shift {
                    self.registers.shift_by(if entry.increment { Side::Left } else { Side::Right }, 1);
                }
            }
            Address::Cgram(index) => self.slots.store(index, byte),
        }
        self.registers.step(entry.increment);
    }
}
