//! Keeps the scene's pages as a plan and its values say.

use std::collections::BTreeMap;

use jiff::ZonedDateTime;

use crate::cli::Context;
use crate::clock;
use crate::host::Next;
use crate::problem::Problem;
use crate::screen::{Call, Moment, Owner, PageName, Place, Role, Scene, Symbol};
use crate::status::{Inputs, Plan, Readers, Renderer};
use crate::text::{Layout, Text};

type Rows = Vec<Vec<Symbol>>;
type Texts = BTreeMap<PageName, Rows>;

pub struct Pages<'a> {
    context: &'a Context,
    plan: Plan,
    renderer: Renderer<'a>,
    written: Texts,
    /// The pages that have changed since, for the next frame to write.
    changed: Texts,
    /// When time alone changes one of them.
    until: Option<Moment>,
    /// Of the scene, when they were rendered.
    up: PageName,
    initialised: Option<Moment>,
}

impl<'a> Pages<'a> {
    pub fn new(context: &'a Context, plan: Plan) -> Self {
        let renderer = Renderer::new(context.geometry(), context.alphabet());
        Self {
            context,
            plan,
            renderer,
            written: Texts::new(),
            changed: Texts::new(),
            until: None,
            up: PageName::main(),
            initialised: None,
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn write_once(&mut self, scene: &mut Scene, call: Call, readers: &Readers) -> Result<(), Problem> {
        self.write_all(scene, call, readers)?;
        let mut names = self.plan.pages.iter().map(|page| &page.name);
        let first = names.find(|name| scene.page(name).is_ok_and(|page| !page.is_blank()));
        first.map_or(Ok(()), |name| scene.choose(name, call.now))
    }

    /// Writes every page, and takes the roles of a command that keeps them current.
    pub fn open(&mut self, scene: &mut Scene, call: Call, readers: &Readers) -> Result<(), Problem> {
        self.write_all(scene, call, readers)?;
        self.plan.pages.iter().for_each(|page| scene.roles.take(call.owner, Role::Writer(page.name.clone())));
        scene.roles.retain(|owner, role| owner != call.owner || !matches!(role, Role::LightTimer(_)));
        self.dim(scene, call);
        Ok(())
    }

    /// Changes to another plan, unless the scene has no room for its pages.
    pub fn adopt(&mut self, scene: &mut Scene, call: Call, plan: Plan, readers: &mut Readers) -> Result<(), Problem> {
        let (mut new, mut trial) = (Self::new(self.context, plan), scene.clone());
        readers.adopt(&new.plan, call.now);
        new.open(&mut trial, call, readers).inspect_err(|_| readers.adopt(&self.plan, call.now))?;
        (*self, *scene) = (new, trial);
        Ok(())
    }

    /// A page that another call has written or removed is left to it. After `init` they all come back.
    pub fn are_all_taken(&self, scene: &Scene, owner: Owner) -> bool {
        scene.initialised() == self.initialised && !self.written.keys().any(|name| is_kept_by(owner, scene, name))
    }

    /// Renders the pages if they may have changed, and asks for a frame if they have.
    pub fn poll(&mut self, scene: &Scene, readers: &Readers, has_readings: bool, now: Moment) -> Next {
        if has_readings || *scene.up() != self.up || self.until.is_some_and(|until| until <= now) {
            self.changed = self.render(scene, readers);
            self.changed.retain(|name, text| self.written.get(name) != Some(text));
        }
        let lacks_timer = self.plan.backlight_off_after.is_some() && scene.roles.dark_after().is_none();
        let is_current = self.changed.is_empty() && scene.initialised() == self.initialised && !lacks_timer;
        if is_current { Next::Wait(self.until) } else { Next::Frame }
    }

    pub fn frame(&mut self, scene: &mut Scene, call: Call, readers: &Readers) -> Result<(), Problem> {
        let changed = std::mem::take(&mut self.changed);
        if scene.initialised() != self.initialised {
            return self.open(scene, call, readers);
        }
        if scene.roles.dark_after().is_none() {
            self.dim(scene, call);
        }
        for (name, text) in changed {
            if is_kept_by(call.owner, scene, &name) {
                self.write(scene, call, name, text)?;
            }
        }
        Ok(())
    }

    fn dim(&self, scene: &mut Scene, call: Call) {
        if let Some(after) = self.plan.backlight_off_after {
            scene.roles.take(call.owner, Role::LightTimer(after));
            scene.last_event = call.now;
        }
    }

    /// Also removes the pages of an earlier plan, whoever's it was.
    fn write_all(&mut self, scene: &mut Scene, call: Call, readers: &Readers) -> Result<(), Problem> {
        let is_planned = |name: &PageName| self.plan.pages.iter().any(|page| page.name == *name);
        let stale = scene.pages().iter().filter(|page| page.is_from_status && !is_planned(&page.name));
        for name in stale.map(|page| page.name.clone()).collect::<Vec<_>>() {
            scene.remove(&name)?;
        }
        self.initialised = scene.initialised();
        let mut texts = self.render(scene, readers);
        // In the file's order, which is then that of `page list`.
        for name in self.plan.pages.iter().map(|page| page.name.clone()).collect::<Vec<_>>() {
            let text = texts.remove(&name).unwrap_or_default();
            self.write(scene, call, name, text)?;
        }
        Ok(())
    }

    fn render(&mut self, scene: &Scene, readers: &Readers) -> Texts {
        if std::mem::replace(&mut self.up, scene.up().clone()) != self.up {
            self.renderer.rewind();
        }
        let inputs =
            Inputs { plan: &self.plan, values: readers.values(), time: &ZonedDateTime::now(), now: clock::now() };
        let mut texts = Texts::new();
        self.until = None;
        for page in &self.plan.pages {
            let frame = self.renderer.page(page, page.name == self.up, &inputs);
            self.until = Moment::earliest([self.until, frame.until]);
            texts.insert(page.name.clone(), frame.rows);
        }
        texts
    }

    fn write(&mut self, scene: &mut Scene, call: Call, name: PageName, rows: Rows) -> Result<(), Problem> {
        let (geometry, text) = (scene.geometry(), Text::from_rows(&rows));
        let mut pen = scene.pen(&Place::Page(name.clone()), call)?;
        let (patch, _) = Layout::rows(geometry, geometry.all_rows()).fit_for(&pen, &text, self.context.alphabet());
        pen.write(&patch);
        pen.mark_as_status();
        self.written.insert(name, rows);
        Ok(())
    }
}

fn is_kept_by(command: Owner, scene: &Scene, page: &PageName) -> bool {
    scene.roles.has(command, &Role::Writer(page.clone()))
}
