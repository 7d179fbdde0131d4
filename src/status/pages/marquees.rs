//! The values that scroll. Each moves only while its page is showing, and carries on from there the next time.

use std::collections::HashMap;
use std::time::Duration;

use super::shown::{beginning, spell};
use crate::screen::{Moment, PageName, Symbol};
use crate::status::values::ValueId;
use crate::text::{Alphabet, marquee};

#[derive(Default)]
pub struct Marquees(HashMap<PageName, HashMap<ValueId, Scrolling>>);

struct Scrolling {
    text: String,
    symbols: Vec<Symbol>,
    /// For how long it moved on its page's earlier visits.
    earlier: Duration,
    moving_since: Option<Moment>,
}

impl Scrolling {
    fn elapsed(&self, now: Moment) -> Duration {
        self.earlier + self.moving_since.map_or(Duration::ZERO, |since| now.since(since))
    }
}

/// Where and when a marquee is drawn.
pub struct Window<'a> {
    pub page: &'a PageName,
    pub is_showing: bool,
    pub cells: usize,
    pub now: Moment,
}

impl Marquees {
    pub fn pause(&mut self, page: &PageName, now: Moment) {
        for scrolling in self.0.get_mut(page).into_iter().flat_map(HashMap::values_mut) {
            (scrolling.earlier, scrolling.moving_since) = (scrolling.elapsed(now), None);
        }
    }

    /// Returns a value's cells, and when they next move.
    pub fn draw(&mut self, id: ValueId, text: &str, at: &Window, alphabet: &Alphabet) -> (Vec<Symbol>, Option<Moment>) {
        let known = self.0.entry(at.page.clone()).or_default();
        if !at.is_showing && !known.contains_key(&id) {
            return (marquee::in_room(&spell(beginning(text), usize::MAX, alphabet), at.cells, Duration::ZERO).0, None);
        }
        let new =
            || Scrolling { text: String::new(), symbols: Vec::new(), earlier: Duration::ZERO, moving_since: None };
        let scrolling = known.entry(id).or_insert_with(new);
        if scrolling.text != text {
            let symbols = spell(text, usize::MAX, alphabet);
            // A new song starts from its beginning, but a text with a counter in it must not.
            if symbols.len() != scrolling.symbols.len() {
                *scrolling = new();
            }
            (scrolling.text, scrolling.symbols) = (text.to_owned(), symbols);
        }
        if at.is_showing {
            scrolling.moving_since.get_or_insert(at.now);
        }
        let (symbols, moves) = marquee::in_room(&scrolling.symbols, at.cells, scrolling.elapsed(at.now));
        let next =
            scrolling.moving_since.zip(moves).map(|(since, moves)| since + moves.saturating_sub(scrolling.earlier));
        (symbols, next)
    }
}
