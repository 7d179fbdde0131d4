//! A panel that many calls share.
//!
//! Every call goes the same way. It takes the [`Turn`], which loads the remembered scene. It changes a copy of
//! that, which is where it may be refused. Only then does it take the bus, paint, and remember.

mod bell;
mod lock;
mod memory;
mod state;
mod trust;
mod turn;

use std::os::fd::BorrowedFd;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use log::{debug, info};

use self::bell::{Bell, Ring};
use self::lock::{DeviceLock, Held, Patience};
use self::memory::Memory;
use self::state::{Found, Store};
pub use self::state::{SHARED, Sharing};
pub use self::turn::{Manner, Turn};
use crate::bus::clock::{SystemClock, Waiting};
use crate::clock;
use crate::config::Config;
use crate::device::{Device, Painter};
use crate::screen::{Moment, Owner, Scene, Screen};
use crate::stop::{self, Deferral};

/// How long a record may take to come back. The commands that run may be suspended, or another panel's.
const RESTORING: Duration = Duration::from_millis(300);
/// How often to look for a device node that has gone.
const SEARCH_EVERY: Duration = Duration::from_millis(250);

pub struct Panel<'a> {
    // These are dropped in order: the lines are free before the lock is, and both before a signal can end us.
    /// It has the bus from a paint until [`Self::release`].
    painter: Option<Painter>,
    held: Option<Held>,
    lock: DeviceLock,
    device: Device<'a>,
    deferral: Option<Deferral>,
    config: &'a Config,
    /// Only the first turn has a limit. A command that is running waits for as long as it takes.
    patience: Patience,
    memory: Memory,
    /// Only a process with an activity listens for other calls.
    bell: Option<Bell>,
    clock: SystemClock,
    /// Whether a frame has been painted since the last heal.
    is_animated: bool,
    last_owner: Owner,
    released: Moment,
}

impl<'a> Panel<'a> {
    /// `wait` is how long to wait for the device and the turn together.
    pub fn open(config: &'a Config, wait: Option<Duration>) -> Result<Self> {
        let began = Instant::now();
        let device = Device::find(config, wait.unwrap_or_default())?;
        let panel = Self {
            painter: None,
            held: None,
            lock: DeviceLock::of(&device)?,
            memory: Memory::new(Store::of(&device, &config.display)?),
            device,
            deferral: None,
            config,
            patience: wait.map_or(Patience::Default, |wait| Patience::Deadline(wait, began)),
            bell: None,
            clock: SystemClock::new(Waiting::Spin),
            is_animated: false,
            last_owner: Owner::NOBODY,
            released: Moment::default(),
        };
        panel.await_lost_record();
        Ok(panel)
    }

    /// If the record has been removed, a running command writes it again from memory once it is woken.
    fn await_lost_record(&self) {
        let (began, is_lost) =
            (Instant::now(), || matches!(self.memory.store.load(), Found::Nothing | Found::Backup(_)));
        if self.lock.has_activities() && is_lost() {
            self.ring(Ring::Look);
            while is_lost() && began.elapsed() < RESTORING {
                thread::sleep(Duration::from_millis(5));
            }
        }
    }

