//! Fitting lines of text to the screen.

use std::ops::Range;

use super::wrap::wrap;
use super::{Alphabet, Text, direction, line, trim_end};
use crate::problem::{Problem, quoted};
use crate::screen::{Geometry, Patch, Pen, Position, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Align {
    #[default]
    Left,
    #[value(alias = "centre")]
    Center,
    Right,
}

impl Align {
    /// How many of `spare` cells go before the text. An odd one goes to the right.
    pub fn indent(self, spare: usize) -> usize {
        match self {
            Self::Left => 0,
            Self::Center => spare / 2,
            Self::Right => spare,
        }
    }
}

/// How much of its area a text replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// It replaces every row, filled or not.
    AllRows,
    /// It replaces the rows that it fills.
    FilledRows,
    /// It replaces its columns of the rows that it fills.
    Columns,
    /// It replaces only the cells of its own characters.
    Cells,
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub field: Field,
    pub align: Align,
    pub wrap: bool,
    /// Runs of spaces are shortened in a line that is too long.
    pub squeeze: bool,
    /// If there are too many rows, the last are shown rather than the first.
    pub keep_last: bool,
}

/// What a screen could not show of a text.
#[derive(Debug, Default)]
pub struct Shortfall {
    /// The room that the text did not fit, as columns and rows.
    pub cut: Option<(usize, usize)>,
    pub inexact: Option<String>,
    pub without_slot: Vec<char>,
}

impl Shortfall {
    /// Returns the worst loss, as the refusal that `--strict` gives.
    pub fn problem(&self) -> Option<Problem> {
        let (message, hint) = if let Some((columns, rows)) = self.cut {
            let plural = if rows == 1 { "" } else { "s" };
            let message = format!("the text does not fit {rows} row{plural} of {columns} columns");
            (message, "shorten it, or try `lcdctl print --wrap` or `lcdctl scroll`")
        } else if let Some(character) = &self.inexact {
            let message = format!("neither the ROM nor the built-in glyphs have {}", quoted(character));
            (message, "draw it under [characters] in the config")
        } else if !self.without_slot.is_empty() {
            let message = format!("no glyph slot is free for {}", quoted(&String::from_iter(&self.without_slot)));
            (message, "use fewer special characters at once, or free pinned slots with `lcdctl glyph unload`")
        } else {
            return None;
        };
        Some(Problem::refusal(message).hint(hint))
    }
}

impl Layout {
    /// Makes a layout that fills whole rows from the left.
    pub fn rows(geometry: Geometry, rows: Range<usize>) -> Self {
        Self {
            rows,
            columns: 0..geometry.columns,
            field: Field::AllRows,
            align: Align::Left,
            wrap: false,
            squeeze: false,
            keep_last: false,
        }
    }

    /// Returns its numbers of columns and rows.
    pub fn room(&self) -> (usize, usize) {
        (self.columns.len(), self.rows.len())
    }

    /// The patch that shows a text, and what it loses. `lacking` tells which characters of a patch would get no slot.
    pub fn fit(
        &self,
        text: &Text,
        alphabet: &Alphabet,
        geometry: Geometry,
        lacking: impl Fn(&Patch) -> Vec<char>,
    ) -> (Patch, Shortfall) {
        let (mut patch, cut) = self.patch(text, geometry);
        let without_slot = lacking(&patch);
        if !without_slot.is_empty() {
            let plainer = text.without(&without_slot, alphabet, |other| lacking(&self.patch(other, geometry).0));
            patch = self.patch(&plainer, geometry).0;
        }
        (patch, Shortfall { cut: cut.then(|| self.room()), inexact: text.inexact.clone(), without_slot })
    }

    /// Does what [`Self::fit`] does, for the place where a pen writes.
    pub fn fit_for(&self, pen: &Pen, text: &Text, alphabet: &Alphabet) -> (Patch, Shortfall) {
        self.fit(text, alphabet, pen.geometry(), |patch| pen.lacking(patch))
    }

    /// The second result says whether anything but blanks was cut.
    fn patch(&self, text: &Text, geometry: Geometry) -> (Patch, bool) {
        let ((rows, cut), width) = (self.visible_rows(text), self.columns.len());
        let emptied = match self.field {
            Field::AllRows => self.rows.clone(),
            Field::FilledRows => self.rows.start..self.rows.start + rows.len(),
            Field::Columns | Field::Cells => 0..0,
        };
        let mut patch = Patch { rows: emptied, cells: Vec::new() };
        for (row, symbols) in self.rows.clone().zip(rows) {
            let column = self.columns.start;
            if self.field == Field::Columns {
                patch.place(geometry, Position { row, column }, vec![Symbol::SPACE; width]);
            }
            let column = column + self.align.indent(width - symbols.len());
            patch.place(geometry, Position { row, column }, symbols);
        }
        (patch, cut)
    }

    fn visible_rows(&self, text: &Text) -> (Vec<Vec<Symbol>>, bool) {
        let width = self.columns.len();
        if self.wrap {
            // What is spelled out may take further rows, as long as there are any.
            let lines = text.lines.iter().map(|pieces| line::in_full(pieces));
            let lines = lines.map(|line| if self.squeeze { line::squeezed(line, width) } else { line });
            if let (rows, false) = self.cut_to_room(lines, text.is_ordered) {
                return (rows, false);
            }
        }
        self.cut_to_room(text.lines.iter().map(|pieces| line::fit(pieces, width, self.squeeze)), text.is_ordered)
    }

    /// Lines are broken and cut in reading order, so that one that runs from the right keeps its beginning.
    fn cut_to_room(&self, lines: impl Iterator<Item = Vec<Symbol>>, is_ordered: bool) -> (Vec<Vec<Symbol>>, bool) {
        let (width, height) = self.room();
        let (mut rows, mut cut) = (Vec::new(), false);
        for line in lines {
            let begins_at_right = direction::begins_at_right(&line);
            for row in if self.wrap { wrap(&line, width) } else { vec![line.as_slice()] } {
                let has_room = rows.len() < height;
                cut |= trim_end(row).len() > if has_room { width } else { 0 };
                if has_room || self.keep_last {
                    let row = &row[..row.len().min(width)];
                    rows.push(if is_ordered { row.to_vec() } else { direction::from_left(row, begins_at_right) });
                }
            }
        }
        rows.drain(..rows.len().saturating_sub(height));
        (rows, cut)
    }
}
