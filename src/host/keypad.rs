//! A running command's share of the buttons. It holds them while the scene says that its activity gets the keys.

use std::os::fd::BorrowedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use log::warn;

use super::activity::Listening;
use super::keyboard::{self, Keyboard};
use crate::buttons::{self, BoardFailure, Buttons, Press, PressKind};
use crate::clock;
use crate::config::{Config, Connection};
use crate::problem::Problem;
use crate::screen::{Moment, Owner, Role, Scene};

/// How long the command that had the buttons may take to let go, and how often to ask meanwhile.
const HAND_OVER: Duration = Duration::from_secs(2);
const HAND_OVER_RETRY: Duration = Duration::from_millis(10);
const RETRY: Duration = Duration::from_secs(1);

/// The activity that wants the keys, if there is one.
type Listener = Option<(Owner, Listening)>;

enum Source {
    Closed,
    /// The keys have been ours since one time, but cannot be read. The next try is at the other.
    Waiting {
        since: Moment,
        retry: Moment,
    },
    Buttons(Buttons),
    Keyboard(Keyboard),
}

pub struct Keypad<'a> {
    config: &'a Config,
    source: Source,
    /// The listener's role in the scene, as this process last gave it.
    claim: Option<(Owner, Role)>,
    /// While a command is suspended, the one before it has the keys.
    is_paused: bool,
    has_opened: bool,
    has_complained: bool,
}

/// Refuses a command that is of no use without keys, if there are none.
pub fn require_keys(config: &Config) -> Result<(), Problem> {
    if matches!(config.connection, Connection::Simulated) {
        let message = "the simulator's buttons are the arrow keys and Enter, and need a terminal";
        return keyboard::anywhere().map(drop).ok_or_else(|| Problem::refusal(message));
    }
    let hint = "add a [buttons] section, with lines such as select = 13";
    if buttons::exist(config) { Ok(()) } else { Err(Problem::refusal("the config has no buttons").hint(hint)) }
}

impl<'a> Keypad<'a> {
    pub fn new(config: &'a Config) -> Self {
        Self { config, source: Source::Closed, claim: None, is_paused: false, has_opened: false, has_complained: false }
    }

