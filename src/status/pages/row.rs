//! Shares a row's cells among its pieces, so that text gives way before any number does.

use super::shown::{self, Shown};
use super::template::{Format, Stretch};
use crate::screen::Symbol;
use crate::text::big::{self, Height};
use crate::text::{Align, Alphabet, trim_end};

/// A piece of a template, with its value filled in.
pub enum Part<'a> {
    Fixed(Shown<'a>, Format),
    Stretch(Stretch),
}

/// The cells that a part has been given.
pub struct Slot<'a> {
    pub part: Part<'a>,
    /// Spaces before and after the symbols.
    padding: [usize; 2],
    symbols: Vec<Symbol>,
    /// The lower half of big digits.
    lower: Vec<Symbol>,
}

impl<'a> Slot<'a> {
    /// `room` is as for [`Shown::symbols`]. Big digits get their symbols later, when the room for them is known.
    fn new(part: Part<'a>, room: usize, alphabet: &Alphabet) -> Self {
        let mut slot = Self { part, padding: [0, 0], symbols: Vec::new(), lower: Vec::new() };
        if let Part::Fixed(shown, Format { width, is_big: false, .. }) = &slot.part {
            slot.symbols = width.map_or_else(|| shown.symbols(room, alphabet), |(_, it)| shown.within(it, alphabet));
            slot.pad_to(*width);
        }
        slot
    }

    fn pad_to(&mut self, width: Option<(Align, usize)>) {
        let Some((align, width)) = width else { return };
        let spare = width.saturating_sub(self.symbols.len());
        self.padding = [align.indent(spare), spare - align.indent(spare)];
    }

    pub fn width(&self) -> usize {
        self.padding[0] + self.symbols.len() + self.padding[1]
    }

    pub fn cells(&self) -> Vec<Symbol> {
        self.padded(&self.symbols)
    }

    /// What big digits put in the row below.
    pub fn cells_below(&self) -> Option<Vec<Symbol>> {
        self.big().map(|_| self.padded(&self.lower))
    }

    fn padded(&self, symbols: &[Symbol]) -> Vec<Symbol> {
        [&vec![Symbol::SPACE; self.padding[0]], symbols, &vec![Symbol::SPACE; self.padding[1]]].concat()
    }

    fn shown(&self) -> Option<&Shown<'a>> {
        match &self.part {
            Part::Fixed(shown, _) => Some(shown),
            Part::Stretch(_) => None,
        }
    }

    fn big(&self) -> Option<(&Shown<'a>, Format)> {
        match &self.part {
            Part::Fixed(shown, format) if format.is_big => Some((shown, *format)),
            _ => None,
        }
    }

    /// Whether text gives way to it.
    fn is_precious(&self) -> bool {
        self.big().is_some() || self.shown().is_some_and(|shown| !shown.is_words())
    }

    /// The next shorter form of a number.
    fn shorter(&self) -> Option<String> {
        self.shown().filter(|_| self.big().is_none())?.shorter(self.symbols.len().checked_sub(1)?)
    }
}

/// Gives each part its cells. Those that stretch get none here, or one that keeps two numbers apart.
pub fn lay_out<'a>(parts: impl Iterator<Item = Part<'a>>, columns: usize, alphabet: &Alphabet) -> Vec<Slot<'a>> {
    let (mut slots, mut used) = (Vec::new(), 0);
    for part in parts {
        let slot = Slot::new(part, columns, alphabet);
        used += slot.width().min(columns);
        slots.push(slot);
        // Whatever lies so far beyond the edge could never show, and would only cost time.
        if used > 4 * columns {
            break;
        }
    }
    // A symbol that is spelled out must not push other pieces off the row.
    if width_of(&slots) > columns {
        slots = slots.into_iter().map(|slot| Slot::new(slot.part, 0, alphabet)).collect();
    }
    keep_numbers_apart(&mut slots);
    draw_big_digits(&mut slots, columns, alphabet);
    if end_of_last_number(&slots) > columns {
        shorten_numbers(&mut slots, columns, alphabet);
        shorten_text(&mut slots, columns);
    }
    cut_at_edge(&mut slots, columns, alphabet);
    slots
}

pub fn width_of(slots: &[Slot]) -> usize {
    slots.iter().map(Slot::width).sum()
}

/// With no room left for `{fill}`, the 12 and 34 on either side of it would read as 1234.
fn keep_numbers_apart(slots: &mut [Slot]) {
    let is_digit = |symbol: Option<&Symbol>| symbol.and_then(Symbol::ascii).is_some_and(|c| c.is_ascii_digit());
    for at in 1..slots.len().saturating_sub(1) {
        let is_between = is_digit(slots[at - 1].cells().last()) && is_digit(slots[at + 1].cells().first());
        if is_between && slots[at].shown().is_none() {
            slots[at].padding[0] = 1;
        }
    }
}

/// Big digits take the widest form that fits what the rest of the row leaves.
fn draw_big_digits(slots: &mut [Slot], columns: usize, alphabet: &Alphabet) {
    let length = |slot: &Slot| slot.big().map_or(0, |(shown, _)| shown.as_str().chars().count());
    let all = slots.iter().map(length).sum::<usize>().max(1);
    let free = columns.saturating_sub(width_of(slots));
    let free_without_text = columns.saturating_sub(least_widths(slots).iter().sum());
    for slot in slots {
        let Some((shown, format)) = slot.big() else { continue };
        let share = |cells: usize| format.width.map_or(cells * length(slot) / all, |(_, width)| width.min(columns));
        let rows = big_rows(shown, share(free), share(free_without_text), alphabet);
        [slot.symbols, slot.lower] = rows;
        slot.pad_to(format.width);
    }
}

