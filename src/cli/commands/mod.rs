//! The commands. Each has a file, whose doc comments are its help.

mod backlight;
mod bar;
mod big;
mod choose;
mod doctor;
mod follow;
mod glyph;
mod keys;
mod message;
mod page;
mod print;
mod raw;
mod read;
mod scroll;
mod settings;
mod setup;
mod show;
mod status;
mod watch;
mod wiring;

use anyhow::Result;
use clap::CommandFactory;

use super::{Cli, Options, output};
use crate::config::{Config, Target};

#[derive(clap::Subcommand)]
pub enum Command {
    Status(status::Status),
    Print(print::Print),
    Clear(settings::Clear),
    Scroll(scroll::Scroll),
    Follow(follow::Follow),
    Watch(watch::Watch),
    Bar(bar::Bar),
    Big(big::Big),
    #[command(subcommand)]
    Page(page::Page),
    Choose(choose::Choose),
    Keys(keys::Keys),
    #[command(subcommand)]
    Glyph(glyph::Glyph),
    Show(show::Show),
    Read(read::Read),
    /// Turn the display on or off, keeping its text
    Display {
        state: settings::Switch,
    },
    Backlight(backlight::Backlight),
    /// Set the contrast of an ST7032 panel
    Contrast {
        /// From 0% to 100%
        #[arg(value_parser = crate::screen::percent)]
        level: u8,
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
    #[command(subcommand)]
    Message(message::Message),
    Setup(setup::Setup),
    /// Show which module pin goes to which pin of the Pi
    Wiring,
    Doctor(doctor::Doctor),
    /// Write completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(super) fn run(self, options: &Options) -> Result<()> {
        let context = || options.context();
        match self {
            // It is worth reading before there is a panel.
            Self::Status(status) if status.example => status.run(&options.context_for(Target::Simulator)?),
            Self::Status(status) => status.run(&context()?),
            Self::Message(message) => message.run(context),
            Self::Print(print) => print.run(&context()?),
            Self::Clear(clear) => clear.run(&context()?),
            Self::Scroll(scroll) => scroll.run(&context()?),
            Self::Follow(follow) => follow.run(&context()?),
            Self::Watch(watch) => watch.run(&context()?),
            Self::Bar(bar) => bar.run(&context()?),
            Self::Big(big) => big.run(&context()?),
            Self::Choose(choose) => choose.run(&context()?),
            Self::Keys(keys) => keys.run(&context()?),
            Self::Glyph(glyph) => glyph.run(context),
            Self::Show(show) => show.run(&context()?),
            Self::Read(read) => read.run(&context()?),
            Self::Display { state } => settings::display(&context()?, state),
            Self::Backlight(backlight) => backlight.run(&context()?),
            Self::Contrast { level } => backlight::contrast(&context()?, level),
            Self::Page(page) => page.run(&context()?),
            Self::Cursor(cursor) => cursor.run(&context()?),
            Self::Shift(shift) => shift.run(&context()?),
            Self::Home => settings::home(&context()?),
            Self::Raw(raw) => raw.run(&context()?),
            Self::Init => settings::init(&context()?),
            Self::Hold => settings::hold(&context()?),
            Self::Setup(setup) => setup.run(options.config.as_deref()),
            Self::Wiring if options.sim.is_some() && context()?.config.path.is_none() => {
                wiring::run(&setup::default_config()?)
            }
            Self::Wiring => wiring::run(&Config::load(options.config.as_deref(), Target::Hardware)?),
            Self::Doctor(doctor) => doctor.run(context()),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "lcdctl", &mut script);
                output::write(script)
            }
        }
    }
}
