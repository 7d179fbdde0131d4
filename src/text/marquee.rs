//! What a scrolling row shows at each step.

use crate::screen::{Geometry, Patch, Position, Symbol};

/// Blank cells between the end of a text and its next beginning.
const GAP: usize = 4;

pub struct Marquee {
    /// The text and the gap after it, to be read round and round.
    ring: Vec<Symbol>,
    /// For a marquee that bounces, the offset at which it turns.
    turn: Option<usize>,
}

impl Marquee {
    /// For a text that is longer than `columns`. A hardware scroll gives the `ring_length` that it must fill.
    pub fn new(mut text: Vec<Symbol>, columns: usize, bounce: bool, ring_length: Option<usize>) -> Self {
        let turn = bounce.then(|| text.len() - columns);
        text.resize(ring_length.unwrap_or(text.len() + GAP), Symbol::SPACE);
        Self { ring: text, turn }
    }

    /// The steps after which the beginning is back at the first column.
    pub fn pass(&self) -> u64 {
        self.turn.map_or(self.ring.len(), |turn| 2 * turn) as u64
    }

    /// How far the text has moved to the left.
    pub fn offset(&self, step: u64) -> usize {
        let step = (step % self.pass()) as usize;
        self.turn.map_or(step, |turn| turn - turn.abs_diff(step))
    }

    pub fn frame(&self, step: u64, geometry: Geometry, row: usize) -> Patch {
        Patch::row(geometry, row, self.read_from(self.offset(step)))
    }

    /// The whole ring in DDRAM, for the display shift to move.
    pub fn in_ddram(&self, geometry: Geometry, row: usize) -> Patch {
        let mut patch = Patch { rows: row..row + 1, cells: Vec::new() };
        // Each half of a split row is a line of its own, and needs a copy.
        for column in [0].into_iter().chain(geometry.split.then_some(geometry.columns / 2)) {
            let cells = (0..self.ring.len()).map(|shift| geometry.index(Position { row, column }, shift));
            patch.cells.extend(cells.zip(self.read_from(column)));
        }
        patch
    }

    fn read_from(&self, offset: usize) -> impl Iterator<Item = Symbol> {
        self.ring[offset..].iter().chain(&self.ring).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn offsets(bounce: bool) -> Vec<usize> {
        let marquee = Marquee::new(vec![Symbol::code(b'x'); 5], 2, bounce, None);
        (0..=marquee.pass()).map(|step| marquee.offset(step)).collect()
    }

    #[test]
    fn a_pass_ends_where_it_began() {
        assert_eq!(offsets(false), [0, 1, 2, 3, 4, 5, 6, 7, 8, 0]);
        assert_eq!(offsets(true), [0, 1, 2, 3, 2, 1, 0]);
    }
}
