//! Putting back what a running command remembers, when the stored scene has lost it through nobody's wish.

use super::scene::MOST_NOTICES;
use super::{Owner, Registers, Role, Scene};
use crate::bus::Light;

impl Scene {
    /// If the scene that a running command `remembers` was lost and this one begun in its place, joins the two.
    /// Returns whether it was.
    pub fn recover(&mut self, remembers: &Self) -> bool {
        if self.began <= remembers.began || self.initialised.is_some() {
            return false;
        }
        let newer = std::mem::replace(self, remembers.clone());
        for page in &newer.pages {
            let Ok(index) = self.open_page(&page.name) else { break };
            for (at, cell) in page.cells.iter().enumerate().filter(|(_, cell)| cell.owner != Owner::NOBODY) {
                self.overwrite(index, &[(at, cell.symbol)], cell.owner);
            }
            self.pages[index].expiry = page.expiry.or(self.pages[index].expiry);
        }
        if newer.chosen > self.chosen && self.find(&newer.up).is_some() {
            (self.up, self.chosen) = (newer.up, newer.chosen);
        }
        if newer.light != Light::FULL {
            self.light = newer.light;
        }
        if newer.registers != Registers::plain(self.geometry) {
            self.registers = newer.registers;
        }
        self.slots.take_pinned(newer.slots);
        self.notices.extend(newer.notices);
        self.notices.drain(..self.notices.len().saturating_sub(MOST_NOTICES));
        self.roles.take_all(newer.roles);
        self.last_event = newer.last_event;
        true
    }

    /// Gives an activity back the roles that it `remembers`, unless a newer call has really taken them.
    ///
    /// An activity shows that it is alive by a lock on the device node. So when the node is made anew, the first
    /// calls on the new one take it for dead.
    pub fn reinstate(&mut self, activity: Owner, remembers: &Self) {
        let untimed = remembers.notices.iter().find(|notice| notice.owner == activity && notice.until.is_none());
        if !self.has_notice_of(activity) && self.notices.len() < MOST_NOTICES {
            self.notices.extend(untimed.cloned());
        }
        for role in remembers.roles.of(activity) {
            let is_free = match role {
                Role::Writer(name) => {
                    let cells = |scene: &Self| scene.find(name).map(|page| page.cells_of(activity).collect::<Vec<_>>());
                    cells(self) == cells(remembers)
                }
                Role::Notice => self.has_notice_of(activity),
                Role::Rotation => self.roles.holders(role).next().is_none(),
                Role::LightTimer(_) => self.roles.dark_after().is_none(),
                Role::Listener | Role::LastListener => true,
            };
            if is_free {
                self.roles.take(activity, role.clone());
            }
        }
    }
}
