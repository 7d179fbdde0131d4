//! Standard output, standard error and the log. A reader that has stopped reading never keeps a signal from working.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use log::{Level, log};
use nix::errno::Errno;
use nix::libc::PIPE_BUF;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

use crate::stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Stdout,
    Stderr,
}

impl Stream {
    pub fn fd(self) -> BorrowedFd<'static> {
        static STREAMS: LazyLock<(io::Stdout, io::Stderr)> = LazyLock::new(|| (io::stdout(), io::stderr()));
        if self == Self::Stdout { STREAMS.0.as_fd() } else { STREAMS.1.as_fd() }
    }

    pub fn is_terminal(self) -> bool {
        self.fd().is_terminal()
    }

    /// Whether writing so many bytes is sure not to block. A terminal can be stopped at any moment.
    pub fn takes_at_once(self, length: usize) -> bool {
        length <= PIPE_BUF && self.has_room(PollTimeout::ZERO, None) && !self.is_terminal()
    }

    /// Returns whether it was all taken. It is not if the reader has gone, or is not reading while we have to stop.
    pub fn offer(self, mut bytes: &[u8]) -> io::Result<bool> {
        while !bytes.is_empty() {
            if !self.await_room() {
                return Ok(false);
            }
            match stop::blocking(|| nix::unistd::write(self.fd(), &bytes[..bytes.len().min(PIPE_BUF)])) {
                Ok(count) => bytes = &bytes[count..],
                Err(Errno::EINTR | Errno::EAGAIN) => {}
                Err(Errno::EPIPE | Errno::ECONNRESET) => return Ok(false),
                Err(errno) => return Err(errno.into()),
            }
        }
        Ok(true)
    }

    /// Returns false if a signal has asked us to stop, and the reader makes no room.
    fn await_room(self) -> bool {
        const AFTER_A_SIGNAL_MS: u8 = 100;
        while !self.has_room(PollTimeout::ZERO, None) {
            if stop::is_requested() {
                return self.has_room(AFTER_A_SIGNAL_MS.into(), None);
            }
            stop::suspendable(|| self.has_room(PollTimeout::NONE, stop::request_fd()));
        }
        true
    }

    /// Waits until a write would do something, which may be to fail.
    /// The wait also ends when `interruption` is readable.
    fn has_room(self, patience: PollTimeout, interruption: Option<BorrowedFd>) -> bool {
        let mut watched = vec![PollFd::new(self.fd(), PollFlags::POLLOUT)];
        watched.extend(interruption.map(|fd| PollFd::new(fd, PollFlags::POLLIN)));
        poll(&mut watched, patience).map_or_else(|errno| errno != Errno::EINTR, |_| watched[0].any() != Some(false))
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn write(bytes: impl AsRef<[u8]>) -> Result<()> {
    offer(bytes.as_ref()).map(drop)
}

/// Writes to standard output, and returns whether there was a reader.
pub fn offer(bytes: &[u8]) -> Result<bool> {
    Stream::Stdout.offer(bytes).context("cannot write to standard output")
}

pub fn write_lines(lines: impl IntoIterator<Item = String>) -> Result<()> {
    write(joined(lines))
}

/// Ends each line with a line break.
pub fn joined(lines: impl IntoIterator<Item = String>) -> Vec<u8> {
    lines.into_iter().map(|line| line + "\n").collect::<String>().into_bytes()
}

/// Cron mails any output, so only a person at a terminal is told this unasked.
pub fn remark(text: impl Display) {
    log!(if io::stderr().is_terminal() { Level::Warn } else { Level::Info }, "{text}");
}

/// Fits a text to a terminal. It breaks only at spaces, so that what is to be typed stays whole.
pub fn paragraph(text: &str, first_indent: &str, indent: &str) -> String {
    let options = textwrap::Options::new(79).initial_indent(first_indent).subsequent_indent(indent);
    let text: Vec<String> = text.split('\n').map(crate::problem::printable).collect();
    textwrap::fill(&text.join("\n"), options.break_words(false).word_splitter(textwrap::WordSplitter::NoHyphenation))
}

/// What has been logged and not yet written, while a [`PostponedLog`] lives.
static POSTPONED: Mutex<Option<Vec<u8>>> = Mutex::new(None);

fn postponed() -> MutexGuard<'static, Option<Vec<u8>>> {
    POSTPONED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The logger writes to this.
pub struct Log;

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if postponed().as_mut().map(|pending| pending.extend(bytes)).is_none() {
            Stream::Stderr.offer(bytes)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// While this lives, logging never blocks, so any code may log while other calls wait for the panel.
pub struct PostponedLog(());

impl PostponedLog {
    pub fn begin() -> Self {
        *postponed() = Some(Vec::new());
        Self(())
    }

    /// What has been logged since the last call, for the caller to write.
    pub fn take(&self) -> Vec<u8> {
        postponed().as_mut().map(std::mem::take).unwrap_or_default()
    }
}

impl Drop for PostponedLog {
    fn drop(&mut self) {
        let rest = postponed().take().unwrap_or_default();
        // With stderr closed or full, there is nobody left to tell.
        let _ = Stream::Stderr.offer(&rest);
    }
}
