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

/// What a listener has on the screen. One that has nothing there competes only by its age.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Rotation,
    Page,
    Menu,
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

    /// The activity that gets the keys. That is the newest listener, but a service that starts again must not
    /// take them from a menu, nor a rotation from a program that has a page of its own.
    pub fn listener(&self) -> Option<Owner> {
        let standing = |listener: Owner| match self.of(listener).collect::<Vec<_>>() {
            roles if roles.contains(&&Role::Notice) => Some(Standing::Menu),
            roles if roles.contains(&&Role::Rotation) => Some(Standing::Rotation),
            roles => roles.iter().any(|role| matches!(role, Role::Writer(_))).then_some(Standing::Page),
        };
        let highest = self.holders(&Role::Listener).map(standing).max().flatten();
        let candidates =
            self.holders(&Role::Listener).filter(|&listener| [None, highest].contains(&standing(listener)));
        candidates.max().or_else(|| self.holders(&Role::LastListener).max())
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

#[test]
fn who_gets_the_keys() {
    let (menu, rotation, page) = (Some(Role::Notice), Some(Role::Rotation), Some(Role::Writer(PageName::main())));
    let table = [
        ("`keys`, then a rotation", [&None, &rotation], 1),
        ("a menu, then `keys`", [&menu, &None], 1),
        ("two menus", [&menu, &menu], 1),
        ("a menu, then a rotation", [&menu, &rotation], 0),
        ("a menu, then LCDproc's clients", [&menu, &page], 0),
        ("LCDproc's clients, then a rotation", [&page, &rotation], 0),
    ];
    for (case, listeners, winner) in table {
        let (mut roles, owners) = (Roles::default(), [1, 2].map(|age| Owner(super::Moment(age))));
        for (owner, role) in owners.into_iter().zip(listeners) {
            role.iter().cloned().chain([Role::Listener]).for_each(|role| roles.take(owner, role));
        }
        assert_eq!(roles.listener(), Some(owners[winner]), "{case}");
    }
}
