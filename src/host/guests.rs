//! The guests of a host are the activities of one process. This keeps them, and what each of them wants next.

use anyhow::Result;
use nix::poll::PollFd;

use super::activity::{Activity, Events, Listening, Next};
use crate::buttons::Press;
use crate::clock::{self, Ready};
use crate::screen::{Call, Moment, Owner, Role, Scene};

pub struct Guest<'a> {
    pub owner: Owner,
    pub activity: Box<dyn Activity + 'a>,
    next: Next,
    /// When its notice is over, if it has one with a time.
    until: Option<Moment>,
}

impl Guest<'_> {
    fn has_role_in(&self, scene: &Scene) -> bool {
        self.activity.role().is_none_or(|role| scene.roles.has(self.owner, &role))
    }

    pub fn is_on_show(&self, scene: &Scene) -> bool {
        self.activity.is_on_show(scene)
    }

    pub fn has_text(&self) -> bool {
        matches!(self.activity.role(), Some(Role::Writer(_) | Role::Notice))
    }
}

/// What a sleep has brought.
#[derive(Default)]
pub struct Arrivals {
    pub presses: Vec<Press>,
    pub ready: Ready,
}

/// The oldest comes first.
#[derive(Default)]
pub struct Guests<'a> {
    list: Vec<Guest<'a>>,
    /// Whether the last one to leave had lost its role.
    pub was_replaced: bool,
    /// Whether they have left something on the screen. The command then ends with a heal, and fails if that does.
    pub has_drawn: bool,
}

impl<'a> Guests<'a> {
    pub fn admit(&mut self, owner: Owner, activity: Box<dyn Activity + 'a>, scene: &Scene) -> &Guest<'a> {
        self.list.push(Guest { owner, activity, next: Next::Wait(None), until: scene.end_of_notice(owner) });
        &self.list[self.list.len() - 1]
    }

    pub fn first(&self) -> Option<&Guest<'a>> {
        self.list.first()
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn is_running(&self, owner: Owner, scene: &Scene) -> bool {
        self.list.iter().any(|guest| guest.owner == owner && guest.next != Next::Done && guest.has_role_in(scene))
    }

    pub fn has_finite(&self) -> bool {
        self.list.iter().any(|guest| guest.activity.is_finite())
    }

    pub fn is_any_on_show(&self, scene: &Scene) -> bool {
        self.list.iter().any(|guest| guest.is_on_show(scene))
    }

    /// The activity that wants the keys. A process has at most one.
    pub fn listener(&self) -> Option<(Owner, Listening)> {
        let mut running = self.list.iter().filter(|guest| guest.next != Next::Done);
        running.find_map(|guest| Some((guest.owner, guest.activity.listening()?)))
    }

    pub fn watched(&self) -> impl Iterator<Item = PollFd<'_>> {
        self.list.iter().flat_map(|guest| guest.activity.watched())
    }

    /// Tells each what has happened. Only the listener ever has presses to be told of.
    pub fn poll(&mut self, scene: &Scene, arrivals: &Arrivals, output: &mut Vec<u8>) -> Result<()> {
        for guest in self.list.iter_mut().filter(|guest| guest.next != Next::Done) {
            let call = Call { owner: guest.owner, now: clock::now() };
            let mut events = Events { scene, call, presses: &arrivals.presses, ready: &arrivals.ready, output };
            let is_owed = guest.next == Next::Frame;
            guest.next = guest.activity.poll(&mut events)?.or(if is_owed { Next::Frame } else { Next::Wait(None) });
        }
        Ok(())
    }

    /// When the first of them wants the host again.
    pub fn deadline(&self) -> Option<Moment> {
        Moment::earliest(self.list.iter().map(|guest| match guest.next {
            Next::Wait(deadline) => deadline,
            Next::Frame | Next::Done => Some(Moment::default()),
        }))
    }

    pub fn wants_frame(&self) -> bool {
        self.list.iter().any(|guest| matches!(guest.next, Next::Frame | Next::Done))
    }

    pub fn ask_for_frame(&mut self, activity: Owner) {
        let guests = self.list.iter_mut().filter(|guest| guest.owner == activity);
        guests.for_each(|guest| guest.next = guest.next.or(Next::Frame));
    }

    pub fn end_all(&mut self) {
        self.list.iter_mut().for_each(|guest| guest.next = Next::Done);
    }

    /// Draws every frame that is due. Those that are done draw their last, and give up their roles.
    pub fn draw(&mut self, scene: &mut Scene) -> Result<()> {
        for guest in &mut self.list {
            let call = Call { owner: guest.owner, now: clock::now() };
            match guest.next {
                _ if !guest.has_role_in(scene) => {}
                Next::Wait(_) => {}
                Next::Frame => {
                    guest.next = Next::Wait(None);
                    guest.activity.frame(scene, call)?;
                }
                Next::Done => {
                    guest.activity.last_frame(scene, call)?;
                    self.has_drawn |= guest.has_text() && guest.is_on_show(scene);
                    scene.dismiss(guest.owner);
                }
            }
        }
        Ok(())
    }

    /// Removes those that have lost their roles, and returns their names.
    pub fn remove_replaced(&mut self, scene: &Scene) -> Vec<Owner> {
        self.remove(|guest| !guest.has_role_in(scene))
    }

    /// Removes those that have drawn their last frames, and those that the same frame has replaced.
    pub fn remove_ended(&mut self, scene: &Scene) -> Vec<Owner> {
        self.remove(|guest| guest.next == Next::Done || !guest.has_role_in(scene))
    }

    fn remove(&mut self, has_left: impl Fn(&Guest) -> bool) -> Vec<Owner> {
        let mut left = Vec::new();
        for guest in self.list.iter().filter(|guest| has_left(guest)) {
            self.was_replaced = guest.next != Next::Done;
            // A notice loses its role when its time is over, and the cells beneath must then be shown.
            self.has_drawn |= guest.until.is_some_and(|until| until <= clock::now());
            left.push(guest.owner);
        }
        self.list.retain(|guest| !left.contains(&guest.owner));
        left
    }
}
