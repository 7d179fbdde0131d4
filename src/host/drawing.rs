//! Getting a running command's frames onto the panel, through whatever failures of the device.

use std::thread;
use std::time::Duration;

use anyhow::{Result, bail};
use log::{info, warn};

use super::upkeep::Upkeep;
use super::{Frame, Host};
use crate::clock;
use crate::device::Start;
use crate::panel::{Manner, Turn};
use crate::problem::{Kind, Problem};
use crate::screen::Scene;
use crate::stop::{self, Halt};

/// How long a command tries to paint its last frame, and how long it rests between tries.
const LAST_TRIES: Duration = Duration::from_secs(2);
const BETWEEN_TRIES: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    Ordinary,
    /// A program is waiting for the frame.
    Awaited,
    /// Nothing may be left running that could repair this frame.
    Last,
}

impl<'a> Host<'a> {
    /// Takes the turn, and paints one frame with all that is due and some edits.
    pub(super) fn draw<T>(&mut self, occasion: Occasion, edits: impl FnOnce(&mut Frame<'_, 'a>) -> T) -> Result<T> {
        let mut frame = Frame::new(self.panel.take_turn()?, &mut self.guests);
        let (replaced, event) = (frame.guests.remove_replaced(&frame.scene), frame.scene.last_event);
        frame.guests.draw(&mut frame.scene)?;
        let outcome = edits(&mut frame);
        let start = match occasion {
            _ if frame.must_end() => frame.start,
            Occasion::Last if frame.guests.has_drawn => Start::Heal,
            _ => Start::Update,
        };
        let Frame { mut turn, guests, mut scene, .. } = frame;
        self.keypad.claim_role(guests.listener(), &mut scene);

        // A command that has been replaced never writes the record again.
        if !guests.is_empty() || guests.has_drawn {
            let manner =
                Manner { holds_bus: guests.is_any_on_show(&scene), is_awaited: occasion != Occasion::Ordinary };
            // Another command may have found the device working again.
            if self.upkeep.may_try(clock::now()) || !turn.is_cut_short() {
                let painted = paint(&mut turn, &scene, start, manner)?;
                self.failure = report(&mut self.upkeep, painted);
            } else {
                turn.remember_unpainted(&scene)?;
            }
        }
        if scene.last_event != event {
            self.console.note_own_event(scene.last_event);
        }
        replaced.into_iter().chain(guests.remove_ended(&scene)).for_each(|ended| self.panel.withdraw(ended));
        Ok(outcome)
    }

    /// Ends every activity. What they leave is tried for a while, or only once after a signal.
    pub(super) fn leave_last_frame(&mut self) -> Result<()> {
        let deadline = clock::now() + LAST_TRIES;
        self.guests.end_all();
        while !self.guests.is_empty() || self.guests.has_drawn {
            self.upkeep.allow_try();
            self.draw(Occasion::Last, |_| ())?;
            let matters = self.guests.has_drawn && !stop::is_requested();
            let Some(error) = self.failure.take().filter(|_| matters) else { break };
            if clock::now() >= deadline {
                return Err(error);
            }
            self.panel.release();
            thread::sleep(BETWEEN_TRIES);
        }
        Ok(())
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
