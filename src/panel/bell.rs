//! Waking running commands. They watch the device node with inotify, and closing it rings.
//!
//! So every call rings as it ends, even one that is killed, and no writable file is needed.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::time::Duration;

use log::info;
use nix::libc;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

use crate::clock::now;
use crate::screen::Moment;

/// A process that is killed rings a moment before its locks go, so each ring is looked into twice.
const SECOND_LOOK: Duration = Duration::from_millis(60);
/// How often to look when there is no inotify.
const POLL: Duration = Duration::from_millis(100);
/// How often the holder of the turn looks for a call that waits, in case that could not ring.
/// It is well within the time after which that call gives up.
const HOLDER_POLL: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ring {
    /// This tells every running command that the remembered scene has changed, or that the turn is free.
    Look,
    /// This tells only the command that has the turn that another call wants it.
    LetGo,
}

fn path_of(node: &File) -> String {
    format!("/proc/self/fd/{}", node.as_raw_fd())
}

/// Opens the same node again, whatever has become of its name. The result shares no lock with `node`.
pub fn reopen(node: &File, writable: bool) -> io::Result<File> {
    OpenOptions::new().read(true).write(writable).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path_of(node))
}

pub fn ring(node: &File, ring: Ring) {
    // Someone who may only read the node has to wake them all.
    let _ = (ring == Ring::LetGo && reopen(node, true).is_ok()) || reopen(node, false).is_ok();
}

pub struct Bell {
    /// This is `None` where the system has no inotify to spare, and the command then has to poll.
    inotify: Option<Inotify>,
    has_turn: bool,
    second_look: Option<Moment>,
}

impl Bell {
    pub fn watch(node: &File) -> Self {
        let watch = |inotify: Inotify| inotify.add_watch(&*path_of(node), events(false)).map(|_| inotify);
        let inotify = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).and_then(watch);
        let inotify = inotify.inspect_err(|errno| info!("no inotify, so polling: {errno}")).ok();
        Self { inotify, has_turn: false, second_look: None }
    }

    /// Chooses the rings to wake for.
    pub fn set_has_turn(&mut self, node: &File, has_turn: bool) {
        if std::mem::replace(&mut self.has_turn, has_turn) != has_turn {
            self.inotify = self.inotify.take().filter(|it| it.add_watch(&*path_of(node), events(has_turn)).is_ok());
        }
    }

    /// This is readable once the bell has rung.
    pub fn fd(&self) -> Option<BorrowedFd<'_>> {
        self.inotify.as_ref().map(AsFd::as_fd)
    }

    /// When to answer even if it has not rung.
    pub fn next_look(&self) -> Option<Moment> {
        let poll = if self.inotify.is_some() { self.has_turn.then_some(HOLDER_POLL) } else { Some(POLL) };
        Moment::earliest([self.second_look, poll.map(|poll| now() + poll)])
    }

    /// Silences it, and returns whether it is time to look at the record.
    pub fn answer(&mut self) -> bool {
        let Some(inotify) = &self.inotify else { return true };
        let rings = inotify.read_events().unwrap_or_default();
        if rings.iter().any(|event| event.mask != AddWatchFlags::IN_CLOSE_WRITE) {
            self.second_look = Some(now() + SECOND_LOOK);
            return true;
        }
        self.second_look.take_if(|look| *look <= now()).is_some()
    }
}

fn events(has_turn: bool) -> AddWatchFlags {
    // Removing the node changes its count of links, which is one of its attributes.
    let look = AddWatchFlags::IN_CLOSE_NOWRITE | AddWatchFlags::IN_ATTRIB;
    if has_turn { look | AddWatchFlags::IN_CLOSE_WRITE } else { look }
}
