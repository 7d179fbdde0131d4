//! The programs that keys have started.

use std::collections::HashSet;

use log::warn;
use nix::poll::{PollFd, PollFlags};

use crate::job::Job;
use crate::problem::{quoted, reason};
use crate::status::Binding;

/// Dropping this kills those that are still running.
#[derive(Default)]
pub struct KeyPrograms {
    running: Vec<(Binding, Job)>,
    /// The failures that have been logged, so that each is logged once.
    reported: HashSet<String>,
}

impl KeyPrograms {
    /// Starts a key's program, unless that is still running.
    pub fn start(&mut self, binding: &Binding) {
        if self.running.iter().any(|(running, _)| running.program == binding.program) {
            return;
        }
        match binding.program.start(None) {
            Ok(job) => self.running.push((binding.clone(), job)),
            Err(error) => self.report(binding, &format!("cannot be started: {}", reason(&error))),
        }
    }

    pub fn watched(&self) -> impl Iterator<Item = PollFd<'_>> {
        self.running.iter().flat_map(|(_, job)| job.fds()).map(|fd| PollFd::new(fd, PollFlags::POLLIN))
    }

    /// Returns whether any program has ended since the last call.
    pub fn collect(&mut self) -> bool {
        let before = self.running.len();
        for (binding, job) in std::mem::take(&mut self.running) {
            match job.status() {
                Ok(None) => self.running.push((binding, job)),
                // A key may well start a player that is to go on in the background.
                Ok(Some(status)) if status.success() => job.release(),
                Ok(Some(status)) => self.report(&binding, &format!("failed ({status})")),
                Err(error) => self.report(&binding, &format!("was lost: {}", reason(&error))),
            }
        }
        self.running.len() < before
    }

    fn report(&mut self, binding: &Binding, what_happened: &str) {
        let message = format!("the key {} runs {}, which {what_happened}", binding.name, quoted(&binding.program.name));
        if self.reported.insert(message.clone()) {
            warn!("{message}");
        }
    }
}
