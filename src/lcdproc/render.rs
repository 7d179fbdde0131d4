//! A screen and the time to rows of symbols.

use std::ops::Range;

use super::display::{CELL_HEIGHT, CELL_WIDTH, Display};
use super::motion::{Clock, Path, Speed};
use super::screen::{Cursor, Screen};
use super::widget::{Area, Point, Row, Shape, TITLE_MARGIN, Widget};
use crate::screen::Symbol;
use crate::text::bar;
use crate::text::big::{self, Height};

/// Widgets are drawn in the order in which they were added, so a later one covers an earlier one.
pub fn rows(screen: &Screen, display: &Display, clock: &mut Clock) -> Vec<Vec<Symbol>> {
    let mut canvas = Canvas { display, clock, cells: vec![vec![Symbol::SPACE; display.columns]; display.rows] };
    let whole = View { right: 0, down: 0, rows: 1..display.rows as i64 + 1 };
    canvas.widgets(&screen.widgets, &whole);
    canvas.cursor(screen.cursor, screen.cursor_at, &whole);
    canvas.cells
}

/// Where the widgets of a screen, or of a frame, land on the panel.
struct View {
    /// Their coordinates are moved this far.
    right: i64,
    down: i64,
    /// Only these rows of the panel show them. As in LCDd, a frame does not cut at its right side.
    rows: Range<i64>,
}

impl View {
    /// The rows that show, in the widgets' own coordinates.
    fn own_rows(&self) -> Range<i64> {
        (self.rows.start - self.down).max(1)..self.rows.end - self.down
    }

    fn shows(&self, at: Point) -> bool {
        at.x > 0 && self.own_rows().contains(&at.y)
    }
}

struct Canvas<'a> {
    display: &'a Display,
    clock: &'a mut Clock,
    cells: Vec<Vec<Symbol>>,
}

impl Canvas<'_> {
    fn widgets(&mut self, widgets: &[Widget], view: &View) {
        for widget in widgets {
            match widget.shape {
                Shape::String { at, ref text } if view.shows(at) => {
                    // A string beyond the right edge still shows its first character, in the last column.
                    let x = at.x.min(self.display.columns as i64 - view.right);
                    self.put(Point { x, ..at }, text.iter().copied(), view);
                }
                Shape::Title(ref row) if view.own_rows().contains(&1) => self.title(row, view),
                Shape::HorizontalBar { at, dots } if view.shows(at) => self.horizontal_bar(at, dots, view),
                Shape::VerticalBar { at, dots } if at.x > 0 => self.vertical_bar(at, dots, view),
                Shape::Icon { at, symbol } if view.shows(at) => self.put(at, [symbol], view),
                Shape::BigDigit { x, character } if x > 0 => self.big_digit(x, character, view),
                Shape::Scroller { at, ref row } if view.own_rows().contains(&at.y) => {
                    let text = self.window(row);
                    self.put(at, text, view);
                }
                Shape::VerticalScroller { area, ref text, speed } => self.vertical_scroller(area, text, speed, view),
                Shape::Frame { area, height, speed } => self.frame(area, height, speed, &widget.children, view),
                _ => {}
            }
        }
    }

    /// Draws symbols rightwards from a point, and drops those that are out of view.
    fn put(&mut self, at: Point, symbols: impl IntoIterator<Item = Symbol>, view: &View) {
        if !view.own_rows().contains(&at.y) {
            return;
        }
        let row = &mut self.cells[(at.y + view.down - 1) as usize];
        for (x, symbol) in (at.x + view.right..=row.len() as i64).zip(symbols) {
            if x > 0 {
                row[x as usize - 1] = symbol;
            }
        }
    }

    /// The part of a row's text that shows now. A box that begins at column 0 has one cell beyond the panel's.
    fn window(&mut self, row: &Row) -> Vec<Symbol> {
        let most = self.display.columns + 1;
        match *row {
            Row::Still(ref text) => text.iter().copied().take(most).collect(),
            Row::Moving { ref marquee, width, path, speed, .. } => {
                marquee.window(self.clock.position(path, speed)).take(width.min(most)).collect()
            }
        }
    }

    fn title(&mut self, row: &Row, view: &View) {
        let mut cells = vec![self.display.block(); TITLE_MARGIN - 1];
        cells.push(Symbol::SPACE);
        cells.extend(self.window(row));
        cells.push(Symbol::SPACE);
        cells.resize(self.display.columns, self.display.block());
        self.put(Point { x: 1, y: 1 }, cells, view);
    }

    fn horizontal_bar(&mut self, at: Point, dots: i64, view: &View) {
        let Display { columns, font, ref alphabet, .. } = *self.display;
        let dots = dots.clamp(0, columns as i64 * CELL_WIDTH) as usize;
        self.put(at, bar::of_dots(dots, font, alphabet), view);
    }

    fn vertical_bar(&mut self, foot: Point, dots: i64, view: &View) {
        const LEVELS: [char; CELL_HEIGHT as usize] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
        for y in view.own_rows().filter(|&y| y <= foot.y) {
            let lit = (dots - (foot.y - y) * CELL_HEIGHT).min(CELL_HEIGHT);
            if lit > 0 {
                self.put(Point { y, ..foot }, self.display.alphabet.symbol(LEVELS[lit as usize - 1]), view);
            }
        }
    }

    fn big_digit(&mut self, x: i64, character: char, view: &View) {
        let rows = match self.display.rows {
            1 => vec![vec![Symbol::code(character as u8)]],
            2 | 3 => big::three_cells_wide(character, Height::Two, &self.display.alphabet),
            _ => big::three_cells_wide(character, Height::Four, &self.display.alphabet),
        };
        for (y, row) in (1..).zip(rows) {
            self.put(Point { x, y }, row, view);
        }
    }

    fn vertical_scroller(&mut self, area: Area, text: &[Symbol], speed: Speed, view: &View) {
        let (lines, height) = (text.chunks(area.width), area.height.max(1));
        let first = match lines.len().saturating_sub(height) as u64 {
            0 => 0,
            end => self.clock.position(Path::Bounce { end, rest: 1 }, speed) as usize,
        };
        for y in view.own_rows() {
            let Some(number) = usize::try_from(y - area.corner.y).ok().filter(|&number| number < height) else {
                continue;
            };
            let line = lines.clone().nth(first + number).unwrap_or_default();
            self.put(Point { y, ..area.corner }, line.iter().copied(), view);
        }
    }

    fn frame(&mut self, area: Area, height: usize, speed: Speed, children: &[Widget], view: &View) {
        let top = view.down + area.corner.y;
        let rows = top.max(view.rows.start)..(top + area.height as i64).min(view.rows.end);
        if rows.is_empty() || children.is_empty() {
            return;
        }
        let scrolled = match height.saturating_sub(area.height) as u64 {
            0 => 0,
            hidden => self.clock.position(Path::Round(hidden + 1), speed) as i64,
        };
        self.widgets(children, &View { right: view.right + area.corner.x - 1, down: top - 1 - scrolled, rows });
    }

    /// The controller's own cursor belongs to the page `main`, so this one is drawn, and blinks over its cell.
    fn cursor(&mut self, cursor: Cursor, at: Point, view: &View) {
        let symbol = match cursor {
            Cursor::Off => return,
            Cursor::Underline => Symbol::code(b'_'),
            Cursor::Block => self.display.block(),
        };
        if self.clock.position(Path::Round(2), Speed(4)) == 0 {
            self.put(at, [symbol], view);
        }
    }
}
