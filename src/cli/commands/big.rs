//! `big`.

use crate::cli::arguments::{self, Word};
use crate::cli::place::OnPageOrNotice;
use crate::cli::{Context, format};
use crate::host::Edit;
use crate::problem::Problem;
use crate::text::big::{self, Height};
use crate::text::{Align, Field, Layout};

/// Show digits two rows tall, or four on a four-row panel
#[derive(clap::Args)]
#[command(after_help = r#"Example:
  lcdctl big --align center "$(date +%H:%M)""#)]
pub struct Big {
    /// The text, whose letters stay at normal size; none, or `-`, reads standard input
    text: Option<Word>,
    /// The top row; other rows are then left alone
    #[arg(long, value_name = "N")]
    row: Option<usize>,
    /// The height; other rows are then left alone [default: 4 where there is room, else 2]
    #[arg(long, value_name = "N")]
    rows: Option<Height>,
    /// Start at this column, and leave the cells before it alone
    #[arg(long, alias = "column", value_name = "N")]
    col: Option<usize>,
    /// Use this many cells of each row [default: the rest of the row]
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    width: Option<usize>,
    /// Where the digits go in their rows
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    align: Align,
    /// Refuse digits that do not fit
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    on: OnPageOrNotice,
}

impl Big {
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let (geometry, alphabet) = (context.geometry(), context.alphabet());
        let top = geometry.row(self.row.unwrap_or(1))?;
        let height = self.rows.unwrap_or(if geometry.rows - top >= 4 { Height::Four } else { Height::Two });
        let bottom = top + height as usize;
        if bottom > geometry.rows {
            let message = format!("big digits need rows {} to {bottom}, and this panel is {geometry}", top + 1);
            return Err(Problem::refusal(message).hint("use --rows 2, a --row nearer the top, or `lcdctl print`"));
        }
        let (columns, to) = (geometry.field(self.col, self.width)?, self.on.destination()?);
        let typed = arguments::lines(self.text.as_slice(), context.caller)?.lines.join(" ");
        let text = big::text(&typed, height, columns.len(), alphabet);
        let is_placed = self.row.is_some() || self.rows.is_some() || self.col.is_some() || self.width.is_some();
        let rows = if is_placed { top..bottom } else { geometry.all_rows() };
        let field = if columns.len() == geometry.columns { Field::AllRows } else { Field::Columns };
        let layout = Layout { align: self.align, columns, field, ..Layout::rows(geometry, rows) };
        Ok(to.write(move |pen| {
            let (patch, shortfall) = layout.fit_for(pen, &text, alphabet);
            format::mention(&format::judge(shortfall, self.strict)?);
            Ok(patch)
        }))
    }
}
