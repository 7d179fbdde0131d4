//! The command line. Each command has a file, whose doc comments are its help.

mod arguments;
mod bar;
mod big;
mod context;
mod doctor;
mod follow;
mod glyph;
mod output;
mod print;
mod raw;
mod read;
mod scroll;
mod settings;
mod setup;
mod show;
mod viewer;
mod watch;
mod wiring;

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{ArgAction, CommandFactory, Parser};
use log::{Level, LevelFilter};

use self::context::Context;
use crate::config::{Config, Target};
use crate::stop;

/// Drive an HD44780 or SPLC780D1 character LCD over GPIO or I2C
#[derive(Parser)]
#[command(name = "lcdctl", version, max_term_width = 100, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

const AFTER_HELP: &str = "Try it with no panel:  lcdctl --sim print Hello world
Set up a real one:     lcdctl setup, then lcdctl wiring and lcdctl doctor

Exit codes: 0 done or stopped, 1 device or system failure, 2 bad usage, config or input.";

#[derive(clap::Args)]
#[command(next_help_heading = "Options for every command")]
struct Options {
    /// The config [default: $LCDCTL_CONFIG, ~/.config/lcdctl/config.toml, /etc/lcdctl/config.toml]
    #[arg(short, long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Drive a simulated panel, and draw it
    #[arg(long, global = true)]
    sim: bool,
    /// How long to wait for other calls [default: 5s] and, only if given, for the device to appear
    #[arg(long, global = true, value_name = "TIME", value_parser = arguments::time)]
    wait: Option<Duration>,
    /// Say more on stderr; repeat for more still
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
    /// Say nothing on stderr but errors
    #[arg(short, long, global = true, action = ArgAction::Count)]
    quiet: u8,
}

#[derive(clap::Subcommand)]
enum Command {
    Print(print::Print),
    Clear(settings::Clear),
    Scroll(scroll::Scroll),
    Follow(follow::Follow),
    Watch(watch::Watch),
    Bar(bar::Bar),
    Big(big::Big),
    #[command(subcommand)]
    Glyph(glyph::Glyph),
    Show(show::Show),
    Read(read::Read),
    /// Turn the display on or off, keeping its text
    Display {
        state: settings::Switch,
    },
    /// Turn the backlight on or off
    Backlight {
        state: settings::Switch,
    },
    Cursor(settings::Cursor),
    Shift(settings::Shift),
    /// Undo any shift, and move the cursor to the first cell
    Home,
    Raw(raw::Raw),
    /// Initialise the panel afresh and forget everything; the first call since boot does this unasked
    Init,
    /// Keep the lines driven and the screen healed, until stopped
    Hold,
    Setup(setup::Setup),
    /// Show which module pin goes to which pin of the Pi
    Wiring,
    Doctor(doctor::Doctor),
    /// Write completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

pub fn run() -> Result<()> {
    stop::install()?;
    let Cli { command, options } = arguments::parse();
    options.start_log();
    let context = || options.context();
    match command {
        Command::Print(print) => print.run(&context()?),
        Command::Clear(clear) => clear.run(&context()?),
        Command::Scroll(scroll) => scroll.run(&context()?),
        Command::Follow(follow) => follow.run(&context()?),
        Command::Watch(watch) => watch.run(&context()?),
        Command::Bar(bar) => bar.run(&context()?),
        Command::Big(big) => big.run(&context()?),
        Command::Glyph(glyph) => glyph.run(context),
        Command::Show(show) => show.run(&context()?),
        Command::Read(read) => read.run(&context()?),
        Command::Display { state } => settings::display(&context()?, state),
        Command::Backlight { state } => settings::backlight(&context()?, state),
        Command::Cursor(cursor) => cursor.run(&context()?),
        Command::Shift(shift) => shift.run(&context()?),
        Command::Home => settings::home(&context()?),
        Command::Raw(raw) => raw.run(&context()?),
        Command::Init => settings::init(&context()?),
        Command::Hold => settings::hold(&context()?),
        Command::Setup(setup) => setup.run(options.config.as_deref()),
        Command::Wiring if options.sim && context()?.config.path.is_none() => wiring::run(&setup::default_config()?),
        Command::Wiring => wiring::run(&Config::load(options.config.as_deref(), Target::Hardware)?),
        Command::Doctor(doctor) => doctor.run(context()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lcdctl", &mut script);
            output::write(script)
        }
    }
}

impl Options {
    fn context(&self) -> Result<Context> {
        let target = if self.sim { Target::Simulator } else { Target::Hardware };
        Ok(Context { config: Config::load(self.config.as_deref(), target)?, wait: self.wait })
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
            writeln!(line, "lcdctl: {kind}{}", record.args())
        });
        logger.init();
    }
}

#[test]
fn the_command_line_is_consistent() {
    Cli::command().debug_assert();
}