    pub fn device(&self) -> &Device<'a> {
        &self.device
    }

    /// The scene as it was at the last look or paint.
    pub fn scene(&self) -> &Scene {
        &self.memory.record.scene
    }

    /// What the panel should show of a scene now.
    pub fn screen_of(&self, scene: &Scene) -> Screen {
        self.memory.compose(scene)
    }

    pub fn screen(&self) -> Screen {
        self.screen_of(self.scene())
    }

    /// Whether the panel or the stored record lacks something of the scene.
    pub fn is_behind(&self) -> bool {
        self.memory.is_unsaved || self.memory.record.trust.screen() != Some(&self.screen())
    }

    /// Whether the last paint, by any call, failed or was killed.
    pub fn is_cut_short(&self) -> bool {
        self.memory.record.trust.is_cut_short()
    }

    /// When the panel must next be healed. The simulator suffers no noise, and never needs that.
    pub fn heal_due(&self) -> Option<Moment> {
        (!self.device.is_simulated()).then(|| self.memory.record.trust.heal_due())
    }

    /// Whether some command should have the turn between frames, because the panel may change while none has.
    pub fn needs_keeper(&self) -> bool {
        self.device.has_lines() || self.is_blind_to_others()
    }

    fn is_blind_to_others(&self) -> bool {
        !self.memory.is_shared() && !self.device.is_simulated()
    }

    /// Loads what other calls have remembered. It needs no turn, as a record is only ever read whole.
    pub fn look(&mut self) -> Result<()> {
        self.follow_node()?;
        self.recall()
    }

    pub fn has_turn(&self) -> bool {
        self.held.is_some()
    }

    /// Waits until no other call is using the device. It stays so until [`Self::release`].
    pub fn take_turn(&mut self) -> Result<Turn<'_, 'a>> {
        self.follow_node()?;
        if self.has_turn() {
            self.sweep();
        } else {
            let held = self.lock.take(self.patience)?;
            self.begin_turn(held)?;
        }
        Ok(Turn(self))
    }

    /// Takes the turn only if no call has it or waits for it.
    pub fn take_turn_if_free(&mut self) -> Result<()> {
        if self.has_turn() || self.lock.is_wanted() {
            return Ok(());
        }
        self.lock.try_take()?.map_or(Ok(()), |held| self.begin_turn(held))
    }

    fn begin_turn(&mut self, held: Held) -> Result<()> {
        self.recall()?;
        // Somebody may have had the turn meanwhile. If they left no record, they may have drawn anything.
        if self.is_blind_to_others() && self.memory.record.written <= self.released {
            self.memory.record.trust.doubt();
        }
        (self.held, self.patience) = (Some(held), Patience::Endless);
        Ok(())
    }

    /// Leaves the turn to others, as before anything that may block.
    pub fn release(&mut self) {
        if self.has_turn() {
            (self.painter, self.held, self.released) = (None, None, clock::now());
            if self.bell.is_some() && self.needs_keeper() && !self.lock.is_wanted() {
                self.ring(Ring::Look);
            }
        }
    }

    fn recall(&mut self) -> Result<()> {
        let remembered = (self.bell.is_some() && self.lock.is_orphaned()).then(|| self.scene().clone());
        if let Err(halt) = self.memory.recall() {
            self.release();
            return Err(halt.into());
        }
        remembered.inspect(|remembered| self.reinstate(remembered));
        self.sweep();
        Ok(())
    }

    fn reinstate(&mut self, remembered: &Scene) {
        for &activity in self.lock.own_activities() {
            self.memory.record.scene.reinstate(activity, remembered);
        }
    }

    fn sweep(&mut self) {
        // The locks on a node that has gone say nothing of the activities that have moved to the new one.
        let is_alive = |activity| self.lock.is_alive(activity) || self.lock.is_orphaned();
        self.memory.record.scene.sweep(clock::now(), is_alive);
    }

    /// Moves a running command to its device's new node, as when an adapter has been plugged in again.
    fn follow_node(&mut self) -> Result<()> {
        if self.bell.is_none() || !self.lock.is_orphaned() {
            return Ok(());
        }
        let find = || -> Result<_> {
            let device = Device::find(self.config, Duration::ZERO)?;
            Ok((self.lock.moved_to(&device)?, Store::of(&device, &self.config.display)?, device))
        };
        let Ok(found) = find().inspect_err(|error| debug!("{error:#}")) else { return Ok(()) };
        self.release();
        (self.lock, self.memory.store, self.device) = found;
        self.bell = Some(Bell::watch(self.lock.node()));
        info!("moved to the new {}", self.device.name());

        let (remembered, held) = (self.scene().clone(), self.lock.take(Patience::Endless)?);
        self.begin_turn(held)?;
        self.reinstate(&remembered);
        Turn(self).distrust()
    }

    fn defer_signals(&mut self) {
        self.deferral.get_or_insert_with(stop::defer);
    }

    fn ring(&self, ring: Ring) {
        bell::ring(self.lock.node(), ring);
    }

    fn watch_bell(&mut self) {
        self.bell.get_or_insert_with(|| Bell::watch(self.lock.node()));
    }

    /// Shows other calls that an activity has ended.
    pub fn withdraw(&mut self, activity: Owner) {
        self.lock.withdraw(activity);
    }

    /// This is readable when another call has done something.
    pub fn bell_fd(&self) -> Option<BorrowedFd<'_>> {
        self.bell.as_ref()?.fd()
    }

    /// Gives the turn to a call that waits for it. Returns when to [wake](Self::wake) even if no bell rings.
    pub fn prepare_to_sleep(&mut self) -> Option<Moment> {
        // The bell listens for a request first, so that none falls between the two steps.
        self.bell.as_mut()?.set_has_turn(self.lock.node(), self.held.is_some());
        self.give_way();
        let search = self.lock.is_orphaned().then(|| clock::now() + SEARCH_EVERY);
        Moment::earliest([self.bell.as_ref()?.next_look(), search])
    }

    /// Catches up after a sleep. It reads the record only if it `must`, or has a reason of its own.
    pub fn wake(&mut self, must: bool) -> Result<()> {
        self.give_way();
        let has_rung = self.bell.as_mut().is_some_and(Bell::answer);
        if must || has_rung || self.device.is_simulated() || self.lock.is_orphaned() { self.look() } else { Ok(()) }
    }

    fn give_way(&mut self) {
        if self.has_turn() && self.lock.is_wanted() {
            self.release();
        }
        if let Some(bell) = &mut self.bell {
            bell.set_has_turn(self.lock.node(), self.held.is_some());
        }
    }

    /// Ends this process's use of the panel, and makes sure that what it has drawn outlasts it.
    pub fn close(self) {
        // Without the turn, our record may be older than the one that is backed up.
        if self.has_turn() {
            self.memory.back_up();
        }
    }
}
