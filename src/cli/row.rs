//! The options that say which part of a row a bar or a marquee has, and what stands before it.

use std::ops::Range;

use super::Context;
use super::arguments::{self, Word};
use crate::problem::Problem;
use crate::screen::{Geometry, Patch, Slots, Symbol};
use crate::text::{Alphabet, Text};

#[derive(clap::Args, Clone, PartialEq)]
pub struct RowOptions {
    /// The row
    #[arg(long, value_name = "N", default_value_t = 1)]
    row: usize,
    /// Start at this column, and leave the cells before it alone
    #[arg(long, alias = "column", value_name = "N")]
    col: Option<usize>,
    /// Use this many cells, the label's included [default: the rest of the row]
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    width: Option<usize>,
    /// Text that stands still at the left
    #[arg(long, value_name = "TEXT")]
    label: Option<Word>,
}

/// A field that begins with a label, and has room after it.
pub struct RowField {
    geometry: Geometry,
    pub row: usize,
    columns: Range<usize>,
    label: Vec<Symbol>,
}

impl RowOptions {
    /// The row and its columns, if the panel has them.
    pub fn columns(&self, geometry: Geometry) -> Result<(usize, Range<usize>), Problem> {
        Ok((geometry.row(self.row)?, geometry.field(self.col, self.width)?))
    }

    /// `spell` makes text of the label's lines, and `what` names the thing that follows it.
    pub fn field(
        &self,
        context: &Context,
        what: &str,
        spell: impl FnOnce(&[String]) -> Result<Text, Problem>,
    ) -> Result<RowField, Problem> {
        let geometry = context.geometry();
        let (row, columns) = self.columns(geometry)?;
        let label =
            spell(&self.label.iter().flat_map(Word::lines).collect::<Vec<_>>())?.joined_within(columns.len() / 2);
        if label.len() >= columns.len() {
            let whose = if columns.len() == geometry.columns { "panel" } else { "field" };
            return Err(Problem::refusal(format!("the label leaves no room for the {what}"))
                .hint(format!("keep it shorter than the {whose}'s {} columns", columns.len())));
        }
        Ok(RowField { geometry, row, columns, label })
    }
}

impl RowField {
    /// The cells after the label.
    pub fn room(&self) -> usize {
        self.columns.len() - self.label.len()
    }

    /// A text as it will pass through the room, with the glyph slots that the label leaves.
    pub fn passing(&self, text: &Text, slots: &Slots, alphabet: &Alphabet) -> Vec<Symbol> {
        text.for_marquee(self.room(), &self.label, slots.unpinned(), alphabet).joined()
    }

    /// The whole field: the label, then as many of `symbols` as fit.
    pub fn patch(&self, symbols: impl IntoIterator<Item = Symbol>) -> Patch {
        Patch::field(self.geometry, self.row, self.columns.clone(), self.label.iter().copied().chain(symbols))
    }
}
