//! Taking turns with other calls, by locks on the device node. The kernel drops them
//! however their holder ends, and they need no writable file. docs/architecture.md has the design.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{io, process};

use anyhow::{Context, Result, bail};
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, Flock, FlockArg, fcntl};
use nix::libc;

use super::bell::{self, Ring};
use super::state::simulator_lock;
use crate::device::Device;
use crate::problem::{Problem, quoted};
use crate::screen::Owner;
use crate::stop::{self, SuspendGuard};

/// How long a call waits while no other gets a turn either, unless it is told otherwise.
const STANDSTILL: Duration = Duration::from_secs(5);
/// How often a waiting call looks at who has the turn.
const GLANCE: Duration = Duration::from_millis(500);

/// A byte of the device node. A shared lock on it is a flag that others can test for.
type Byte = libc::off_t;
/// A call that is waiting locks this byte. Version 0.1.0 uses the next byte for that too.
const WAITING: Byte = 0;
/// The holder of the turn locks this byte plus its process ID.
const HOLDERS: Byte = 2;
/// Each activity locks one of the bytes from here on, which is past any process ID.
const ACTIVITIES: Byte = 1 << 23;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// The call waits for as long as the queue moves.
    Default,
    /// The call waits for so long from that instant.
    Deadline(Duration, Instant),
    Endless,
}

/// Which time counts towards a limit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Counting {
    All,
    /// Only the time in which no other call got a turn counts.
    Standstill,
}

pub struct DeviceLock {
    node: File,
    path: PathBuf,
    name: String,
    /// The activities of this process. The kernel reports only the locks of others.
    activities: Vec<Owner>,
}

/// The lock, while this process has it.
pub struct Held {
    // These are dropped in order, so the holder's name goes before the lock, and the lock before Ctrl-Z can act.
    _holder: Flag,
    _lock: Flock<File>,
    _guard: SuspendGuard,
}

struct Flag {
    node: File,
    byte: Byte,
}

impl Drop for Flag {
    fn drop(&mut self) {
        let _ = set_byte(&self.node, libc::F_UNLCK, self.byte);
    }
}

fn set_byte(node: &File, kind: libc::c_int, byte: Byte) -> nix::Result<()> {
    fcntl(node, FcntlArg::F_OFD_SETLK(&range(kind, byte, 1))).map(drop)
}

fn range(kind: libc::c_int, start: Byte, length: Byte) -> libc::flock {
    libc::flock { l_type: kind as _, l_whence: libc::SEEK_SET as _, l_start: start, l_len: length, l_pid: 0 }
}

fn block_on(node: File) -> io::Result<Flock<File>> {
    Flock::lock(node, FlockArg::LockExclusive).map_err(|(_, errno)| errno.into())
}

/// The result fits a 32-bit offset.
fn byte_of(Owner(began): Owner) -> Byte {
    ACTIVITIES + (began.0 % (1 << 30)) as Byte
}

impl DeviceLock {
    pub fn of(device: &Device) -> Result<Self> {
        let (node, path) = match device.node() {
            Some(node) => (node.file.try_clone()?, node.path.clone()),
            None => simulator_lock().context("cannot make the simulator's temporary folder")?,
        };
        Ok(Self { node, path, name: device.name(), activities: Vec::new() })
    }

    /// The lock of the device's new node, with the same activities announced on it.
    pub fn moved_to(&self, device: &Device) -> Result<Self> {
        let mut moved = Self::of(device)?;
        self.activities.iter().try_for_each(|&activity| moved.announce(activity))?;
        Ok(moved)
    }

    /// Whether the device's name no longer leads to this node, so that new calls do not see its locks.
    pub fn is_orphaned(&self) -> bool {
        let identity = |found: io::Result<fs::Metadata>| found.ok().map(|found| (found.dev(), found.ino()));
        identity(fs::metadata(&self.path)) != identity(self.node.metadata())
    }

    pub fn node(&self) -> &File {
        &self.node
    }

    /// Whether another call is waiting for the turn.
    pub fn is_wanted(&self) -> bool {
        self.flag_in(WAITING, 2).is_some()
    }

    /// Shows other calls that an activity is alive.
    pub fn announce(&mut self, activity: Owner) -> Result<()> {
        set_byte(&self.node, libc::F_RDLCK, byte_of(activity)).with_context(|| self.cannot_lock())?;
        self.activities.push(activity);
        Ok(())
    }

    pub fn withdraw(&mut self, activity: Owner) {
        self.activities.retain(|&own| own != activity);
        let _ = set_byte(&self.node, libc::F_UNLCK, byte_of(activity));
    }

    pub fn own_activities(&self) -> &[Owner] {
        &self.activities
    }

    pub fn is_alive(&self, activity: Owner) -> bool {
        self.activities.contains(&activity) || self.flag_in(byte_of(activity), 1).is_some()
    }

