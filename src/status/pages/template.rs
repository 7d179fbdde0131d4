//! One row of a page, as text with `{value:format}` in it.

use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::problem::{Problem, quoted};
use crate::status::values::{Limits, ValueId};
use crate::text::Align;

const DEFAULT_TIME: &str = "%H:%M";
const MOST_WIDTH: usize = 160;
const MOST_DECIMALS: usize = 12;
/// This counts values and the texts between them. It is more than a row has cells.
const MOST_PIECES: usize = 100;

/// The values that a template or a condition may name.
pub trait Scope {
    /// Finds a name, which may have a path after it, or refuses it.
    fn find(&mut self, reference: &str) -> Result<ValueId, Problem>;

    /// Notes that a page needs a value's number, and returns its `min` and `max`.
    fn need_number(&mut self, id: ValueId) -> Limits;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    Value(ValueId, Format),
    /// The time, in a pattern of `strftime`.
    Time(String, Format),
    /// These share the room that the other pieces leave.
    Stretch(Stretch),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stretch {
    Fill,
    Scroll(ValueId),
    Meter(Meter, ValueId, Limits),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meter {
    Bar,
    /// A bar in a frame.
    Gauge,
    Graph,
    /// A graph on a dotted line, which shows its width while it has few readings.
    Chart,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Format {
    pub width: Option<(Align, usize)>,
    pub decimals: Option<usize>,
    /// Whether a number is always shortened, as in `24k`.
    pub is_si: bool,
    pub is_big: bool,
}

impl Piece {
    pub fn is_big(&self) -> bool {
        matches!(self, Self::Value(_, format) | Self::Time(_, format) if format.is_big)
    }
}

pub fn parse(row: &str, scope: &mut impl Scope) -> Result<Vec<Piece>, Problem> {
    let (mut pieces, mut text, mut rest) = (Vec::new(), String::new(), row);
    while let Some(at) = rest.find(['{', '}']) {
        let (before, brace, after) = (&rest[..at], &rest[at..=at], &rest[at + 1..]);
        text += before;
        if let Some(after) = after.strip_prefix(brace) {
            text += brace;
            rest = after;
            continue;
        }
        let Some((inside, after)) = after.split_once('}').filter(|(inside, _)| brace == "{" && !inside.contains('{'))
        else {
            return Err(Problem::refusal(format!("a {brace} has no partner in {}", quoted(row)))
                .hint(format!("write a value as {{name}}, and a plain brace as {brace}{brace}")));
        };
        if before.ends_with("\\g") {
            return Err(Problem::refusal("a row takes no escapes").hint("write an icon as itself, as in \"♥ {cpu}\""));
        }
        pieces.extend((!text.is_empty()).then(|| Piece::Text(std::mem::take(&mut text))));
        pieces.push(placeholder(inside, scope)?);
        if pieces.len() > MOST_PIECES {
            let message = format!("a row has at most {MOST_PIECES} values and texts between them");
            return Err(Problem::refusal(message).hint("remove those that could never show"));
        }
        rest = after;
    }
    text += rest;
    pieces.extend((!text.is_empty()).then_some(Piece::Text(text)));
    Ok(pieces)
}

/// Parses a message, in which all is plain text but for some names in braces.
pub fn parse_plain(mut rest: &str, names: &[&str], scope: &mut impl Scope) -> Result<Vec<Piece>, Problem> {
    let (mut pieces, mut text) = (Vec::new(), String::new());
    while let Some((before, after)) = rest.split_once('{') {
        text += before;
        rest = after;
        match names.iter().find_map(|name| Some((name, after.strip_prefix(name)?.strip_prefix('}')?))) {
            Some((name, after)) => {
                pieces.extend([
                    Piece::Text(std::mem::take(&mut text)),
                    Piece::Value(scope.find(name)?, Format::default()),
                ]);
                rest = after;
            }
            None => text.push('{'),
        }
    }
    pieces.push(Piece::Text(text + rest));
    Ok(pieces)
}

fn placeholder(inside: &str, scope: &mut impl Scope) -> Result<Piece, Problem> {
    let (name, spec) = inside.split_once(':').unwrap_or((inside, ""));
    let refuse = |hint: &str| {
        Problem::refusal(format!("cannot use the format {} on {}", quoted(spec), name.escape_debug())).hint(hint)
    };
    match name.trim().to_lowercase().as_str() {
        "fill" if spec.is_empty() => Ok(Piece::Stretch(Stretch::Fill)),
        "fill" => Err(refuse("{fill} takes none: it is as wide as the row leaves room for")),
        "time" => time(spec)
            .ok_or_else(|| refuse("write it as for `date`, as in {time:%a %d %b}, {time:>8%H:%M} or {time:big%M:%S}")),
        _ => value(scope.find(name.trim())?, &spec.trim().to_lowercase(), scope)?.ok_or_else(|| {
            refuse(
                "the formats are <8, >8 and ^8 to pad or cut, .1 to round, si, big, those together as in >5.1 or \
                 .1big, and scroll, bar, gauge, graph and chart",
            )
        }),
    }
}

/// This is `None` for a format that does not exist.
fn value(id: ValueId, spec: &str, scope: &mut impl Scope) -> Result<Option<Piece>, Problem> {
    let meter = match spec {
        "bar" => Meter::Bar,
        "gauge" => Meter::Gauge,
        "graph" => Meter::Graph,
        "chart" => Meter::Chart,
        "scroll" => return Ok(Some(Piece::Stretch(Stretch::Scroll(id)))),
        _ => {
            let format = format(spec);
            if format.is_some_and(|format| format.is_si || format.decimals.is_some()) {
                scope.need_number(id);
            }
            return Ok(format.map(|format| Piece::Value(id, format)));
        }
    };
    let limits = scope.need_number(id);
    let (low, high) = limits.of_bar();
    if matches!(meter, Meter::Bar | Meter::Gauge) && low >= high {
        return Err(Problem::refusal(format!("a {spec} cannot run from {low} to {high}"))
            .hint("give the value both min and max"));
    }
    Ok(Some(Piece::Stretch(Stretch::Meter(meter, id, limits))))
}

fn format(spec: &str) -> Option<Format> {
    let (width, rest) = width(spec)?;
    let (is_big, rest) = without_word(rest, "big");
    let (is_si, rest) = without_word(rest, "si");
    let mut format = Format { width, decimals: None, is_si, is_big };
    if !rest.is_empty() {
        // People who know Python or C end it with an f.
        let digits = rest.strip_suffix('f').unwrap_or(rest).strip_prefix('.')?;
        format.decimals = Some(digits.parse().ok().filter(|&decimals| decimals <= MOST_DECIMALS)?);
    }
    Some(format)
}

/// Whether a format begins or ends with a word, and the rest of it. So `big.1` and `.1big` are the same.
fn without_word<'a>(spec: &'a str, word: &str) -> (bool, &'a str) {
    spec.strip_prefix(word).or(spec.strip_suffix(word)).map_or((false, spec), |rest| (true, rest))
}

/// The alignment and width that a format begins with, if any, and what follows.
fn width(spec: &str) -> Option<(Option<(Align, usize)>, &str)> {
    let align = match spec.as_bytes() {
        [b'<', b'0'..=b'9', ..] => Align::Left,
        [b'^', b'0'..=b'9', ..] => Align::Center,
        [b'>', b'0'..=b'9', ..] => Align::Right,
        _ => return Some((None, spec)),
    };
    let rest = spec[1..].trim_start_matches(|c: char| c.is_ascii_digit());
    let cells = spec[1..spec.len() - rest.len()].parse().ok().filter(|cells| (1..=MOST_WIDTH).contains(cells))?;
    Some((Some((align, cells)), rest))
}

fn time(spec: &str) -> Option<Piece> {
    let (width, pattern) = width(spec)?;
    let after_big = pattern.strip_prefix("big").filter(|rest| rest.is_empty() || rest.starts_with('%'));
    let pattern = Some(after_big.unwrap_or(pattern)).filter(|pattern| !pattern.is_empty()).unwrap_or(DEFAULT_TIME);
    let sample = ZonedDateTime::new(Timestamp::UNIX_EPOCH, TimeZone::UTC);
    let works = pattern.contains('%') && format_time(pattern, &sample).is_some();
    works.then(|| Piece::Time(pattern.to_owned(), Format { width, is_big: after_big.is_some(), ..Format::default() }))
}

/// Writes a time as `date` does in the C locale.
pub fn format_time(pattern: &str, time: &ZonedDateTime) -> Option<String> {
    BrokenDownTime::from(time).to_string_with_config(&Config::new().custom(PosixCustom::new()), pattern).ok()
}
