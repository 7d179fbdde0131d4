//! Finding, reading and locking messages.conf.

use std::fs::File;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, thread};

use log::warn;
use nix::fcntl::{Flock, FlockArg};

use crate::input;
use crate::problem::Problem;
use crate::status::messages::Messages;

const USUAL_PATH: &str = "/etc/lcdctl/messages.conf";

fn path() -> PathBuf {
    env::var_os("LCDCTL_MESSAGES").filter(|path| !path.is_empty()).map_or(USUAL_PATH.into(), PathBuf::from)
}

pub fn read() -> Result<Messages, Problem> {
    let bytes = input::file("the messages", &path()).map_err(|problem| Problem::failure(problem.to_string()))?;
    Ok(Messages::parse(&bytes))
}

pub fn read_or_warn() -> Messages {
    read().map(checked).inspect_err(|problem| warn!("{problem}")).unwrap_or_default()
}

/// Logs the mistakes in the messages. None of them keeps the rest from showing.
pub fn checked(messages: Messages) -> Messages {
    messages.mistakes().iter().for_each(|mistake| warn!("{}: {mistake}", path().display()));
    messages
}

/// With a late device both services wait for it. This keeps the boot message from landing second.
pub fn lock_messages(patience: Duration) -> Option<Flock<File>> {
    let began = Instant::now();
    loop {
        match Flock::lock(File::open(path()).ok()?, FlockArg::LockExclusiveNonblock) {
            Err(_) if began.elapsed() < patience => thread::sleep(Duration::from_millis(100)),
            locked => return locked.ok(),
        }
    }
}
