//! From a source's output to readings. Nothing here touches the system.

mod decimal;
mod feed;
mod number;
pub mod numeral;
mod path;
mod recipe;

use std::collections::VecDeque;
use std::time::Duration;

pub use self::decimal::Decimal;
pub use self::feed::{Definition, Feed, Finding, Findings, Limits, Output};
pub use self::number::{Number, Reading};
pub use self::numeral::Mark;
pub use self::path::Path;
pub use self::recipe::{LONGEST_READING, Missing, MissingKind, Pattern, Recipe};
use crate::screen::Moment;

/// A value remembers as many numbers as the widest graph shows.
const HISTORY: usize = 80;

/// Names a value by its feed's place in the plan, and its own place in that feed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueId {
    pub feed: usize,
    pub index: usize,
}

/// The values of all the feeds of a plan.
#[derive(Clone, Debug, Default)]
pub struct Values(pub Vec<Vec<Value>>);

impl Values {
    pub fn get(&self, id: ValueId) -> &Value {
        &self.0[id.feed][id.index]
    }

    pub fn reading(&self, id: ValueId) -> Option<&Reading> {
        self.get(id).reading()
    }
}

/// What is known of one value: its latest finding, and the numbers before it.
#[derive(Clone, Debug, Default)]
pub struct Value {
    latest: Option<Finding>,
    found_at: Moment,
    /// The oldest comes first, and a reading with no number leaves a gap.
    pub history: VecDeque<Option<f64>>,
}

impl Value {
    /// This is `None` while the value is missing, failing or not yet there.
    pub fn reading(&self) -> Option<&Reading> {
        self.latest.as_ref()?.reading.as_ref().ok()
    }

    pub fn latest(&self) -> Option<&Finding> {
        self.latest.as_ref()
    }

    pub fn record(&mut self, finding: Finding, now: Moment) {
        if self.history.len() == HISTORY {
            self.history.pop_front();
        }
        self.history.push_back(finding.reading.as_ref().ok().and_then(Reading::amount));
        (self.latest, self.found_at) = (Some(finding), now);
    }

    /// When the reading will be too old, if there is one and it has such a limit.
    pub fn expiry(&self, lifetime: Option<Duration>) -> Option<Moment> {
        Some(self.found_at + lifetime?).filter(|_| self.reading().is_some())
    }

    /// Forgets a reading that is too old, and returns whether it did.
    pub fn expire(&mut self, lifetime: Option<Duration>, now: Moment) -> bool {
        let is_too_old = self.expiry(lifetime).is_some_and(|expiry| expiry <= now);
        if is_too_old {
            self.record(Finding::of(Missing::absent("its last reading has expired")), now);
        }
        is_too_old
    }
}

#[cfg(test)]
mod tests;
