//! `message`: what the systemd units show.

use std::fs::File;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::Result;
use log::warn;
use nix::fcntl::{Flock, FlockArg};

use super::status::{self, Status};
use crate::cli::Context;
use crate::host::{Activity, Edit, Events, Next};
use crate::problem::Problem;
use crate::screen::{Call, Moment, Page, PageName, Pen, Place, Registers, Role, Scene};
use crate::status::messages::{self, Messages};
use crate::stop::Halt;
use crate::text::{Layout, Text, decode};
use crate::{input, output};

const USUAL_PATH: &str = "/etc/lcdctl/messages.conf";
/// How long to wait for the device, which may appear late in a boot.
const BOOT_WAIT: Duration = Duration::from_secs(30);
const SHUTDOWN_WAIT: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_secs(5);

/// Show the boot, status and shutdown messages
#[derive(clap::Subcommand)]
#[command(after_help = "They come from /etc/lcdctl/messages.conf, or the file that $LCDCTL_MESSAGES names.")]
pub enum Message {
    /// Show the boot message
    Boot,
    /// Keep the status message current or, with a status.toml beside the config, run `lcdctl status`
    Status,
    /// Show the last message before a reboot, lit and over everything
    Reboot,
    /// Show the last message before power-off, lit and over everything
    Poweroff,
    /// Print a message with its host name and address filled in, and leave the panel alone
    Text { key: String },
}

impl Message {
    pub fn run(self, context: impl Fn() -> Result<Context>) -> Result<()> {
        let waiting = |wait| context().map(|context| Context { wait: context.wait.or(Some(wait)), ..context });
        match self {
            Self::Boot => {
                let _first = lock_messages(Duration::ZERO);
                show_once(&read()?, "boot", || waiting(BOOT_WAIT), |_| {})
            }
            Self::Status => {
                drop(lock_messages(BOOT_WAIT));
                keep_status(|| waiting(BOOT_WAIT))
            }
            Self::Reboot => show_once(&read_or_warn(), "reboot", || waiting(SHUTDOWN_WAIT), Scene::make_way),
            Self::Poweroff => show_once(&read_or_warn(), "poweroff", || waiting(SHUTDOWN_WAIT), Scene::make_way),
            Self::Text { key } => output::write(read()?.text(&key) + "\n"),
        }
    }
}

fn path() -> PathBuf {
    env::var_os("LCDCTL_MESSAGES").filter(|path| !path.is_empty()).map_or(USUAL_PATH.into(), PathBuf::from)
}

fn read() -> Result<Messages, Problem> {
    let bytes = input::file("the messages", &path()).map_err(|problem| Problem::failure(problem.to_string()))?;
    Ok(Messages::parse(&bytes))
}

fn read_or_warn() -> Messages {
    read().inspect_err(|problem| warn!("{problem}")).unwrap_or_default()
}

/// With a late device both services wait for it. This keeps the boot message from landing second.
fn lock_messages(patience: Duration) -> Option<Flock<File>> {
    let began = Instant::now();
    loop {
        match Flock::lock(File::open(path()).ok()?, FlockArg::LockExclusiveNonblock) {
            Err(_) if began.elapsed() < patience => thread::sleep(Duration::from_millis(100)),
            locked => return locked.ok(),
        }
    }
}

fn show_once(
    messages: &Messages,
    key: &str,
    context: impl FnOnce() -> Result<Context>,
    prepare: fn(&mut Scene),
) -> Result<()> {
    if messages.template(key).is_empty() {
        return Ok(());
    }
    let context = context()?;
    // The wait for the device comes first, as the address may have come by its end.
    context.check_device()?;
    let text = messages.text_for(key, context.geometry());
    context.run(Edit::once(|scene, call| {
        prepare(scene);
        write(&context, &mut scene.first_pen(&Place::main(), call)?, &text);
        Ok(())
    }))
}

fn write(context: &Context, pen: &mut Pen, text: &str) {
    let (geometry, alphabet) = (context.geometry(), context.alphabet());
    let layout = Layout { wrap: messages::is_narrow(geometry), ..Layout::rows(geometry, geometry.all_rows()) };
    let (patch, _) = layout.fit_for(pen, &Text::plain(&decode::lines(text.as_bytes(), false), alphabet), alphabet);
    pen.write(&patch);
}

/// Only a signal or an error ends it. Once it is replaced, it comes back when no other command rotates.
fn keep_status(context: impl Fn() -> Result<Context>) -> Result<()> {
    loop {
        let current = context()?;
        match if has_dashboard(&current) { Status::default().run(&current) } else { keep_plain_status(&current) } {
            Err(error) if matches!(Halt::of(&error), Some(Halt::Replaced | Halt::OtherConfig)) => loop {
                thread::sleep(read().unwrap_or_default().return_after());
                let context = context()?;
                let mut panel = context.panel()?;
                panel.look()?;
                if !is_rotating(panel.scene()) {
                    break;
                }
            },
            outcome => outcome?,
        }
    }
}

fn has_dashboard(context: &Context) -> bool {
    status::beside_config(&context.config).is_some_and(|path| path.exists())
}

fn is_rotating(scene: &Scene) -> bool {
    scene.roles.holders(&Role::Rotation).next().is_some()
}

fn keep_plain_status(context: &Context) -> Result<()> {
    let messages = read_or_warn();
    context.check_device()?;
    let text = messages.text_for("status", context.geometry());
    context.run(Edit::starting(|scene, call| {
        write(context, &mut scene.first_pen(&Place::main(), call)?, &text);
        Ok(PlainStatus { context, messages, text, seen: sight(scene), is_showing: true, due: call.now + REFRESH })
    }))
}

/// All that tells one screen from another.
fn sight(scene: &Scene) -> (Option<Page>, Registers) {
    (scene.find(scene.up()).cloned(), scene.registers)
}

/// Keeps the message `status` on `main`, until there is a dashboard. It takes no role, so that any
/// command can have the panel, a rotation too. It takes the panel back once that has stood still.
struct PlainStatus<'a> {
    context: &'a Context,
    messages: Messages,
    text: String,
    seen: (Option<Page>, Registers),
    is_showing: bool,
    due: Moment,
}

impl Activity for PlainStatus<'_> {
    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        if events.call.now < self.due {
            return Ok(Next::Wait(Some(self.due)));
        }
        if has_dashboard(self.context) {
            return Ok(Next::Done);
        }
        if let Ok(messages) = read() {
            self.messages = messages;
        }
        self.text = self.messages.text_for("status", self.context.geometry());
        Ok(Next::Frame)
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        let is_still = self.seen == sight(scene);
        if is_still && !self.is_showing && !is_rotating(scene) {
            scene.choose(&PageName::main(), call.now)?;
            self.is_showing = true;
        }
        self.is_showing &= is_still;
        if self.is_showing {
            write(self.context, &mut scene.pen(&Place::main(), call)?, &self.text);
        }
        self.seen = sight(scene);
        self.due = call.now + if self.is_showing { REFRESH } else { self.messages.return_after() };
        Ok(())
    }
}
