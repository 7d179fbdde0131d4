//! The activity that keeps the message `status` on `main`, until there is a dashboard.
//!
//! It takes no role, so that any command can have the panel, a rotation too. It takes the panel back once the screen
//! has stood still.

use std::time::Duration;

use anyhow::Result;
use nix::poll::PollFd;

use super::file;
use super::page::LivePage;
use crate::cli::Context;
use crate::cli::commands::status;
use crate::host::{Activity, Edit, Events, Next};
use crate::screen::{Call, Moment, Page, PageName, Place, Registers, Role, Scene};
use crate::status::messages::Messages;

/// While the message is showing, the files and the screen are looked at this often. An edit must show within 5 s.
const LOOK_EVERY: Duration = Duration::from_secs(4);

/// All that tells one screen from another.
type Sight = (Option<Page>, Registers);

fn sight(scene: &Scene) -> Sight {
    (scene.find(scene.up()).cloned(), scene.registers)
}

pub fn has_dashboard(context: &Context) -> bool {
    status::beside_config(&context.config).is_some_and(|path| path.exists())
}

pub fn is_rotating(scene: &Scene) -> bool {
    scene.roles.holders(&Role::Rotation).next().is_some()
}

pub fn run(context: &Context) -> Result<()> {
    let messages = file::read_or_warn();
    context.check_device()?;
    let page = LivePage::start(messages.page_for("status", context.geometry())?)?;
    context.run(Edit::starting(|scene, call| {
        page.write(context, &mut scene.first_pen(&Place::main(), call)?);
        let (written, next_look) = (Some(page.text()), call.now + LOOK_EVERY);
        Ok(PlainStatus { context, messages, page, written, seen: sight(scene), next_look })
    }))
}

struct PlainStatus<'a> {
    context: &'a Context,
    messages: Messages,
    page: LivePage,
    /// The text that is showing. It is `None` while another call has the panel.
    written: Option<String>,
    seen: Sight,
    next_look: Moment,
}

impl PlainStatus<'_> {
    /// A file that cannot be read just now leaves the messages as they were.
    fn follow_edit(&mut self, now: Moment) -> Result<()> {
        if let Some(messages) = file::read().ok().filter(|messages| *messages != self.messages) {
            self.messages = file::checked(messages);
            self.page.adopt(self.messages.page_for("status", self.context.geometry())?, now);
        }
        Ok(())
    }
}

impl Activity for PlainStatus<'_> {
    fn watched(&self) -> Vec<PollFd<'_>> {
        self.page.readings.watched()
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        let (now, is_time_to_look) = (events.call.now, self.next_look <= events.call.now);
        if is_time_to_look {
            if has_dashboard(self.context) {
                return Ok(Next::Done);
            }
            self.follow_edit(now)?;
        }
        self.page.readings.poll(now);
        let has_changed = self.written.as_ref().is_some_and(|written| *written != self.page.text());
        // An address that an edit has just asked for is not missing, though it is not in yet.
        Ok(match self.page.readings.readers.are_all_in() {
            true if is_time_to_look || has_changed => Next::Frame,
            true => Next::Wait(Moment::earliest([Some(self.next_look), self.page.readings.next_due()])),
            false => Next::Wait(self.page.readings.next_due()),
        })
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        let is_showing = self.seen == sight(scene) && (self.written.is_some() || !is_rotating(scene));
        if is_showing {
            if self.written.is_none() {
                scene.choose(&PageName::main(), call.now)?;
            }
            self.page.write(self.context, &mut scene.pen(&Place::main(), call)?);
        }
        (self.written, self.seen) = (is_showing.then(|| self.page.text()), sight(scene));
        self.next_look = call.now + if is_showing { LOOK_EVERY } else { self.messages.return_after() };
        Ok(())
    }
}
