//! Switches between GPIO lines and ground or the supply, and the queues in which the kernel reports their edges.

use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;

use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use super::{Guard, now};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Uapi {
    V1,
    V2,
}

#[derive(Clone, Copy)]
pub struct Listener {
    /// The first line of the request, which names its queue.
    queue: u32,
    uapi: Uapi,
    pulls_to: Option<bool>,
    /// It has looked at the level, so from now on a switch that closes is news to it.
    pub is_ready: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Switch {
    is_closed: bool,
    /// It closes to the supply, where most close to ground.
    pub is_to_supply: bool,
    pub listener: Option<Listener>,
}

impl Switch {
    /// The line's level while it is listened to. With no resistor to pull it back, it stays as if closed.
    fn level(&self) -> Option<bool> {
        self.listener.map(|listener| listener.pulls_to.filter(|_| !self.is_closed).unwrap_or(self.is_to_supply))
    }

    pub fn read(&mut self) -> Option<bool> {
        self.listener.as_mut()?.is_ready = true;
        self.level()
    }
}

impl Guard<'_> {
    fn queue_path(&self, queue: u32) -> PathBuf {
        self.0.root.join(format!("edges-{queue}"))
    }

    /// A FIFO stands in for the request's descriptor.
    pub fn queue_edges(&mut self, lines: &[u32], uapi: Uapi, pulls_to: Option<bool>) -> File {
        let path = self.queue_path(lines[0]);
        let _ = fs::remove_file(&path);
        mkfifo(&path, Mode::S_IRWXU).unwrap();
        for &line in lines {
            self.switches[line as usize].listener = Some(Listener { queue: lines[0], uapi, pulls_to, is_ready: false });
        }
        OpenOptions::new().read(true).write(true).open(path).unwrap()
    }

    /// Closes or opens a line's switch.
    pub fn set_switch(&mut self, line: u32, is_closed: bool) {
        let switch = &mut self.switches[line as usize];
        let before = switch.level();
        switch.is_closed = is_closed;
        let Some(listener) = switch.listener.filter(|_| switch.level() != before) else { return };

        // Both versions' events begin with the time and the kind of edge. Only v2's go on to name the line.
        let kind: u32 = if switch.level() == Some(true) { 1 } else { 2 };
        let offset = self.kernel.host.offset(line);
        let mut event =
            [&(now().as_nanos() as u64).to_ne_bytes()[..], &kind.to_ne_bytes(), &offset.to_ne_bytes()].concat();
        let (size, capacity) = if listener.uapi == Uapi::V1 { (16, 16) } else { (48, 1024) };
        event.resize(size, 0);

        if self.queued_bytes(line) < size * capacity {
            let _ = self.open_queue(line).map(|mut queue| queue.write_all(&event));
        }
    }

    fn open_queue(&self, line: u32) -> Option<File> {
        let path = self.queue_path(self.switches[line as usize].listener?.queue);
        OpenOptions::new().write(true).custom_flags(libc::O_NONBLOCK).open(path).ok()
    }

    /// How much is waiting in the queue that a line's edges go to.
    pub fn queued_bytes(&self, line: u32) -> usize {
        let mut queued: libc::c_int = 0;
        if let Some(queue) = self.open_queue(line) {
            // SAFETY: FIONREAD takes a pointer to an int.
            unsafe { libc::ioctl(queue.as_raw_fd(), libc::FIONREAD, &mut queued) };
        }
        queued as usize
    }
}