/// Digits in the widest form that fits `room`. If even the thinnest are wider than `most`, there are fewer of them.
fn big_rows(shown: &Shown, room: usize, most: usize, alphabet: &Alphabet) -> [Vec<Symbol>; 2] {
    for characters in (1..=most).rev() {
        let mut rows = big::text(&shown.text_within(characters), Height::Two, room, alphabet).rows().into_iter();
        let rows = [(); 2].map(|()| rows.next().unwrap_or_default());
        let width = rows.iter().map(|row| trim_end(row).len()).max().unwrap_or(0);
        if width <= most {
            return rows.map(|row| row.into_iter().chain(std::iter::repeat(Symbol::SPACE)).take(width).collect());
        }
    }
    Default::default()
}

fn end_of_last_number(slots: &[Slot]) -> usize {
    let last = slots.iter().rposition(Slot::is_precious);
    last.map_or(0, |last| width_of(&slots[..=last]) - slots[last].padding[1])
}

/// How narrow each slot gets once all text has given way. One cell stays between two numbers.
fn least_widths(slots: &[Slot]) -> Vec<usize> {
    let least = |(at, slot): (usize, &Slot)| {
        let [follows, leads] = [&slots[..at], &slots[at + 1..]].map(|side| side.iter().any(Slot::is_precious));
        match slot.is_precious() {
            true => slot.symbols.len() + slot.padding[0].min(follows.into()) + slot.padding[1].min(leads.into()),
            false => slot.width().min((follows && leads).into()),
        }
    };
    slots.iter().enumerate().map(least).collect()
}

/// Shortens the widest number again and again, until the numbers would fit with no text beside them.
fn shorten_numbers(slots: &mut [Slot], columns: usize, alphabet: &Alphabet) {
    for slot in slots.iter_mut().filter(|slot| slot.symbols.len() > columns) {
        // A number with no form that fits the panel is not worth the labels of the others.
        if let Some(shown) = slot.shown().filter(|shown| shown.is_number()) {
            let form = shown.shorter(columns).unwrap_or("###".into());
            slot.symbols = shown::spell(&form, 0, alphabet);
        }
    }
    while least_widths(slots).iter().sum::<usize>() > columns {
        let forms = slots.iter_mut().filter_map(|slot| Some((slot.shorter()?, slot)));
        let forms = forms.map(|(form, slot)| (shown::spell(&form, 0, alphabet), slot));
        let gains = forms.filter(|(symbols, slot)| symbols.len() < slot.symbols.len());
        let Some((symbols, slot)) = gains.max_by_key(|(_, slot)| slot.symbols.len()) else { return };
        slot.symbols = symbols;
    }
}

/// Padding goes first. Then the longest text loses a cell at a time, so that a short unit outlasts a long label.
fn shorten_text(slots: &mut [Slot], columns: usize) {
    let least = least_widths(slots);
    let mut widths: Vec<usize> = slots.iter().map(Slot::width).collect();
    for _ in columns..width_of(slots) {
        let spare_padding = |at: usize| widths[at].saturating_sub(slots[at].symbols.len() + 1);
        let rank = |&at: &usize| (spare_padding(at), if slots[at].is_precious() { 0 } else { widths[at] });
        let Some(at) = (0..slots.len()).filter(|&at| widths[at] > least[at]).max_by_key(rank) else { break };
        widths[at] -= 1;
    }
    let last_number = slots.iter().rposition(Slot::is_precious).unwrap_or(0);
    for (at, (slot, width)) in slots.iter_mut().zip(widths).enumerate() {
        if width < slot.symbols.len() {
            // A label that is cut ends in a space, so that its last letter cannot become part of the number.
            let kept = width.saturating_sub((at < last_number).into());
            slot.symbols = shown::cut(std::mem::take(&mut slot.symbols), kept);
        }
        let spare = width - slot.symbols.len();
        let after = slot.padding[1].min((at < last_number).into());
        let before = slot.padding[0].min(spare.saturating_sub(after));
        slot.padding = [before, spare - before];
    }
}

/// Cuts the slot that lies across the row's end, and drops those beyond it.
fn cut_at_edge(slots: &mut Vec<Slot>, columns: usize, alphabet: &Alphabet) {
    let Some(last) = (0..slots.len()).find(|&at| width_of(&slots[..=at]) > columns) else { return };
    slots.truncate(last + 1);
    let cells = columns - width_of(&slots[..last]);
    let slot = &mut slots[last];
    let before = slot.padding[0].min(cells);
    let room = cells - before;
    if slot.symbols.len() > room {
        slot.symbols = match slot.shown() {
            _ if slot.big().is_some() => Vec::new(),
            Some(shown) if shown.is_number() => shown.within(room, alphabet),
            _ => shown::cut(std::mem::take(&mut slot.symbols), room),
        };
        slot.lower.clear();
    }
    slot.padding = [before, room - slot.symbols.len()];
}
