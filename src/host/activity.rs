//! What the host runs: edits, which change the scene once, and the activities that they leave running.

use std::os::fd::AsFd;

use anyhow::Result;
use nix::poll::PollFd;

use crate::buttons::{Gestures, Press};
use crate::clock::Ready;
use crate::device::Start;
use crate::problem::Problem;
use crate::screen::{Call, Moment, Role, Scene};

type Change<'a> = dyn FnOnce(&mut Scene, Call) -> Result<Effect<'a>, Problem> + 'a;

/// One change to the scene. If it refuses, whatever it has done to the scene is thrown away.
pub struct Edit<'a>(Box<Change<'a>>);

/// What follows from an edit.
pub struct Effect<'a> {
    /// How a call that makes only this edit begins its repaint.
    pub start: Start,
    /// This carries on from the edit, which was its first frame, and has the same owner.
    pub activity: Option<Box<dyn Activity + 'a>>,
}

impl<'a> Edit<'a> {
    pub fn new(change: impl FnOnce(&mut Scene, Call) -> Result<Effect<'a>, Problem> + 'a) -> Self {
        Self(Box::new(change))
    }

    /// An edit that leaves nothing running.
    pub fn once(change: impl FnOnce(&mut Scene, Call) -> Result<(), Problem> + 'a) -> Self {
        Self::new(|scene, call| change(scene, call).map(|()| Effect::after(Start::Heal)))
    }

    /// An edit that draws an activity's first frame, and returns the activity.
    pub fn starting<A: Activity + 'a>(begin: impl FnOnce(&mut Scene, Call) -> Result<A, Problem> + 'a) -> Self {
        Self::new(|scene, call| begin(scene, call).map(Effect::running))
    }

    pub fn apply(self, scene: &mut Scene, call: Call) -> Result<Effect<'a>, Problem> {
        self.0(scene, call)
    }
}

impl<'a> Effect<'a> {
    pub fn after(start: Start) -> Self {
        Self { start, activity: None }
    }

    pub fn running(activity: impl Activity + 'a) -> Self {
        Self { start: Start::Heal, activity: Some(Box::new(activity)) }
    }
}

/// Something that keeps running, such as a marquee or a menu. It never sleeps, locks, writes to a stream or
/// exits: the host does all that. It may log. An error from any of its methods ends the command.
pub trait Activity {
    /// The host gives it this role, and ends it when the scene no longer does.
    fn role(&self) -> Option<Role> {
        None
    }

    /// While this is true, the host keeps the panel repaired. By default it is false only for the writer of a page
    /// that is not showing.
    fn is_on_show(&self, scene: &Scene) -> bool {
        !matches!(self.role(), Some(Role::Writer(page)) if page != *scene.up())
    }

    /// Whether it wants the keys just now, and how.
    fn listening(&self) -> Option<Listening> {
        None
    }

    /// The descriptors that the host must wake for.
    fn watched(&self) -> Vec<PollFd<'_>> {
        Vec::new()
    }

    /// Takes in what has happened, and says what it wants next. The host calls this whenever it wakes, and again
    /// after each frame.
    fn poll(&mut self, _events: &mut Events) -> Result<Next> {
        Ok(Next::Wait(None))
    }

    /// Draws the frame that it asked for. The scene may have changed since it asked.
    /// One that listens is also asked for a frame after a suspension.
    fn frame(&mut self, _scene: &mut Scene, _call: Call) -> Result<()> {
        Ok(())
    }

    /// Leaves the scene as it should stay. This is called however the activity ends, unless it has been replaced.
    fn last_frame(&mut self, _scene: &mut Scene, _call: Call) -> Result<()> {
        Ok(())
    }

    /// Whether it will end without being stopped.
    fn is_finite(&self) -> bool {
        self.role() == Some(Role::Notice)
    }
}

/// What an activity wants next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// It wants to be polled again by this time, if there is one.
    Wait(Option<Moment>),
    Frame,
    Done,
}

impl Next {
    /// Asks for a frame once `due` has come.
    pub fn frame_at(due: Option<Moment>, now: Moment) -> Self {
        if due.is_some_and(|due| due <= now) { Self::Frame } else { Self::Wait(due) }
    }

    /// The more pressing of two wishes.
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Done, _) | (_, Self::Done) => Self::Done,
            (Self::Frame, _) | (_, Self::Frame) => Self::Frame,
            (Self::Wait(first), Self::Wait(second)) => Self::Wait(Moment::earliest([first, second])),
        }
    }
}

/// What has happened since an activity was last polled.
pub struct Events<'e> {
    /// The scene as the host last saw it. Other commands' mere frames may be missing from it.
    pub scene: &'e Scene,
    pub call: Call,
    /// The oldest comes first.
    pub presses: &'e [Press],
    pub ready: &'e Ready,
    /// The host writes this to standard output.
    pub output: &'e mut Vec<u8>,
}

impl Events<'_> {
    pub fn is_ready(&self, fd: impl AsFd) -> bool {
        self.ready.has(fd)
    }

    pub fn print(&mut self, line: impl AsRef<[u8]>) {
        self.output.extend(line.as_ref());
        self.output.push(b'\n');
    }
}

/// How an activity takes the keys.
#[derive(Clone, Debug, PartialEq)]
pub struct Listening {
    /// Either [`Role::Listener`] or [`Role::LastListener`].
    pub role: Role,
    pub gestures: Gestures,
    /// The command is of no use without keys, and fails if it cannot open them.
    pub is_needed: bool,
}

impl Listening {
    pub fn optional(gestures: Gestures) -> Self {
        Self { role: Role::Listener, gestures, is_needed: false }
    }

    pub fn needed(gestures: Gestures) -> Self {
        Self { is_needed: true, ..Self::optional(gestures) }
    }
}

/// An activity that only holds a role, if any. The host heals the panel meanwhile.
pub struct Idle(pub Option<Role>);

impl Activity for Idle {
    fn role(&self) -> Option<Role> {
        self.0.clone()
    }
}
