//! What each activity is there for. An activity that has lost its role ends.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Owner, PageName};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Role {
    /// Keeps cells of this page current, until a newer call writes one.
    Writer(PageName),
    /// Shows a notice, until that ends.
    Notice,
    /// Puts up each page in turn.
    Rotation,
    /// Puts the light out when nothing has happened for so long.
    LightTimer(Duration),
    /// Takes the keys.
    Listener,
    /// Takes the keys while no other command wants them.
    LastListener,
}

/// Every role that is held, oldest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Roles(Vec<(Owner, Role)>);

impl Roles {
    pub fn take(&mut self, owner: Owner, role: Role) {
        // Two rotations or two light timers would fight, so the newer one replaces the older.
        self.retain(|_, held| {
            !matches!((held, &role), (Role::Rotation, Role::Rotation) | (Role::LightTimer(_), Role::LightTimer(_)))
        });
        if !self.has(owner, &role) {
            self.0.push((owner, role));
        }
    }

    pub fn give_up(&mut self, owner: Owner, role: &Role) {
        self.retain(|holder, held| (holder, held) != (owner, role));
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Owner, &Role) -> bool) {
        self.0.retain(|(owner, role)| keep(*owner, role));
    }

    pub fn has(&self, owner: Owner, role: &Role) -> bool {
        self.holders(role).any(|holder| holder == owner)
    }

    pub fn holders(&self, role: &Role) -> impl Iterator<Item = Owner> {
        self.0.iter().filter(move |(_, held)| held == role).map(|&(owner, _)| owner)
    }

    pub fn of(&self, owner: Owner) -> impl Iterator<Item = &Role> {
        self.0.iter().filter(move |(holder, _)| *holder == owner).map(|(_, role)| role)
    }

    /// The activity that gets the keys. That is the newest listener, but no rotation takes them from a menu.
    pub fn listener(&self) -> Option<Owner> {
        let has_menu = self.holders(&Role::Listener).any(|listener| self.has(listener, &Role::Notice));
        let gives_way = |listener: Owner| has_menu && self.has(listener, &Role::Rotation);
        let newest = self.holders(&Role::Listener).filter(|&listener| !gives_way(listener)).max();
        newest.or_else(|| self.holders(&Role::LastListener).max())
    }

    /// How long the light outlasts the last event, if anything puts it out.
    pub fn dark_after(&self) -> Option<Duration> {
        self.0.iter().find_map(|(_, role)| if let Role::LightTimer(after) = role { Some(*after) } else { None })
    }

    pub(super) fn take_all(&mut self, newer: Self) {
        for (owner, role) in newer.0 {
            self.take(owner, role);
        }
    }
}
