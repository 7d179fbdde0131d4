//! When to put up which page, for `page rotate` and `status`.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Moment, Page, PageName, Role, Scene, Step};

#[derive(Debug)]
pub struct Rotation {
    /// These come first, in this order.
    pub pages: Vec<PageName>,
    /// Whether every other page but `main` follows them.
    pub takes_others: bool,
    /// How long a page stays. With `None`, only keys turn the pages.
    pub every: Option<Duration>,
    /// The pages that stay for another time than `every`.
    pub stays: BTreeMap<PageName, Duration>,
    pub return_after: Duration,
    /// The pages that are urgent now. One that joins this list is put up at once, and stays while it is in it.
    pub urgent: Vec<PageName>,
    history: History,
}

/// What a rotation has done and seen.
#[derive(Debug, Default)]
struct History {
    /// The page that it last put up.
    shown: Option<PageName>,
    /// The last of its pages that it put up in the ordinary way. It comes back to this after an urgent one.
    place: Option<PageName>,
    /// When it last put a page up, or else began.
    moved: Moment,
    /// When a key last turned the page, or else when it began.
    pressed: Moment,
    /// The urgent pages that it has put up already.
    raised: Vec<PageName>,
    /// Whether a command on `main` had the panel at the last look, and when one last gave it up.
    was_kept_out: bool,
    let_in: Moment,
}

impl Default for Rotation {
    fn default() -> Self {
        Self {
            pages: Vec::new(),
            takes_others: true,
            every: Some(Self::EVERY),
            stays: BTreeMap::new(),
            return_after: Self::RETURN_AFTER,
            urgent: Vec::new(),
            history: History::default(),
        }
    }
}

fn has_command_on_main(scene: &Scene) -> bool {
    scene.roles.holders(&Role::Writer(PageName::main())).next().is_some()
}

fn has_text(scene: &Scene, name: &PageName) -> bool {
    scene.find(name).is_some_and(|page| !page.is_blank())
}

impl Rotation {
    pub const EVERY: Duration = Duration::from_secs(5);
    pub const RETURN_AFTER: Duration = Duration::from_secs(30);

    /// Puts up the first page. What calls put up before now does not hold it back.
    pub fn begin(&mut self, scene: &mut Scene, now: Moment) {
        (self.history.moved, self.history.pressed) = (now, now);
        self.advance(scene, now);
    }

    /// Whether a command that runs on `main` has the panel.
    pub fn is_kept_out(scene: &Scene) -> bool {
        scene.up.is_main() && has_command_on_main(scene)
    }

    /// When to call [`Self::advance`], or `None` until the scene changes.
    /// It must be given every scene, so that it notices a command ending.
    pub fn due(&mut self, scene: &Scene, now: Moment) -> Option<Moment> {
        self.observe(scene, now);
        self.next_move(scene, now).map(|(due, _)| due)
    }

    /// Puts up another page if that is due.
    pub fn advance(&mut self, scene: &mut Scene, now: Moment) {
        self.observe(scene, now);
        let Some((_, name)) = self.next_move(scene, now).filter(|&(due, _)| due <= now) else { return };
        if self.urgent.contains(&name) {
            (self.history.raised, scene.last_event) = (self.urgent.clone(), now);
            // A call may have put up the page that this one interrupts.
            if self.is_in_ring(&scene.up) && !self.urgent.contains(&scene.up) && has_text(scene, &scene.up) {
                self.history.place = Some(scene.up.clone());
            }
        }
        self.put_up(scene, name, now);
    }

    /// Follows a key. While a command runs on `main`, the keys step through that page too.
    pub fn step(&mut self, scene: &mut Scene, step: Step, now: Moment) {
        self.history.pressed = now;
        if let Some(name) = self.neighbour(scene, step, has_command_on_main(scene)) {
            self.put_up(scene, name, now);
        }
    }

    fn put_up(&mut self, scene: &mut Scene, name: PageName, now: Moment) {
        let history = &mut self.history;
        if !self.urgent.contains(&name) && (!name.is_main() || self.pages.contains(&name)) {
            history.place = Some(name.clone());
        }
        (history.shown, history.moved, history.was_kept_out) = (Some(name.clone()), now, false);
        scene.up = name;
    }

    fn observe(&mut self, scene: &Scene, now: Moment) {
        let is_kept_out = Self::is_kept_out(scene);
        if std::mem::replace(&mut self.history.was_kept_out, is_kept_out) && !is_kept_out {
            // A command's last frame deserves as long as a message.
            self.history.let_in = now;
        }
        self.urgent.retain(|name| scene.find(name).is_some());
        self.history.raised.retain(|name| self.urgent.contains(name));
    }

