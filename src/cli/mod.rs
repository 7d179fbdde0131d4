//! The command line: the options that every command takes, and what commands have in common.

mod arguments;
mod commands;
mod context;
mod format;
mod pager;
mod place;
mod question;
mod row;
mod usage;

use std::env;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{ArgAction, Parser};
use log::{Level, LevelFilter};

use self::commands::Command;
use self::context::{Caller, Context};
use crate::config::{self, Config, Target};
use crate::output;
use crate::problem::printable_message;

/// Drive an HD44780 or SPLC780D1 character LCD over GPIO or I2C
#[derive(Parser)]
#[command(name = "lcdctl", bin_name = "lcdctl", version, max_term_width = 100, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

const AFTER_HELP: &str = "Try it with no panel:  lcdctl --sim status
Set up a real one:     lcdctl setup, then lcdctl wiring and lcdctl doctor

Exit codes: 0 done or stopped, 1 device or system failure, 2 bad usage, config or input;
from choose, adjust and keys also 3 cancelled, 4 timed out.";

#[derive(clap::Args)]
#[command(next_help_heading = "Options for every command")]
struct Options {
    /// The config [default: $LCDCTL_CONFIG, ~/.config/lcdctl/config.toml, /etc/lcdctl/config.toml]
    #[arg(short, long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Drive a simulated panel, and draw it; --sim=20x4 sets its size [default: $LCDCTL_SIM]
    #[arg(long, global = true, value_name = "SIZE", num_args = 0..=1, require_equals = true)]
    sim: Option<Option<String>>,
    /// How long to wait for other calls, and for the device to appear [default: while the queue moves]
    #[arg(long, global = true, value_name = "TIME", value_parser = arguments::time)]
    wait: Option<Duration>,
    /// Say more on stderr; repeat for more still
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
    /// Say nothing on stderr but errors
    #[arg(short, long, global = true, action = ArgAction::Count)]
    quiet: u8,
}

impl Cli {
    /// Parses the process's arguments. The error may be a request for help.
    pub fn from_arguments() -> Result<Self, clap::Error> {
        let words: Vec<OsString> = env::args_os().collect();
        let marked = || words.iter().map(arguments::marked);
        Self::try_parse_from(marked()).map_err(|error| match error.kind() {
            // Grouping the commands takes time, so it is left until help is wanted.
            ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
                usage::with_groups().try_get_matches_from(marked()).err().unwrap_or(error)
            }
            _ => usage::improve(error, &words),
        })
    }

    /// Whether the command's output is an answer that a script waits for.
    pub fn asks_a_question(&self) -> bool {
        matches!(self.command, Command::Choose(_) | Command::Adjust(_))
    }

    pub fn run(self) -> Result<()> {
        self.options.start_log();
        self.command.run(&self.options)
    }
}

/// How the simulator has been asked for.
struct Simulation {
    size: Option<String>,
    /// The option or variable that gave the size.
    source: &'static str,
}

impl Options {
    fn simulation(&self) -> Option<Simulation> {
        let variable = env::var_os("LCDCTL_SIM").map(|value| value.to_string_lossy().trim().to_owned());
        let variable = variable.filter(|value| !["", "0"].contains(&value.as_str()));
        match (&self.sim, variable) {
            (Some(Some(size)), _) => Some(Simulation { size: Some(size.clone()), source: "--sim" }),
            (None, None) => None,
            (_, size) => Some(Simulation { size: size.filter(|size| size != "1"), source: "LCDCTL_SIM" }),
        }
    }

    fn context(&self) -> Result<Context> {
        self.context_for(if self.simulation().is_some() { Target::Simulator } else { Target::Hardware })
    }

    fn context_for(&self, target: Target) -> Result<Context> {
        let mut config = Config::load(self.config.as_deref(), target)?;
        if let Some(Simulation { size: Some(size), source }) = self.simulation() {
            let (size, own) =
                (config::size_of(None, &size).map_err(|problem| problem.at(source))?, config.display.geometry);
            if (size.columns, size.rows) != (own.columns, own.rows) {
                config.display.geometry = size;
            }
        }
        Ok(Context { config, wait: self.wait, caller: Caller::Shell })
    }

    fn start_log(&self) {
        let mut logger = env_logger::Builder::new();
        logger.filter_level(LevelFilter::Warn).parse_default_env();
        match (self.quiet, self.verbose) {
            (0, 0) => &mut logger,
            (0, 1) => logger.filter_level(LevelFilter::Info),
            (0, 2) => logger.filter_level(LevelFilter::Debug),
            (0, _) => logger.filter_level(LevelFilter::Trace),
            _ => logger.filter_level(LevelFilter::Error),
        };
        logger.format(|line, record| {
            let kind = if record.level() == Level::Warn { "warning: " } else { "" };
            writeln!(line, "lcdctl: {kind}{}", printable_message(&record.args().to_string()))
        });
        logger.target(env_logger::Target::Pipe(Box::new(output::Log))).init();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Display;
    use crate::screen::Geometry;

    pub fn context(columns: usize, rows: usize) -> Context {
        let display = Display { geometry: Geometry::new(columns, rows), ..Display::default() };
        Context { config: Config::simulated(display), wait: None, caller: Caller::Shell }
    }

    /// One command's options, from words with spaces between them.
    pub fn parsed<T: clap::Args>(words: &str) -> T {
        let words = words.split(' ').map(|word| arguments::marked(&word.into()));
        T::from_arg_matches(&T::augment_args(clap::Command::new("test").no_binary_name(true)).get_matches_from(words))
            .unwrap()
    }

    #[test]
    fn the_command_line_is_consistent() {
        <Cli as clap::CommandFactory>::command().debug_assert();
    }
}
