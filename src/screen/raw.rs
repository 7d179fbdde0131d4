//! What a user's own instructions do to the screen, so that their result is remembered.

use super::geometry::{address_of, index_of};
use super::{Address, Cell, Glyph, Screen};
use crate::controller::{CGRAM_SIZE, DDRAM_SIZE, Instruction, Mode, Side};
use crate::problem::Problem;

impl Screen {
    /// Follows an instruction sent to the unit that holds the cursor.
    pub fn follow(&mut self, instruction: Instruction) -> Result<(), Problem> {
        match instruction {
            Instruction::ClearDisplay => {
                self.cells.fill(Cell::BLANK);
                self.owners.fill(None);
                (self.shift, self.address, self.entry.increment) = (0, Address::Ddram(0), true);
            }
            Instruction::ReturnHome => (self.shift, self.address) = (0, Address::Ddram(0)),
            Instruction::EntryModeSet(entry) => self.entry = entry,
            Instruction::DisplayControl(control) => self.control = control,
            Instruction::CursorShift(side) => self.step(side == Side::Right),
            Instruction::DisplayShift(side) => self.shift(side, 1),
            Instruction::FunctionSet(_, mode) => self.change_mode(mode),
            Instruction::SetCgramAddress(address) => self.address = Address::Cgram(address.into()),
            Instruction::SetDdramAddress(address) => {
                let ranges = if self.mode == Mode::TwoLines { "00 to 27 and 40 to 67" } else { "00 to 4F" };
                let index = index_of(self.mode, address).ok_or_else(|| {
                    Problem::refusal(format!("there is no DDRAM address {address:02X}"))
                        .hint(format!("addresses run from {ranges}"))
                })?;
                self.address = Address::Ddram(index);
            }
            Instruction::WriteData(byte) => self.store(byte),
        }
        Ok(())
    }

    fn change_mode(&mut self, mode: Mode) {
        if let Address::Ddram(index) = self.address {
            self.address = Address::Ddram(index_of(mode, address_of(self.mode, index)).unwrap_or(0));
        }
        self.mode = mode;
    }

    fn store(&mut self, byte: u8) {
        match self.address {
            Address::Ddram(index) => {
                let index = self.unit * DDRAM_SIZE + index;
                self.cells[index] = Cell::code(byte);
                self.owners[self.geometry.row_of(index)] = None;
                if self.entry.shift {
                    self.shift(if self.entry.increment { Side::Left } else { Side::Right }, 1);
                }
            }
            Address::Cgram(index) => {
                let font = self.geometry.font;
                let slot = index / font.stride();
                self.slots[slot].pinned = true;
                if let Some(row) = self.slots[slot].glyph.0.get_mut(index % font.stride()) {
                    *row = byte & Glyph::FULL_ROW;
                }
                // These cells no longer show the character that was printed.
                let showing = self.cells.iter_mut().filter(|cell| font.slot_of(cell.code) == Some(slot));
                showing.for_each(|cell| *cell = Cell::code(cell.code));
            }
        }
        self.step(self.entry.increment);
    }

    fn step(&mut self, forwards: bool) {
        let next = |index: usize, size: usize| (index + if forwards { 1 } else { size - 1 }) % size;
        self.address = match self.address {
            Address::Ddram(index) => Address::Ddram(next(index, DDRAM_SIZE)),
            Address::Cgram(index) => Address::Cgram(next(index, CGRAM_SIZE)),
        };
    }
}
