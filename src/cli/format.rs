//! The options that lay text out, which `print` and `watch` share.

use log::info;

use super::arguments::{self, Lines};
use crate::output;
use crate::problem::Problem;
use crate::screen::{Geometry, Patch, Pen, Slots};
use crate::text::{Align, Alphabet, Field, Layout, Shortfall, Text};

#[derive(clap::Args)]
pub struct Format {
    /// Start at this row, and replace only the rows that the text fills [default: the whole screen]
    #[arg(long, value_name = "N")]
    row: Option<usize>,
    /// Start at this column, and change only the cells written
    #[arg(long, alias = "column", value_name = "N")]
    col: Option<usize>,
    /// Pad or cut the text to a field of this many cells
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    width: Option<usize>,
    /// Where the text goes in its row or field
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    align: Align,
    /// Continue long lines on the next row, breaking between words
    #[arg(long)]
    wrap: bool,
    /// Shorten runs of spaces, as far as a line needs to fit
    #[arg(long)]
    squeeze: bool,
    /// Understand \n, \t, \\, \xNN (a character code) and \g{NAME} (a glyph)
    #[arg(short, long)]
    escapes: bool,
    /// Refuse text that does not fit or cannot be shown exactly
    #[arg(long)]
    strict: bool,
}

pub fn text(lines: &[String], escapes: bool, alphabet: &Alphabet, slots: &Slots) -> Result<Text, Problem> {
    if escapes { Text::escaped(lines, alphabet, slots) } else { Ok(Text::plain(lines, alphabet)) }
}

/// With `strict`, refuses a text that was not shown whole and exactly.
pub fn judge(shortfall: Shortfall, strict: bool) -> Result<Shortfall, Problem> {
    shortfall.problem().filter(|_| strict).map_or(Ok(shortfall), Err)
}

/// Says what a text lost.
pub fn mention(shortfall: &Shortfall) {
    match shortfall.problem() {
        Some(problem) if shortfall.cut.is_some() => output::remark(format_args!("{problem}, and is cut")),
        Some(problem) => info!("{problem}"),
        None => {}
    }
}

impl Format {
    pub fn layout(&self, geometry: Geometry) -> Result<Layout, Problem> {
        let (row, column) = (geometry.row(self.row.unwrap_or(1))?, geometry.column(self.col.unwrap_or(1))?);
        let field = match (self.width, self.col, self.row) {
            (Some(_), ..) => Field::Columns,
            (_, Some(_), _) => Field::Cells,
            (.., Some(_)) => Field::FilledRows,
            _ => Field::AllRows,
        };
        let width = self.width.unwrap_or(usize::MAX).min(geometry.columns - column);
        Ok(Layout {
            rows: row..geometry.rows,
            columns: column..column + width,
            field,
            align: self.align,
            wrap: self.wrap,
            squeeze: self.squeeze,
            keep_last: false,
        })
    }

    /// The patch that shows some lines where a pen writes, and what it loses.
    pub fn fit(
        &self,
        lines: &Lines,
        layout: &Layout,
        alphabet: &Alphabet,
        pen: &Pen,
    ) -> Result<(Patch, Shortfall), Problem> {
        let text = text(&lines.lines, self.escapes, alphabet, pen.slots())?;
        let (patch, mut shortfall) = layout.fit_for(pen, &text, alphabet);
        shortfall.cut = shortfall.cut.or(lines.cut.then(|| layout.room()));
        Ok((patch, judge(shortfall, self.strict)?))
    }
}
