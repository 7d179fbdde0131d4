//! Keeps the scene's pages as a plan and its values say, and leaves alone those that other calls have taken.

use std::collections::BTreeMap;

use jiff::ZonedDateTime;

use crate::cli::Context;
use crate::host::Next;
use crate::problem::Problem;
use crate::screen::{Call, MOST_PAGES, Moment, Owner, PageLight, PageName, Place, Role, Scene, Symbol};
use crate::status::{Inputs, Plan, Renderer, Values};
use crate::text::{Layout, Text};

/// All that is written on a page.
#[derive(Clone, Default, PartialEq)]
struct Content {
    rows: Vec<Vec<Symbol>>,
    light: PageLight,
}

pub struct Pages<'a> {
    context: &'a Context,
    plan: Plan,
    renderer: Renderer<'a>,
    /// What each of the plan's pages should show, in the plan's order.
    wanted: Vec<Content>,
    /// What was last written on each page that is still ours.
    written: BTreeMap<PageName, Content>,
    /// When time alone changes one of them.
    until: Option<Moment>,
    /// The page that was showing when they were rendered.
    showing: PageName,
    /// When `init` had last run as they were written.
    initialised: Option<Moment>,
}

fn is_kept_by(owner: Owner, scene: &Scene, page: &PageName) -> bool {
    scene.roles.has(owner, &Role::Writer(page.clone()))
}

/// Whether a call other than a `status` has written or claimed a page.
fn is_another_call_s(scene: &Scene, page: &PageName) -> bool {
    scene.find(page).is_some_and(|page| !page.is_from_status)
}

