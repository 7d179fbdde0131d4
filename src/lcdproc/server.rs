//! All the clients: their commands and replies, their keys, and the frame that their screens make.

use super::client::{Client, ClientId, Clients, Stage};
use super::command::{Claim, Command};
use super::display::Display;
use super::lines::Line;
use super::motion::{Clock, Tick};
use super::refusal::{MOST_CLIENTS, Refusal};
use super::render;
use super::schedule::Schedule;
use super::screen::{Priority, Serial};
use super::words::{self, Word};
use crate::config::Key;
use crate::screen::Symbol;

const SUCCESS: &str = "success";

/// What LCDd would show at some time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub rows: Vec<Vec<Symbol>>,
    pub is_lit: bool,
    /// If the screen is an `alert` or an `input`, this tells it from any other.
    pub urgent: Option<Serial>,
    /// No widget moves, and the light does not blink, before then.
    pub next_move: Option<Tick>,
}

impl Frame {
    pub fn looks_like(&self, other: &Self) -> bool {
        (&self.rows, self.is_lit, self.urgent) == (&other.rows, other.is_lit, other.urgent)
    }
}

pub struct Server {
    display: Display,
    clients: Clients,
    /// Clients and screens are numbered by this.
    last_number: u64,
    schedule: Schedule,
    due: Option<Tick>,
}

/// The side that faces the panel.
impl Server {
    pub fn new(display: Display) -> Self {
        Self { display, clients: Clients::new(), last_number: 0, schedule: Schedule::default(), due: None }
    }

    /// When to call [`Self::advance`] and draw again, even if nothing moves.
    pub fn due(&self) -> Option<Tick> {
        self.due
    }

    /// Settles which screen shows, and tells the clients of any change.
    pub fn advance(&mut self, now: Tick) {
        self.due = self.schedule.advance(&mut self.clients, now);
    }

    /// Returns `None` while no client has a screen to show.
    pub fn frame(&self, now: Tick) -> Option<Frame> {
        let (id, index) = self.schedule.showing(&self.clients)?;
        let (client, mut clock) = (&self.clients[&id], Clock::new(now));
        let screen = &client.screens[index];
        Some(Frame {
            rows: render::rows(screen, &self.display, &mut clock),
            is_lit: client.light.or(screen.light).is_none_or(|light| light.is_lit(&mut clock)),
            urgent: (screen.priority >= Priority::Alert).then_some(screen.serial),
            next_move: clock.next_move,
        })
    }

    /// Whether a client has asked for a key that a button can give.
    pub fn wants_keys(&self) -> bool {
        let is_wanted = |key| self.clients.values().any(|client| client.keys.contains_key(key_name(key).as_bytes()));
        Key::ALL.into_iter().any(is_wanted)
    }

    /// Sends a key to the client that has it now, and says whether one did.
    /// A shared key needs its client's screen to be seen, which it is not under another page.
    pub fn press(&mut self, key: Key, is_page_showing: bool) -> bool {
        let seen = self.schedule.showing(&self.clients).filter(|_| is_page_showing).map(|(id, _)| id);
        for (&id, client) in &mut self.clients {
            let claim = client.keys.get(key_name(key).as_bytes());
            if claim == Some(&Claim::Exclusive) || (claim.is_some() && seen == Some(id)) {
                client.tell(format_args!("key {}", key_name(key)));
                return true;
            }
        }
        false
    }
}

fn key_name(key: Key) -> &'static str {
    match key {
        Key::Up => "Up",
        Key::Down => "Down",
        Key::Left => "Left",
        Key::Right => "Right",
        Key::Select => "Enter",
    }
}

/// The side that faces the sockets. An id is good from `connect` until `disconnect`.
impl Server {
    pub(super) fn connect(&mut self) -> Result<ClientId, Refusal> {
        if self.clients.len() == MOST_CLIENTS {
            return Err(Refusal::TooManyClients);
        }
        self.last_number += 1;
        self.clients.insert(ClientId(self.last_number), Client::default());
        Ok(ClientId(self.last_number))
    }

    pub(super) fn disconnect(&mut self, id: ClientId, now: Tick) {
        self.dismiss(id, now);
        self.clients.remove(&id);
    }

    /// Takes away a client's screens and keys. It keeps its last replies.
    pub(super) fn dismiss(&mut self, id: ClientId, now: Tick) {
        if !self.client(id).screens.is_empty() {
            self.note_change(now);
        }
        self.client(id).leave();
    }

    /// Whether its connection should be closed, once its output is sent.
    pub(super) fn is_leaving(&self, id: ClientId) -> bool {
        self.clients[&id].stage == Stage::Leaving
    }

