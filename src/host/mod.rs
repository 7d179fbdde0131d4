//! The one loop. It takes the turn, lets edits and activities change the scene, paints once for all of them, and
//! sleeps until any of them has something to do.

mod activity;
mod console;
mod drawing;
mod frame;
mod guests;
mod keyboard;
mod keypad;
#[cfg(test)]
pub mod rehearsal;
mod sleeping;
mod upkeep;
pub mod viewer;

use std::time::Duration;

use anyhow::Result;
use log::info;
use nix::sys::signalfd::SignalFd;

pub use self::activity::{Activity, Edit, Effect, Events, Idle, Listening, Next};
use self::console::Console;
pub use self::console::Stdout;
use self::drawing::Occasion;
pub use self::frame::Frame;
use self::guests::{Arrivals, Guests};
use self::keypad::Keypad;
pub use self::keypad::require_keys;
use self::sleeping::Deadlines;
use self::upkeep::{Duty, Facts, Upkeep};
use crate::clock;
use crate::config::Config;
use crate::device::Start;
use crate::input::Feed;
use crate::panel::{Manner, Panel};
use crate::screen::{Moment, Role};
use crate::stop::{Halt, SuspendGuard};

/// A program's lines often come in a burst, so a turn that was taken for one of them is kept for so long.
const LINGERING: Duration = Duration::from_millis(50);

pub struct Host<'a> {
    // These are dropped in order: the panel is free before Ctrl-Z can act, or the log can block.
    guests: Guests<'a>,
    keypad: Keypad<'a>,
    panel: Panel<'a>,
    suspend_guard: SuspendGuard,
    console: Console<'a>,
    /// This is readable while a suspension is pending.
    suspension: SignalFd,
    upkeep: Upkeep,
    /// Until then the turn is kept for further edits, unless another call wants it.
    lingers_until: Moment,
    /// Why the last paint failed, if it did.
    failure: Option<anyhow::Error>,
    /// What the last sleep brought, until the activities have been told.
    arrivals: Arrivals,
}

impl<'a> Host<'a> {
    /// Makes an edit and heals the panel. If the edit is refused or the device fails, nothing is remembered.
    pub fn start(config: &'a Config, wait: Option<Duration>, stdout: Stdout, edit: Edit<'a>) -> Result<Self> {
        let panel = Panel::open(config, wait)?;
        let suspend_guard = SuspendGuard::new();
        let mut host = Self {
            guests: Guests::default(),
            keypad: Keypad::new(config),
            panel,
            suspension: suspend_guard.watch()?,
            suspend_guard,
            console: Console::new(config, stdout),
            upkeep: Upkeep::default(),
            lingers_until: Moment::default(),
            failure: None,
            arrivals: Arrivals::default(),
        };
        let mut frame = Frame::new(host.panel.take_turn()?, &mut host.guests);
        frame.apply(edit)?;
        host.keypad.join(frame.guests.listener(), &mut frame.scene)?;
        // An activity on a page that is not showing sends nothing. Every other call heals.
        let holds_bus = frame.guests.is_empty() || frame.guests.is_any_on_show(&frame.scene);
        let start = if holds_bus { frame.start } else { Start::Update };
        frame.turn.paint(&frame.scene, start, Manner { holds_bus, is_awaited: true })?;
        Ok(host)
    }

    /// Runs until every activity has ended, and then tidies up.
    pub fn run(mut self) -> Result<()> {
        let mut outcome = Ok(());
        while outcome.is_ok() && !self.guests.is_empty() {
            outcome = self.wait(None);
        }
        if outcome.is_ok() && self.guests.was_replaced {
            outcome = Err(Halt::Replaced.into());
        }
        self.finish(outcome)
    }

    /// Runs for as long as any activity will end by itself.
    pub fn await_finite_activities(&mut self) -> Result<()> {
        while let Some(deadlines) = self.work()?.filter(|_| self.guests.has_finite()) {
            self.sleep(deadlines, None)?;
        }
        Ok(())
    }

    /// Does all that is due, and attends to signals and other calls, without sleeping.
    pub fn catch_up(&mut self) -> Result<()> {
        let Some(deadlines) = self.work()? else { return Ok(()) };
        self.sleep(Deadlines { other: Some(Moment::default()), ..deadlines }, None)
    }

