//! One controller's RAM and registers, and the instructions that lead from one such image to another.
//!
//! Healing, clearing and updating are all this one step. They differ only in how much is known.

use super::geometry::{address_of, index_of, line_length};
use super::{Address, Screen};
use crate::bus::Unit;
use crate::controller::{CGRAM_SIZE, Control, DDRAM_SIZE, Dump, Entry, Instruction, Mode, Side};

/// In an image of what a controller holds, `None` means unknown. In a goal, it means that any value will do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub ddram: [Option<u8>; DDRAM_SIZE],
    pub cgram: [Option<u8>; CGRAM_SIZE],
    pub shift: Option<usize>,
    pub address: Option<Address>,
    pub entry: Option<Entry>,
    pub control: Option<Control>,
}

impl Image {
    pub const UNKNOWN: Self = Self {
        ddram: [None; DDRAM_SIZE],
        cgram: [None; CGRAM_SIZE],
        shift: None,
        address: None,
        entry: None,
        control: None,
    };

    /// This is what a controller holds after Clear Display.
    pub const CLEARED: Self =
        Self { ddram: [Some(b' '); DDRAM_SIZE], shift: Some(0), address: Some(Address::Ddram(0)), ..Self::UNKNOWN };

    /// All that reading a controller tells of it.
    pub fn found_in(dump: &Dump, mode: Mode) -> Self {
        Self {
            ddram: std::array::from_fn(|index| dump.ddram.get(index).copied()),
            cgram: std::array::from_fn(|index| dump.cgram.get(index).copied()),
            address: Some(Address::Ddram(index_of(mode, dump.status.address).unwrap_or(0))),
            ..Self::UNKNOWN
        }
    }

    pub fn without_ram(self) -> Self {
        Self { ddram: Self::UNKNOWN.ddram, cgram: Self::UNKNOWN.cgram, ..self }
    }

    /// Does to the RAM what an instruction does while the address counter is at `address`.
    pub fn follow_in_ram(&mut self, instruction: Instruction, address: Address) {
        match (instruction, address) {
            (Instruction::ClearDisplay, _) => self.ddram = Self::CLEARED.ddram,
            (Instruction::WriteData(byte), Address::Ddram(index)) => self.ddram[index] = Some(byte),
            (Instruction::WriteData(byte), Address::Cgram(index)) => self.cgram[index] = Some(byte),
            _ => {}
        }
    }

    /// The fewest instructions that give a controller in `mode` all that `goal` names.
    pub fn path_to(&self, goal: &Self, mode: Mode) -> Vec<Instruction> {
        let mut path = Path { steps: Vec::new(), mode, address: self.address, entry: self.entry };
        if let Some(shift) = goal.shift {
            path.shift(self.shift, shift);
        }
        // Glyphs go first, so that no cell shows one that is not there yet.
        path.write(&self.cgram, &goal.cgram, Address::Cgram);
        path.write(&self.ddram, &goal.ddram, Address::Ddram);
        if let Some(entry) = goal.entry {
            path.set_entry(entry);
        }
        if let Some(address) = goal.address {
            path.go_to(address);
        }
        // This comes last, so that after a loss of power the display comes on with its text in place.
        path.steps.extend(goal.control.filter(|_| goal.control != self.control).map(Instruction::DisplayControl));
        path.steps
    }
}

struct Path {
    steps: Vec<Instruction>,
    mode: Mode,
    address: Option<Address>,
    entry: Option<Entry>,
}

impl Path {
    fn shift(&mut self, from: Option<usize>, to: usize) {
        // The shift can be neither read nor set. Only Return Home makes it known without blanking.
        let from = from.unwrap_or_else(|| {
            self.steps.push(Instruction::ReturnHome);
            self.address = Some(Address::Ddram(0));
            0
        });
        let length = line_length(self.mode);
        let left = (to + DDRAM_SIZE - from) % length;
        let (side, count) = if left <= length / 2 { (Side::Left, left) } else { (Side::Right, length - left) };
        self.steps.extend(std::iter::repeat_n(Instruction::DisplayShift(side), count));
    }

    fn write(&mut self, have: &[Option<u8>], want: &[Option<u8>], address: fn(usize) -> Address) {
        for (index, (&have, &want)) in have.iter().zip(want).enumerate() {
            let Some(byte) = want.filter(|_| want != have) else { continue };
            self.set_entry(Entry::PLAIN);
            self.go_to(address(index));
            self.steps.push(Instruction::WriteData(byte));
            // At the end of a RAM this names no cell, so the next address is always set.
            self.address = Some(address(index + 1));
        }
    }

    fn set_entry(&mut self, entry: Entry) {
        if self.entry.replace(entry) != Some(entry) {
            self.steps.push(Instruction::EntryModeSet(entry));
        }
    }

    fn go_to(&mut self, address: Address) {
        if self.address.replace(address) != Some(address) {
            self.steps.push(match address {
                Address::Ddram(index) => Instruction::SetDdramAddress(address_of(self.mode, index)),
                Address::Cgram(index) => Instruction::SetCgramAddress(index as u8),
            });
        }
    }
}

impl Screen {
    /// What a unit must hold to show its part of this screen.
    pub fn image(&self, unit: Unit) -> Image {
        let (stride, registers) = (self.geometry.font.stride(), self.registers);
        let has_cursor = unit == registers.unit;
        let without_cursor = Control { cursor: false, blink: false, ..registers.control };
        let glyph_row = |index: usize| self.glyphs[index / stride]?.0.get(index % stride).copied();
        // Another mode, set by `raw`, may have another font, whose glyphs reach into the free slots.
        let free_row = (registers.mode != self.geometry.mode()).then_some(0);
        Image {
            ddram: std::array::from_fn(|index| Some(self.cells[unit * DDRAM_SIZE + index].code)),
            cgram: std::array::from_fn(|index| glyph_row(index).or(free_row)),
            shift: Some(registers.shift),
            address: has_cursor.then_some(registers.address),
            entry: Some(registers.entry),
            control: Some(if has_cursor { registers.control } else { without_cursor }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Instruction::*;
    use super::*;
    use crate::screen::Geometry;

    fn showing(row_two: &[u8]) -> Screen {
        let mut screen = Screen::blank(Geometry::new(16, 2));
        screen.cells[40..].iter_mut().zip(row_two).for_each(|(cell, &code)| cell.code = code);
        screen
    }

    #[test]
    fn an_update_sends_only_the_cells_that_changed() {
        let path = showing(b"12:09").image(0).path_to(&showing(b"12:10").image(0), Mode::TwoLines);
        assert_eq!(path, [SetDdramAddress(0x43), WriteData(b'1'), WriteData(b'0'), SetDdramAddress(0)]);
    }

    #[test]
    fn healing_writes_every_cell_and_never_blanks() {
        let path = Image::UNKNOWN.path_to(&showing(b"x").image(0), Mode::TwoLines);
        assert_eq!(path[..2], [ReturnHome, EntryModeSet(Entry::PLAIN)]);
        assert!(path[2..82].iter().all(|step| matches!(step, WriteData(_))));
        assert_eq!(path[82..], [SetDdramAddress(0), DisplayControl(Control::ON)]);
    }

    #[test]
    fn a_shift_goes_the_shorter_way_round() {
        let (still, mut shifted) = (showing(b""), showing(b""));
        shifted.registers.shift_by(Side::Left, 39);
        assert_eq!(still.image(0).path_to(&shifted.image(0), Mode::TwoLines), [DisplayShift(Side::Right)]);
    }
}