    pub(super) fn output(&self, id: ClientId) -> &[u8] {
        &self.clients[&id].output
    }

    pub(super) fn mark_sent(&mut self, id: ClientId, bytes: usize) {
        self.client(id).output.drain(..bytes);
    }

    pub(super) fn receive(&mut self, id: ClientId, bytes: &[u8], now: Tick) {
        self.schedule.count_down(&mut self.clients, now);
        for line in self.client(id).lines.push(bytes) {
            let outcome = match line {
                _ if self.is_leaving(id) => return,
                Line::WebRequest => return self.dismiss(id, now),
                Line::TooLong => Err(Refusal::LineTooLong),
                Line::Whole(line) => self.obey_line(id, &line, now),
            };
            if let Err(refusal) = outcome {
                self.client(id).tell(refusal);
            }
        }
    }

    fn obey_line(&mut self, id: ClientId, line: &[u8], now: Tick) -> Result<(), Refusal> {
        let words = words::split(line)?;
        let [name, arguments @ ..] = words.as_slice() else { return Ok(()) };
        let command = Command::parse(name, arguments);
        let needs_hello = !matches!(command, Ok(Command::Hello) | Err(Refusal::UnknownCommand(_)));
        if needs_hello && self.client(id).stage == Stage::BeforeHello {
            return Err(Refusal::BeforeHello(words::text(name).into_owned()));
        }
        self.obey(id, command?, now)
    }

    /// Carries out a command and replies to it, unless it is refused.
    fn obey(&mut self, id: ClientId, command: Command, now: Tick) -> Result<(), Refusal> {
        let showing = self.schedule.showing(&self.clients);
        let client = self.clients.entry(id).or_default();
        match command {
            Command::Hello => {
                client.stage = Stage::Greeted;
                client.tell(self.display.greeting());
            }
            Command::Bye => self.dismiss(id, now),
            Command::Noop => client.tell("noop complete"),
            Command::Info => client.tell("HD44780 driven by lcdctl"),
            Command::Acknowledged => client.tell(SUCCESS),
            Command::Backlight(change) => {
                client.light = change.applied_to(client.light);
                client.tell(SUCCESS);
                self.note_change(now);
            }
            Command::AddKeys(claim, names) => self.add_keys(id, claim, names)?,
            Command::DeleteKeys(names) => {
                client.delete_keys(names);
                client.tell(SUCCESS);
            }
            Command::AddScreen(name) => {
                self.last_number += 1;
                client.add_screen(name, Serial(self.last_number))?;
                client.tell(SUCCESS);
                // Some clients draw nothing until they hear `listen`, so a first screen does not wait for the tick.
                if showing.is_none() {
                    self.schedule.advance(&mut self.clients, now);
                }
                self.note_change(now);
            }
            Command::DeleteScreen(name) => {
                let index = client.find_screen(name)?;
                if showing == Some((id, index)) {
                    client.tell_of_screen("ignore", index);
                }
                client.delete_screen(index);
                client.tell(SUCCESS);
                self.note_change(now);
            }
            Command::SetScreen(name, settings) => {
                let index = client.find_screen(name)?;
                for setting in settings {
                    match setting.and_then(|setting| client.screens[index].set(setting, &self.display)) {
                        Ok(()) => client.tell(SUCCESS),
                        Err(refusal) => client.tell(refusal),
                    }
                }
                self.note_change(now);
            }
            Command::EditWidget { screen, id: widget, edit } => {
                let index = client.find_screen(screen)?;
                client.edit_widget(index, widget, edit, &self.display)?;
                client.tell(SUCCESS);
                if showing == Some((id, index)) {
                    self.note_change(now);
                }
            }
        }
        Ok(())
    }

    fn add_keys(&mut self, id: ClientId, claim: Claim, names: &[Word]) -> Result<(), Refusal> {
        for (_, other) in self.clients.iter().filter(|&(&other, _)| other != id) {
            let clashes = |held: &Claim| *held == Claim::Exclusive || claim == Claim::Exclusive;
            if let Some(name) = names.iter().find(|&name| other.keys.get(name).is_some_and(clashes)) {
                return Err(Refusal::KeyTaken(words::text(name).into_owned()));
            }
        }
        self.client(id).add_keys(claim, names)?;
        self.client(id).tell(SUCCESS);
        Ok(())
    }

    /// Changes show at the next tick, as in LCDd. The many commands of one update then make one frame.
    fn note_change(&mut self, now: Tick) {
        self.due = Some(self.due.map_or(now.plus(1), |due| due.min(now.plus(1))));
    }

    fn client(&mut self, id: ClientId) -> &mut Client {
        self.clients.entry(id).or_default()
    }
}
