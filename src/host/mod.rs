//! The one loop. It takes the turn, lets edits and activities change the scene, paints once for all of them, and
//! sleeps until any of them has something to do.

mod activity;
mod console;
mod frame;
mod guests;
mod keyboard;
mod keypad;
#[cfg(test)]
pub mod rehearsal;
mod upkeep;
pub mod viewer;

use std::thread;
use std::time::Duration;

use anyhow::{Result, bail};
use log::{info, warn};
use nix::poll::{PollFd, PollFlags};
use nix::sys::signalfd::SignalFd;

pub use self::activity::{Activity, Edit, Effect, Events, Idle, Listening, Next};
use self::console::Console;
pub use self::console::Stdout;
pub use self::frame::Frame;
use self::guests::{Arrivals, Guests};
use self::keypad::Keypad;
pub use self::keypad::require_keys;
use self::upkeep::{Duty, Facts, Upkeep};
use crate::buttons::BoardFailure;
use crate::clock;
use crate::config::Config;
use crate::device::Start;
use crate::input::Feed;
use crate::panel::{Manner, Panel, Turn};
use crate::problem::{Kind, Problem};
use crate::screen::{Moment, Role, Scene};
use crate::stop::{self, Halt, SuspendGuard};

/// How long a command tries to paint its last frame, and how long it rests between tries.
const LAST_TRIES: Duration = Duration::from_secs(2);
const BETWEEN_TRIES: Duration = Duration::from_millis(100);

/// When a sleep must end.
struct Deadlines {
    /// Another command may have done this upkeep meanwhile, so the record is read first.
    upkeep: Option<Moment>,
    other: Option<Moment>,
}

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
        self.guests.is_owed_a_frame = true;
        self.draw(true, edits)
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

    fn leave_last_frame(&mut self) -> Result<()> {
        let deadline = clock::now() + LAST_TRIES;
        self.guests.end_all();
        while !self.guests.is_empty() || self.owes_frame() {
            self.upkeep.allow_try();
            self.draw(false, |_| ())?;
            let Some(error) = self.failure.take().filter(|_| self.owes_frame() && !stop::is_requested()) else { break };
            if clock::now() >= deadline {
                return Err(error);
            }
            self.panel.release();
            thread::sleep(BETWEEN_TRIES);
        }
        Ok(())
    }

    fn owes_frame(&self) -> bool {
        self.guests.is_owed_a_frame && (self.panel.is_behind() || self.panel.is_cut_short())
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
            self.draw(false, |frame| {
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
        if !facts.keeps_turn {
            self.panel.release();
        }
        let keys = self.keypad.follow(self.guests.listener(), self.panel.scene())?;
        self.console.flush(&mut self.panel)?;
        let is_notice = self.guests.first().is_some_and(|guest| guest.activity.role() == Some(Role::Notice));
        let view = self.console.view(&mut self.panel, is_notice)?;
        let other = Moment::earliest([self.guests.deadline(), keys, view]);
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

    fn draw<T>(&mut self, is_awaited: bool, edits: impl FnOnce(&mut Frame<'_, 'a>) -> T) -> Result<T> {
        let mut frame = Frame::new(self.panel.take_turn()?, &mut self.guests);
        let (replaced, event) = (frame.guests.remove_replaced(&frame.scene), frame.scene.last_event);
        frame.guests.draw(&mut frame.scene)?;
        let outcome = edits(&mut frame);
        let is_closed = frame.is_closed();
        let Frame { mut turn, guests, mut scene, start } = frame;
        self.keypad.claim_role(guests.listener(), &mut scene);

        // A command that has been replaced never writes the record again.
        if !guests.is_empty() || guests.is_owed_a_frame {
            let manner = Manner { holds_bus: guests.is_owed_a_frame || guests.is_any_on_show(&scene), is_awaited };
            // Another command may have found the device working again.
            if self.upkeep.may_try(clock::now()) || !turn.is_cut_short() {
                let painted = paint(&mut turn, &scene, if is_closed { start } else { Start::Update }, manner)?;
                self.failure = report(&mut self.upkeep, painted);
            } else {
                turn.remember_unpainted(&scene)?;
            }
        }
        if scene.last_event != event {
            self.console.overlook(scene.last_event);
        }
        replaced.into_iter().chain(guests.remove_ended(&scene)).for_each(|ended| self.panel.withdraw(ended));
        Ok(outcome)
    }

    fn sleep(&mut self, deadlines: Deadlines, input: Option<&Feed>) -> Result<()> {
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
        if !self.keypad.has_its_role(self.guests.listener(), self.panel.scene()) {
            self.draw(false, |_| ())?;
        }
        self.panel.release();
        self.suspend_guard.allow_suspension()?;
        self.keypad.set_paused(false);
        self.panel.look()
    }
}

/// Paints a scene, or else remembers it. The inner result is the device's.
fn paint(turn: &mut Turn, scene: &Scene, start: Start, manner: Manner) -> Result<Result<()>> {
    let painted = match turn.paint(scene, start, manner) {
        // After a stray strobe, a bit of the address is read as the busy flag.
        Err(error) if Problem::kind_of(&error) == Kind::Unresponsive => turn.paint(scene, Start::Heal, manner),
        painted => painted,
    };
    if let Err(error) = &painted {
        if let Some(halt) = Halt::of(error) {
            bail!(halt);
        }
        turn.remember_unpainted(scene)?;
    }
    Ok(painted)
}

/// Says once that the device has failed, and once that it is back.
fn report(upkeep: &mut Upkeep, painted: Result<()>) -> Option<anyhow::Error> {
    match &painted {
        Ok(()) if upkeep.succeed() => info!("the device is back"),
        Err(error) if upkeep.fail(clock::now()) => warn!("{error:#}; trying again until it works"),
        _ => {}
    }
    painted.err()
}
