//! Runs an activity on a made-up clock, with no panel, for its tests.

use std::time::Duration;

use anyhow::Result;

use super::{Activity, Edit, Events, Next};
use crate::buttons::Press;
use crate::clock::Ready;
use crate::config::Config;
use crate::screen::{Call, Moment, Owner, PageName, Place, Position, Scene};

pub struct Rehearsal<'a> {
    activity: Box<dyn Activity + 'a>,
    pub scene: Scene,
    call: Call,
    next: Next,
    pub output: Vec<u8>,
}

impl<'a> Rehearsal<'a> {
    pub fn new(config: &Config, edit: Edit<'a>) -> Self {
        let now = Moment(1_000_000);
        let (mut scene, call) = (Scene::blank(config.display.geometry, now), Call { owner: Owner(now), now });
        let activity = edit.apply(&mut scene, call).unwrap().activity.unwrap();
        Self { activity, scene, call, next: Next::Wait(Some(now)), output: Vec::new() }
    }

    /// Tells the activity of some presses, and draws the frames that it asks for.
    pub fn press(&mut self, mut presses: &[Press]) -> Result<()> {
        loop {
            let (scene, ready) = (&self.scene, &Ready::default());
            self.next =
                self.activity.poll(&mut Events { scene, call: self.call, presses, ready, output: &mut self.output })?;
            match self.next {
                Next::Wait(_) => return Ok(()),
                Next::Frame => self.activity.frame(&mut self.scene, self.call)?,
                Next::Done => return self.activity.last_frame(&mut self.scene, self.call),
            }
            presses = &[];
        }
    }

    /// Lets time pass. The activity is polled only when it has asked to be.
    pub fn pass(&mut self, millis: u64) -> Result<()> {
        let end = self.call.now + Duration::from_millis(millis);
        while let Next::Wait(Some(due)) = self.next {
            if due > end {
                break;
            }
            self.call.now = due;
            self.press(&[])?;
        }
        self.call.now = end;
        Ok(())
    }

    /// Shows a page, as another call would.
    pub fn show_page(&mut self, name: &str) {
        let name: PageName = name.parse().unwrap();
        self.scene.pen(&Place::Page(name.clone()), self.call).unwrap();
        self.scene.choose(&name, self.call.now).unwrap();
        self.press(&[]).unwrap();
    }

    pub fn is_done(&self) -> bool {
        self.next == Next::Done
    }

    /// The rows of ASCII that are showing. A glyph is `?`, and a full block is `#`.
    pub fn rows(&self) -> Vec<String> {
        let screen = self.scene.compose(self.call.now, &[]);
        let character = |row, column| match screen.seen_at(Position { row, column }).code {
            code @ b' '..=b'~' => char::from(code),
            0xFF => '#',
            _ => '?',
        };
        let row = |row| (0..screen.geometry.columns).map(|column| character(row, column)).collect();
        screen.geometry.all_rows().map(row).collect()
    }
}