    /// A simulated panel's keys are those of a terminal.
    fn terminal(&self, listening: &Listening) -> Option<&'static Path> {
        let find = if listening.is_needed { keyboard::anywhere } else { keyboard::on_stdin };
        matches!(self.config.connection, Connection::Simulated).then(find).flatten()
    }

    /// The role that a listener should have now.
    fn claim_of(&self, listener: Listener) -> Option<(Owner, Role)> {
        let has_keys = |listening| buttons::exist(self.config) || self.terminal(listening).is_some();
        let (owner, listening) = listener.as_ref().filter(|(_, listening)| !self.is_paused && has_keys(listening))?;
        Some((*owner, listening.role.clone()))
    }

    pub fn has_its_role(&self, listener: Listener, scene: &Scene) -> bool {
        self.claim == self.claim_of(listener) && self.claim.iter().all(|(owner, role)| scene.roles.has(*owner, role))
    }

    /// Takes or gives up the listener's role. The buttons are free before the next listener is told so.
    pub fn claim_role(&mut self, listener: Listener, scene: &mut Scene) {
        let claim = self.claim_of(listener);
        if let Some((owner, role)) = self.claim.take().filter(|old| Some(old) != claim.as_ref()) {
            self.source = Source::Closed;
            scene.roles.give_up(owner, &role);
        }
        if let Some((owner, role)) = claim.clone() {
            scene.roles.take(owner, role);
        }
        self.claim = claim;
    }

    /// Takes the role in a command's first frame. If no other listener has the buttons, those that are needed
    /// must open now, so that a failure changes nothing.
    pub fn join(&mut self, listener: Listener, scene: &mut Scene) -> Result<()> {
        let is_first = scene.roles.listener().is_none();
        self.claim_role(listener.clone(), scene);
        match listener {
            Some((_, listening)) if is_first && listening.is_needed && self.claim.is_some() => self.open(&listening),
            _ => Ok(()),
        }
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        (self.is_paused, self.source) = (is_paused, Source::Closed);
    }

    fn has_keys(&self, scene: &Scene) -> bool {
        self.claim.as_ref().is_some_and(|(owner, _)| scene.roles.listener() == Some(*owner))
    }

    /// Takes or leaves the buttons, as the roles say. Returns when to call this and [`Self::read`] again.
    pub fn follow(&mut self, listener: Listener, scene: &Scene) -> Result<Option<Moment>> {
        let Some((_, listening)) = listener.filter(|_| self.has_keys(scene)) else {
            self.source = Source::Closed;
            return Ok(None);
        };
        let now = clock::now();
        match self.source {
            Source::Closed => self.try_to_open(&listening, now, now)?,
            Source::Waiting { since, retry } if retry <= now => self.try_to_open(&listening, since, now)?,
            _ => {}
        }
        Ok(match &mut self.source {
            Source::Closed | Source::Keyboard(_) => None,
            Source::Waiting { retry, .. } => Some(*retry),
            Source::Buttons(buttons) => {
                buttons.set_gestures(&listening.gestures);
                buttons.next_look().map(|look| clock::now() + look.saturating_duration_since(Instant::now()))
            }
        })
    }

    fn try_to_open(&mut self, listening: &Listening, since: Moment, now: Moment) -> Result<()> {
        let is_handing_over = now < since + HAND_OVER;
        self.source = Source::Waiting { since, retry: now + if is_handing_over { HAND_OVER_RETRY } else { RETRY } };
        match self.open(listening) {
            Err(error) if !is_handing_over && listening.is_needed && !self.has_opened => return Err(error),
            Err(error) if !is_handing_over => self.complain(&error),
            _ => {}
        }
        Ok(())
    }

    /// A terminal that another job has stays unopened, and that is no error.
    fn open(&mut self, listening: &Listening) -> Result<()> {
        let opened = match self.terminal(listening) {
            Some(terminal) => Keyboard::open(terminal)?.map(Source::Keyboard),
            None => Some(Source::Buttons(Buttons::open(self.config)?)),
        };
        if let Some(source) = opened {
            (self.source, self.has_opened) = (source, true);
        }
        Ok(())
    }

    pub fn fds(&self) -> Vec<BorrowedFd<'_>> {
        match &self.source {
            Source::Buttons(buttons) => buttons.fds(),
            Source::Keyboard(keyboard) => vec![keyboard.fd()],
            Source::Closed | Source::Waiting { .. } => Vec::new(),
        }
    }

    /// A failure of the panel's own board is left to the host. After any failure, the buttons are opened anew.
    pub fn read(&mut self, scene: &Scene) -> Result<Vec<Press>, BoardFailure> {
        let has_keys = self.has_keys(scene);
        let tap = |key| Press { key, kind: PressKind::Short };
        let presses = match &mut self.source {
            Source::Buttons(buttons) if has_keys => buttons.read(),
            Source::Keyboard(keyboard) if has_keys => keyboard.read().map(|keys| keys.into_iter().map(tap).collect()),
            _ => return Ok(Vec::new()),
        };
        let error = match presses {
            Ok(presses) => {
                self.has_complained = false;
                return Ok(presses);
            }
            Err(error) => error,
        };
        // A device that was unplugged may come back as another node.
        self.source = Source::Waiting { since: Moment::default(), retry: clock::now() + RETRY };
        if error.is::<BoardFailure>() {
            return Err(BoardFailure);
        }
        self.complain(&error);
        Ok(Vec::new())
    }

    fn complain(&mut self, error: &anyhow::Error) {
        if !std::mem::replace(&mut self.has_complained, true) {
            warn!("{error:#}; trying the buttons again until they work");
        }
    }
}
