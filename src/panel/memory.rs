//! This process's copy of the record, and keeping it in step with the stored one.

use log::info;

use super::state::{Draft, Found, Record, Sharing, Store};
use super::trust::Trust;
use crate::clock;
use crate::screen::{Scene, Screen};
use crate::stop::Halt;

pub struct Memory {
    pub store: Store,
    pub record: Record,
    /// Where this process's last record went. It is `None` until the first is saved.
    saved: Option<Sharing>,
    /// Whether the stored record lacks something that this one has.
    pub is_unsaved: bool,
}

impl Memory {
    pub fn new(store: Store) -> Self {
        Self { record: store.blank_record(Trust::Uninitialised), store, saved: None, is_unsaved: false }
    }

    /// Loads the record. A new call takes whatever it finds. One that has drawn already gives way to a record
    /// that it cannot share, as it could only fight that record's writer.
    pub fn recall(&mut self) -> Result<(), Halt> {
        let found = self.store.load();
        let Some(saved) = &self.saved else {
            self.record = match found {
                Found::Record(record) | Found::Backup(record) => *record,
                Found::Nothing => self.store.blank_record(Trust::Uninitialised),
                Found::Damaged | Found::Foreign | Found::Newer => self.store.blank_record(Trust::Unknown),
            };
            return Ok(());
        };
        let can_save = *saved != Sharing::Nobody;
        match found {
            Found::Foreign => {
                info!("a call with another size, font or ROM has taken over");
                return Err(Halt::OtherConfig);
            }
            Found::Newer => return Err(outdated()),
            // The stored record is gone, so ours is written again.
            Found::Nothing | Found::Damaged => self.is_unsaved = can_save,
            Found::Backup(record) => {
                if record.written > self.record.written {
                    self.record = *record;
                }
                self.is_unsaved = can_save;
            }
            // Ours could not replace this one, and is newer.
            Found::Record(record) if record.written < self.record.written => {}
            Found::Record(mut record) => {
                self.is_unsaved = record.scene.recover(&self.record.scene) && can_save;
                self.record = *record;
            }
        }
        Ok(())
    }

    /// What the panel should show of a scene now. Glyphs stay in the slots that they have on the panel.
    pub fn compose(&self, scene: &Scene) -> Screen {
        scene.compose(clock::now(), self.record.trust.screen().map_or(&[], |shown| &shown.glyphs))
    }

    /// Whether other users' calls leave their trace in the record.
    pub fn is_shared(&self) -> bool {
        matches!(self.saved, Some(Sharing::Everyone(_)))
    }

    /// Opens the file for the next record, unless a later release has taken it over from this running command.
    pub fn draft(&self) -> Result<Draft, Halt> {
        if self.saved.is_some() && self.store.has_newer_format() {
            return Err(outdated());
        }
        Ok(self.store.draft())
    }

    pub fn save(&mut self, draft: Draft) {
        (self.record.written, self.is_unsaved) = (clock::now(), false);
        let sharing = self.store.save(draft, &self.record);
        if self.saved.as_ref() != Some(&sharing) {
            self.store.retire_others(&sharing);
        }
        self.saved = Some(sharing);
    }

    /// Copies the record to where it outlives a logout, if it needs that. This may wear a card, so it is not
    /// done for each frame.
    pub fn back_up(&self) {
        if let Some(sharing) = &self.saved {
            self.store.back_up(&self.record, sharing);
        }
    }
}

fn outdated() -> Halt {
    info!("a later release of lcdctl has taken over");
    Halt::Outdated
}
