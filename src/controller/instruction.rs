//! The controller's instructions, under their datasheet names.

use serde::{Deserialize, Serialize};

use crate::bus::Width;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Font {
    #[serde(rename = "5x8")]
    Dots5x8,
    #[serde(rename = "5x10")]
    Dots5x10,
}

/// The N and F bits of Function Set. Two lines have only the small font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    OneLine(Font),
    TwoLines,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub increment: bool,
    pub shift: bool,
}

impl Entry {
    /// Text goes from left to right, and the display stands still.
    pub const PLAIN: Self = Self { increment: true, shift: false };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Control {
    pub display: bool,
    pub cursor: bool,
    pub blink: bool,
}

impl Control {
    pub const OFF: Self = Self { display: false, cursor: false, blink: false };
    pub const ON: Self = Self { display: true, ..Self::OFF };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// Every instruction is here but the two reads, which are methods of the controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    ClearDisplay,
    ReturnHome,
    EntryModeSet(Entry),
    DisplayControl(Control),
    CursorShift(Side),
    DisplayShift(Side),
    FunctionSet(Width, Mode),
    SetCgramAddress(u8),
    SetDdramAddress(u8),
    WriteData(u8),
}

impl Instruction {
    pub fn byte(self) -> u8 {
        let bit = |number: u8, set: bool| u8::from(set) << number;
        match self {
            Self::ClearDisplay => 0x01,
            Self::ReturnHome => 0x02,
            Self::EntryModeSet(entry) => 0x04 | bit(1, entry.increment) | bit(0, entry.shift),
            Self::DisplayControl(on) => 0x08 | bit(2, on.display) | bit(1, on.cursor) | bit(0, on.blink),
            Self::CursorShift(side) => 0x10 | bit(2, side == Side::Right),
            Self::DisplayShift(side) => 0x18 | bit(2, side == Side::Right),
            Self::FunctionSet(width, mode) => {
                let tall = mode == Mode::OneLine(Font::Dots5x10);
                0x20 | bit(4, width == Width::Eight) | bit(3, mode == Mode::TwoLines) | bit(2, tall)
            }
            Self::SetCgramAddress(address) => 0x40 | address,
            Self::SetDdramAddress(address) => 0x80 | address,
            Self::WriteData(byte) => byte,
        }
    }

    /// What a byte sent with RS low means. A zero is no instruction.
    pub fn decode(byte: u8) -> Option<Self> {
        let bit = |number: u8| byte >> number & 1 == 1;
        let side = if bit(2) { Side::Right } else { Side::Left };
        Some(match byte.checked_ilog2()? {
            0 => Self::ClearDisplay,
            1 => Self::ReturnHome,
            2 => Self::EntryModeSet(Entry { increment: bit(1), shift: bit(0) }),
            3 => Self::DisplayControl(Control { display: bit(2), cursor: bit(1), blink: bit(0) }),
            4 if bit(3) => Self::DisplayShift(side),
            4 => Self::CursorShift(side),
            5 => {
                let font = if bit(2) { Font::Dots5x10 } else { Font::Dots5x8 };
                let mode = if bit(3) { Mode::TwoLines } else { Mode::OneLine(font) };
                Self::FunctionSet(if bit(4) { Width::Eight } else { Width::Four }, mode)
            }
            6 => Self::SetCgramAddress(byte & 0x3F),
            _ => Self::SetDdramAddress(byte & 0x7F),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Instruction::*;
    use super::*;

    #[test]
    fn bytes_match_the_instruction_table() {
        let table = [
            (ClearDisplay, 0x01),
            (ReturnHome, 0x02),
            (EntryModeSet(Entry::PLAIN), 0x06),
            (EntryModeSet(Entry { increment: false, shift: true }), 0x05),
            (DisplayControl(Control::OFF), 0x08),
            (DisplayControl(Control { cursor: true, ..Control::ON }), 0x0E),
            (DisplayControl(Control { blink: true, ..Control::ON }), 0x0D),
            (CursorShift(Side::Left), 0x10),
            (CursorShift(Side::Right), 0x14),
            (DisplayShift(Side::Left), 0x18),
            (DisplayShift(Side::Right), 0x1C),
            (FunctionSet(Width::Four, Mode::TwoLines), 0x28),
            (FunctionSet(Width::Eight, Mode::OneLine(Font::Dots5x10)), 0x34),
            (SetCgramAddress(8), 0x48),
            (SetDdramAddress(0x40), 0xC0),
        ];
        for (instruction, byte) in table {
            assert_eq!(instruction.byte(), byte, "{instruction:?}");
            assert_eq!(Instruction::decode(byte), Some(instruction));
        }
        assert_eq!(Instruction::decode(0), None);
    }
}
