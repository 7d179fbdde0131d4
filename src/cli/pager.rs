//! A rotation that follows the clock and the keys, for `page rotate` and `status`.

use crate::buttons::Press;
use crate::config::Key;
use crate::host::Next;
use crate::output;
use crate::screen::{Moment, Rotation, Scene, Step};

#[derive(Default)]
pub struct Pager {
    pub rotation: Rotation,
    /// The steps that keys have asked for since the last frame.
    steps: Vec<Step>,
}

impl Pager {
    /// Puts up the first page, and says why if that shows less than was asked for.
    pub fn begin(&mut self, scene: &mut Scene, now: Moment) {
        self.rotation.begin(scene, now);
        if Rotation::is_kept_out(scene) {
            output::remark("a command runs on main, so the pages wait; `lcdctl page next` shows one");
        }
        for name in self.rotation.pages.iter().filter(|name| scene.find(name).is_none()) {
            output::remark(format_args!("there is no page {name} yet, so it is skipped"));
        }
    }

    pub fn press(&mut self, press: Press) {
        self.steps.extend(match press.key {
            Key::Down | Key::Right => Some(Step::Forward),
            Key::Up | Key::Left => Some(Step::Back),
            Key::Select => None,
        });
    }

    /// Whether keys have asked for a page that is not showing yet.
    pub fn has_steps(&self) -> bool {
        !self.steps.is_empty()
    }

    pub fn poll(&mut self, scene: &Scene, now: Moment) -> Next {
        if self.steps.is_empty() { Next::frame_at(self.rotation.due(scene, now), now) } else { Next::Frame }
    }

    pub fn frame(&mut self, scene: &mut Scene, now: Moment) {
        for step in self.steps.drain(..) {
            self.rotation.step(scene, step, now);
        }
        self.rotation.advance(scene, now);
    }
}
