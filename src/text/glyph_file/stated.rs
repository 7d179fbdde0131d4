//! The glyphs that a file's statements point to, with the slots that they give them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::constants::Value;
use super::list::{Form, List};
use super::program::{Program, Rows, Target};
use super::statements;
use super::{Entry, number_namesakes};
use crate::controller::Font;
use crate::problem::Problem;
use crate::screen::NamedGlyph;

/// No table of glyphs has nearly so many names.
const LONGEST_TABLE: usize = 256;

/// The glyphs of one variable.
struct Array {
    glyphs: Vec<Entry>,
    is_used: Vec<bool>,
}

impl Array {
    fn new(glyphs: Vec<Entry>) -> Self {
        Self { is_used: vec![false; glyphs.len()], glyphs }
    }
}

/// The glyphs that the statements have taken so far.
struct Taken<'a> {
    program: &'a Program<'a>,
    font: Font,
    /// Each is filed under its first list.
    arrays: BTreeMap<usize, Array>,
    /// A program may load one slot again and again. The first glyph to get it keeps it.
    is_claimed: Vec<bool>,
}

/// Returns the glyphs in the order of their declaration, or none if the file does not say which lists are glyphs.
pub fn glyphs(text: &str, program: &Program, font: Font) -> Result<Vec<Entry>, Problem> {
    let mut taken = Taken { program, font, arrays: BTreeMap::new(), is_claimed: vec![false; font.slots()] };
    taken.take_addressed_lists()?;
    let mut is_all_known = true;
    for statement in statements::find(text) {
        is_all_known &= program.read(&statement).map_or(Ok(false), |(rows, target)| taken.follow(rows, target))?;
    }
    if !is_all_known && !taken.arrays.is_empty() {
        taken.take_binary_lists();
    }
    let (mut glyphs, mut is_used) = (Vec::new(), Vec::new());
    for array in taken.arrays.into_values() {
        glyphs.extend(array.glyphs);
        is_used.extend(array.is_used);
    }
    // They are numbered before the unused ones are dropped, so that `walk[2]` is `walk2`.
    number_namesakes(&mut glyphs);
    Ok(glyphs.into_iter().zip(is_used).filter_map(|(glyph, is_used)| is_used.then_some(glyph)).collect())
}

impl Taken<'_> {
    /// Returns whether the statement's glyph was found.
    fn follow(&mut self, rows: Rows, target: Target) -> Result<bool, Problem> {
        let (slot, name) = match target {
            Target::Slot(slot) => (slot, None),
            Target::Name(name) => (Value::Unknown, Some(name).filter(|name| NamedGlyph::is_name(name))),
            // A table of names goes into the slots in its own order.
            Target::Unsaid if !self.program.is_numeric[rows.lists().start] => (Value::From(0), None),
            Target::Unsaid => (Value::Unknown, None),
        };
        match rows {
            Rows::InPlace(list) => self.take_in_place(list, slot, name).map(|()| true),
            Rows::Variable { lists, index } => self.take_variable(lists, index, slot),
        }
    }

    /// Takes rows that stand in the statement itself, which may give them a name in place of a slot.
    fn take_in_place(&mut self, index: usize, mut slot: Value, name: Option<&str>) -> Result<(), Problem> {
        let list = &self.program.lists[index];
        // With no brackets around the rows, the slot is the first of nine numbers.
        let mut glyphs = if list.items.len() == 9 && matches!(list.form, Form::Loose | Form::Arguments) {
            slot = list.items[0].value.map_or(Value::Unknown, |slot| Value::Fixed(slot.into()));
            List { items: list.items[1..].to_vec(), ..*list }.glyphs(self.font, true)?
        } else {
            list.glyphs(self.font, true)?
        };
        if let (Some(name), [glyph]) = (name, &mut glyphs[..]) {
            glyph.name = Some(name.to_owned());
        }
        self.arrays.insert(index, Array::new(glyphs));
        self.take(index..index + 1, Value::Unknown, slot)
    }

    /// Takes the lists that begin with a slot's address. Further glyphs run on into the next slots.
    fn take_addressed_lists(&mut self) -> Result<(), Problem> {
        for (index, list) in self.program.lists.iter().enumerate() {
            let Some((slot, rows)) = list.after_cgram_address(self.font) else { continue };
            let glyphs = rows.glyphs(self.font, true)?;
            let slot = if glyphs.len() == 1 { Value::Fixed(slot) } else { Value::From(slot) };
            self.arrays.insert(index, Array::new(glyphs));
            self.take(index..index + 1, Value::Unknown, slot)?;
        }
        Ok(())
    }

    /// Takes a variable's glyphs or, if it is a table of names, theirs.
    fn take_variable(&mut self, lists: Range<usize>, index: Value, slot: Value) -> Result<bool, Problem> {
        let table = &self.program.lists[lists.start];
        if self.program.is_numeric[lists.start] {
            return self.take(lists, index, slot).map(|()| true);
        }
        let mut is_found = false;
        for member in chosen(index, table.items.len().min(LONGEST_TABLE)) {
            let lists = self.program.variable(table.items[member].text, table.place);
            if let Some(lists) = lists.filter(|lists| self.program.is_numeric[lists.start]) {
                self.take(lists, Value::Fixed(0), slot.when(index, member))?;
                is_found = true;
            }
        }
        Ok(is_found)
    }

    fn take(&mut self, lists: Range<usize>, index: Value, slot: Value) -> Result<(), Problem> {
        if !self.arrays.contains_key(&lists.start) {
            let mut glyphs = Vec::new();
            for list in &self.program.lists[lists.clone()] {
                glyphs.extend(list.glyphs(self.font, true)?);
            }
            self.arrays.insert(lists.start, Array::new(glyphs));
        }
        let Some(array) = self.arrays.get_mut(&lists.start) else { return Ok(()) };
        let index = match index {
            // Glyphs that lie end to end are indexed by row.
            Value::Fixed(row) if lists.len() == 1 && row % 8 == 0 => Value::Fixed(row / 8),
            other => other,
        };
        let elements = chosen(index, array.glyphs.len());
        array.is_used[elements.clone()].fill(true);
        let is_loop = elements.len() > 1;
        for (offset, glyph) in array.glyphs[elements].iter_mut().take(8).enumerate() {
            let Value::Fixed(slot @ ..64) = (if is_loop { slot.when(index, offset) } else { slot }) else { continue };
            // Libraries keep the low three bits, and sketches that count from 1 to 8 rely on it.
            if let Some(is_claimed @ false) = self.is_claimed.get_mut(slot % 8) {
                *is_claimed = true;
                glyph.slots.push(slot % 8);
            }
        }
        Ok(())
    }

    /// Some glyph reaches its statement by a way that is not followed. Rows in binary are hardly anything else.
    fn take_binary_lists(&mut self) {
        for lists in self.program.variables.values().flatten().cloned() {
            if !self.arrays.contains_key(&lists.start) && self.program.lists[lists.clone()].iter().all(List::is_binary)
            {
                // One that is no glyph after all must not get the file refused.
                let _ = self.take(lists, Value::Unknown, Value::Unknown);
            }
        }
    }
}

/// The elements of an array that an index stands for.
fn chosen(index: Value, length: usize) -> Range<usize> {
    match index {
        Value::Fixed(index) if index < length => index..index + 1,
        _ => 0..length,
    }
}
