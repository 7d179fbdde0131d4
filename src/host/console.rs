//! A command's standard output and error. They may block, so the panel is let go first unless they surely will not.

use std::io::{self, IsTerminal};

use anyhow::{Result, bail};
use nix::poll::{PollFd, PollFlags};

use super::viewer::Viewer;
use crate::clock::Ready;
use crate::config::{Config, Connection};
use crate::output::{self, PostponedLog, Stream};
use crate::panel::Panel;
use crate::screen::{Moment, Screen};
use crate::stop::Halt;

/// What a command's standard output is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stdout {
    /// A simulated panel is drawn on it.
    Picture,
    /// It carries answers, so the command ends when its reader goes. A simulated panel is drawn on stderr.
    Answers,
    /// It carries answers all the time, and a picture between them would be unreadable.
    Stream,
}

pub struct Console<'a> {
    stdout: Stdout,
    /// Only a simulated panel has one.
    viewer: Option<Viewer<'a>>,
    /// What is still to be written to standard output.
    pub pending: Vec<u8>,
    log: PostponedLog,
}

impl<'a> Console<'a> {
    pub fn new(config: &'a Config, stdout: Stdout) -> Self {
        let stream = match stdout {
            _ if !matches!(config.connection, Connection::Simulated) => None,
            Stdout::Picture => Some(Stream::Stdout),
            Stdout::Answers => Some(Stream::Stderr),
            Stdout::Stream => None,
        };
        let viewer = stream.map(|stream| Viewer::new(config, stream));
        Self { stdout, viewer, pending: Vec::new(), log: PostponedLog::begin() }
    }

    /// A pipe reports an error to its writer when its reader goes, even if nothing is being written.
    pub fn watched(&self) -> Option<PollFd<'static>> {
        (self.stdout != Stdout::Picture).then(|| PollFd::new(Stream::Stdout.fd(), PollFlags::empty()))
    }

    pub fn check_reader(&self, ready: &Ready) -> Result<(), Halt> {
        if ready.has(Stream::Stdout.fd()) { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Writes the log and the output that are pending.
    pub fn flush(&mut self, panel: &mut Panel) -> Result<()> {
        let (log, pending) = (self.log.take(), std::mem::take(&mut self.pending));
        let may_block = |stream: Stream, bytes: &[u8]| !bytes.is_empty() && !stream.takes_at_once(bytes.len());
        // Both may be one pipe, in which the first could take the room that the second has found.
        let has_both = !log.is_empty() && !pending.is_empty();
        if has_both || may_block(Stream::Stderr, &log) || may_block(Stream::Stdout, &pending) {
            panel.release();
        }
        let is_below_picture = || !log.is_empty() || (!pending.is_empty() && Stream::Stdout.is_terminal());
        if let Some(viewer) = self.viewer.as_mut().filter(|_| is_below_picture()) {
            viewer.lose_place();
        }
        // A log that cannot be written is no reason to stop.
        let _ = Stream::Stderr.offer(&log);
        if !output::offer(&pending)? && self.stdout != Stdout::Picture {
            bail!(Halt::Stopped);
        }
        Ok(())
    }

    /// Notes that a line has been read. If it was typed, its echo lies below the picture.
    pub fn note_input(&mut self) {
        self.viewer.iter_mut().filter(|_| io::stdin().is_terminal()).for_each(Viewer::lose_place);
    }

    /// Notes that this process has made the scene's last event, so its picture can be redrawn in place.
    pub fn note_own_event(&mut self, event: Moment) {
        self.viewer.iter_mut().for_each(|viewer| viewer.note_own_event(event));
    }

    /// Draws a simulated panel. Returns when to look at it again.
    pub fn view(&mut self, panel: &mut Panel, is_notice: bool) -> Result<Option<Moment>> {
        let Some(viewer) = &mut self.viewer else { return Ok(None) };
        panel.release();
        viewer.update(panel.scene(), &panel.screen(), is_notice)
    }

    /// Writes all that is left, once the panel has been closed. `screen` is a simulated panel's last.
    pub fn finish(self, screen: Option<Screen>) -> Result<()> {
        drop(self.log);
        if let Some((viewer, screen)) = self.viewer.zip(screen) {
            viewer.finish(&screen)?;
        }
        output::write(self.pending)
    }
}
