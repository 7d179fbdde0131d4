//! Widgets, and the values that `widget_set` gives them.
//!
//! Text is spelled when it is set, so that drawing a frame costs little however long the texts are.

use std::time::Duration;

use super::display::Display;
use super::icon;
use super::motion::{Path, Speed};
use super::refusal::Refusal;
use super::words::{Word, coordinate, number};
use crate::screen::Symbol;
use crate::text::marquee::{Marquee, Pace};

/// A title's text has two blocks and a space at each side.
pub const TITLE_MARGIN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    String,
    Title,
    HorizontalBar,
    VerticalBar,
    Icon,
    Number,
    Scroller,
    Frame,
}

impl Kind {
    pub fn parse(word: &[u8]) -> Result<Self, Refusal> {
        Ok(match word {
            b"string" => Self::String,
            b"title" => Self::Title,
            b"hbar" => Self::HorizontalBar,
            b"vbar" => Self::VerticalBar,
            b"icon" => Self::Icon,
            b"num" => Self::Number,
            b"scroller" => Self::Scroller,
            b"frame" => Self::Frame,
            _ => return Err(Refusal::Invalid("widget type")),
        })
    }
}

/// Cells count from 1. Clients hide a widget by putting it at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub x: i64,
    pub y: i64,
}

impl Point {
    fn parse(x: &[u8], y: &[u8]) -> Result<Self, Refusal> {
        Ok(Self { x: coordinate(x)?, y: coordinate(y)? })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub corner: Point,
    pub width: usize,
    pub height: usize,
}

impl Area {
    fn parse(left: &[u8], top: &[u8], right: &[u8], bottom: &[u8]) -> Result<Self, Refusal> {
        let (corner, last) = (Point::parse(left, top)?, Point::parse(right, bottom)?);
        let span = |first: i64, last: i64| usize::try_from(last - first + 1).unwrap_or(0);
        Ok(Self { corner, width: span(corner.x, last.x), height: span(corner.y, last.y) })
    }
}

/// One row of text in a box.
pub enum Row {
    Still(Vec<Symbol>),
    Moving { marquee: Marquee, length: usize, width: usize, path: Path, speed: Speed },
}

impl Row {
    /// With a `rest` a long text bounces, and without one it goes round with a gap of half its box.
    fn new(mut text: Vec<Symbol>, width: usize, rest: Option<u64>, speed: Speed) -> Self {
        // The protocol's own clock gives the steps, so the marquee is never asked for times.
        const NO_PACE: Pace = Pace { step: Duration::MAX, pause: Duration::ZERO };
        let length = text.len();
        if length <= width {
            return Self::Still(text);
        }
        // Growing by the gap would otherwise double the memory that a long text takes.
        text.reserve_exact(width / 2);
        let marquee = Marquee::new(text, width, rest.is_some(), Some(length + width / 2), NO_PACE);
        let path = match rest {
            Some(rest) => Path::Bounce { end: (length - width) as u64, rest },
            None => Path::Round(marquee.pass()),
        };
        Self::Moving { marquee, length, width, path, speed }
    }