    /// The page that goes up next if nothing changes, and when.
    fn next_move(&self, scene: &Scene, now: Moment) -> Option<(Moment, PageName)> {
        if let Some(new) = self.urgent.iter().find(|name| !self.history.raised.contains(name)) {
            return Some((now, new.clone()));
        }
        let interrupted = Some(scene.chosen.max(self.history.let_in)).filter(|&at| at > self.history.moved);
        if !self.urgent.is_empty() {
            return self.urgent_move(scene, interrupted, now);
        }
        if Self::is_kept_out(scene) {
            return None;
        }
        // A command on `main` lends the panel to a key or a call only for a while.
        let lent = scene.chosen.max(self.history.pressed);
        let back = has_command_on_main(scene).then(|| (lent + self.return_after, PageName::main()));
        back.into_iter().chain(self.ordinary_move(scene, interrupted, now)).min_by_key(|&(due, _)| due)
    }

    /// `interrupted` is when a call put a page up, if that was after the rotation's last move.
    fn ordinary_move(&self, scene: &Scene, interrupted: Option<Moment>, now: Moment) -> Option<(Moment, PageName)> {
        let next = self.ordinary_page(scene)?;
        let is_on_a_page = self.is_in_ring(&scene.up) && has_text(scene, &scene.up);
        let due = match interrupted {
            _ if next == scene.up && self.history.shown.is_some() => None,
            Some(_) if is_on_a_page && self.every.is_none() => None,
            Some(at) => Some(at + self.return_after),
            None if is_on_a_page && self.history.place.as_ref() == Some(&scene.up) => self.end_of_stay(&scene.up),
            None => Some(now),
        };
        Some((due?, next))
    }

    /// Urgent pages take turns among themselves. They lend the panel to a key or a call only for a while.
    fn urgent_move(&self, scene: &Scene, interrupted: Option<Moment>, now: Moment) -> Option<(Moment, PageName)> {
        if let Some(index) = self.urgent.iter().position(|name| *name == scene.up) {
            let next = self.urgent[(index + 1) % self.urgent.len()].clone();
            return self.end_of_stay(&scene.up).filter(|_| next != scene.up).map(|due| (due, next));
        }
        let due = match interrupted {
            None if !has_text(scene, &scene.up) => now,
            _ => interrupted.unwrap_or(self.history.moved) + self.return_after,
        };
        Some((due, self.urgent[0].clone()))
    }

    fn end_of_stay(&self, page: &PageName) -> Option<Moment> {
        Some(self.history.moved + self.stays.get(page).copied().or(self.every)?)
    }

    /// The page that follows when nothing is urgent. It is `main` once the rotation has no page left to show.
    fn ordinary_page(&self, scene: &Scene) -> Option<PageName> {
        let History { shown, place, .. } = &self.history;
        let goes_back = shown != place || self.every.is_none();
        let resumed = place.clone().filter(|place| goes_back && *place != scene.up && has_text(scene, place));
        let is_left_blank = !scene.up.is_main() && self.is_in_ring(&scene.up) && !has_text(scene, &scene.up);
        resumed.or_else(|| self.neighbour(scene, Step::Forward, false)).or(is_left_blank.then(PageName::main))
    }

    fn is_in_ring(&self, name: &PageName) -> bool {
        self.pages.contains(name) || (self.takes_others && !name.is_main())
    }

    fn neighbour(&self, scene: &Scene, step: Step, takes_main: bool) -> Option<PageName> {
        let is_busy_main = |page: &Page| takes_main && page.name.is_main();
        let named = self.pages.iter().filter_map(|name| scene.find(name));
        let others = scene.pages.iter().filter(|page| self.is_in_ring(&page.name));
        let mut ring: Vec<&Page> = Vec::new();
        for page in named.chain(others).chain(scene.pages.iter().filter(|page| is_busy_main(page))) {
            if ring.iter().all(|known| known.name != page.name) {
                ring.push(page);
            }
        }
        // It goes on from a page that a call has put up, and else from its own last.
        let has_moved = self.history.shown.is_some() || scene.chosen > self.history.moved || Self::is_kept_out(scene);
        let up = Some(&scene.up).filter(|&up| has_moved && ring.iter().any(|page| page.name == *up));
        step.round(ring, up.or(self.history.place.as_ref()), |page| !page.is_blank() || is_busy_main(page)).cloned()
    }
}

#[cfg(test)]
mod tests;
