//! `status`.

mod file;
mod pages;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use log::{Level, info, log, warn};
use nix::poll::{PollFd, PollFlags};

use self::file::StatusFile;
pub use self::file::beside_config;
use self::pages::Pages;
use crate::buttons::Gestures;
use crate::cli::Context;
use crate::cli::pager::Pager;
use crate::host::{Activity, Edit, Events, Listening, Next};
use crate::problem::Problem;
use crate::screen::{Call, Moment, Role, Scene};
use crate::status::{Failure, Plan, Readers, built_in};
use crate::stop::{self, Halt};
use crate::{clock, output};

/// How long the first frame waits for first readings: with `--once`, and without.
const PATIENCE_ONCE: Duration = Duration::from_secs(2);
const PATIENCE: Duration = Duration::from_millis(300);
/// How long a reading waits for others that are under way, so that one frame carries them all.
const GATHER: Duration = Duration::from_millis(50);

/// Show a live dashboard of address, time, load and your own values
#[derive(clap::Args, Default)]
#[command(after_help = "It keeps running, and rotates as `page rotate` does, through other scripts' pages too.

Examples:
  lcdctl --sim status
  lcdctl status --example > ~/.config/lcdctl/status.toml")]
pub struct Status {
    /// The pages and values [default: status.toml beside the config, or else built-in pages]
    file: Option<PathBuf>,
    /// Write the pages once, put the first up, and exit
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
        let mut readers = Readers::new(&plan, clock::now())?;
        first_readings(&mut readers, self.once)?;
        let mut pages = Pages::new(context, plan);
        if self.once {
            return context.run(Edit::once(|scene, call| pages.write_once(scene, call, &readers)));
        }
        context.run(Edit::starting(|scene, call| {
            let mut pager = Pager::default();
            pages.open(scene, call, &readers)?;
            pages.plan().direct(&mut pager.rotation);
            pager.begin(scene, call.now);
            Ok(Dashboard { context, file, edited: None, readers, pages, pager, first_undrawn: None })
        }))
    }
}

fn first_readings(readers: &mut Readers, is_once: bool) -> Result<()> {
    let deadline = clock::now() + if is_once { PATIENCE_ONCE } else { PATIENCE };
    // Cron mails any output, so a single run warns only a person at a terminal.
    let is_heard = !is_once || io::stderr().is_terminal();
    loop {
        readers.advance(clock::now(), |failure| report(&failure, is_heard));
        if readers.are_all_in() || deadline <= clock::now() {
            return Ok(());
        }
        clock::sleep(Moment::earliest([readers.next_due(), Some(deadline)]), watched(readers))?;
    }
}

fn watched(readers: &Readers) -> Vec<PollFd<'_>> {
    readers.fds().into_iter().map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect()
}

/// A machine with no sensor or no network is nobody's mistake.
fn report(failure: &Failure, is_heard: bool) {
    log!(if is_heard && !failure.is_built_in { Level::Warn } else { Level::Info }, "{}", failure.message);
}

struct Dashboard<'a> {
    context: &'a Context,
    file: StatusFile,
    /// What the file says since an edit, until the next frame adopts it.
    edited: Option<Plan>,
    readers: Readers,
    pages: Pages<'a>,
    pager: Pager,
    /// When the oldest reading came in that has not been drawn.
    first_undrawn: Option<Moment>,
}

impl Activity for Dashboard<'_> {
    fn role(&self) -> Option<Role> {
        Some(Role::Rotation)
    }

    fn listening(&self) -> Option<Listening> {
        Some(Listening::optional(Gestures::default()))
    }

    fn watched(&self) -> Vec<PollFd<'_>> {
        watched(&self.readers)
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        let (scene, now) = (events.scene, events.call.now);
        match self.file.edited(&self.context.config) {
            Some(Ok(plan)) => self.edited = Some(plan),
            Some(Err(problem)) => keep_old_pages(problem),
            None => {}
        }
        if self.pages.are_all_taken(scene, events.call.owner) {
            info!("newer calls have taken every page");
            bail!(Halt::Replaced);
        }
        if self.readers.advance(now, |failure| report(&failure, true)) {
            self.first_undrawn.get_or_insert(now);
        }
        let gathered = self.first_undrawn.map(|first| if self.readers.are_at_rest() { first } else { first + GATHER });
        let has_readings = self.first_undrawn.take_if(|_| gathered.is_some_and(|gathered| gathered <= now)).is_some();
        events.presses.iter().for_each(|&press| self.pager.press(press));

        let wait = Moment::earliest([self.file.next_look(), self.readers.next_due(), self.first_undrawn.and(gathered)]);
        let own = if self.edited.is_some() { Next::Frame } else { Next::Wait(wait) };
        Ok(own.or(self.pages.poll(scene, &self.readers, has_readings, now)).or(self.pager.poll(scene, now)))
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        if let Some(plan) = self.edited.take() {
            self.pages.adopt(scene, call, plan, &mut self.readers).unwrap_or_else(keep_old_pages);
            self.pages.plan().direct(&mut self.pager.rotation);
        }
        self.pages.frame(scene, call, &self.readers)?;
        self.pager.frame(scene, call.now);
        Ok(())
    }
}

fn keep_old_pages(problem: Problem) {
    warn!("the old pages stay: {}", Problem::explain(&problem.into()));
}
