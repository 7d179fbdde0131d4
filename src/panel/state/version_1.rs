//! State as version 0.1.0 wrote it: one screen of character codes, in JSON. It opens as the page `main`.

use std::fs::File;
use std::io::{Read, Write};

use serde::{Deserialize, Serialize};

use super::folder::Folder;
use super::record::Record;
use crate::bus::{Light, Unit};
use crate::clock;
use crate::controller::{Control, Entry, Mode};
use crate::panel::trust::Trust;
use crate::screen::{
    self, Address, Call, Geometry, Look, Loss, Moment, Owner, Patch, Place, Registers, Scene, Screen, Slot, Slots,
    Symbol,
};
use crate::text::Rom;

/// This is several times the largest record that was ever written.
const LARGEST: u64 = 64 << 10;
/// No panel has this size. A command of that version ends when it finds a record of another size.
const RETIRED: Geometry = Geometry::new(0, 0);

#[derive(Serialize, Deserialize)]
struct OldRecord {
    version: u32,
    boot: String,
    rom: Rom,
    screen: OldScreen,
}

#[derive(Serialize, Deserialize)]
struct OldScreen {
    geometry: Geometry,
    cells: Vec<OldCell>,
    slots: Vec<Slot>,
    shift: usize,
    unit: Unit,
    address: Address,
    mode: Mode,
    entry: Entry,
    control: Control,
    backlight: bool,
    owners: Vec<Option<u64>>,
}

#[derive(Serialize, Deserialize)]
struct OldCell {
    code: u8,
    text: Option<char>,
    /// Only a character that was drawn in a slot has one.
    stand_in: Option<u8>,
}

fn name(panel: &str) -> String {
    format!("{panel}.json")
}

/// Returns the record, which is `None` if it is damaged, and its file. One that is retired or from another boot
/// counts as no file.
pub fn load(folder: &Folder, panel: &str, boot: &str) -> Option<(Option<Record>, File)> {
    let file = folder.open(&name(panel)).ok()?;
    let mut bytes = Vec::new();
    let read = (&file).take(LARGEST).read_to_end(&mut bytes);
    match read.ok().and_then(|_| serde_json::from_slice::<OldRecord>(&bytes).ok()) {
        Some(old) if old.boot != boot || old.screen.geometry == RETIRED => None,
        old => Some((old.and_then(convert), file)),
    }
}

fn convert(OldRecord { version, rom, screen: old, .. }: OldRecord) -> Option<Record> {
    let OldScreen { geometry, shift, unit, address, mode, entry, control, .. } = old;
    let is_possible = geometry.is_possible() && (!geometry.split || (geometry.rows == 1 && geometry.columns % 2 == 0));
    if version != 1 || !is_possible || old.cells.len() != geometry.cells() || old.slots.len() != geometry.font.slots() {
        return None;
    }
    let mut glyphs: Vec<_> = old.slots.iter().map(|slot| slot.pinned.then_some(slot.glyph)).collect();
    let mut patch = Patch::default();
    for (index, &OldCell { code, text, stand_in }) in old.cells.iter().enumerate() {
        let mut look = Look::Code(code);
        if let Some(slot) = geometry.font.slot_of(code) {
            let glyph = *glyphs[slot].insert(old.slots[slot].glyph);
            let loss = if text.is_some_and(char::is_alphabetic) { Loss::Accent } else { Loss::Meaning };
            look = stand_in.map_or(look, |stand_in| Look::Drawn { glyph, stand_in, loss });
        }
        patch.cells.push((index, Symbol { look, text, latin: None }));
    }
    let mut scene = Scene::blank(geometry, clock::now());
    scene.pen(&Place::main(), Call { owner: Owner(Moment(1)), now: Moment(1) }).ok()?.write(&patch);
    scene.registers = Registers { shift, unit, address, mode, entry, control };
    scene.slots = Slots::new(geometry.font, old.slots);
    scene.light = Light { on: old.backlight, ..Light::FULL };

    let cells = old.cells.iter().map(|cell| screen::Cell { code: cell.code, text: cell.text }).collect();
    let shown = Screen { geometry, cells, glyphs, registers: scene.registers, light: scene.light };
    // A command of that version may have been killed, which this version's mark would not show.
    Some(Record { rom, scene, trust: Trust::CutShort(shown), written: clock::now() })
}

/// Replaces a record with one that ends any command of that version, which would otherwise fight for the panel.
pub fn retire(folder: &Folder, panel: &str, boot: &str) {
    if load(folder, panel, boot).is_none() || folder.remove(&name(panel)).is_err() {
        return;
    }
    let Registers { shift, unit, address, mode, entry, control } = Registers::plain(RETIRED);
    let (cells, slots, owners, backlight) = (Vec::new(), Vec::new(), Vec::new(), true);
    let screen =
        OldScreen { geometry: RETIRED, cells, slots, shift, unit, address, mode, entry, control, backlight, owners };
    let record = OldRecord { version: 2, boot: boot.to_owned(), rom: Rom::A00, screen };
    let write = |bytes: Vec<u8>| folder.create(&name(panel))?.write_all(&bytes);
    if serde_json::to_vec(&record).map_err(Into::into).and_then(write).is_err() {
        let _ = folder.remove(&name(panel));
    }
}
