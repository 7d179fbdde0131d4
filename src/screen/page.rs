//! A whole screen of text, with a name.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Geometry, Look, Moment, Owner, PageLight, Symbol};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PageName(String);

impl PageName {
    pub fn main() -> Self {
        Self("main".into())
    }

    pub fn is_main(&self) -> bool {
        self.0 == "main"
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for PageName {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_');
        if is_plain && (1..=32).contains(&name.chars().count()) {
            Ok(Self(name.into()))
        } else {
            Err("a page's name is 1 to 32 letters, digits, - and _")
        }
    }
}

impl fmt::Display for PageName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Cell {
    pub symbol: Symbol,
    pub owner: Owner,
    /// Which of the page's writes set it. Older text keeps its glyph slots.
    pub write: u64,
}

/// How long a page lasts once nothing writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    For(Duration),
    Endless,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Expiry {
    pub after: Duration,
    pub written: Moment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    pub name: PageName,
    /// `status` wrote it last, and so may remove it once its file no longer has it.
    pub is_from_status: bool,
    pub(super) expiry: Option<Expiry>,
    pub(super) light: PageLight,
    pub(super) cells: Vec<Cell>,
}

impl Page {
    pub(super) fn blank(name: PageName, geometry: Geometry) -> Self {
        let cells = vec![Cell { symbol: Symbol::SPACE, owner: Owner::NOBODY, write: 0 }; geometry.cells()];
        Self { name, is_from_status: false, expiry: None, light: PageLight::default(), cells }
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.symbol.look == Symbol::SPACE.look)
    }

    /// The indices of the cells that `owner` wrote last.
    pub fn cells_of(&self, owner: Owner) -> impl Iterator<Item = usize> {
        self.cells.iter().enumerate().filter(move |(_, cell)| cell.owner == owner).map(|(index, _)| index)
    }

    /// Whether a call that is newer than `owner` has written a cell.
    pub fn is_taken_from(&self, owner: Owner, index: usize) -> bool {
        self.cells[index].owner > owner
    }

    pub fn lifetime(&self) -> Lifetime {
        self.expiry.map_or(Lifetime::Endless, |expiry| Lifetime::For(expiry.after))
    }

    pub(super) fn expires_at(&self) -> Option<Moment> {
        self.expiry.filter(|_| !self.name.is_main()).map(|expiry| expiry.written + expiry.after)
    }

    pub(super) fn set(&mut self, symbols: &[(usize, Symbol)], owner: Owner) {
        let is_there = |&(index, symbol): &(usize, Symbol)| {
            let cell = self.cells[index];
            cell.symbol == symbol && cell.owner == owner
        };
        if symbols.iter().all(is_there) {
            return;
        }
        let write = self.cells.iter().map(|cell| cell.write).max().unwrap_or(0).saturating_add(1);
        for &(index, symbol) in symbols {
            self.cells[index] = Cell { symbol, owner, write };
        }
    }

    /// What a hardware scroll left beyond the edge must not keep slots from text that can be seen.
    pub(super) fn free_hidden_glyphs(&mut self, geometry: Geometry) {
        for (index, cell) in self.cells.iter_mut().enumerate() {
            match cell.symbol.look {
                Look::Drawn { stand_in, .. } if geometry.position_of(index).is_none() => {
                    cell.symbol = Symbol::code(stand_in);
                }
                _ => {}
            }
        }
    }

    pub(super) fn is_sound(&self, geometry: Geometry) -> bool {
        PageName::from_str(self.name.as_str()).is_ok()
            && self.cells.len() == geometry.cells()
            && self.cells.iter().all(|cell| cell.symbol.is_sound())
    }
}
