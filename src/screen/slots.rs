//! Glyph slots. A slot is taken while it is pinned or a cell shows it, and free otherwise,
//! so nothing needs to be counted or given back.

use std::cmp::Reverse;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Cell, Glyph, Look, Loss, Screen, Symbol};
use crate::problem::Problem;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedGlyph {
    pub name: Option<String>,
    pub glyph: Glyph,
}

impl NamedGlyph {
    /// Whether `\g{NAME}` and a glyph file can both hold this name.
    pub fn is_name(name: &str) -> bool {
        (1..=64).contains(&name.len()) && name.chars().all(|c| !c.is_control() && !"{}".contains(c))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Slot {
    pub glyph: Glyph,
    /// The user put it there, so text may not take it.
    pub pinned: bool,
    pub name: Option<String>,
}

impl Slot {
    pub(super) fn is_sound(&self) -> bool {
        self.glyph == Glyph::from_rows(&self.glyph.0) && self.name.as_deref().is_none_or(NamedGlyph::is_name)
    }

    fn is_called(&self, name: &str) -> bool {
        self.name.as_ref().is_some_and(|own| own.to_lowercase() == name.to_lowercase())
    }
}

impl Screen {
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn slot_of(&self, cell: &Cell) -> Option<usize> {
        self.geometry.font.slot_of(cell.code)
    }

    /// For each slot, whether it is pinned or on screen.
    pub fn taken_slots(&self) -> Vec<bool> {
        let mut taken: Vec<bool> = self.slots.iter().map(|slot| slot.pinned).collect();
        self.cells.iter().filter_map(|cell| self.slot_of(cell)).for_each(|slot| taken[slot] = true);
        taken
    }

    /// The character code of the pinned glyph with this name.
    pub fn code_named(&self, name: &str) -> Option<u8> {
        self.slots.iter().position(|slot| slot.is_called(name)).map(|slot| self.geometry.font.code_of(slot))
    }

    /// The slots from `first` on, if the panel has `count` of them.
    pub fn slot_range(&self, first: usize, count: usize) -> Result<Range<usize>, Problem> {
        let (slots, last) = (self.slots.len(), self.slots.len() - 1);
        let problem = if first >= slots {
            format!("there is no glyph slot {first}")
        } else if count > slots - first {
            format!("{count} glyphs do not fit the slots from {first} on")
        } else {
            return Ok(first..first + count);
        };
        Err(Problem::refusal(problem).hint(format!("the {} font has slots 0 to {last}", self.geometry.font)))
    }

    /// Pins glyphs in consecutive slots. Characters that were drawn there move, or fall back.
    pub fn pin(&mut self, first: usize, glyphs: &[NamedGlyph]) -> Result<(), Problem> {
        let range = self.slot_range(first, glyphs.len())?;
        let evicted = self.cells.iter().enumerate().filter_map(|(index, cell)| {
            let (stand_in, slot) = (cell.stand_in?, self.slot_of(cell).filter(|slot| range.contains(slot))?);
            let loss = if cell.text.is_some_and(char::is_alphabetic) { Loss::Accent } else { Loss::Meaning };
            let look = Look::Drawn { glyph: self.slots[slot].glyph, stand_in, loss };
            Some((index, Symbol { look, text: cell.text }))
        });
        let evicted = evicted.collect();
        for (slot, NamedGlyph { name, glyph }) in range.zip(glyphs.iter().cloned()) {
            let namesakes = self.slots.iter_mut().filter(|slot| name.as_ref().is_some_and(|name| slot.is_called(name)));
            namesakes.for_each(|slot| slot.name = None);
            self.slots[slot] = Slot { glyph, pinned: true, name };
        }
        self.fill(evicted);
        Ok(())
    }

    /// A glyph that is on screen stays until its cells are overwritten.
    pub fn unpin(&mut self, slots: Range<usize>) {
        for slot in &mut self.slots[slots] {
            (slot.pinned, slot.name) = (false, None);
        }
    }

    /// Sets cells, finding slots for the drawn ones. Returns the characters that got none.
    pub(super) fn fill(&mut self, cells: Vec<(usize, Symbol)>) -> Vec<char> {
        let taken_before = self.taken_slots();
        for &(index, Symbol { look, text }) in &cells {
            self.cells[index] = match look {
                Look::Code(code) => Cell { text, ..Cell::code(code) },
                Look::Drawn { stand_in, .. } => Cell::code(stand_in),
            };
        }
        let mut taken = self.taken_slots();
        self.load(self.by_priority(&cells), &mut taken, &taken_before);

        let mut left_out = Vec::new();
        for (index, Symbol { look, text }) in cells {
            let Look::Drawn { glyph, stand_in, .. } = look else { continue };
            if let Some(slot) = self.find(glyph, |slot| taken[slot]) {
                self.cells[index] = Cell { code: self.geometry.font.code_of(slot), text, stand_in: Some(stand_in) };
            } else {
                left_out.extend(text.filter(|text| !left_out.contains(text)));
            }
        }
        left_out
    }

    fn find(&self, glyph: Glyph, among: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.slots.len()).find(|&slot| among(slot) && self.slots[slot].glyph == glyph)
    }

    /// The glyphs that `cells` ask for: those with the worst stand-ins first, then those
    /// already in a slot (so a marquee's letters keep their shape), then the most used.
    fn by_priority(&self, cells: &[(usize, Symbol)]) -> Vec<Glyph> {
        let mut wanted: Vec<(Glyph, Loss, usize)> = Vec::new();
        for (_, symbol) in cells {
            let Look::Drawn { glyph, loss, .. } = symbol.look else { continue };
            match wanted.iter_mut().find(|(known, ..)| *known == glyph) {
                Some((.., uses)) => *uses += 1,
                None => wanted.push((glyph, loss, 1)),
            }
        }
        wanted.sort_by_key(|&(glyph, loss, uses)| (loss, self.find(glyph, |_| true).is_none(), Reverse(uses)));
        wanted.into_iter().map(|(glyph, ..)| glyph).collect()
    }

    /// Gives the free slots to the first of `wanted`, rewriting as few as it can.
    fn load(&mut self, mut wanted: Vec<Glyph>, taken: &mut [bool], taken_before: &[bool]) {
        wanted.retain(|&glyph| self.find(glyph, |slot| taken[slot]).is_none());
        wanted.truncate(taken.iter().filter(|&&taken| !taken).count());
        wanted.retain(|&glyph| self.find(glyph, |_| true).map(|slot| taken[slot] = true).is_none());
        // A slot that has only now come free is still on the glass, and would flash its new glyph.
        let mut free: Vec<usize> = (0..taken.len()).filter(|&slot| !taken[slot]).collect();
        free.sort_by_key(|&slot| taken_before[slot]);
        for (slot, glyph) in free.into_iter().zip(wanted) {
            self.slots[slot].glyph = glyph;
            taken[slot] = true;
        }
    }
}
