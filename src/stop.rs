//! Signals. SIGINT, SIGTERM and SIGHUP end the process at once, unless something has deferred
//! them: then they wait until that code asks. Suspension can be held off in the same way.

use std::os::fd::{AsFd, BorrowedFd};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;
use std::{fmt, fs, io, thread};

use anyhow::{Context, Result};
use nix::sys::eventfd::{EfdFlags, EventFd};
use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use crate::problem::Kind;

/// How long a command that is stopping may still block, to leave its last frame.
const GRACE: Duration = Duration::from_millis(800);

struct State {
    deferrals: usize,
    is_requested: bool,
    is_blocked: bool,
}

// A signal is sent to the whole process, so this cannot be anything but global.
static STATE: Mutex<State> = Mutex::new(State { deferrals: 0, is_requested: false, is_blocked: false });
static REQUEST: OnceLock<EventFd> = OnceLock::new();

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `exit` ends the process. It is called for a signal that the command cannot act on itself.
pub fn install(exit: impl Fn() + Send + 'static) -> Result<()> {
    // ctrlc takes over even a signal that nohup told us to ignore. While it is blocked, it stays unheard.
    ignored_at_start().thread_block().context("cannot block signals")?;
    let event = EventFd::from_flags(EfdFlags::EFD_CLOEXEC).context("cannot catch signals")?;
    let event = REQUEST.get_or_init(|| event);
    // ctrlc's thread must take no suspension, for the reason given at `spawn`.
    let _guard = SuspendGuard::new();
    ctrlc::set_handler(move || on_signal(event, &exit)).context("cannot catch signals")
}

/// Runs on ctrlc's thread.
fn on_signal(event: &EventFd, exit: &impl Fn()) {
    let exit_if = |is_time: fn(&State) -> bool| {
        let mut state = state();
        if is_time(&state) {
            exit();
        }
        state.is_requested = true;
    };
    exit_if(|state| state.deferrals == 0);
    // This fails only once the counter is full, and so already readable.
    let _ = event.write(1);
    thread::sleep(GRACE);
    loop {
        exit_if(|state| state.deferrals == 0 || state.is_blocked);
        thread::sleep(GRACE / 16);
    }
}

/// Runs something that may block for ever. If it is still blocked a moment after a signal, the process ends.
pub fn blocking<T>(work: impl FnOnce() -> T) -> T {
    state().is_blocked = true;
    let outcome = work();
    state().is_blocked = false;
    outcome
}

fn ignored_at_start() -> SigSet {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let digits = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = digits.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok()).unwrap_or(0);
    let stops = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM];
    stops.into_iter().filter(|&signal| mask >> (signal as u32 - 1) & 1 == 1).collect()
}

/// Whether a signal has asked us to stop.
pub fn is_requested() -> bool {
    state().is_requested
}

/// This is readable once a signal has asked us to stop.
pub fn request_fd() -> Option<BorrowedFd<'static>> {
    REQUEST.get().map(AsFd::as_fd)
}

/// While one of these lives, a signal only sets [`is_requested`].
pub struct Deferral(());

pub fn defer() -> Deferral {
    state().deferrals += 1;
    Deferral(())
}

impl Drop for Deferral {
    fn drop(&mut self) {
        state().deferrals -= 1;
    }
}

/// Why a command ends early, though nothing has failed. It unwinds as an error, and `main` picks the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// A signal or a key has stopped it, or the reader of its output has gone.
    Stopped,
    /// A newer call has taken its role.
    Replaced,
    /// A call with another size, font or ROM has taken the panel.
    OtherConfig,
    /// A later release of lcdctl has taken the panel.
    Outdated,
    /// No key came in time.
    TimedOut,
    /// It has reported its errors itself, and the worst was of this kind.
    Reported(Kind),
}

impl Halt {
    pub fn of(error: &anyhow::Error) -> Option<Self> {
        error.downcast_ref().copied()
    }
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::TimedOut { "timed out" } else { "stopped" })
    }
}

impl std::error::Error for Halt {}

/// The signals of Ctrl-Z, and of using the terminal from the background.
fn suspensions() -> SigSet {
    [Signal::SIGTSTP, Signal::SIGTTIN, Signal::SIGTTOU].into_iter().collect()
}

/// While one of these lives, a suspension stays pending.
pub struct SuspendGuard {
    before: Option<SigSet>,
}

impl SuspendGuard {
    #[expect(clippy::new_without_default, reason = "making one blocks signals, which no default should do")]
    pub fn new() -> Self {
        Self { before: suspensions().thread_swap_mask(SigmaskHow::SIG_BLOCK).ok() }
    }

    /// Something that is readable while a suspension is pending.
    pub fn watch(&self) -> io::Result<SignalFd> {
        Ok(SignalFd::with_flags(&suspensions(), SfdFlags::SFD_CLOEXEC)?)
    }

    /// Lets a pending suspension happen, and returns once the process is continued.
    pub fn allow_suspension(&self) -> io::Result<()> {
        suspensions().thread_unblock()?;
        Ok(suspensions().thread_block()?)
    }
}

impl Drop for SuspendGuard {
    fn drop(&mut self) {
        if let Some(before) = self.before {
            let _ = before.thread_set_mask();
        }
    }
}

/// Lets a suspension happen during a wait that holds nothing, whatever guards there are.
pub fn suspendable<T>(wait: impl FnOnce() -> T) -> T {
    let _restored = SuspendGuard { before: suspensions().thread_swap_mask(SigmaskHow::SIG_UNBLOCK).ok() };
    wait()
}

/// Starts a thread that takes no suspension, as that would suspend the one that has the turn too.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    const STACK: usize = 256 << 10;
    let _guard = SuspendGuard::new();
    thread::Builder::new().stack_size(STACK).spawn(work).map(drop)
}
