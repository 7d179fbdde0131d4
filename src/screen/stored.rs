//! A scene as the state file holds it. These types are the format: each field is stored by its position, so
//! none may be added, moved or retyped. A test holds them to the bytes that release 0.2.0 wrote.

use serde::{Deserialize, Serialize};

use super::page::{Cell, Expiry};
use super::scene::Notice;
use super::{Geometry, Moment, Page, PageLight, PageName, Registers, Roles, Scene, Slots};
use crate::bus::Light;

/// What every release since 0.2.0 reads and writes.
#[derive(Debug, Serialize, Deserialize)]
pub struct StoredScene {
    geometry: Geometry,
    pages: Vec<StoredPage>,
    up: PageName,
    notices: Vec<Notice>,
    registers: Registers,
    slots: Slots,
    /// This includes the light of the page that is showing, so that a command of 0.2.0 paints that too.
    light: Light,
    roles: Roles,
    chosen: Moment,
    last_event: Moment,
    began: Moment,
    initialised: Option<Moment>,
}

#[derive(Debug, Serialize, Deserialize)]
struct StoredPage {
    name: PageName,
    is_from_status: bool,
    cells: Vec<Cell>,
}

/// What 0.2.0 did not know. It is stored apart, so that it survives when a command of that release writes the scene.
#[derive(Debug, Serialize, Deserialize)]
pub struct Annex {
    /// The scene's own two times. They tell whether a call of 0.2.0 has begun another scene since.
    began: Moment,
    initialised: Option<Moment>,
    /// The scene's light without the page's own, and with it.
    own_light: Light,
    stored_light: Light,
    pages: Vec<(PageName, Option<Expiry>, PageLight)>,
}

impl Scene {
    /// Most scenes need no annex.
    pub fn to_stored(&self) -> (StoredScene, Option<Annex>) {
        let Self { geometry, registers, chosen, last_event, began, initialised, .. } = *self;
        let light = self.page_up().light.applied_to(self.light);
        let (mut pages, mut extras) = (Vec::new(), Vec::new());
        for Page { name, is_from_status, expiry, light, cells } in self.pages.iter().cloned() {
            if expiry.is_some() || light != PageLight::default() {
                extras.push((name.clone(), expiry, light));
            }
            pages.push(StoredPage { name, is_from_status, cells });
        }
        let (up, notices, slots, roles) =
            (self.up.clone(), self.notices.clone(), self.slots.clone(), self.roles.clone());
        let scene = StoredScene {
            geometry,
            pages,
            up,
            notices,
            registers,
            slots,
            light,
            roles,
            chosen,
            last_event,
            began,
            initialised,
        };
        let annex = Annex { began, initialised, own_light: self.light, stored_light: light, pages: extras };
        (scene, Some(annex).filter(|annex| !annex.pages.is_empty()))
    }

    /// The result is untrusted until [`Self::is_sound`] has passed it.
    pub fn from_stored(stored: StoredScene, annex: Option<Annex>) -> Self {
        let StoredScene {
            geometry,
            pages,
            up,
            notices,
            registers,
            slots,
            mut light,
            roles,
            chosen,
            last_event,
            began,
            initialised,
        } = stored;
        let annex = annex.filter(|annex| (annex.began, annex.initialised) == (began, initialised));
        if let Some(annex) = annex.as_ref().filter(|annex| annex.stored_light == light) {
            light = annex.own_light;
        }
        let page = |StoredPage { name, is_from_status, cells }| {
            let extras = annex.iter().flat_map(|annex| &annex.pages).find(|(own, ..)| *own == name);
            let (expiry, light) = extras.map(|&(_, expiry, light)| (expiry, light)).unwrap_or_default();
            Page { name, is_from_status, expiry, light, cells }
        };
        let pages = pages.into_iter().map(page).collect();
        Self { geometry, pages, up, notices, registers, slots, light, roles, chosen, last_event, began, initialised }
    }
}
