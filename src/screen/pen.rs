//! Writing on a page, or on a notice.

use std::time::Duration;

use super::allocation::{self, Wish};
use super::page::Expiry;
use super::{Call, Geometry, Lifetime, Owner, PageLight, PageName, Patch, Role, Scene, Slots, Symbol};
use crate::problem::Problem;

/// Where a command's text goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    Page(PageName),
    /// A notice lasts for this time, or else for as long as its activity.
    Notice(Option<Duration>),
}

impl Place {
    pub fn main() -> Self {
        Self::Page(PageName::main())
    }

    /// The role of an activity that keeps writing here.
    pub fn role(&self) -> Role {
        match self {
            Self::Page(name) => Role::Writer(name.clone()),
            Self::Notice(_) => Role::Notice,
        }
    }
}

/// An index into one of the scene's lists.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sheet {
    Page(usize),
    Notice(usize),
}

const MAIN: Sheet = Sheet::Page(0);

/// One call's means to write in one place.
pub struct Pen<'a> {
    scene: &'a mut Scene,
    sheet: Sheet,
    call: Call,
}

impl Scene {
    /// Makes the page or the notice if need be.
    pub fn pen(&mut self, place: &Place, call: Call) -> Result<Pen<'_>, Problem> {
        let sheet = match place {
            Place::Page(name) => Sheet::Page(self.open_page(name)?),
            Place::Notice(time) => Sheet::Notice(self.open_notice(call.owner, time.map(|time| call.now + time))?),
        };
        Ok(Pen { scene: self, sheet, call })
    }

    /// The pen for a call's first write. If that is on `main`, it puts `main` up.
    pub fn first_pen(&mut self, place: &Place, call: Call) -> Result<Pen<'_>, Problem> {
        if *place == Place::main() {
            self.choose(&PageName::main(), call.now)?;
        }
        self.pen(place, call)
    }
}

impl Pen<'_> {
    pub fn geometry(&self) -> Geometry {
        self.scene.geometry
    }

    pub fn slots(&self) -> &Slots {
        &self.scene.slots
    }

    /// On a page, this ends the commands that had the cells, and on `main` it undoes any shift.
    /// A notice becomes just these cells.
    pub fn write(&mut self, patch: &Patch) {
        let geometry = self.geometry();
        let mut symbols = patch.resolve(geometry);
        match self.sheet {
            Sheet::Page(page) => {
                self.scene.pages[page].free_hidden_glyphs(geometry);
                self.scene.overwrite(page, &symbols, self.call.owner);
            }
            Sheet::Notice(notice) => {
                symbols.retain(|&(index, _)| geometry.position_of(index).is_some());
                self.scene.notices[notice].cells = symbols;
            }
        }
        if self.sheet == MAIN {
            self.scene.registers.reset_for_text(geometry);
        }
    }

    /// Takes the cells of a patch as writing it would, but leaves their text.
    pub fn claim(&mut self, patch: &Patch) {
        let Sheet::Page(page) = self.sheet else { return };
        let mut symbols = patch.resolve(self.geometry());
        for (index, symbol) in &mut symbols {
            *symbol = self.scene.pages[page].cells[*index].symbol;
        }
        self.scene.overwrite(page, &symbols, self.call.owner);
    }

    /// Blanks the cells of `old` that `new` does not set, and gives them up.
    pub fn withdraw(&mut self, old: &Patch, new: &Patch) {
        let Sheet::Page(page) = self.sheet else { return };
        let kept = new.resolve(self.geometry());
        let mut stale = old.resolve(self.geometry());
        stale.retain(|(index, _)| kept.binary_search_by_key(index, |&(index, _)| index).is_err());
        stale.retain(|&(index, _)| self.scene.pages[page].cells[index].owner == self.call.owner);
        stale.iter_mut().for_each(|(_, symbol)| *symbol = Symbol::SPACE);
        self.scene.pages[page].set(&stale, Owner::NOBODY);
    }

    /// Whether a call newer than this one has written a cell.
    pub fn is_taken(&self, index: usize) -> bool {
        matches!(self.sheet, Sheet::Page(page) if self.scene.pages[page].is_taken_from(self.call.owner, index))
    }

    /// Moves all of `main` this many cells to the left, by the controller's display shift.
    pub fn shift_to(&mut self, cells: usize) {
        if self.sheet == MAIN {
            self.scene.registers.set_shift(cells);
        }
    }

    /// Starts the page's time again, if it expires. A `lifetime` replaces the one that it has.
    pub fn renew(&mut self, lifetime: Option<Lifetime>) {
        let Sheet::Page(page) = self.sheet else { return };
        let page = &mut self.scene.pages[page];
        page.expiry = match lifetime.unwrap_or(page.lifetime()) {
            Lifetime::For(after) => Some(Expiry { after, written: self.call.now }),
            Lifetime::Endless => None,
        };
    }

    /// Gives the page a light of its own, until it is next written.
    pub fn set_light(&mut self, light: PageLight) {
        if let Sheet::Page(page) = self.sheet {
            self.scene.pages[page].light = light;
        }
    }

    /// Marks the page as one of the dashboard's, until it is next written. Such a page never expires.
    pub fn mark_as_status(&mut self) {
        if let Sheet::Page(page) = self.sheet {
            self.scene.pages[page].is_from_status = true;
            self.renew(Some(Lifetime::Endless));
        }
    }

    /// The characters of a patch that would get no glyph slot if it were written and showing.
    pub fn lacking(&self, patch: &Patch) -> Vec<char> {
        let (geometry, symbols) = (self.geometry(), patch.resolve(self.geometry()));
        let mut wishes = match self.sheet {
            Sheet::Page(page) => {
                let mut page = self.scene.pages[page].clone();
                page.free_hidden_glyphs(geometry);
                page.wishes()
            }
            Sheet::Notice(_) => vec![Wish::BLANK; geometry.cells()],
        };
        for &(index, symbol) in &symbols {
            wishes[index] = Wish { symbol, rank: u64::MAX };
        }
        let refused = allocation::allocate(geometry, &wishes, self.slots(), &[]).refused;
        let mut lacking = Vec::new();
        for (index, symbol) in symbols {
            lacking.extend(symbol.text.filter(|text| refused.contains(&index) && !lacking.contains(text)));
        }
        lacking
    }
}
