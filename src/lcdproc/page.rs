//! The page `lcdproc`: when it exists, and when it is the one that shows.

use std::time::Duration;

use log::warn;

use super::server::Frame;
use crate::problem::Problem;
use crate::screen::{Call, LightSetting, MOST_PAGES, Moment, PageLight, PageName, Patch, Place, Position, Role, Scene};

pub struct ClientsPage {
    name: PageName,
    return_after: Duration,
    /// This is `None` on a panel whose light cannot be switched.
    light_off: Option<LightSetting>,
    drawn: Option<Frame>,
    /// Another page has been showing since then.
    covered_since: Option<Moment>,
    has_complained: bool,
}

impl ClientsPage {
    pub fn new(return_after: Duration, light_off: Option<LightSetting>) -> Result<Self, Problem> {
        let name = "lcdproc".parse().map_err(Problem::failure)?;
        Ok(Self { name, return_after, light_off, drawn: None, covered_since: None, has_complained: false })
    }

    pub fn is_showing(&self, scene: &Scene) -> bool {
        *scene.up() == self.name
    }

    /// Returns when [`Self::draw`] has something to do. It must be given every scene, to notice being covered.
    pub fn due(&mut self, frame: Option<&Frame>, scene: &Scene, call: Call) -> Option<Moment> {
        self.covered_since = if self.is_showing(scene) { None } else { self.covered_since.or(Some(call.now)) };
        let Some(frame) = frame else { return self.drawn.is_some().then_some(call.now) };
        if !self.has_room(scene) {
            return None;
        }
        // Another call may have removed the page, or written on it.
        let cells = scene.find(&self.name).map_or(0, |page| page.cells_of(call.owner).count());
        let is_drawn =
            cells == scene.geometry().cells() && self.drawn.as_ref().is_some_and(|old| old.looks_like(frame));
        if is_drawn { self.returns_at(scene) } else { Some(call.now) }
    }

    /// Makes the page hold a frame, or removes it if there is none.
    pub fn draw(&mut self, frame: Option<&Frame>, scene: &mut Scene, call: Call) -> Result<(), Problem> {
        let Some(frame) = frame else {
            let was_ours = self.drawn.take().is_some() && scene.find(&self.name).is_some();
            return if was_ours { scene.remove(&self.name) } else { Ok(()) };
        };
        if !self.has_room(scene) {
            return Ok(());
        }
        let geometry = scene.geometry();
        let mut patch = Patch::blank(geometry.all_rows());
        for (row, symbols) in frame.rows.iter().enumerate() {
            patch.place(geometry, Position { row, column: 0 }, symbols.iter().copied());
        }
        let mut pen = scene.pen(&Place::Page(self.name.clone()), call)?;
        pen.write(&patch);
        pen.set_light(PageLight { setting: self.light_off.filter(|_| !frame.is_lit), is_urgent: false });
        // With this role, a dashboard that starts later does not take the clients' keys.
        scene.roles.take(call.owner, Role::Writer(self.name.clone()));

        let previous = self.drawn.replace(frame.clone());
        let is_news = previous.is_none_or(|old| frame.urgent.is_some() && frame.urgent != old.urgent);
        if is_news {
            scene.last_event = call.now;
        }
        if is_news || self.returns_at(scene).is_some_and(|due| due <= call.now) {
            scene.choose(&self.name, call.now)?;
        }
        Ok(())
    }

    /// A rotation brings the page back by itself.
    fn returns_at(&self, scene: &Scene) -> Option<Moment> {
        let covered_since = self.covered_since.filter(|_| !has_rotation(scene))?;
        Some(covered_since.max(scene.chosen()) + self.return_after)
    }

    /// The clients are served even while the page cannot be made. It is said once.
    fn has_room(&mut self, scene: &Scene) -> bool {
        let has_room = scene.find(&self.name).is_some() || scene.pages().len() < MOST_PAGES;
        if !has_room && !self.has_complained {
            warn!("there are {MOST_PAGES} pages already, so the clients' screens wait for `lcdctl page remove`");
        }
        self.has_complained = !has_room;
        has_room
    }
}

pub fn has_rotation(scene: &Scene) -> bool {
    scene.roles.holders(&Role::Rotation).next().is_some()
}