impl<'a> Pages<'a> {
    pub fn new(context: &'a Context, plan: Plan) -> Self {
        Self {
            context,
            plan,
            renderer: Renderer::new(context.geometry(), context.alphabet()),
            wanted: Vec::new(),
            written: BTreeMap::new(),
            until: None,
            showing: PageName::main(),
            initialised: None,
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn showing(&self) -> &PageName {
        &self.showing
    }

    pub fn has(&self, page: &PageName) -> bool {
        self.written.contains_key(page)
    }

    /// The pages that are urgent just now.
    pub fn urgent(&self) -> Vec<PageName> {
        let urgent = self.plan.pages.iter().zip(&self.wanted).filter(|(_, content)| content.light.is_urgent);
        urgent.map(|(page, _)| page.name.clone()).filter(|name| self.has(name)).collect()
    }

    /// Writes every page, and removes those that an earlier `status` has left behind.
    pub fn open(&mut self, scene: &mut Scene, call: Call, values: &Values) -> Result<(), Problem> {
        let stale = scene.pages().iter().filter(|page| page.is_from_status && !self.plan.has_page(&page.name));
        for name in stale.map(|page| page.name.clone()).collect::<Vec<_>>() {
            scene.remove(&name)?;
        }
        self.take(self.plan.page_names(), scene, call, values)
    }

    /// Shows the page that a rotation would begin with, for a call that will not keep it current.
    pub fn show_first(&self, scene: &mut Scene, now: Moment) -> Result<(), Problem> {
        let mut names = self.urgent().into_iter().chain(self.plan.page_names());
        match names.find(|name| scene.find(name).is_some_and(|page| !page.is_blank())) {
            Some(name) => scene.choose(&name, now),
            None if self.has(scene.up()) => scene.choose(&PageName::main(), now),
            None => Ok(()),
        }
    }

    /// Gives the pages up. None stays urgent, as nothing would ever let its light go out.
    pub fn close(&mut self, scene: &mut Scene, call: Call) -> Result<(), Problem> {
        for (name, content) in std::mem::take(&mut self.written) {
            if content.light.is_urgent && is_kept_by(call.owner, scene, &name) {
                let light = PageLight { is_urgent: false, ..content.light };
                scene.pen(&Place::Page(name.clone()), call)?.set_light(light);
            }
            scene.roles.give_up(call.owner, &Role::Writer(name));
        }
        Ok(())
    }

    /// Whether the scene has room for the pages that an edit adds.
    pub fn has_room_for(&self, plan: &Plan, scene: &Scene, owner: Owner) -> bool {
        let added = self.free_pages_of(plan, scene, owner).iter().filter(|name| scene.find(name).is_none()).count();
        scene.pages().len() + added <= MOST_PAGES + self.dropped_by(plan, scene, owner).len()
    }

    /// Changes to an edited plan, for which there must be room. `values` are those of the new plan.
    pub fn adopt(&mut self, plan: Plan, scene: &mut Scene, call: Call, values: &Values) -> Result<(), Problem> {
        let free = self.free_pages_of(&plan, scene, call.owner);
        for name in self.dropped_by(&plan, scene, call.owner) {
            scene.remove(&name)?;
        }
        *self = Self::new(self.context, plan);
        self.take(free, scene, call, values)
    }

    /// The pages of an edited plan that no other call has taken or removed.
    fn free_pages_of(&self, plan: &Plan, scene: &Scene, owner: Owner) -> Vec<PageName> {
        let is_lost = |name: &PageName| {
            self.plan.has_page(name) && !is_kept_by(owner, scene, name) && scene.initialised() == self.initialised
        };
        plan.page_names().into_iter().filter(|name| !is_lost(name) && !is_another_call_s(scene, name)).collect()
    }

    fn dropped_by(&self, plan: &Plan, scene: &Scene, owner: Owner) -> Vec<PageName> {
        self.written.keys().filter(|name| !plan.has_page(name) && is_kept_by(owner, scene, name)).cloned().collect()
    }

    /// Makes these pages ours, and writes them.
    fn take(&mut self, names: Vec<PageName>, scene: &mut Scene, call: Call, values: &Values) -> Result<(), Problem> {
        self.initialised = scene.initialised();
        self.written.clear();
        self.render(scene, values, call.now);
        for index in 0..self.plan.pages.len() {
            let name = self.plan.pages[index].name.clone();
            if names.contains(&name) {
                self.write(index, scene, call)?;
                scene.roles.take(call.owner, Role::Writer(name));
            }
        }
        Ok(())
    }

    /// Renders the pages if they may have changed, and asks for a frame if they have.
    /// It is done once other calls have taken every page. After `init` they all come back.
    pub fn poll(&mut self, scene: &Scene, call: Call, values: &Values, has_readings: bool) -> Next {
        if scene.initialised() != self.initialised {
            return Next::Frame;
        }
        self.written.retain(|name, _| is_kept_by(call.owner, scene, name));
        if self.written.is_empty() {
            return Next::Done;
        }
        if has_readings || *scene.up() != self.showing || self.until.is_some_and(|until| until <= call.now) {
            self.render(scene, values, call.now);
        }
        if self.changed().is_empty() { Next::Wait(self.until) } else { Next::Frame }
    }

    pub fn frame(&mut self, scene: &mut Scene, call: Call, values: &Values) -> Result<(), Problem> {
        if scene.initialised() != self.initialised {
            return self.take(self.free_pages_of(&self.plan, scene, call.owner), scene, call, values);
        }
        self.written.retain(|name, _| is_kept_by(call.owner, scene, name));
        self.changed().into_iter().try_for_each(|index| self.write(index, scene, call))
    }

    /// The places in the plan of the pages that must be written again.
    fn changed(&self) -> Vec<usize> {
        let written = |index: usize| self.written.get(&self.plan.pages[index].name);
        (0..self.wanted.len()).filter(|&index| written(index).is_some_and(|it| *it != self.wanted[index])).collect()
    }

    fn render(&mut self, scene: &Scene, values: &Values, now: Moment) {
        let inputs = Inputs { values, time: &ZonedDateTime::now(), now };
        (self.showing, self.until) = (scene.up().clone(), None);
        self.wanted.clear();
        for page in &self.plan.pages {
            let frame = self.renderer.page(page, page.name == self.showing, &inputs);
            let light = if page.applies(values) { page.light } else { PageLight::default() };
            self.until = Moment::earliest([self.until, frame.until]);
            self.wanted.push(Content { rows: frame.rows, light });
        }
    }

    fn write(&mut self, index: usize, scene: &mut Scene, call: Call) -> Result<(), Problem> {
        let (name, content, geometry) = (&self.plan.pages[index].name, &self.wanted[index], scene.geometry());
        let mut pen = scene.pen(&Place::Page(name.clone()), call)?;
        let layout = Layout::rows(geometry, geometry.all_rows());
        let (patch, _) = layout.fit_for(&pen, &Text::from_rows(&content.rows), self.context.alphabet());
        pen.write(&patch);
        pen.mark_as_status();
        pen.set_light(content.light);
        self.written.insert(name.clone(), content.clone());
        Ok(())
    }
}
