//! From a scene and the time to the codes and glyphs that the panel must hold.

use serde::{Deserialize, Serialize};

use super::allocation::{self, Allocation, Wish};
use super::{Geometry, Glyph, Moment, Page, PageName, Position, Registers, Scene, Symbol};
use crate::bus::Light;
use crate::controller::Control;
use crate::problem::Problem;

/// Notices take the ranks below this one.
const PAGE_RANK: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub code: u8,
    /// The character that was printed, where the code alone would not tell.
    pub text: Option<char>,
}

impl Cell {
    pub const fn code(code: u8) -> Self {
        Self { code, text: None }
    }
}

/// What a panel shows at one moment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Screen {
    pub geometry: Geometry,
    /// This covers all of DDRAM, also the cells beyond the edge.
    pub cells: Vec<Cell>,
    /// What each slot holds, unless it is free.
    pub glyphs: Vec<Option<Glyph>>,
    pub registers: Registers,
    pub light: Light,
}

impl Screen {
    pub fn blank(geometry: Geometry) -> Self {
        Self {
            geometry,
            cells: vec![Cell::code(b' '); geometry.cells()],
            glyphs: vec![None; geometry.font.slots()],
            registers: Registers::plain(geometry),
            light: Light::FULL,
        }
    }

    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The index of the cell that is seen at a position.
    pub fn index_at(&self, position: Position) -> usize {
        self.geometry.index(position, self.registers.shift)
    }

    pub fn seen_at(&self, position: Position) -> Cell {
        self.cells[self.index_at(position)]
    }

    /// Whether a screen from an untrusted file is one that composing could have made for `geometry`.
    pub fn is_sound(&self, geometry: Geometry) -> bool {
        self.geometry == geometry
            && self.cells.len() == geometry.cells()
            && self.cells.iter().all(|cell| !cell.text.is_some_and(char::is_control))
            && self.glyphs.len() == geometry.font.slots()
            && self.glyphs.iter().flatten().all(|glyph| glyph.is_sound())
            && self.registers.is_sound(geometry)
            && self.light.percent.max(self.light.contrast.unwrap_or(0)) <= 100
    }
}

impl Page {
    pub(super) fn wishes(&self) -> Vec<Wish> {
        self.cells.iter().map(|cell| Wish { symbol: cell.symbol, rank: PAGE_RANK.saturating_add(cell.write) }).collect()
    }
}

impl Scene {
    /// What the panel should show. `loaded` is what its slots hold now.
    pub fn compose(&self, now: Moment, loaded: &[Option<Glyph>]) -> Screen {
        let (wishes, registers) = self.layers(now);
        let timed = Light { on: self.light.on && self.dark_at().is_none_or(|dark| now < dark), ..self.light };
        let light = self.page_up().light.applied_to(timed);
        self.screen(&wishes, registers, light, loaded)
    }

    /// A page as it would look if it were showing, with no notice over it.
    pub fn preview(&self, name: &PageName) -> Result<Screen, Problem> {
        let page = self.page(name)?;
        Ok(self.screen(&page.wishes(), self.registers_of(page), page.light.applied_to(self.light), &[]))
    }

    /// When time next changes the scene or its screen. That is in the past while there is something to sweep.
    pub fn next_change(&self, now: Moment) -> Option<Moment> {
        let notices = self.notices.iter().map(|notice| notice.until);
        let dark = self.dark_at().filter(|&dark| dark > now);
        Moment::earliest(notices.chain(self.pages.iter().map(Page::expires_at)).chain([dark]))
    }

    /// Whether a person would see the same in both, if the light were on.
    pub fn looks_like(&self, other: &Self, now: Moment) -> bool {
        let look = |scene: &Self| {
            let (wishes, registers) = scene.layers(now);
            let symbols: Vec<Symbol> = wishes.iter().map(|wish| wish.symbol).collect();
            (symbols, registers, scene.slots.clone(), scene.light)
        };
        look(self) == look(other)
    }

    fn dark_at(&self) -> Option<Moment> {
        self.roles.dark_after().map(|after| self.last_event + after)
    }

    fn registers_of(&self, page: &Page) -> Registers {
        if page.name.is_main() { self.registers } else { self.plain_registers() }
    }

    fn plain_registers(&self) -> Registers {
        let control = Control { display: self.registers.control.display, ..Control::OFF };
        Registers { control, ..Registers::plain(self.geometry) }
    }

    /// The page that is up, under the notices.
    fn layers(&self, now: Moment) -> (Vec<Wish>, Registers) {
        let page = self.page_up();
        let (beneath, registers) = (page.wishes(), self.registers_of(page));
        if !self.notices.iter().any(|notice| notice.is_showing(now)) {
            return (beneath, registers);
        }
        // A display shift would move the notices too, so the page's cells are moved instead.
        let mut wishes = vec![Wish::BLANK; beneath.len()];
        for position in self.geometry.positions() {
            wishes[self.geometry.index(position, 0)] = beneath[self.geometry.index(position, registers.shift)];
        }
        for (age, notice) in self.notices.iter().enumerate().filter(|(_, notice)| notice.is_showing(now)) {
            let rank = (self.notices.len() - age) as u64;
            for &(index, symbol) in &notice.cells {
                wishes[index] = Wish { symbol, rank };
            }
        }
        (wishes, self.plain_registers())
    }

    fn screen(&self, wishes: &[Wish], registers: Registers, light: Light, loaded: &[Option<Glyph>]) -> Screen {
        let Allocation { cells, glyphs, .. } = allocation::allocate(self.geometry, wishes, &self.slots, loaded);
        Screen { geometry: self.geometry, cells, glyphs, registers, light }
    }
}