    /// Does all that is due, and then sleeps until there is more, or until `input` has some.
    /// It may also return for no reason.
    pub fn wait(&mut self, input: Option<&Feed>) -> Result<()> {
        let Some(deadlines) = self.work()? else { return Ok(()) };
        self.sleep(deadlines, input)
    }

    /// Paints one frame with some edits and with all that is due. If the device fails, the frame is remembered,
    /// and shows when the device is back.
    pub fn edit<T>(&mut self, edits: impl FnOnce(&mut Frame<'_, 'a>) -> T) -> Result<T> {
        self.poll()?;
        self.guests.has_drawn = true;
        self.console.note_input();
        if !self.panel.has_turn() {
            self.lingers_until = clock::now() + LINGERING;
        }
        self.draw(Occasion::Awaited, edits)
    }

    /// Lends the panel to something that reads it.
    pub fn panel(&mut self) -> &mut Panel<'a> {
        &mut self.panel
    }

    /// Writes to standard output at once.
    pub fn print(&mut self, bytes: &[u8]) -> Result<()> {
        self.console.pending.extend(bytes);
        self.console.flush(&mut self.panel)
    }

    /// Ends every activity, and leaves the panel as it should be without them. `outcome` is how the loop ended.
    pub fn finish(mut self, outcome: Result<()>) -> Result<()> {
        let has_lost_panel =
            |error: &anyhow::Error| matches!(Halt::of(error), Some(Halt::OtherConfig | Halt::Outdated));
        let last_frame = if outcome.as_ref().is_err_and(has_lost_panel) { Ok(()) } else { self.leave_last_frame() };
        let screen = self.panel.device().is_simulated().then(|| self.panel.screen());
        self.panel.close();
        drop((self.guests, self.keypad, self.suspend_guard));
        self.console.finish(screen).and(last_frame).and(outcome)
    }

    /// Draws what is due, and returns when there will be more. It returns `None` once no activity is left.
    fn work(&mut self) -> Result<Option<Deadlines>> {
        let has_event = !self.arrivals.presses.is_empty() && self.panel.scene().roles.dark_after().is_some();
        self.poll()?;
        if self.guests.is_empty() {
            return Ok(None);
        }
        let mut facts = self.facts();
        let has_frame =
            self.guests.wants_frame() || !self.keypad.has_its_role(self.guests.listener(), self.panel.scene());
        if has_event || has_frame || self.has_upkeep(facts)? {
            self.draw(Occasion::Ordinary, |frame| {
                if has_event {
                    frame.scene.last_event = clock::now();
                }
            })?;
            self.poll()?;
            facts = self.facts();
        }
        if self.guests.is_empty() {
            return Ok(None);
        }
        let lingering = Some(self.lingers_until).filter(|&until| clock::now() < until);
        if !facts.keeps_turn && lingering.is_none() {
            self.panel.release();
        }
        let keys = self.keypad.follow(self.guests.listener(), self.panel.scene())?;
        self.console.flush(&mut self.panel)?;
        let is_notice = self.guests.first().is_some_and(|guest| guest.activity.role() == Some(Role::Notice));
        let view = self.console.view(&mut self.panel, is_notice)?;
        let other = Moment::earliest([self.guests.deadline(), keys, view, lingering]);
        Ok(Some(Deadlines { upkeep: self.upkeep.deadline(facts), other }))
    }

    fn poll(&mut self) -> Result<()> {
        for replaced in self.guests.remove_replaced(self.panel.scene()) {
            info!("a newer call has taken over, or the time is up");
            self.panel.withdraw(replaced);
        }
        self.guests.poll(self.panel.scene(), &std::mem::take(&mut self.arrivals), &mut self.console.pending)
    }

    fn facts(&self) -> Facts {
        let is_on_show = self.guests.is_any_on_show(self.panel.scene());
        Facts {
            is_behind: self.panel.is_behind(),
            heal_due: self.panel.heal_due().filter(|_| is_on_show),
            next_change: self.panel.scene().next_change(clock::now()),
            has_turn: self.panel.has_turn(),
            keeps_turn: is_on_show && self.panel.needs_keeper(),
        }
    }

    fn has_upkeep(&mut self, facts: Facts) -> Result<bool> {
        Ok(match self.upkeep.duty(facts, clock::now()) {
            Duty::Rest => false,
            Duty::PaintIfFree => self.panel.take_turn_if_free().map(|()| self.panel.has_turn())?,
            Duty::Paint => true,
        })
    }
}
