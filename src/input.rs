//! Bounded reading of files and standard input.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use nix::libc;
use nix::poll::{PollFd, PollTimeout, poll};
use nix::sys::signal::{Signal, raise};
use nix::unistd::{getpgrp, tcgetpgrp};

use crate::clock;
use crate::problem::{Problem, reason};
use crate::screen::Moment;

/// The most text that one call takes.
pub const TEXT_LIMIT: usize = 64 << 10;
pub const FILE_LIMIT: usize = 1 << 20;

pub struct Input {
    pub bytes: Vec<u8>,
    /// Whether the input went on past the limit.
    pub cut: bool,
}

pub fn read_up_to(limit: usize, source: impl Read) -> io::Result<Input> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    let cut = bytes.len() > limit;
    bytes.truncate(limit);
    Ok(Input { bytes, cut })
}

/// Standard input without `io::Stdin`'s buffer, which would read ahead and hide input from a poll.
fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

pub fn stdin_up_to(limit: usize) -> Result<Input, Problem> {
    stdin().and_then(|stdin| read_up_to(limit, stdin)).map_err(unreadable_stdin)
}

/// Standard input, for a command that keeps running and reads it bit by bit.
pub struct Feed {
    file: File,
    /// A background job whose shell has gone cannot be suspended. So as not to spin, it leaves the terminal
    /// alone until this time.
    pub resting_until: Option<Moment>,
}

pub enum Portion {
    Bytes(usize),
    /// There is nothing to read just now.
    Nothing,
    End,
}

impl Feed {
    /// Input that can never be read is refused now.
    pub fn open() -> Result<Self, Problem> {
        let mut file = stdin().map_err(unreadable_stdin)?;
        if file.is_terminal() {
            // Another reader may take what was typed, and a read must not then wait for more.
            let flags = libc::O_NOCTTY | libc::O_NONBLOCK;
            file = OpenOptions::new().read(true).custom_flags(flags).open("/proc/self/fd/0").unwrap_or(file);
        } else {
            file.read(&mut []).map(drop).map_err(unreadable_stdin)?;
        }
        Ok(Self { file, resting_until: None })
    }

    /// What to wake for, unless it is resting.
    pub fn watched(&self) -> Option<PollFd<'_>> {
        self.resting_until.is_none().then(|| clock::readable(&self.file))
    }

    /// Reads what is waiting, and never blocks.
    pub fn read(&mut self, buffer: &mut [u8]) -> anyhow::Result<Portion> {
        const REST: Duration = Duration::from_millis(200);
        self.resting_until.take_if(|until| *until <= clock::now());
        if self.watched().is_none_or(|fd| poll(&mut [fd], PollTimeout::ZERO) != Ok(1)) {
            return Ok(Portion::Nothing);
        }
        // What is typed is the shell's. Like any job that reads it, we are suspended, but only once we have let go.
        if is_in_background(&self.file) {
            raise(Signal::SIGTTIN)?;
            self.resting_until = Some(clock::now() + REST);
            return Ok(Portion::Nothing);
        }
        match self.file.read(buffer) {
            Ok(0) => Ok(Portion::End),
            Ok(count) => Ok(Portion::Bytes(count)),
            Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {
                Ok(Portion::Nothing)
            }
            Err(error) => Err(error).context("cannot read standard input"),
        }
    }
}

fn unreadable_stdin(error: io::Error) -> Problem {
    Problem::refusal(format!("cannot read standard input: {}", reason(&error))).hint("give it a file or a pipe")
}

/// Whether this is our terminal, and another job has it.
pub fn is_in_background(terminal: impl AsFd) -> bool {
    tcgetpgrp(terminal).is_ok_and(|group| group != getpgrp() && group.as_raw() != 0)
}

/// A whole config or glyph file; `-` is standard input. `what` names the kind of file.
pub fn file(what: &str, path: &Path) -> Result<Vec<u8>, Problem> {
    let source = if path == Path::new("-") { stdin() } else { File::open(path) };
    let refusal = |why: &str| Problem::refusal(format!("cannot read {what} {}: {why}", path.display()));
    match source.and_then(|file| read_up_to(FILE_LIMIT, file)) {
        Ok(Input { bytes, cut: false }) => Ok(bytes),
        Ok(_) => Err(refusal("it is larger than 1 MiB").hint("check that this is the file you meant")),
        Err(error) => Err(refusal(&reason(&error)).hint("check the path and its permissions")),
    }
}