    /// Whether another process has an activity on this device.
    pub fn has_activities(&self) -> bool {
        self.flag_in(ACTIVITIES, 0).is_some()
    }

    pub fn try_take(&self) -> Result<Option<Held>> {
        let guard = SuspendGuard::new();
        let take = || match Flock::lock(self.node.try_clone()?, FlockArg::LockExclusiveNonblock) {
            Ok(lock) => self.held(lock, guard).map(Some),
            Err((_, Errno::EWOULDBLOCK)) => Ok(None),
            Err((_, errno)) => Err(errno.into()),
        };
        take().with_context(|| self.cannot_lock())
    }

    /// Asks whoever has the turn to let go, and sleeps in the kernel's queue.
    pub fn take(&self, patience: Patience) -> Result<Held> {
        if let Some(held) = self.try_take()? {
            return Ok(held);
        }
        let guard = SuspendGuard::new();
        let _waiting = self.raise(WAITING).with_context(|| self.cannot_lock())?;
        bell::ring(&self.node, Ring::LetGo);
        let lock = stop::blocking(|| match patience {
            Patience::Endless => block_on(self.node.try_clone()?).with_context(|| self.cannot_lock()),
            Patience::Default => self.wait_in_queue(STANDSTILL, Instant::now(), Counting::Standstill),
            Patience::Deadline(limit, since) => self.wait_in_queue(limit, since, Counting::All),
        })?;
        self.held(lock, guard).with_context(|| self.cannot_lock())
    }

    /// `flock` has no time limit, so it waits on a thread. If we have given up by then, that lets go at once.
    fn wait_in_queue(&self, limit: Duration, mut since: Instant, counting: Counting) -> Result<Flock<File>> {
        // With a description of its own, the thread cannot unlock a turn that this process takes later.
        let node = bell::reopen(&self.node, false).or_else(|_| self.node.try_clone())?;
        let (sender, queue) = mpsc::sync_channel(1);
        stop::spawn(move || drop(sender.send(block_on(node)))).with_context(|| self.cannot_lock())?;
        let mut holder = self.holder();
        loop {
            if let Ok(locked) = queue.recv_timeout(limit.saturating_sub(since.elapsed()).min(GLANCE)) {
                return locked.with_context(|| self.cannot_lock());
            }
            if counting == Counting::Standstill && self.holder() != holder {
                (since, holder) = (Instant::now(), self.holder());
            }
            if since.elapsed() >= limit {
                bail!(self.time_out(limit));
            }
        }
    }

    fn held(&self, lock: Flock<File>, guard: SuspendGuard) -> io::Result<Held> {
        Ok(Held { _holder: self.raise(HOLDERS + process::id() as Byte)?, _lock: lock, _guard: guard })
    }

    /// The process that has the turn, if it is an lcdctl.
    fn holder(&self) -> Option<Byte> {
        self.flag_in(HOLDERS, ACTIVITIES - HOLDERS).map(|byte| byte - HOLDERS)
    }

    fn raise(&self, byte: Byte) -> io::Result<Flag> {
        set_byte(&self.node, libc::F_RDLCK, byte)?;
        Ok(Flag { node: self.node.try_clone()?, byte })
    }

    /// A byte in this range that another call has locked. A length of 0 has no end.
    fn flag_in(&self, start: Byte, length: Byte) -> Option<Byte> {
        let mut found = range(libc::F_WRLCK, start, length);
        fcntl(&self.node, FcntlArg::F_OFD_GETLK(&mut found)).ok()?;
        (libc::c_int::from(found.l_type) != libc::F_UNLCK).then_some(found.l_start)
    }

    fn cannot_lock(&self) -> String {
        format!("cannot lock {}", self.name)
    }

    fn time_out(&self, patience: Duration) -> Problem {
        let waited = format!("gave up on {} after {}", self.name, humantime::format_duration(patience));
        let Some(pid) = self.holder() else {
            return Problem::failure(format!("{waited}: another program has locked it"))
                .hint("`lslocks` shows which; or allow longer with --wait");
        };
        let about =
            |file| fs::read(format!("/proc/{pid}/{file}")).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        // In another PID namespace, that number is some other process.
        let Some(command) = about("cmdline").ok().filter(|command| command.contains("lcdctl")) else {
            return Problem::failure(format!("{waited}: another lcdctl has it")).hint("allow longer with --wait");
        };
        let command = command.replace('\0', " ");
        let (program, arguments) = command.split_once(' ').unwrap_or((&command, ""));
        let command = format!("{} {arguments}", program.rsplit('/').next().unwrap_or(program));
        let holder = format!("{waited}: process {pid} ({}) has it", quoted(command.trim_end()));
        if about("status").is_ok_and(|status| status.to_lowercase().contains("state:\tt")) {
            Problem::failure(holder + ", and is suspended").hint(format!("resume it with `fg` or `kill -CONT {pid}`"))
        } else {
            Problem::failure(holder).hint("allow longer with --wait")
        }
    }
}
