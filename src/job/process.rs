//! A child process that starts with ordinary signals.
//!
//! The standard library's children inherit the signals that the calling thread has blocked, and it has no safe way
//! to say otherwise. So this uses `posix_spawn` itself.

use std::ffi::{CString, OsStr};
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::{Arc, Once};
use std::{env, io};

use nix::errno::Errno;
use nix::fcntl::OFlag;
use nix::spawn::{PosixSpawnAttr, PosixSpawnFileActions, PosixSpawnFlags, posix_spawnp};
use nix::sys::signal::{SigSet, Signal, kill, killpg};
use nix::sys::stat::Mode;
use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid, waitpid};
use nix::unistd::Pid;

/// An exited child is left unreaped until it is dropped, so that no other process can get its ID before then.
const PEEK: WaitPidFlag = WaitPidFlag::WEXITED.union(WaitPidFlag::WNOWAIT);

/// Where one of a child's standard streams leads.
pub enum Stream<'a> {
    Null,
    Ours,
    To(BorrowedFd<'a>),
}

pub struct Launch<'a> {
    /// Its standard input, output and error.
    pub streams: [Stream<'a>; 3],
    /// The process group that it joins. With `None` it leads a new one.
    pub group: Option<Pid>,
    pub has_environment: bool,
}

/// Dropping a process kills it, and any process group that it leads.
pub struct Process {
    id: Pid,
    kills_group: bool,
}

impl Process {
    pub fn start(program: &OsStr, arguments: &[impl AsRef<OsStr>], launch: Launch) -> io::Result<Self> {
        keep_exit_statuses();
        let mut words = vec![CString::new(program.as_bytes())?];
        for argument in arguments {
            words.push(CString::new(argument.as_ref().as_bytes())?);
        }
        let mut environment = Vec::new();
        for (name, value) in env::vars_os().filter(|_| launch.has_environment) {
            environment.push(CString::new([name.as_bytes(), b"=", value.as_bytes()].concat())?);
        }

        let mut actions = PosixSpawnFileActions::init()?;
        for (number, stream) in (0..).zip(launch.streams) {
            match stream {
                Stream::Null => actions.add_open(number, "/dev/null", OFlag::O_RDWR, Mode::empty())?,
                Stream::Ours => {}
                Stream::To(descriptor) => actions.add_dup2(descriptor.as_raw_fd(), number)?,
            }
        }
        let mut attributes = PosixSpawnAttr::init()?;
        attributes.set_pgroup(launch.group.unwrap_or(Pid::from_raw(0)))?;
        attributes.set_sigmask(&SigSet::empty())?;
        // Every Rust program ignores SIGPIPE.
        attributes.set_sigdefault(&Signal::SIGPIPE.into())?;
        attributes.set_flags(
            PosixSpawnFlags::POSIX_SPAWN_SETPGROUP
                | PosixSpawnFlags::POSIX_SPAWN_SETSIGMASK
                | PosixSpawnFlags::POSIX_SPAWN_SETSIGDEF,
        )?;
        Ok(Self { id: posix_spawnp(&words[0], &actions, &attributes, &words, &environment)?, kills_group: true })
    }

    pub fn id(&self) -> Pid {
        self.id
    }

    /// How it ended, if it has.
    pub fn status(&self) -> io::Result<Option<ExitStatus>> {
        let raw = match waitid(Id::Pid(self.id), PEEK | WaitPidFlag::WNOHANG) {
            Ok(WaitStatus::Exited(_, code)) => code << 8,
            Ok(WaitStatus::Signaled(_, signal, _)) => signal as i32,
            Ok(_) => return Ok(None),
            // A real-time signal killed it, and nix has no name for those.
            Err(Errno::EINVAL) => Signal::SIGKILL as i32,
            Err(error) => return Err(error.into()),
        };
        Ok(Some(ExitStatus::from_raw(raw)))
    }

    /// Dropping it will now kill this process alone.
    pub fn spare_group(&mut self) {
        self.kills_group = false;
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.kills_group {
            let _ = killpg(self.id, Signal::SIGKILL);
        }
        // A process that we may not kill must not be waited for, but it is reaped if it has exited.
        let patience = kill(self.id, Signal::SIGKILL).is_err().then_some(WaitPidFlag::WNOHANG);
        while waitpid(self.id, patience) == Err(Errno::EINTR) {}
    }
}

/// Blocks until a child has exited, and leaves its status to be read.
pub fn await_exit(id: Pid) {
    while waitid(Id::Pid(id), PEEK) == Err(Errno::EINTR) {}
}

/// If our parent ignored SIGCHLD then so do we, and the kernel throws our children's exit statuses away.
/// Any handler ends that, and a child gets the default in a handler's place.
fn keep_exit_statuses() {
    static HANDLED: Once = Once::new();
    HANDLED.call_once(|| drop(signal_hook::flag::register(Signal::SIGCHLD as i32, Arc::default())));
}
