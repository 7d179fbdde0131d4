//! Draws a whole page at one moment.

use std::ops::Range;
use std::time::Duration;

use jiff::{SignedDuration, ZonedDateTime};

use super::marquees::{Marquees, Window};
use super::row::{self, Part};
use super::shown::{self, MISSING, Shown};
use super::template::{Format, Piece, Stretch, format_time};
use super::{PagePlan, meter};
use crate::screen::{Geometry, Moment, Symbol};
use crate::status::values::{Values, numeral};
use crate::text::Alphabet;

/// A page at one moment. It has no rows while its `when` does not hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    pub rows: Vec<Vec<Symbol>>,
    /// When time alone changes it.
    pub until: Option<Moment>,
}

/// What a page is drawn from.
pub struct Inputs<'a> {
    pub values: &'a Values,
    pub time: &'a ZonedDateTime,
    pub now: Moment,
}

pub struct Renderer<'a> {
    geometry: Geometry,
    alphabet: &'a Alphabet,
    marquees: Marquees,
}

/// The lower half of some big digits, and the column at which it begins.
type Overhang = (usize, Vec<Symbol>);

#[derive(Default)]
struct Row {
    symbols: Vec<Symbol>,
    overhangs: Vec<Overhang>,
    until: Option<Moment>,
}

impl<'a> Renderer<'a> {
    pub fn new(geometry: Geometry, alphabet: &'a Alphabet) -> Self {
        Self { geometry, alphabet, marquees: Marquees::default() }
    }

    pub fn page(&mut self, page: &PagePlan, is_showing: bool, inputs: &Inputs) -> Frame {
        let (mut frame, applies) = (Frame::default(), page.applies(inputs.values));
        if !is_showing || !applies {
            self.marquees.pause(&page.name, inputs.now);
        }
        let mut overhangs = Vec::new();
        for pieces in page.rows.iter().filter(|_| applies) {
            let columns = self.columns_for(pieces, &overhangs);
            let window = Window { page: &page.name, is_showing, cells: columns.len(), now: inputs.now };
            let mut row = self.row(pieces, columns.start, &window, inputs);
            overhangs.iter().for_each(|overhang| row.cover(overhang));
            frame.rows.push(row.symbols);
            (frame.until, overhangs) = (Moment::earliest([frame.until, row.until]), row.overhangs);
        }
        frame
    }

    /// A bar or a marquee that was partly hidden would mislead, so its row keeps to the widest room beside big digits.
    fn columns_for(&self, pieces: &[Piece], overhangs: &[Overhang]) -> Range<usize> {
        let all = 0..self.geometry.columns;
        if !pieces.iter().any(|piece| matches!(piece, Piece::Stretch(Stretch::Scroll(_) | Stretch::Meter(..)))) {
            return all;
        }
        let starts = [0].into_iter().chain(overhangs.iter().map(|(column, cells)| column + cells.len()));
        let ends = overhangs.iter().map(|&(column, _)| column).chain([all.end]);
        starts.zip(ends).map(|(start, end)| start..end).max_by_key(Range::len).unwrap_or(all)
    }

    fn row(&mut self, pieces: &[Piece], first_column: usize, window: &Window, inputs: &Inputs) -> Row {
        let mut row = Row { symbols: vec![Symbol::SPACE; first_column], ..Row::default() };
        let parts = pieces.iter().map(|piece| part(piece, inputs, &mut row.until)).collect();
        let slots = row::lay_out(with_affixes(pieces, parts).into_iter(), window.cells, self.alphabet);
        let mut room = window.cells - row::width_of(&slots);
        let mut sharers = slots.iter().filter(|slot| matches!(slot.part, Part::Stretch(_))).count();
        for slot in &slots {
            let start = row.symbols.len();
            if let Part::Stretch(stretch) = slot.part {
                let share = room / sharers;
                (room, sharers) = (room - share, sharers - 1);
                // A single cell that keeps two numbers apart stays blank.
                let cells = if share == 0 { 0 } else { share + slot.width() };
                let (symbols, until) = self.stretch(stretch, &Window { cells, ..*window }, inputs);
                row.symbols.extend(symbols.into_iter().take(cells));
                row.symbols.resize(start + share + slot.width(), Symbol::SPACE);
                row.until = Moment::earliest([row.until, until]);
            } else {
                row.symbols.extend(slot.cells());
                row.overhangs.extend(slot.cells_below().map(|cells| (start, cells)));
            }
        }
        row
    }

