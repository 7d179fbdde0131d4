//! The activity of a `status` that keeps running.

use std::collections::VecDeque;
use std::time::Duration;

use anyhow::{Result, bail};
use log::{info, warn};
use nix::poll::PollFd;

use super::file::StatusFile;
use super::keys::KeyPrograms;
use super::pages::Pages;
use super::readings::Readings;
use crate::buttons::{Gestures, Press, PressKind};
use crate::cli::Context;
use crate::cli::pager::Pager;
use crate::host::{Activity, Events, Listening, Next};
use crate::problem::Problem;
use crate::screen::{Call, MOST_PAGES, Moment, Role, Scene};
use crate::status::{Binding, Plan};
use crate::stop::Halt;

const LONG_PRESS: Duration = Duration::from_secs(1);

pub struct Dashboard<'a> {
    context: &'a Context,
    file: StatusFile,
    /// What the file says since an edit, until the scene has room for its pages.
    edited: Option<Plan>,
    readings: Readings,
    pages: Pages<'a>,
    pager: Pager,
    /// These wait for the frame that turns the page, as that decides what they mean.
    presses: VecDeque<Press>,
    programs: KeyPrograms,
}

impl<'a> Dashboard<'a> {
    pub fn new(context: &'a Context, file: StatusFile, plan: Plan, readings: Readings) -> Self {
        Self {
            context,
            file,
            edited: None,
            readings,
            pages: Pages::new(context, plan),
            pager: Pager::default(),
            presses: VecDeque::new(),
            programs: KeyPrograms::default(),
        }
    }

    /// Draws the first frame. As the newest call, it takes its pages and the light's timer from whoever had them.
    pub fn begin(mut self, scene: &mut Scene, call: Call) -> Result<Self, Problem> {
        self.pages.open(scene, call, self.readings.readers.values())?;
        self.start_light_timer(scene, call);
        self.pages.plan().direct(&mut self.pager.rotation);
        self.pager.rotation.urgent = self.pages.urgent();
        self.pager.begin(scene, call.now);
        Ok(self)
    }

    fn start_light_timer(&self, scene: &mut Scene, call: Call) {
        if let Some(after) = self.pages.plan().backlight_off_after {
            scene.roles.take(call.owner, Role::LightTimer(after));
            scene.last_event = call.now;
        }
    }

    /// While another call has a timer, ours waits for that to end.
    fn lacks_light_timer(&self, scene: &Scene) -> bool {
        self.pages.plan().backlight_off_after.is_some() && scene.roles.dark_after().is_none()
    }

    fn look_at_file(&mut self, scene: &Scene, call: Call) {
        let Some(edited) = self.file.edited(&self.context.config, call.now) else { return };
        self.edited = edited.map_err(|problem| warn!("the old pages stay: {}", Problem::explain(&problem.into()))).ok();
        if self.edited.is_some() && !self.can_adopt_edit(scene, call) {
            warn!("the old pages stay until `lcdctl page remove` makes room: there can be only {MOST_PAGES} pages");
        }
    }

    fn can_adopt_edit(&self, scene: &Scene, call: Call) -> bool {
        self.edited.as_ref().is_some_and(|plan| self.pages.has_room_for(plan, scene, call.owner))
    }

    fn adopt(&mut self, plan: Plan, scene: &mut Scene, call: Call) -> Result<(), Problem> {
        if let Some(old) = self.pages.plan().backlight_off_after.filter(|&old| Some(old) != plan.backlight_off_after) {
            scene.roles.give_up(call.owner, &Role::LightTimer(old));
        }
        self.readings.readers.adopt(&plan.sources, call.now);
        plan.direct(&mut self.pager.rotation);
        self.pages.adopt(plan, scene, call, self.readings.readers.values())
    }

    /// A page that another call has taken no longer has keys of its own.
    fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.pages.plan().keys_on(Some(self.pages.showing()).filter(|page| self.pages.has(page)))
    }

    fn follow_presses(&mut self) {
        while let Some(&press) = self.presses.front() {
            if self.pager.has_steps() && self.pages.plan().binds(press.key) {
                return;
            }
            self.presses.pop_front();
            let is_long = press.kind == PressKind::Long;
            let binding =
                self.bindings().find(|binding| (binding.key, binding.is_long) == (press.key, is_long)).cloned();
            match binding {
                Some(binding) => self.programs.start(&binding),
                None => self.pager.press(press),
            }
        }
    }
}

impl Activity for Dashboard<'_> {
    fn role(&self) -> Option<Role> {
        Some(Role::Rotation)
    }

    /// Only a key that has a hold must wait for its release, so the others stay quick.
    fn listening(&self) -> Option<Listening> {
        let long = self.bindings().filter(|binding| binding.is_long).map(|binding| binding.key).collect();
        Some(Listening::optional(Gestures { long, long_after: LONG_PRESS, repeat: Vec::new() }))
    }

    fn watched(&self) -> Vec<PollFd<'_>> {
        self.readings.watched().into_iter().chain(self.programs.watched()).collect()
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        let (scene, call) = (events.scene, events.call);
        self.look_at_file(scene, call);
        if self.programs.collect() {
            self.readings.readers.read_afresh(call.now);
        }
        let has_readings = self.readings.poll(call.now);
        let pages = self.pages.poll(scene, call, self.readings.readers.values(), has_readings);
        if pages == Next::Done {
            info!("newer calls have taken every page");
            bail!(Halt::Replaced);
        }
        self.presses.extend(events.presses);
        self.follow_presses();
        self.pager.rotation.urgent = self.pages.urgent();

        let own = match self.can_adopt_edit(scene, call) || self.lacks_light_timer(scene) {
            true => Next::Frame,
            false => Next::Wait(Moment::earliest([self.file.next_look(), self.readings.next_due()])),
        };
        Ok(own.or(pages).or(self.pager.poll(scene, call.now)))
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        let can_adopt = self.can_adopt_edit(scene, call);
        if let Some(plan) = self.edited.take_if(|_| can_adopt) {
            self.adopt(plan, scene, call)?;
        }
        if self.lacks_light_timer(scene) {
            self.start_light_timer(scene, call);
        }
        self.pages.frame(scene, call, self.readings.readers.values())?;
        self.pager.rotation.urgent = self.pages.urgent();
        self.pager.frame(scene, call.now);
        Ok(())
    }

    fn last_frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        Ok(self.pages.close(scene, call)?)
    }
}
