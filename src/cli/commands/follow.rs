//! `follow`.

use std::time::Duration;

use anyhow::Result;
use log::warn;
use nix::poll::PollFd;

use crate::cli::place::{OnPage, Tenancy};
use crate::cli::{Context, arguments};
use crate::host::{Activity, Edit, Events, Next};
use crate::input::{Feed, Portion};
use crate::screen::{Call, Moment, Patch, Pen, Role, Scene};
use crate::text::{Alphabet, Layout, Tail, Text};

/// In a flood, frames are this far apart. The liquid crystal is slower still.
const FRAME_GAP: Duration = Duration::from_millis(40);

/// Show the newest lines of standard input, as a terminal would
#[derive(clap::Args)]
#[command(after_help = "Example:
  journalctl -f -o cat | lcdctl follow")]
pub struct Follow {
    /// The first row to use
    #[arg(long, value_name = "N", default_value_t = 1)]
    row: usize,
    /// How many rows to use [default: down to the last]
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    rows: Option<usize>,
    /// Continue long lines on the next row, instead of cutting them
    #[arg(long)]
    wrap: bool,
    /// Shorten runs of spaces, as far as a line needs to fit
    #[arg(long)]
    squeeze: bool,
    #[command(flatten)]
    on: OnPage,
}

impl Follow {
    pub fn run(self, context: &Context) -> Result<()> {
        let (geometry, alphabet) = (context.geometry(), context.alphabet());
        let first = geometry.row(self.row)?;
        let last = geometry.row(self.rows.map_or(geometry.rows, |rows| rows.saturating_add(first)))?;
        let layout = Layout {
            wrap: self.wrap,
            squeeze: self.squeeze,
            keep_last: true,
            ..Layout::rows(geometry, first..last + 1)
        };
        let to = self.on.destination()?;
        let following = Following {
            page: Tenancy::new(to.clone()),
            input: Feed::open()?,
            buffer: vec![0; 32 << 10],
            tail: Tail::new(layout.rows.len()),
            layout,
            alphabet,
            is_behind: false,
            next_frame: Moment::default(),
            has_complained: false,
        };
        context.run(Edit::starting(|scene, call| {
            let mut pen = to.first_pen(scene, call)?;
            pen.write(&following.patch(&pen));
            Ok(following)
        }))
    }
}

struct Following<'a> {
    page: Tenancy,
    input: Feed,
    buffer: Vec<u8>,
    tail: Tail,
    layout: Layout,
    alphabet: &'a Alphabet,
    /// Whether input has come since the last frame.
    is_behind: bool,
    next_frame: Moment,
    /// An expired page cannot come back while there are too many others, and that is said once.
    has_complained: bool,
}

impl Following<'_> {
    fn patch(&self, pen: &Pen) -> Patch {
        self.layout.fit_for(pen, &Text::plain(&self.tail.lines(), self.alphabet), self.alphabet).0
    }
}

impl Activity for Following<'_> {
    fn role(&self) -> Option<Role> {
        Some(self.page.role())
    }

    fn watched(&self) -> Vec<PollFd<'_>> {
        self.input.watched().into_iter().collect()
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        self.page.check(events.scene, events.call.owner)?;
        match self.input.read(&mut self.buffer)? {
            Portion::Bytes(count) => {
                self.tail.feed(&self.buffer[..count]);
                self.is_behind = true;
            }
            Portion::Nothing => {}
            Portion::End => return Ok(Next::Done),
        }
        let frame = Next::frame_at(self.is_behind.then_some(self.next_frame), events.call.now);
        Ok(frame.or(Next::Wait(self.input.resting_until)))
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        (self.is_behind, self.next_frame) = (false, call.now + FRAME_GAP);
        self.page.check(scene, call.owner)?;
        match self.page.pen(scene, call) {
            Ok(mut pen) => pen.write(&self.patch(&pen)),
            Err(problem) if !std::mem::replace(&mut self.has_complained, true) => warn!("{problem}"),
            Err(_) => {}
        }
        Ok(())
    }

    fn last_frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        self.page.check(scene, call.owner)?;
        let shown = self.tail.lines();
        self.tail.end();
        if self.is_behind || self.tail.lines() != shown { self.frame(scene, call) } else { Ok(()) }
    }
}