    fn stretch(&mut self, stretch: Stretch, window: &Window, inputs: &Inputs) -> (Vec<Symbol>, Option<Moment>) {
        match stretch {
            Stretch::Fill => (Vec::new(), None),
            Stretch::Scroll(id) => {
                let text = inputs.values.reading(id).map_or(MISSING, |reading| &reading.text);
                self.marquees.draw(id, text, window, self.alphabet)
            }
            Stretch::Meter(kind, id, limits) => (
                meter::draw(kind, inputs.values.get(id), limits, window.cells, self.geometry.font, self.alphabet),
                None,
            ),
        }
    }
}

impl Row {
    /// Puts the lower half of big digits over the row. A number that they partly hide goes altogether.
    fn cover(&mut self, (start, cells): &Overhang) {
        let covered = *start..start + cells.len();
        self.symbols.resize(self.symbols.len().max(covered.end), Symbol::SPACE);
        let text = shown::as_ascii(&self.symbols);
        let is_clean_cut = |&at: &usize| numeral::safe_cut(&text, at) == at;
        for edge in [covered.start, covered.end] {
            let from = (0..=edge).rfind(is_clean_cut).unwrap_or(0);
            let to = (edge..text.len()).find(is_clean_cut).unwrap_or(text.len());
            self.symbols[from..to].fill(Symbol::SPACE);
        }
        self.symbols[covered].copy_from_slice(cells);
    }
}

/// Fills in a piece. `until` is brought forward to when the time that it shows will change.
fn part<'a>(piece: &Piece, inputs: &Inputs<'a>, until: &mut Option<Moment>) -> Part<'a> {
    match piece {
        Piece::Stretch(stretch) => Part::Stretch(*stretch),
        Piece::Text(text) => Part::Fixed(Shown::words(text), Format::default()),
        Piece::Value(id, format) => Part::Fixed(Shown::reading(inputs.values.reading(*id), *format), *format),
        Piece::Time(pattern, format) => {
            *until = Moment::earliest([*until, Some(inputs.now + time_to_change(pattern, inputs.time))]);
            Part::Fixed(Shown::text(format_time(pattern, inputs.time).as_deref().unwrap_or(MISSING)), *format)
        }
    }
}

/// Splits off the template's text that touches a number and changes its meaning, so that no cut takes that away.
fn with_affixes<'a>(pieces: &[Piece], parts: Vec<Part<'a>>) -> Vec<Part<'a>> {
    let has_number: Vec<bool> = parts.iter().map(|part| matches!(part, Part::Fixed(it, _) if !it.is_words())).collect();
    let mut all = Vec::new();
    for (at, (piece, part)) in pieces.iter().zip(parts).enumerate() {
        let Piece::Text(text) = piece else {
            all.push(part);
            continue;
        };
        let ending = if at > 0 && has_number[at - 1] { ending_of_number(text) } else { "" };
        let rest = &text[ending.len()..];
        let beginning = if has_number.get(at + 1) == Some(&true) { beginning_of_number(rest) } else { "" };
        let words = &rest[..rest.len() - beginning.len()];
        let split = [Shown::affix(ending), Shown::words(words), Shown::affix(beginning)];
        all.extend(split.into_iter().filter(|it| !it.as_str().is_empty()).map(|it| Part::Fixed(it, Format::default())));
    }
    all
}

/// The start of a text that belongs to a number before it, as `k` and `000` do.
fn ending_of_number(text: &str) -> &str {
    let belongs = numeral::begins_with_prefix(text) || text.starts_with(|c: char| c.is_ascii_digit());
    let rest = text.trim_start_matches(|c: char| belongs && c.is_alphanumeric());
    &text[..text.len() - rest.len()]
}

/// The end of a text that belongs to a number after it, as `-` and `0.` do. The end of a word, as in `CO2`, does not.
fn beginning_of_number(text: &str) -> &str {
    let words = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || numeral::MINUSES.contains(&c));
    if words.ends_with(char::is_alphabetic) { "" } else { &text[words.len()..] }
}

/// This is the time until the next second, if the pattern shows seconds, and else until the next minute.
fn time_to_change(pattern: &str, time: &ZonedDateTime) -> Duration {
    let to_second = Duration::from_secs(1) - Duration::from_nanos(time.subsec_nanosecond().unsigned_abs().into());
    let next = time.saturating_add(SignedDuration::from_secs(1));
    if format_time(pattern, &next) == format_time(pattern, time) {
        to_second + Duration::from_secs(59 - u64::from(time.second().unsigned_abs()).min(59))
    } else {
        to_second
    }
}
