//! SIGINT, SIGTERM and SIGHUP. They end the process at once, unless something
//! has deferred them: then they wait until that code asks.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use std::{fmt, fs, process};

use anyhow::{Context, Result};
use nix::sys::signal::{SigSet, Signal};

struct State {
    deferrals: usize,
    requested: Option<Instant>,
}

static STATE: Mutex<State> = Mutex::new(State { deferrals: 0, requested: None });

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn install() -> Result<()> {
    // ctrlc takes over even a signal that nohup told us to ignore. Blocked, it stays unheard.
    ignored_at_start().thread_block().context("cannot block signals")?;
    ctrlc::set_handler(|| {
        let mut state = state();
        if state.deferrals == 0 {
            process::exit(0);
        }
        state.requested.get_or_insert_with(Instant::now);
    })
    .context("cannot catch signals")
}

fn ignored_at_start() -> SigSet {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let digits = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = digits.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok()).unwrap_or(0);
    let stops = [Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM];
    stops.into_iter().filter(|&signal| mask >> (signal as u32 - 1) & 1 == 1).collect()
}

/// When a signal asked us to stop, if one has.
pub fn requested() -> Option<Instant> {
    state().requested
}

/// While one of these lives, a signal only sets [`requested`].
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

/// Unwinds a command that has been asked to stop. It counts as success.
#[derive(Debug)]
pub struct Stopped;

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("stopped")
    }
}

impl std::error::Error for Stopped {}
