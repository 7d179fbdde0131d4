//! `bar`.

use crate::cli::place::OnPageOrNotice;
use crate::cli::row::RowOptions;
use crate::cli::{Context, arguments};
use crate::host::Edit;
use crate::problem::Problem;
use crate::text::Text;
use crate::text::bar::{self, Percent};

/// Draw a bar across a row, exact to one column of dots
#[derive(clap::Args)]
#[command(after_help = r#"Example:
  lcdctl bar --row 2 --label "CPU " 42%"#)]
pub struct Bar {
    /// From 0 to 100: 42, 42.5, 42,5 or 42%. A value beyond either end is drawn as that end
    #[arg(value_parser = arguments::signed::<Percent>)]
    percent: Percent,
    #[command(flatten)]
    row: RowOptions,
    #[command(flatten)]
    on: OnPageOrNotice,
}

impl Bar {
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let alphabet = context.alphabet();
        let field = self.row.field(context, "bar", |label| Ok(Text::plain(label, alphabet)))?;
        let bar = bar::symbols(self.percent, field.room(), context.geometry().font, alphabet);
        Ok(self.on.destination()?.write(move |_| Ok(field.patch(bar))))
    }
}
