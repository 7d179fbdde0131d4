//! Finding the status file, and noticing edits to it.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::config::{self, Config};
use crate::problem::Problem;
use crate::screen::Moment;
use crate::status::Plan;
use crate::{clock, input};

const LOOK_EVERY: Duration = Duration::from_secs(2);

/// Where the status file is, unless one is named.
pub fn beside_config(config: &Config) -> Option<PathBuf> {
    Some(config.path.clone().or_else(config::user_path)?.with_file_name("status.toml"))
}

/// Any edit changes one of these.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    inode: u64,
    length: u64,
    changed: (i64, i64),
}

/// `None` for a file that is missing, or that cannot be read twice.
fn stamp(path: &Path) -> Option<Stamp> {
    let found = path.metadata().ok().filter(|found| found.is_file())?;
    Some(Stamp { inode: found.ino(), length: found.len(), changed: (found.ctime(), found.ctime_nsec()) })
}

fn read(path: &Path, config: &Config) -> Result<Plan, Problem> {
    Plan::parse(&input::file("the status file", path)?, path, config)
}

pub struct StatusFile {
    path: Option<PathBuf>,
    stamp: Option<Stamp>,
    next_look: Moment,
}

impl StatusFile {
    pub fn open(named: Option<PathBuf>, config: &Config) -> Result<(Self, Plan), Problem> {
        let is_named = named.is_some();
        let path = named.or_else(|| beside_config(config));
        let stamp = path.as_deref().and_then(stamp);
        let plan = match path.as_ref().filter(|path| is_named || path.exists()) {
            Some(path) => read(path, config)?,
            None => Plan::built_in(config)?,
        };
        Ok((Self { path, stamp, next_look: clock::now() + LOOK_EVERY }, plan))
    }

    /// Later than [`Self::edited`] is willing to look, so that a wake-up for a value usually serves for both.
    pub fn next_look(&self) -> Option<Moment> {
        self.path.as_ref().map(|_| self.next_look + LOOK_EVERY)
    }

    /// What the file says now, if it has changed.
    pub fn edited(&mut self, config: &Config) -> Option<Result<Plan, Problem>> {
        let path = self.path.as_ref().filter(|_| self.next_look <= clock::now())?;
        self.next_look = clock::now() + LOOK_EVERY / 4;
        // An editor empties the file, or moves it away, before it writes it.
        let stamp = stamp(path).filter(|stamp| stamp.length > 0)?;
        (self.stamp.replace(stamp) != Some(stamp)).then(|| read(path, config))
    }
}
