//! All that is remembered of a panel between calls: pages, notices and settings.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{Geometry, Moment, Owner, Page, PageLight, PageName, Registers, Role, Roles, Slots, Symbol};
use crate::bus::Light;
use crate::problem::{Problem, quoted};

pub const MOST_PAGES: usize = 32;
pub(super) const MOST_NOTICES: usize = 32;

/// Cells that cover whichever page is up.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Notice {
    pub owner: Owner,
    /// A notice with no time lasts as long as its activity.
    pub until: Option<Moment>,
    pub cells: Vec<(usize, Symbol)>,
}

impl Notice {
    pub fn is_showing(&self, now: Moment) -> bool {
        self.until.is_none_or(|until| now < until)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Forward,
    Back,
}

impl Step {
    /// Goes round `pages` from the one called `from`, and returns the first that `will_do`. `from` is tried last.
    pub(super) fn round<'a>(
        self,
        mut pages: Vec<&'a Page>,
        from: Option<&PageName>,
        will_do: impl Fn(&Page) -> bool,
    ) -> Option<&'a PageName> {
        if self == Self::Back {
            pages.reverse();
        }
        let start = pages.iter().position(|page| Some(&page.name) == from).map_or(0, |at| at + 1);
        pages.rotate_left(start);
        pages.into_iter().find(|page| will_do(page)).map(|page| &page.name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scene {
    pub(super) geometry: Geometry,
    /// The oldest comes first, and that is always `main`.
    pub(super) pages: Vec<Page>,
    /// The page that is showing.
    pub(super) up: PageName,
    /// The oldest comes first, and the newest lies on top.
    pub(super) notices: Vec<Notice>,
    /// These apply only while `main` is showing. The exception is whether the display is on.
    pub registers: Registers,
    pub slots: Slots,
    pub light: Light,
    pub roles: Roles,
    /// When a call last put a page up. Rotation does not count.
    pub(super) chosen: Moment,
    /// When something last happened that a person might want the light for.
    pub last_event: Moment,
    /// When a call found nothing remembered, and began this scene.
    pub(super) began: Moment,
    pub(super) initialised: Option<Moment>,
}

impl Scene {
    pub fn blank(geometry: Geometry, now: Moment) -> Self {
        Self {
            geometry,
            pages: vec![Page::blank(PageName::main(), geometry)],
            up: PageName::main(),
            notices: Vec::new(),
            registers: Registers::plain(geometry),
            slots: Slots::empty(geometry.font),
            light: Light::FULL,
            roles: Roles::default(),
            chosen: Moment::default(),
            last_event: now,
            began: now,
            initialised: None,
        }
    }

    /// Forgets everything but the commands that have no cells.
    pub fn initialise(&mut self, now: Moment) {
        let mut roles = std::mem::take(&mut self.roles);
        roles.retain(|_, role| !matches!(role, Role::Writer(_) | Role::Notice));
        let blank = Self::blank(self.geometry, now);
        *self = Self { roles, began: self.began, initialised: Some(now), ..blank };
    }

    /// When `init` last ran.
    pub fn initialised(&self) -> Option<Moment> {
        self.initialised
    }

    /// When a call last put a page up.
    pub fn chosen(&self) -> Moment {
        self.chosen
    }

    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    pub fn pages(&self) -> &[Page] {
        &self.pages
    }

    pub fn up(&self) -> &PageName {
        &self.up
    }

    pub fn has_notice(&self) -> bool {
        !self.notices.is_empty()
    }

    pub(super) fn has_notice_of(&self, owner: Owner) -> bool {
        self.notices.iter().any(|notice| notice.owner == owner)
    }

    pub(super) fn page_up(&self) -> &Page {
        self.find(&self.up).unwrap_or(&self.pages[0])
    }

    pub fn find(&self, name: &PageName) -> Option<&Page> {
        self.pages.iter().find(|page| page.name == *name)
    }

    /// Finds a page that a user has named, or refuses.
    pub fn page(&self, name: &PageName) -> Result<&Page, Problem> {
        self.find(name).ok_or_else(|| {
            let names: Vec<&str> = self.pages.iter().map(|page| page.name.as_str()).collect();
            Problem::refusal(format!("there is no page {}", quoted(name.as_str())))
                .hint(format!("the pages are {}; `lcdctl print --page {name} ...` makes it", names.join(", ")))
        })
    }

    /// A page's place in the list. It is made if need be.
    pub(super) fn open_page(&mut self, name: &PageName) -> Result<usize, Problem> {
        if let Some(index) = self.pages.iter().position(|page| page.name == *name) {
            return Ok(index);
        }
        if self.pages.len() >= MOST_PAGES {
            let message = format!("cannot make the page {}: there are {MOST_PAGES} already", quoted(name.as_str()));
            return Err(Problem::refusal(message).hint("make room with `lcdctl page remove`"));
        }
        self.pages.push(Page::blank(name.clone(), self.geometry));
        Ok(self.pages.len() - 1)
    }

    /// The place of a call's notice in the list. It is made if need be, in place of the oldest if the list is full.
    pub(super) fn open_notice(&mut self, owner: Owner, until: Option<Moment>) -> Result<usize, Problem> {
        if let Some(index) = self.notices.iter().position(|notice| notice.owner == owner) {
            return Ok(index);
        }
        if self.notices.len() >= MOST_NOTICES {
            let Some(oldest) = self.notices.iter().find(|notice| notice.until.is_some()) else {
                return Err(Problem::refusal(format!("there are {MOST_NOTICES} menus open already"))
                    .hint("answer one, or end them all with `lcdctl clear`"));
            };
            self.dismiss(oldest.owner);
        }
        self.notices.push(Notice { owner, until, cells: Vec::new() });
        Ok(self.notices.len() - 1)
    }

    /// Puts a page up because a call asks for it, so a rotation pauses.
    pub fn choose(&mut self, name: &PageName, now: Moment) -> Result<(), Problem> {
        self.up = self.page(name)?.name.clone();
        self.chosen = now;
        Ok(())
    }

    /// Chooses the next page that is not blank, if there is one.
    pub fn step(&mut self, step: Step, now: Moment) {
        if let Some(name) = step.round(self.pages.iter().collect(), Some(&self.up), |page| !page.is_blank()) {
            (self.up, self.chosen) = (name.clone(), now);
        }
    }

    pub fn remove(&mut self, name: &PageName) -> Result<(), Problem> {
        if self.page(name).map_err(|problem| problem.hint("`lcdctl page list` names the pages"))?.name.is_main() {
            return Err(Problem::refusal("the page main cannot be removed").hint("`lcdctl clear` blanks it"));
        }
        self.pages.retain(|page| page.name != *name);
        self.roles.retain(|_, role| *role != Role::Writer(name.clone()));
        if self.up == *name {
            self.up = PageName::main();
        }
        Ok(())
    }

    /// When an activity's notice is over, if it has one with a time.
    pub fn end_of_notice(&self, activity: Owner) -> Option<Moment> {
        self.notices.iter().find(|notice| notice.owner == activity)?.until
    }

    /// Uncovers the cells of an activity's notice, until it next writes that.
    pub fn lift_notice(&mut self, activity: Owner) {
        self.notices.iter_mut().filter(|notice| notice.owner == activity).for_each(|notice| notice.cells.clear());
    }

    pub fn end_notices(&mut self) {
        self.notices.clear();
        self.roles.retain(|_, role| *role != Role::Notice);
    }

    /// Ends every notice and role, and turns the panel on, so that nothing hides a last message.
    pub fn make_way(&mut self) {
        (self.notices, self.roles) = Default::default();
        (self.light.on, self.registers.control.display) = (true, true);
    }

    /// Takes away an activity's roles and its notice.
    pub fn dismiss(&mut self, activity: Owner) {
        self.notices.retain(|notice| notice.owner != activity);
        self.roles.retain(|owner, _| owner != activity);
    }

    /// Drops the notices and pages whose time is over, and the roles of activities that have died.
    /// An activity that writes an expired page keeps its role, and makes the page again when it has new text.
    pub fn sweep(&mut self, now: Moment, is_alive: impl Fn(Owner) -> bool) {
        self.notices.retain(|notice| notice.is_showing(now) && (notice.until.is_some() || is_alive(notice.owner)));
        let has_notice = |owner| self.notices.iter().any(|notice| notice.owner == owner);
        self.roles.retain(|owner, role| is_alive(owner) && (*role != Role::Notice || has_notice(owner)));
        self.pages.retain(|page| page.expires_at().is_none_or(|end| now < end));
        if self.find(&self.up).is_none() {
            self.up = PageName::main();
        }
    }

    /// Sets cells of a page, which ends the other activities that had any of them.
    /// The page loses what its last writer had marked it with.
    pub(super) fn overwrite(&mut self, page: usize, symbols: &[(usize, Symbol)], writer: Owner) {
        let page = &mut self.pages[page];
        let had_one = |owner| symbols.iter().any(|&(index, _)| page.cells[index].owner == owner);
        let role_here = Role::Writer(page.name.clone());
        self.roles.retain(|owner, role| owner == writer || *role != role_here || !had_one(owner));
        (page.is_from_status, page.light) = (false, PageLight::default());
        page.set(symbols, writer);
    }

    /// This changes with anything that other commands may have to act on. A mere frame leaves it alone.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (&self.up, &self.roles, self.chosen, self.last_event).hash(&mut hasher);
        self.pages.iter().for_each(|page| (&page.name, page.is_blank()).hash(&mut hasher));
        self.notices.iter().for_each(|notice| notice.owner.hash(&mut hasher));
        hasher.finish()
    }

    /// Whether a scene from an untrusted file is one that these methods could have made for `geometry`.
    pub fn is_sound(&self, geometry: Geometry) -> bool {
        let is_on_glass = |&(index, symbol): &(usize, Symbol)| {
            index < geometry.cells() && geometry.position_of(index).is_some() && symbol.is_sound()
        };
        self.geometry == geometry
            && self.pages.first().is_some_and(|page| page.name.is_main())
            && self.pages.iter().all(|page| page.is_sound(geometry))
            && self.page(&self.up).is_ok()
            && self.notices.iter().all(|notice| notice.cells.iter().all(is_on_glass))
            && self.registers.is_sound(geometry)
            && self.slots.is_sound(geometry.font)
            && self.light.percent.max(self.light.contrast.unwrap_or(0)) <= 100
    }
}
