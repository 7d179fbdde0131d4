//! `print`.

use crate::cli::Context;
use crate::cli::arguments::{self, Word};
use crate::cli::format::{self, Format};
use crate::cli::place::OnPageOrNotice;
use crate::host::Edit;
use crate::problem::Problem;

/// Show text: each argument, or each line of input, on a row
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  lcdctl print "Hello" "world"
  date +%H:%M | lcdctl print --row 1 --align center
  lcdctl print --row 2 --col 10 --width 7 --align right -5.5°C
  lcdctl print -e '\g{heart} 72 bpm'
  lcdctl print --for 5s "Someone is at" "the door"
  lcdctl print --page net eth0 192.168.1.20"#)]
pub struct Print {
    /// The rows' text; none, or `-`, reads standard input
    text: Vec<Word>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    on: OnPageOrNotice,
}

impl Print {
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let (layout, to) = (self.format.layout(context.geometry())?, self.on.destination()?);
        let lines = arguments::lines(&self.text, context.caller)?;
        Ok(to.write(move |pen| {
            let (patch, shortfall) = self.format.fit(&lines, &layout, context.alphabet(), pen)?;
            format::mention(&shortfall);
            Ok(patch)
        }))
    }
}
