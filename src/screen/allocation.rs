//! Giving out glyph slots. It is done afresh for every screen, so nothing is counted or given back.

use std::cmp::Reverse;

use super::{Cell, Geometry, Glyph, Look, Loss, Slots, Symbol};

/// What a cell should show, and how strong its claim to a slot is.
#[derive(Clone, Copy)]
pub struct Wish {
    pub symbol: Symbol,
    /// A lower rank gets its slot first.
    pub rank: u64,
}

impl Wish {
    pub const BLANK: Self = Self { symbol: Symbol::SPACE, rank: 0 };
}

pub struct Allocation {
    pub cells: Vec<Cell>,
    /// What each slot must hold, unless it is free.
    pub glyphs: Vec<Option<Glyph>>,
    /// The cells whose glyph got no slot. The rest of their words falls back with them.
    pub refused: Vec<usize>,
}

/// Cells that are drawn together or not at all: a word in another script, or one write's uses of one glyph.
struct Request {
    cells: Vec<usize>,
    glyphs: Vec<Glyph>,
    rank: u64,
    loss: Loss,
    is_word: bool,
}

/// `loaded` is what the slots hold now. It breaks ties, and keeps each glyph in the slot that it has.
pub fn allocate(geometry: Geometry, wishes: &[Wish], slots: &Slots, loaded: &[Option<Glyph>]) -> Allocation {
    let mut glyphs = reserved(geometry, wishes, slots);
    let free = glyphs.iter().filter(|glyph| glyph.is_none()).count();

    // Within a rank, the glyphs with the worst stand-ins go first. Those that are loaded come next, so that a
    // marquee's letters keep their shape. After them come the most used.
    let mut requests = requests(geometry, wishes);
    requests.sort_by_key(|request| {
        let is_loaded = request.glyphs.iter().all(|&glyph| loaded.contains(&Some(glyph)));
        (request.rank, request.loss, !is_loaded, Reverse(if request.is_word { 0 } else { request.cells.len() }))
    });
    let mut granted: Vec<Glyph> = Vec::new();
    let mut denied: Vec<usize> = Vec::new();
    for mut request in requests {
        request.glyphs.retain(|glyph| !granted.contains(glyph) && !glyphs.contains(&Some(*glyph)));
        if granted.len() + request.glyphs.len() <= free {
            granted.extend(request.glyphs);
        } else {
            denied.extend(request.cells);
        }
    }
    place(granted, &mut glyphs, loaded);

    let mut allocation = Allocation { cells: Vec::with_capacity(wishes.len()), glyphs, refused: Vec::new() };
    for (index, Wish { symbol, .. }) in wishes.iter().enumerate() {
        let latin = symbol.latin.filter(|_| denied.contains(&index));
        let own = |code| Cell { code, text: symbol.text };
        let cell = match symbol.look {
            Look::Code(code) => own(code),
            Look::Drawn { glyph, stand_in, .. } => match allocation.glyphs.iter().position(|&held| held == Some(glyph))
            {
                Some(slot) => own(geometry.font.code_of(slot)),
                None => {
                    allocation.refused.push(index);
                    Cell::code(stand_in)
                }
            },
        };
        allocation.cells.push(latin.map_or(cell, Cell::code));
    }
    allocation
}

/// The user's own glyphs: those that are pinned, and those that a cell names by its code.
fn reserved(geometry: Geometry, wishes: &[Wish], slots: &Slots) -> Vec<Option<Glyph>> {
    let mut glyphs: Vec<Option<Glyph>> = slots.iter().map(|slot| slot.pinned.then_some(slot.glyph)).collect();
    for wish in wishes {
        let Look::Code(code) = wish.symbol.look else { continue };
        if let Some(slot) = geometry.font.slot_of(code) {
            glyphs[slot] = Some(slots[slot].glyph);
        }
    }
    glyphs
}

fn requests(geometry: Geometry, wishes: &[Wish]) -> Vec<Request> {
    let mut requests: Vec<Request> = Vec::new();
    if wishes.iter().all(|wish| matches!(wish.symbol.look, Look::Code(_))) {
        return requests;
    }
    let mut reading_order: Vec<usize> = (0..wishes.len()).collect();
    reading_order.sort_by_cached_key(|&index| (geometry.row_of(index), geometry.position_of(index).is_none()));
    let is_one_word = |&a: &usize, &b: &usize| {
        let are_letters = wishes[a].symbol.latin.is_some() && wishes[b].symbol.latin.is_some();
        are_letters && wishes[a].rank == wishes[b].rank && geometry.row_of(a) == geometry.row_of(b)
    };
    for cells in reading_order.chunk_by(is_one_word) {
        let Wish { symbol, rank } = wishes[cells[0]];
        let is_word = symbol.latin.is_some();
        let mut request = Request { cells: cells.to_vec(), glyphs: Vec::new(), rank, loss: Loss::Script, is_word };
        for &index in cells {
            let Look::Drawn { glyph, loss, .. } = wishes[index].symbol.look else { continue };
            if !request.glyphs.contains(&glyph) {
                request.glyphs.push(glyph);
            }
            if !is_word {
                request.loss = loss;
            }
        }
        let is_twin = |other: &&mut Request| !other.is_word && (other.rank, &other.glyphs) == (rank, &request.glyphs);
        match requests.iter_mut().find(is_twin).filter(|_| !is_word) {
            Some(twin) => twin.cells.extend(cells),
            None if request.glyphs.is_empty() => {}
            None => requests.push(request),
        }
    }
    requests
}

/// Puts glyphs in the free slots, rewriting as few as it can.
fn place(granted: Vec<Glyph>, glyphs: &mut [Option<Glyph>], loaded: &[Option<Glyph>]) {
    let loaded_in = |slot: usize| loaded.get(slot).copied().flatten();
    let mut homeless = Vec::new();
    for glyph in granted {
        match (0..glyphs.len()).find(|&slot| glyphs[slot].is_none() && loaded_in(slot) == Some(glyph)) {
            Some(slot) => glyphs[slot] = Some(glyph),
            None => homeless.push(glyph),
        }
    }
    // A slot that has only now come free is still on the glass, and would flash its new glyph.
    let mut free: Vec<usize> = (0..glyphs.len()).filter(|&slot| glyphs[slot].is_none()).collect();
    free.sort_by_key(|&slot| loaded_in(slot).is_some());
    for (slot, glyph) in free.into_iter().zip(homeless) {
        glyphs[slot] = Some(glyph);
    }
}