    fn length(&self) -> usize {
        match self {
            Self::Still(text) => text.len(),
            Self::Moving { length, .. } => *length,
        }
    }
}

/// What a widget draws.
pub enum Shape {
    Nothing,
    String {
        at: Point,
        text: Vec<Symbol>,
    },
    Title(Row),
    HorizontalBar {
        at: Point,
        dots: i64,
    },
    VerticalBar {
        at: Point,
        dots: i64,
    },
    Icon {
        at: Point,
        symbol: Symbol,
    },
    BigDigit {
        x: i64,
        character: char,
    },
    Scroller {
        at: Point,
        row: Row,
    },
    /// The text is cut into rows as wide as the area, which bounce if there are too many.
    VerticalScroller {
        area: Area,
        text: Vec<Symbol>,
        speed: Speed,
    },
    /// Its children lie on `height` rows, which pass upwards through the area.
    Frame {
        area: Area,
        height: usize,
        speed: Speed,
    },
}

impl Shape {
    pub fn parse(kind: Kind, values: &[Word], display: &Display) -> Result<Self, Refusal> {
        Ok(match (kind, values) {
            (Kind::String, [x, y, text]) => {
                let at = Point::parse(x, y)?;
                let room = (display.columns as i64 - at.x + 1).max(1) as usize;
                let mut text = display.spell(text, room);
                text.truncate(room);
                text.shrink_to_fit();
                Self::String { at, text }
            }
            (Kind::Title, [text]) => {
                let room = display.columns.saturating_sub(2 * TITLE_MARGIN).max(1);
                Self::Title(Row::new(display.spell(text, room), room, Some(room as u64), Speed(1)))
            }
            (Kind::HorizontalBar, [x, y, dots]) => Self::HorizontalBar { at: Point::parse(x, y)?, dots: number(dots) },
            (Kind::VerticalBar, [x, y, dots]) => Self::VerticalBar { at: Point::parse(x, y)?, dots: number(dots) },
            (Kind::Icon, [x, y, name]) => {
                let at = Point::parse(x, y)?;
                Self::Icon { at, symbol: icon::named(name, &display.alphabet).ok_or(Refusal::Invalid("icon name"))? }
            }
            (Kind::Number, [x, digit]) => {
                let (x, digit) = (coordinate(x)?, coordinate(digit).or(Err(Refusal::Invalid("number")))?);
                let character = "0123456789:".chars().nth(digit as usize);
                character.map_or(Self::Nothing, |character| Self::BigDigit { x, character })
            }
            (Kind::Scroller, [left, top, right, bottom, direction, speed, text]) => {
                Self::scroller(Area::parse(left, top, right, bottom)?, direction, Speed(number(speed)), text, display)?
            }
            (Kind::Frame, [left, top, right, bottom, width, height, direction, speed]) => {
                let (area, size) = (Area::parse(left, top, right, bottom)?, Point::parse(width, height)?);
                let speed = match direction.first() {
                    Some(b'v') => Speed(number(speed)),
                    // LCDd takes this direction, and has never moved a frame in it.
                    Some(b'h') => Speed(0),
                    _ => return Err(Refusal::Invalid("direction")),
                };
                Self::Frame { area, height: size.y as usize, speed }
            }
            _ => return Err(Refusal::WrongNumberOfArguments),
        })
    }

    fn scroller(area: Area, direction: &[u8], speed: Speed, text: &[u8], display: &Display) -> Result<Self, Refusal> {
        let text = display.spell(text, area.width);
        Ok(match direction.first() {
            Some(b'h' | b'm' | b'v') if area.width == 0 => Self::Nothing,
            Some(b'h') => Self::Scroller { at: area.corner, row: Row::new(text, area.width, Some(1), speed) },
            Some(b'm') => Self::Scroller { at: area.corner, row: Row::new(text, area.width, None, speed) },
            Some(b'v') => Self::VerticalScroller { area, text, speed },
            _ => return Err(Refusal::Invalid("direction")),
        })
    }

    /// The cells of text that it keeps.
    pub fn characters(&self) -> usize {
        match self {
            Self::String { text, .. } | Self::VerticalScroller { text, .. } => text.len(),
            Self::Title(row) | Self::Scroller { row, .. } => row.length(),
            _ => 0,
        }
    }
}

pub struct Widget {
    pub id: Word,
    pub kind: Kind,
    pub shape: Shape,
    /// Only a frame has any.
    pub children: Vec<Widget>,
}

impl Widget {
    pub fn new(id: Word, kind: Kind) -> Self {
        // LCDd shows a number that was never set as a 1 in the first column.
        let shape = if kind == Kind::Number { Shape::BigDigit { x: 1, character: '1' } } else { Shape::Nothing };
        Self { id, kind, shape, children: Vec::new() }
    }
}

/// Where a widget is in a screen's tree.
pub struct Found<'a> {
    pub siblings: &'a mut Vec<Widget>,
    pub index: usize,
    /// The number of frames around it.
    pub depth: usize,
}

/// Finds the first widget with an id, in the order of drawing.
pub fn find<'a>(widgets: &'a mut Vec<Widget>, id: &[u8]) -> Option<Found<'a>> {
    let index = widgets.iter().position(|widget| holds(widget, id))?;
    if widgets[index].id == id {
        return Some(Found { siblings: widgets, index, depth: 0 });
    }
    find(&mut widgets[index].children, id).map(|found| Found { depth: found.depth + 1, ..found })
}

fn holds(widget: &Widget, id: &[u8]) -> bool {
    widget.id == id || widget.children.iter().any(|child| holds(child, id))
}
