//! The scene while it is being changed, between taking the turn and painting.

use anyhow::Result;

use super::activity::Edit;
use super::guests::Guests;
use crate::device::Start;
use crate::panel::Turn;
use crate::screen::{Owner, Scene, Screen};

pub struct Frame<'f, 'a> {
    pub(super) turn: Turn<'f, 'a>,
    pub(super) guests: &'f mut Guests<'a>,
    pub(super) scene: Scene,
    /// How the last edit would begin its repaint, if it were a call of its own.
    pub(super) start: Start,
}

impl<'f, 'a> Frame<'f, 'a> {
    pub(super) fn new(turn: Turn<'f, 'a>, guests: &'f mut Guests<'a>) -> Self {
        Self { scene: turn.scene().clone(), turn, guests, start: Start::Update }
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// What the panel would show if the frame ended here.
    pub fn screen(&self) -> Screen {
        self.turn.screen_of(&self.scene)
    }

    /// Whether an activity of this process is still running, after the edits so far.
    pub fn is_running(&self, activity: Owner) -> bool {
        self.guests.is_running(activity, &self.scene)
    }

    /// Whether the last edit must reach the bus as it is, so that the frame has to end with it.
    pub fn must_end(&self) -> bool {
        matches!(self.start, Start::Initialise | Start::Raw(_))
    }

    /// Makes an edit as a new call, and returns that call's name. An edit that fails changes nothing.
    pub fn apply(&mut self, edit: Edit<'a>) -> Result<Owner> {
        let (mut scene, call) = (self.scene.clone(), self.turn.new_call());
        let effect = edit.apply(&mut scene, call)?;
        if !scene.looks_like(&self.scene, call.now) {
            scene.last_event = call.now;
        }
        if let Some(activity) = effect.activity {
            self.turn.announce(call.owner)?;
            if let Some(role) = activity.role() {
                scene.roles.take(call.owner, role);
            }
            // Its first frame may be blank, but text is about to come.
            let guest = self.guests.admit(call.owner, activity, &scene);
            if guest.has_text() && guest.is_on_show(&scene) {
                scene.last_event = call.now;
            }
        }
        (self.scene, self.start) = (scene, effect.start);
        Ok(call.owner)
    }
}
