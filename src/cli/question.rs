//! What the commands that wait for keys have in common.

use std::time::Duration;

use super::Context;
use crate::buttons::{Gestures, Press, PressKind};
use crate::config::{Connection, Key};
use crate::host::{self, Events, Listening, Next};
use crate::problem::Problem;
use crate::screen::{Moment, Place, Symbol};
use crate::stop::Halt;
use crate::text::{Text, decode};

/// A question covers the whole screen for as long as it is open.
pub const OVER_ALL: Place = Place::Notice(None);

/// Counts the time since the last key.
pub struct Timeout {
    limit: Option<Duration>,
    pub last_key: Moment,
}

impl Timeout {
    pub fn new(limit: Option<Duration>, now: Moment) -> Self {
        Self { limit, last_key: now }
    }

    /// Fails once the time is over, and else says when it will be.
    pub fn check(&mut self, events: &Events) -> Result<Next, Halt> {
        if !events.presses.is_empty() {
            self.last_key = events.call.now;
        }
        match self.limit.map(|limit| self.last_key + limit) {
            Some(end) if end <= events.call.now => Err(Halt::TimedOut),
            end => Ok(Next::Wait(end)),
        }
    }
}

/// Refuses a question that could never end. On the simulator, a timeout will do in place of keys.
pub fn check_answerable(context: &Context, timeout: Option<Duration>) -> Result<(), Problem> {
    let can_time_out = timeout.is_some() && matches!(context.config.connection, Connection::Simulated);
    if can_time_out { Ok(()) } else { host::require_keys(&context.config) }
}

pub fn listening() -> Option<Listening> {
    Some(Listening::needed(Gestures { repeat: vec![Key::Up, Key::Down], ..Gestures::default() }))
}

/// A second knob gives `left` too, but a hand that brushes it must not end the question.
pub fn cancels(press: Press) -> bool {
    press.key == Key::Left && press.kind != PressKind::SecondDetent
}

/// Spells a title or an item. Only so much of a long one is ever shown.
pub fn spell(context: &Context, text: &[u8]) -> Vec<Symbol> {
    const LONGEST: usize = 256;
    let lines = decode::lines(&text[..text.len().min(LONGEST)], text.len() > LONGEST);
    Text::plain(&lines, context.alphabet()).joined()
}
