//! The right to change the panel and its record.

use std::ops::Deref;
use std::path::PathBuf;

use anyhow::Result;

use super::bell::Ring;
use super::state::Draft;
use super::trust::Trust;
use super::{Panel, Sharing};
use crate::bus::Handover;
use crate::bus::clock::Waiting;
use crate::clock;
use crate::controller::Condition;
use crate::device::{Painter, Start};
use crate::screen::{Call, Moment, Owner, Scene, Screen};

/// This exists only while no other call is using the device, and the record is loaded and ours to write.
/// When it is dropped the panel keeps the lock, until [`Panel::release`].
pub struct Turn<'p, 'a>(pub(super) &'p mut Panel<'a>);

/// How a paint treats the bus.
#[derive(Clone, Copy)]
pub struct Manner {
    /// It takes the bus even with nothing to send, so that the lines are driven and a heal that is due is made.
    pub holds_bus: bool,
    /// Somebody is waiting for it, so it spins through short waits where it could sleep.
    pub is_awaited: bool,
}

impl<'a> Deref for Turn<'_, 'a> {
    type Target = Panel<'a>;

    fn deref(&self) -> &Panel<'a> {
        self.0
    }
}

impl Turn<'_, '_> {
    /// A new identity. It is greater than that of every call before it, in any process.
    pub fn new_call(&mut self) -> Call {
        let now = clock::now();
        self.0.last_owner = Owner(now.max(Moment(self.0.last_owner.0.0 + 1)));
        Call { owner: self.0.last_owner, now }
    }

    /// Shows other calls that an activity is alive, until [`Panel::withdraw`] or the end of the process.
    pub fn announce(&mut self, activity: Owner) -> Result<()> {
        self.0.lock.announce(activity)?;
        self.0.watch_bell();
        Ok(())
    }

    /// Where a record would go now, and the shared folder if it is full.
    pub fn storage(&self) -> (Sharing, Option<PathBuf>) {
        (self.memory.store.draft().sharing, self.memory.store.full_folder())
    }

    /// Makes the panel show a scene, and remembers it. If the device fails, the scene is not remembered.
    pub fn paint(&mut self, scene: &Scene, start: Start, manner: Manner) -> Result<()> {
        self.0.defer_signals();
        let (began, screen) = (clock::now(), self.memory.compose(scene));
        let is_shown = matches!(start, Start::Update) && self.trust().screen() == Some(&screen);
        if is_shown && !manner.holds_bus {
            return self.remember(scene);
        }
        let (mut painter, start) = self.take_bus(&screen, start)?;
        let heals = !matches!(start, Start::Update);
        if is_shown && !heals {
            self.0.painter = Some(painter);
            return self.remember(scene);
        }

        // Sleeping spares the processor, but would wake a command that is otherwise idle a hundred times a heal.
        let spins = manner.is_awaited || (heals && !self.is_animated);
        self.clock.set_waiting(if spins { Waiting::Spin } else { Waiting::Sleep });
        self.0.is_animated = !heals;

        let (draft, healed) = (self.memory.draft()?, self.trust().healed().filter(|_| !heals).unwrap_or(began));
        let condition = self.begin_painting(&draft);
        painter.restart(start, screen.registers.mode, condition)?;
        painter.show(&screen)?;
        self.device.check_limits()?;
        (self.0.memory.record.trust, self.0.painter) = (Trust::Healed(screen, healed), Some(painter));
        self.save(scene, draft);
        Ok(())
    }

    /// Stores a scene that the device has failed to show, for whoever next reaches the panel.
    pub fn remember_unpainted(&mut self, scene: &Scene) -> Result<()> {
        self.0.memory.record.trust.cut_short();
        let draft = self.memory.draft()?;
        self.save(scene, draft);
        Ok(())
    }

    /// Has the next paint, by any call, begin with a heal.
    pub fn distrust(&mut self) -> Result<()> {
        self.remember_unpainted(&self.scene().clone())
    }

    /// Gets in step without clearing, even as the first call since boot, and lets `work` read the panel.
    /// That is given the screen that the panel should be showing, if one is known.
    pub fn inspect<T>(&mut self, work: impl FnOnce(&mut Painter, Option<&Screen>) -> Result<T>) -> Result<T> {
        self.0.defer_signals();
        self.0.painter = None;
        let (mut painter, draft, known) = (self.connect()?, self.memory.draft()?, self.trust().screen().cloned());
        let condition = self.begin_painting(&draft);
        match &known {
            Some(known) => painter.restart(Start::Heal, known.registers.mode, condition)?,
            None => painter.restart(Start::Heal, self.config.display.geometry.mode(), Condition::JustPowered)?,
        }
        let outcome = work(&mut painter, known.as_ref())?;
        painter.controller.finish()?;
        if let Some(known) = known {
            // Reading has moved the controller's registers.
            self.0.memory.record.trust = Trust::Doubtful(known);
            self.0.memory.save(draft);
        }
        Ok(outcome)
    }

    fn trust(&self) -> &Trust {
        &self.memory.record.trust
    }

    /// From here until the next save, every call knows not to trust the panel. Returns the controller's condition.
    fn begin_painting(&mut self, draft: &Draft) -> Condition {
        // In a private folder, another user's interrupted call leaves no trace.
        let is_idle = matches!(draft.sharing, Sharing::Everyone(_)) && !self.trust().is_cut_short();
        draft.mark_as_painting();
        self.0.memory.record.trust.cut_short();
        if is_idle { Condition::Idle } else { Condition::MaybeBusy }
    }

    /// Stores a scene that needs no painting, unless it is stored already.
    fn remember(&mut self, scene: &Scene) -> Result<()> {
        if self.scene() != scene || self.memory.is_unsaved {
            let draft = self.memory.draft()?;
            self.save(scene, draft);
        }
        Ok(())
    }

    fn save(&mut self, scene: &Scene, draft: Draft) {
        // A single call wakes the others as it ends. A running one must ring, but not for a mere frame.
        let concerns_others = self.bell.is_some() && scene.fingerprint() != self.scene().fingerprint();
        self.0.memory.record.scene.clone_from(scene);
        self.0.memory.save(draft);
        if concerns_others {
            self.ring(Ring::Look);
        }
    }

    /// Returns the painter, and how it must begin. That may be more thorough than the `start` that was asked for.
    fn take_bus(&mut self, goal: &Screen, start: Start) -> Result<(Painter, Start)> {
        let (mut painter, is_fresh) = match self.0.painter.take() {
            Some(painter) => (painter, false),
            None => (self.connect()?, true),
        };
        let start = match (self.trust(), start) {
            (Trust::Uninitialised, raw @ Start::Raw(..)) => {
                painter.restart(Start::Initialise, goal.registers.mode, Condition::JustPowered)?;
                raw
            }
            (Trust::Uninitialised, _) => Start::Initialise,
            (trust, Start::Update) => match trust.screen().filter(|_| trust.allows_update(goal, clock::now())) {
                Some(shown) if !is_fresh || painter.resume(shown)? => Start::Update,
                _ => Start::Heal,
            },
            (_, start) => start,
        };
        Ok((painter, start))
    }

    fn connect(&self) -> Result<Painter> {
        let (display, blank) = (&self.config.display, Screen::blank(self.config.display.geometry));
        let shown = self.trust().screen().unwrap_or(&blank);
        let handover = Handover { light: shown.light, was_cut_short: self.trust().is_cut_short() };
        self.device.connect(display, shown, handover, self.clock.clone())
    }
}
