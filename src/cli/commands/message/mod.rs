//! `message`: what the systemd units show.

mod file;
mod page;
mod plain;

use std::thread;
use std::time::Duration;

use anyhow::Result;

use self::file::{checked, lock_messages, read, read_or_warn};
use self::page::LivePage;
use super::status::Status;
use crate::cli::Context;
use crate::host::Edit;
use crate::output;
use crate::screen::{Place, Scene};
use crate::status::messages::Messages;
use crate::stop::Halt;

/// How long to wait for the device, which may appear late in a boot.
const BOOT_WAIT: Duration = Duration::from_secs(30);
const SHUTDOWN_WAIT: Duration = Duration::from_secs(1);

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
                show_once(&checked(read()?), "boot", || waiting(BOOT_WAIT), |_| {})
            }
            Self::Status => {
                drop(lock_messages(BOOT_WAIT));
                keep_status(|| waiting(BOOT_WAIT))
            }
            Self::Reboot => show_once(&read_or_warn(), "reboot", || waiting(SHUTDOWN_WAIT), Scene::make_way),
            Self::Poweroff => show_once(&read_or_warn(), "poweroff", || waiting(SHUTDOWN_WAIT), Scene::make_way),
            Self::Text { key } => output::write(LivePage::start(read()?.page(&key)?)?.text() + "\n"),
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
    let page = LivePage::start(messages.page_for(key, context.geometry())?)?;
    context.run(Edit::once(|scene, call| {
        prepare(scene);
        page.write(&context, &mut scene.first_pen(&Place::main(), call)?);
        Ok(())
    }))
}

/// Only a signal or an error ends this. Once it is replaced, it comes back when no other command rotates.
fn keep_status(context: impl Fn() -> Result<Context>) -> Result<()> {
    loop {
        let current = context()?;
        match if plain::has_dashboard(&current) { Status::default().run(&current) } else { plain::run(&current) } {
            Err(error) if matches!(Halt::of(&error), Some(Halt::Replaced | Halt::OtherConfig)) => {
                await_end_of_rotation(&context)?;
            }
            outcome => outcome?,
        }
    }
}

/// The config is read for each look, because a change to it may be what ended the status.
fn await_end_of_rotation(context: impl Fn() -> Result<Context>) -> Result<()> {
    loop {
        thread::sleep(read().unwrap_or_default().return_after());
        let context = context()?;
        let mut panel = context.panel()?;
        panel.look()?;
        if !plain::is_rotating(panel.scene()) {
            return Ok(());
        }
    }
}
