//! `status`.

mod dashboard;
mod file;
mod keys;
mod pages;
mod readings;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use log::info;

use self::dashboard::Dashboard;
use self::file::StatusFile;
pub use self::file::beside_config;
use self::pages::Pages;
pub use self::readings::Readings;
use crate::cli::Context;
use crate::host::Edit;
use crate::status::{Plan, built_in};
use crate::{output, stop};

/// How long the first frame waits for first readings, when it is the only frame and when it is not.
pub const PATIENCE_ONCE: Duration = Duration::from_secs(2);
const PATIENCE: Duration = Duration::from_millis(300);

/// Show a live dashboard of address, time, load and your own values
#[derive(clap::Args, Default)]
#[command(after_help = "It keeps running, and rotates as `page rotate` does, through other scripts' pages too.

Examples:
  lcdctl --sim status
  lcdctl status --example > ~/.config/lcdctl/status.toml")]
pub struct Status {
    /// The pages and values [default: status.toml beside the config, or else built-in pages]
    file: Option<PathBuf>,
    /// Write the pages once, show the first, and exit; with -v, say how each value came about
    #[arg(long)]
    once: bool,
    /// Print the built-in pages as a commented file
    #[arg(long, conflicts_with_all = ["file", "once"])]
    pub example: bool,
}

impl Status {
    pub fn run(self, context: &Context) -> Result<()> {
        if self.example {
            return output::write(built_in::example(context.geometry()));
        }
        let (file, plan) = StatusFile::open(self.file, &context.config)?;
        context.check_device()?;
        // From here a signal has to unwind, so that it kills the jobs.
        let _deferral = stop::defer();
        if self.once {
            return show_once(context, plan);
        }
        let readings = Readings::start(&plan, PATIENCE, true)?;
        let dashboard = Dashboard::new(context, file, plan, readings);
        context.run(Edit::starting(|scene, call| dashboard.begin(scene, call)))
    }
}

fn show_once(context: &Context, plan: Plan) -> Result<()> {
    // Cron mails any output, so a single run warns only a person at a terminal.
    let readers = Readings::start(&plan, PATIENCE_ONCE, io::stderr().is_terminal())?.readers;
    readers.explain().iter().for_each(|line| info!("{line}"));
    let mut pages = Pages::new(context, plan);
    context.run(Edit::once(|scene, call| {
        pages.open(scene, call, readers.values())?;
        pages.show_first(scene, call.now)?;
        pages.close(scene, call)
    }))
}
