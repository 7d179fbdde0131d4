//! Notices when the time of day jumps: the clock is set, as on every boot of a Pi, or the time zone changes.

use std::env;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::PathBuf;
use std::time::Duration;

use nix::errno::Errno;
use nix::sys::time::TimeSpec;
use nix::sys::timerfd::{ClockId, Expiration, TimerFd, TimerFlags, TimerSetTimeFlags};

use super::watched::Watched;
use crate::screen::Moment;

/// Without a timer to say that the clock was set, the time is drawn again this often.
const POLL: Duration = Duration::from_millis(500);

pub struct Clock {
    /// The kernel cancels this timer when the clock is set, and after a suspend.
    timer: Option<TimerFd>,
    zone: Watched,
    drawn: Moment,
}

impl Clock {
    pub fn new(now: Moment) -> Self {
        let named = env::var("TZ").ok().map(|zone| PathBuf::from(zone.trim_start_matches(':')));
        let zone = named.filter(|path| path.is_absolute()).unwrap_or("/etc/localtime".into());
        Self { timer: cancellable_timer().ok(), zone: Watched::new(zone, now), drawn: now }
    }

    pub fn fd(&self) -> Option<BorrowedFd<'_>> {
        self.timer.as_ref().map(AsFd::as_fd)
    }

    pub fn next_due(&self) -> Moment {
        if self.timer.is_some() { self.zone.next_look() } else { self.drawn + POLL }
    }

    /// Whether a time that was drawn may now be wrong.
    pub fn has_jumped(&mut self, now: Moment) -> bool {
        let is_set = match &self.timer {
            Some(timer) => timer.wait() != Err(Errno::EAGAIN),
            None => self.drawn + POLL <= now,
        };
        if is_set {
            (self.timer, self.drawn) = (cancellable_timer().ok(), now);
        }
        let has_new_zone = self.zone.has_changed(now);
        if has_new_zone {
            jiff::tz::db().reset();
            jiff::tz::reset_system_time_zone_cache();
        }
        is_set || has_new_zone
    }
}

/// A timer for the end of time, which only a change of the clock makes readable.
fn cancellable_timer() -> nix::Result<TimerFd> {
    let timer = TimerFd::new(ClockId::CLOCK_REALTIME, TimerFlags::TFD_CLOEXEC | TimerFlags::TFD_NONBLOCK)?;
    let flags = TimerSetTimeFlags::TFD_TIMER_ABSTIME | TimerSetTimeFlags::TFD_TIMER_CANCEL_ON_SET;
    timer.set(Expiration::OneShot(TimeSpec::new(nix::libc::time_t::MAX, 0)), flags)?;
    Ok(timer)
}
