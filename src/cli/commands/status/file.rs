//! Finding the status file, and noticing edits to it.

use std::path::{Path, PathBuf};

use crate::config::{self, Config};
use crate::problem::Problem;
use crate::screen::Moment;
use crate::status::{Plan, Watched};
use crate::{clock, input};

/// Where the status file is, unless one is named.
pub fn beside_config(config: &Config) -> Option<PathBuf> {
    Some(config.path.clone().or_else(config::user_path)?.with_file_name("status.toml"))
}

fn read(path: &Path, config: &Config) -> Result<Plan, Problem> {
    Plan::parse(&input::file("the status file", path)?, path, config)
}

/// With no config and no home folder, there is no file to watch.
pub struct StatusFile(Option<Watched>);

impl StatusFile {
    pub fn open(named: Option<PathBuf>, config: &Config) -> Result<(Self, Plan), Problem> {
        let is_named = named.is_some();
        let watched = named.or_else(|| beside_config(config)).map(|path| Watched::new(path, clock::now()));
        let plan = match watched.as_ref().map(Watched::path).filter(|path| is_named || path.exists()) {
            Some(path) => read(path, config)?,
            None => Plan::built_in(config)?,
        };
        Ok((Self(watched), plan))
    }

    pub fn next_look(&self) -> Option<Moment> {
        self.0.as_ref().map(Watched::next_look)
    }

    /// What the file says now, if it has changed.
    pub fn edited(&mut self, config: &Config, now: Moment) -> Option<Result<Plan, Problem>> {
        let watched = self.0.as_mut()?;
        watched.has_changed(now).then(|| read(watched.path(), config))
    }
}
