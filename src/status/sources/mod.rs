//! Where output comes from: files, programs and the machine itself.

mod address;
mod clock;
mod file;
mod reader;
mod readers;
mod report;
mod stream;
mod system;
mod watched;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use log::{Level, log_enabled};

pub use self::readers::Readers;
pub use self::report::Failure;
pub use self::watched::Watched;
use super::values::Feed;
use crate::job::{Capture, Job};

/// A value picks from at most this many bytes of a file, of a run's output or of a stream's line.
const LONGEST_OUTPUT: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Host,
    /// The address of an interface, or else of the default route.
    Address(Option<String>),
    /// The default route's address up to its second dot. With the tail, it fits two rows of eight.
    AddressHead,
    AddressTail,
    Uptime,
    Load,
    Cpu,
    Memory,
    Disk(PathBuf),
    Temperature,
    File(PathBuf),
    Run {
        program: Program,
        ignore_exit: bool,
    },
    Stream(Program),
}

/// All that a plan's pages need to have read.
#[derive(Debug, PartialEq)]
pub struct Sources {
    pub(super) supplies: Vec<Supply>,
    pub(super) has_time: bool,
}

/// A source, how often it is read, and the values that it gives.
#[derive(Clone, Debug, PartialEq)]
pub struct Supply {
    pub source: Source,
    pub every: Duration,
    pub is_built_in: bool,
    /// A thread that evaluates it shares it.
    pub feed: Arc<Feed>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub name: String,
    pub arguments: Vec<String>,
}

impl Program {
    /// Its errors would fill a log if it failed every two seconds, so they show only with `-v`.
    pub fn start(&self, limit: Option<usize>) -> io::Result<Job> {
        Job::capturing(self.name.as_ref(), &self.arguments, Capture { limit, shows_errors: log_enabled!(Level::Info) })
    }
}

fn too_long(what: &str) -> io::Error {
    io::Error::other(format!("{what} is longer than 1 MiB"))
}
