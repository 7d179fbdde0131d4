//! A running command's share of the buttons: it holds them while it is the newest that listens.

use std::os::fd::BorrowedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::keyboard::{self, Keyboard};
use crate::buttons::{self, BoardFailure, Buttons};
use crate::config::{Config, Connection, Key};
use crate::panel::{self, Call};
use crate::problem::Problem;
use crate::screen::{Moment, Role, Scene};

/// How long the command that had the buttons may take to let go, and how often to ask meanwhile.
const HAND_OVER: Duration = Duration::from_secs(2);
const HAND_OVER_RETRY: Duration = Duration::from_millis(10);
const RETRY: Duration = Duration::from_secs(1);

enum Source {
    Buttons(Buttons),
    Keyboard(Keyboard),
}

pub struct Listener<'a> {
    config: &'a Config,
    /// For a simulated panel.
    terminal: Option<&'static Path>,
    pub role: Role,
    /// Until it has had the buttons once: whether the command fails without them.
    is_needed: bool,
    source: Option<Source>,
    /// Since when the keys have been ours with no source to read, and when to try again.
    waiting: Option<(Moment, Moment)>,
    has_complained: bool,
    /// A failure that the command has yet to report.
    pub complaint: Option<anyhow::Error>,
}

impl<'a> Listener<'a> {
    /// For a command that is of no use without keys.
    pub fn needed(config: &'a Config) -> Result<Self, Problem> {
        let listener = Self::new(config, keyboard::anywhere(), Role::Listener).ok_or_else(|| {
            if matches!(config.connection, Connection::Simulated) {
                return Problem::refusal("the simulator's buttons are the arrow keys and Enter, and need a terminal");
            }
            Problem::refusal("the config has no buttons")
                .hint("add a [buttons] section, with lines such as select = 13")
        })?;
        Ok(Self { is_needed: true, ..listener })
    }

    /// `None` if there are no buttons.
    pub fn optional(config: &'a Config, role: Role) -> Option<Self> {
        Self::new(config, keyboard::on_stdin(), role)
    }

    fn new(config: &'a Config, terminal: Option<&'static Path>, role: Role) -> Option<Self> {
        let terminal = terminal.filter(|_| matches!(config.connection, Connection::Simulated));
        (terminal.is_some() || buttons::exist(config)).then(|| Self {
            config,
            terminal,
            role,
            is_needed: false,
            source: None,
            waiting: None,
            has_complained: false,
            complaint: None,
        })
    }

    /// Joins the listeners. With none before it, buttons that are needed must open now, so a failure changes nothing.
    pub fn join(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        if self.is_needed && scene.roles.listener().is_none() {
            self.open()?;
        }
        scene.roles.take(call.owner, self.role.clone());
        Ok(())
    }

    /// Takes or leaves the buttons. Returns when to call this and [`Self::read`] again.
    pub fn follow(&mut self, has_keys: bool) -> Result<Option<Moment>> {
        let now = panel::now();
        if !has_keys {
            self.close();
        } else if self.source.is_none() && self.waiting.is_none_or(|(_, retry)| retry <= now) {
            let since = self.waiting.map_or(now, |(since, _)| since);
            let is_handing_over = now < since + HAND_OVER;
            match self.open() {
                Err(error) if !is_handing_over && self.is_needed => return Err(error),
                Err(error) if !is_handing_over => self.complain(error),
                _ => {}
            }
            self.waiting = Some((since, now + if is_handing_over { HAND_OVER_RETRY } else { RETRY }));
        }
        Ok(match &self.source {
            None => self.waiting.map(|(_, retry)| retry),
            Some(Source::Keyboard(_)) => None,
            Some(Source::Buttons(buttons)) => {
                buttons.next_look().map(|look| now + look.saturating_duration_since(Instant::now()))
            }
        })
    }

    pub fn close(&mut self) {
        (self.source, self.waiting) = (None, None);
    }

    pub fn fds(&self) -> Vec<BorrowedFd<'_>> {
        match &self.source {
            Some(Source::Buttons(buttons)) => buttons.fds(),
            Some(Source::Keyboard(keyboard)) => vec![keyboard.fd()],
            None => Vec::new(),
        }
    }

    /// A failure of the panel's own board is left to the command. After any, the buttons are opened anew.
    pub fn read(&mut self) -> Result<Vec<Key>, BoardFailure> {
        let keys = match &mut self.source {
            Some(Source::Buttons(buttons)) => buttons.read().map(|all| all.iter().map(|press| press.key).collect()),
            Some(Source::Keyboard(keyboard)) => keyboard.read(),
            None => return Ok(Vec::new()),
        };
        keys.inspect(|_| self.has_complained = false).or_else(|error| {
            // A device that was unplugged may come back as another node.
            (self.source, self.waiting) = (None, Some((Moment::default(), panel::now() + RETRY)));
            if error.is::<BoardFailure>() {
                return Err(BoardFailure);
            }
            self.complain(error);
            Ok(Vec::new())
        })
    }

    fn open(&mut self) -> Result<()> {
        self.source = match self.terminal {
            Some(terminal) => Keyboard::open(terminal)?.map(Source::Keyboard),
            None => Some(Source::Buttons(Buttons::open(self.config)?)),
        };
        self.is_needed &= self.source.is_none();
        Ok(())
    }

    fn complain(&mut self, error: anyhow::Error) {
        if !std::mem::replace(&mut self.has_complained, true) {
            self.complaint = Some(error);
        }
    }
}
