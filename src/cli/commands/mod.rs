//! The commands. Each has a file, whose doc comments are its help.

mod adjust;
mod backlight;
mod bar;
mod batch;
mod big;
mod choose;
mod doctor;
mod follow;
mod glyph;
mod keys;
mod lcdproc;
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

use super::context::Action;
use super::{Cli, Context, Options};
use crate::config::{Config, Target};
use crate::host::{Edit, Idle};
use crate::output;

#[derive(clap::Subcommand)]
pub enum Command {
    #[command(flatten)]
    Screen(ScreenCommand),
    Status(status::Status),
    Follow(follow::Follow),
    Watch(watch::Watch),
    Choose(choose::Choose),
    Adjust(adjust::Adjust),
    Keys(keys::Keys),
    Batch(batch::Batch),
    Lcdproc(lcdproc::Lcdproc),
    /// Keep the lines driven and the screen repaired, until stopped
    Hold,
    #[command(subcommand)]
    Message(message::Message),
    Setup(setup::Setup),
    /// Show which pin of the module goes where
    Wiring,
    Doctor(doctor::Doctor),
    /// Write completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

// These are the commands that a batch takes too. clap would show a doc comment as help.
#[derive(clap::Subcommand)]
pub enum ScreenCommand {
    Print(print::Print),
    Clear(settings::Clear),
    Scroll(scroll::Scroll),
    Bar(bar::Bar),
    Big(big::Big),
    #[command(subcommand)]
    Page(page::Page),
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
    /// Initialise the panel afresh, and forget everything
    Init,
}

impl Command {
    pub(super) fn run(self, options: &Options) -> Result<()> {
        let context = || options.context();
        match self {
            // These are worth reading before there is a panel.
            Self::Status(status) if status.example => status.run(&options.context_for(Target::Simulator)?),
            Self::Screen(ScreenCommand::Glyph(glyph::Glyph::List(list))) if !list.needs_panel() => {
                output::write(list.catalogue(context().ok().as_ref())?)
            }
            Self::Screen(command) => {
                let context = context()?;
                context.perform(command.action(&context)?)
            }
            Self::Status(status) => status.run(&context()?),
            Self::Message(message) => message.run(context),
            Self::Follow(follow) => follow.run(&context()?),
            Self::Watch(watch) => watch.run(&context()?),
            Self::Choose(choose) => choose.run(&context()?),
            Self::Adjust(adjust) => adjust.run(&context()?),
            Self::Batch(batch) => batch.run(context()?),
            Self::Lcdproc(lcdproc) => lcdproc.run(&context()?),
            Self::Keys(keys) => keys.run(&context()?),
            Self::Hold => context()?.run(Edit::starting(|_, _| Ok(Idle(None)))),
            Self::Setup(setup) => setup.run(options.config.as_deref()),
            Self::Wiring if options.simulation().is_some() && context()?.config.path.is_none() => {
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

impl ScreenCommand {
    /// Checks the command against the config, and reads its input. Nothing has touched the panel yet.
    fn action(self, context: &Context) -> Result<Action<'_>> {
        Ok(match self {
            Self::Print(print) => print.edit(context)?.into(),
            Self::Clear(clear) => clear.edit(context)?.into(),
            Self::Scroll(scroll) => scroll.edit(context)?.into(),
            Self::Bar(bar) => bar.edit(context)?.into(),
            Self::Big(big) => big.edit(context)?.into(),
            Self::Page(page) => page.action(context)?,
            Self::Glyph(glyph) => glyph.action(context)?,
            Self::Show(show) => show.action(context)?,
            Self::Read(read) => read.action(context)?,
            Self::Display { state } => settings::display(state).into(),
            Self::Backlight(backlight) => backlight.edit(context)?.into(),
            Self::Contrast { level } => backlight::contrast(context, level)?.into(),
            Self::Cursor(cursor) => cursor.edit(context)?.into(),
            Self::Shift(shift) => shift.edit().into(),
            Self::Home => settings::home().into(),
            Self::Raw(raw) => raw.edit(context)?.into(),
            Self::Init => settings::init().into(),
        })
    }
}
