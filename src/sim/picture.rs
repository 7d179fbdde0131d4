//! The dots that a person would see on a board's glass.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Board;
use super::lcd::Memory;
use crate::config::{Colours, Rgb};
use crate::screen::{Geometry, Glyph, Position, Screen};
use crate::text::{Alphabet, Reading, Rom, font, sheet};

/// The ROMs' own letter shapes, by label.
static SHAPES: LazyLock<HashMap<&str, Glyph>> = LazyLock::new(|| {
    let entries = sheet::parse(include_str!("shapes.txt")).unwrap_or_default();
    entries.iter().flat_map(|entry| sheet::labels(entry.word).map(|label| (label, entry.glyph))).collect()
});

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    /// The cells are by row and then column. A blinking cursor is caught in its dark phase.
    pub cells: Vec<Vec<Glyph>>,
    /// Rows of dots in a cell.
    pub cell_height: usize,
    pub colours: Colours,
}

impl Picture {
    pub fn of(board: &Board, geometry: Geometry, rom: Rom, colours: Colours) -> Self {
        let cell_height = geometry.font.height();
        let dots = |row, column| {
            let Some((memory, cell)) = board.cell_behind(geometry, row, column) else { return Glyph::default() };
            let mut glyph = board.shape_at(geometry, row, column, rom);
            if !memory.in_cgram && memory.cell() == cell {
                let first_lit = if memory.blink { 0 } else { cell_height - usize::from(memory.cursor) };
                glyph.0[first_lit..cell_height].fill(Glyph::FULL_ROW);
            }
            glyph
        };
        let cells = geometry.all_rows().map(|row| (0..geometry.columns).map(|column| dots(row, column)).collect());
        Self { cells: cells.collect(), cell_height, colours: if board.is_lit() { colours } else { colours.unlit() } }
    }

    /// Width and height in dots, with a gap of one around every cell.
    pub fn size(&self) -> (usize, usize) {
        let columns = self.cells.first().map_or(0, Vec::len);
        (columns * (Glyph::WIDTH + 1) + 1, self.cells.len() * (self.cell_height + 1) + 1)
    }

    /// Whether a dot is on; `None` in a gap.
    pub fn dot(&self, x: usize, y: usize) -> Option<bool> {
        let (across, down) = (Glyph::WIDTH + 1, self.cell_height + 1);
        let cell = self.cells.get(y / down)?.get(x / across)?;
        Some(cell.is_lit((y % down).checked_sub(1)?, (x % across).checked_sub(1)?))
    }

    pub fn colour(&self, x: usize, y: usize) -> Rgb {
        self.dot(x, y).map_or(self.colours.glass, |on| if on { self.colours.ink } else { self.colours.idle_dot() })
    }
}

impl Board {
    /// The glass as text. `meant` tells which character a code stands for, where several share it.
    pub fn rows(&self, meant: &Screen, alphabet: &Alphabet) -> Vec<String> {
        let geometry = meant.geometry();
        let code = |Position { row, column }| self.code_at(geometry, row, column);
        Reading::new(meant, alphabet)
            .rows(code, |Position { row, column }, _| self.shape_at(geometry, row, column, alphabet.rom))
    }

    /// The character code at a place on the glass; a space where nothing is being driven.
    pub fn code_at(&self, geometry: Geometry, row: usize, column: usize) -> u8 {
        self.cell_behind(geometry, row, column).map_or(b' ', |(memory, cell)| memory.ddram[cell])
    }

    /// The dots of that character.
    pub fn shape_at(&self, geometry: Geometry, row: usize, column: usize, rom: Rom) -> Glyph {
        let glyph =
            self.cell_behind(geometry, row, column).map(|(memory, cell)| shape(memory, memory.ddram[cell], rom));
        Glyph::from_rows(&glyph.unwrap_or_default().0[..geometry.font.height()])
    }

    /// The controller and the DDRAM cell that a place on the glass shows, unless it is not being driven.
    fn cell_behind(&self, geometry: Geometry, row: usize, column: usize) -> Option<(&Memory, usize)> {
        let columns = geometry.columns;
        let (unit, line, offset) = match () {
            () if geometry.split => (0, 2 * column / columns, column % (columns / 2)),
            () if columns * geometry.rows > 80 => (row / 2, row % 2, column),
            () => (0, row % 2, row / 2 * columns + column),
        };
        let memory = &self.lcds[unit].memory;
        let length = if memory.two_lines { 40 } else { 80 };
        let cell = line * length + (offset + usize::from(memory.shift)) % length;
        (memory.on && cell < 80).then_some((memory, cell))
    }
}

fn shape(memory: &Memory, code: u8, rom: Rom) -> Glyph {
    match usize::from(code) {
        _ if !rom.is_slot(code) => rom_shape(code, rom),
        code if memory.tall => Glyph::from_rows(&memory.cgram[(code & 6) * 8..][..11]),
        code => Glyph::from_rows(&memory.cgram[(code & 7) * 8..][..8]),
    }
}

fn rom_shape(code: u8, rom: Rom) -> Glyph {
    let characters = rom.characters(code);
    let mut labels = [format!("{rom:?}:{code:02X}")].into_iter().chain(characters.iter().map(char::to_string));
    let own = labels.find_map(|label| SHAPES.get(label.as_str()).copied());
    own.or_else(|| font::glyph(*characters.first()?)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rom_code_that_is_not_blank_has_a_shape() {
        for (rom, code) in Rom::NAMES.iter().flat_map(|&(_, rom)| (16..=u8::MAX).map(move |code| (rom, code))) {
            assert_eq!(rom_shape(code, rom) == Glyph::default(), rom.characters(code).is_empty(), "{rom:?} {code:#X}");
        }
    }
}
