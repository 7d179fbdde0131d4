//! What a menu shows: a title, a window of items, and a mark on the current one.

use std::time::Duration;

use super::marquee;
use crate::screen::{Geometry, Patch, Position, Step, Symbol};

const MARK: Symbol = Symbol::code(b'>');

pub struct Menu {
    geometry: Geometry,
    title: Vec<Symbol>,
    items: Vec<Vec<Symbol>>,
    current: usize,
    /// This is the index of the first item that is showing.
    top: usize,
}

impl Menu {
    /// `current` is one of the items.
    pub fn new(geometry: Geometry, title: Vec<Symbol>, items: Vec<Vec<Symbol>>, current: usize) -> Self {
        let mut menu = Self { geometry, title, items, current, top: 0 };
        menu.keep_current_on_show();
        menu
    }

    pub fn current(&self) -> usize {
        self.current
    }

    /// The mark goes round, so that one button reaches every item.
    pub fn step(&mut self, step: Step) {
        let count = self.items.len();
        self.current = (self.current + if step == Step::Forward { 1 } else { count - 1 }) % count;
        self.keep_current_on_show();
    }

    fn title_rows(&self) -> usize {
        usize::from(!self.title.is_empty() && self.geometry.rows > 1)
    }

    fn keep_current_on_show(&mut self) {
        let window = self.geometry.rows - self.title_rows();
        self.top = self.top.clamp((self.current + 1).saturating_sub(window), self.current);
    }

    /// Returns the screen when the mark has rested for so long, and the time at which a long item next moves.
    pub fn frame(&self, rested: Duration) -> (Patch, Option<Duration>) {
        let (geometry, mut next) = (self.geometry, None);
        let mut patch = Patch::blank(geometry.all_rows());
        patch.place(geometry, Position { row: 0, column: 0 }, self.title.iter().copied());
        // On a panel of one row, the title has up to half of it.
        let column = if self.title_rows() == 0 { self.title.len().min(geometry.columns / 2) } else { 0 };
        for (row, index) in (self.title_rows()..geometry.rows).zip(self.top..self.items.len()) {
            let (mark, time) = if index == self.current { (MARK, rested) } else { (Symbol::SPACE, Duration::ZERO) };
            let (symbols, moves) = marquee::in_room(&self.items[index], geometry.columns - column - 1, time);
            patch.place(geometry, Position { row, column }, [mark].into_iter().chain(symbols));
            next = next.or(moves.filter(|_| index == self.current));
        }
        (patch, next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::screen::Look;

    fn menu(rows: usize, title: &str, current: usize) -> Menu {
        let symbols = |text: &str| text.bytes().map(Symbol::code).collect();
        Menu::new(Geometry::new(8, rows), symbols(title), ["one", "two", "a long third"].map(symbols).into(), current)
    }

    fn shown(menu: &Menu, rested: Duration) -> String {
        let cells = menu.frame(rested).0.resolve(menu.geometry);
        let character = |position| match cells[menu.geometry.index(position, 0)].1.look {
            Look::Code(code) => char::from(code),
            Look::Drawn { .. } => '?',
        };
        menu.geometry.positions().map(character).collect()
    }

    #[test]
    fn the_window_follows_the_mark_and_goes_round() {
        let mut menu = menu(2, "", 0);
        let screens = [Step::Forward, Step::Forward, Step::Back, Step::Back, Step::Back].map(|step| {
            menu.step(step);
            shown(&menu, Duration::ZERO)
        });
        let expected = [" one    >two    ", " two    >a long ", ">two     a long ", ">one     two    "];
        assert_eq!(screens[..4], expected);
        assert_eq!(screens[4], screens[1]);
    }

    #[test]
    fn a_title_has_the_first_row_or_the_start_of_the_only_one() {
        assert_eq!(shown(&menu(2, "Pick", 1), Duration::ZERO), "Pick    >two    ");
        assert_eq!(shown(&menu(1, "Pick one", 1), Duration::ZERO), "Pick>two");
    }

    #[test]
    fn a_long_item_moves_only_under_the_mark() {
        assert_eq!(shown(&menu(2, "", 2), Duration::from_millis(1500)), " two    >long th");
        let mut menu = menu(2, "", 2);
        menu.step(Step::Back);
        assert_eq!(menu.frame(Duration::from_millis(1500)).1, None);
    }
}
