//! A running command's sleep, and all that may end it.

use anyhow::Result;
use nix::poll::{PollFd, PollFlags};

use super::Host;
use super::drawing::Occasion;
use crate::buttons::BoardFailure;
use crate::clock;
use crate::input::Feed;
use crate::screen::Moment;

/// When a sleep must end.
pub struct Deadlines {
    /// Another command may have done this upkeep meanwhile, so the record is read first.
    pub upkeep: Option<Moment>,
    pub other: Option<Moment>,
}

impl Host<'_> {
    /// Sleeps, and then finds out what has happened meanwhile.
    pub(super) fn sleep(&mut self, deadlines: Deadlines, input: Option<&Feed>) -> Result<()> {
        let rest = input.and_then(|input| input.resting_until);
        let until = Moment::earliest([deadlines.upkeep, deadlines.other, rest, self.panel.prepare_to_sleep()]);
        let own =
            self.keypad.fds().into_iter().chain(self.panel.bell_fd()).map(|fd| PollFd::new(fd, PollFlags::POLLIN));
        let others = input
            .and_then(Feed::watched)
            .into_iter()
            .chain(self.console.watched())
            .chain([clock::readable(&self.suspension)]);
        let ready = clock::sleep(until, self.guests.watched().chain(own).chain(others).collect())?;
        self.console.check_reader(&ready)?;
        if ready.has(&self.suspension) {
            return self.suspend();
        }
        self.arrivals.ready = ready;
        self.panel.wake(deadlines.upkeep.is_some_and(|due| due <= clock::now()))?;
        match self.keypad.read(self.panel.scene()) {
            Ok(presses) => self.arrivals.presses = presses,
            // The buttons are on the panel's own chip, which must be set up again.
            Err(BoardFailure) => self.panel.take_turn()?.distrust()?,
        }
        Ok(())
    }

    /// Lets go of the keys and the panel, and then lets a pending suspension happen.
    fn suspend(&mut self) -> Result<()> {
        self.keypad.set_paused(true);
        let listener = self.guests.listener().map(|(owner, _)| owner);
        if let Some(listener) = listener {
            // A menu that cannot be answered must not hide the one that now gets the keys.
            self.draw(Occasion::Ordinary, |frame| frame.scene.lift_notice(listener))?;
            self.guests.ask_for_frame(listener);
        }
        self.panel.release();
        self.suspend_guard.allow_suspension()?;
        self.keypad.set_paused(false);
        self.panel.look()
    }
}
