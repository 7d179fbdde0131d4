//! `batch`.

mod lines;
mod parser;
mod queue;

use anyhow::{Result, bail};
use log::error;
use serde::Serialize;

use self::queue::{Queue, Work};
use super::scroll::Scroll;
use crate::cli::Context;
use crate::cli::context::{Action, Caller, Inspection, Query};
use crate::host::{Edit, Frame, Host, Idle, Stdout};
use crate::output;
use crate::problem::{Kind, Problem};
use crate::screen::{Owner, Place, Scene, Screen};
use crate::stop::Halt;

/// Take one command a line on standard input, from a program
#[derive(clap::Args)]
#[command(
    after_help = r#"A line is the words of a call, quoted as in a shell, or a JSON array of strings. Use JSON for text from
elsewhere. Lines between `begin` and `end` are painted as one frame.

It takes print, clear, scroll, bar, big, page, glyph, backlight, contrast, display, cursor, shift, home,
raw, init, show and read. Marquees and notices go on beside later lines.

Example:
  printf '%s\n' 'print --row 1 Volume' '["bar", "--row", "2", "42"]' | lcdctl batch"#
)]
pub struct Batch {
    /// Answer each command with a line of JSON, once the panel shows it
    #[arg(long)]
    json: bool,
}

impl Batch {
    pub fn run(self, context: Context) -> Result<()> {
        let context = Context { caller: Caller::Batch { is_json: self.json }, ..context };
        let queue = Queue::new(&context)?;
        let stdout = if self.json { Stdout::Answers } else { Stdout::Picture };
        let mut host = context.host(stdout, Edit::starting(|_, _| Ok(Idle(None))))?;
        let mut runner = Runner { queue, is_json: self.json, marquees: Vec::new(), worst: None };
        let outcome = runner.serve(&mut host);
        host.finish(outcome)
    }
}

/// A line's outcome, or what is left to do for it once the frame has been painted.
enum Reply<'a> {
    Settled(Result<Vec<u8>>),
    /// It is answered from the scene as its line found it.
    Query(Query<'a>, Box<(Scene, Screen)>),
    Inspection(Inspection<'a>),
}

#[derive(Serialize)]
#[serde(untagged)]
enum Json {
    Done { ok: bool, output: String },
    Refused { ok: bool, error: String },
}

struct Runner<'a> {
    queue: Queue<'a>,
    is_json: bool,
    /// The marquees that this batch has started, some of which may have ended.
    marquees: Vec<(Owner, Box<Scroll>)>,
    /// The worst that has happened to any line.
    worst: Option<Kind>,
}

impl<'a> Runner<'a> {
    fn serve(&mut self, host: &mut Host<'a>) -> Result<()> {
        loop {
            let is_full = self.queue.fill()?;
            self.carry_out(host)?;
            match self.queue.input() {
                _ if is_full => host.catch_up()?,
                Some(input) => host.wait(Some(input))?,
                None => break,
            }
        }
        host.await_finite_activities()?;
        self.worst.map_or(Ok(()), |kind| bail!(Halt::Reported(kind)))
    }

    /// Paints the lines that are waiting, and then answers them.
    fn carry_out(&mut self, host: &mut Host<'a>) -> Result<()> {
        while self.queue.has_ready() {
            let mut output = Vec::new();
            for (number, reply) in host.edit(|frame| self.fill_frame(frame))? {
                let outcome = match reply {
                    Reply::Settled(outcome) => outcome,
                    Reply::Query(query, seen) => query(&seen.0, &seen.1),
                    Reply::Inspection(inspection) => inspection(host.panel()),
                };
                output.extend(self.answer(number, outcome)?);
            }
            host.print(&output)?;
        }
        Ok(())
    }

    /// Applies lines until none is left, or one needs the panel itself to be up to date.
    fn fill_frame(&mut self, frame: &mut Frame<'_, 'a>) -> Vec<(u64, Reply<'a>)> {
        let mut replies = Vec::new();
        while let Some((number, work)) = self.queue.pop() {
            let silent = |applied: Result<()>| Reply::Settled(applied.map(|()| Vec::new()));
            let reply = match work {
                Work::Settled(outcome) => Reply::Settled(outcome),
                Work::Scroll(scroll, edit) => silent(self.scroll(scroll, edit, frame)),
                Work::Action(Action::Edit(edit)) => silent(frame.apply(edit).map(drop)),
                Work::Action(Action::Query(query)) => {
                    Reply::Query(query, (frame.scene().clone(), frame.screen()).into())
                }
                Work::Action(Action::Inspection(inspection)) => Reply::Inspection(inspection),
            };
            let is_last = frame.must_end() || matches!(reply, Reply::Inspection(_));
            replies.push((number, reply));
            if is_last {
                break;
            }
        }
        replies
    }

    /// Starts a marquee, unless an equal one is running. Either way it counts as a write of its page.
    fn scroll(&mut self, scroll: Box<Scroll>, edit: Edit<'a>, frame: &mut Frame<'_, 'a>) -> Result<()> {
        self.marquees.retain(|&(owner, _)| frame.is_running(owner));
        if self.marquees.iter().all(|(_, running)| *running != scroll) {
            self.marquees.push((frame.apply(edit)?, scroll));
            return Ok(());
        }
        let to = scroll.destination()?;
        if let Place::Page(_) = to.place {
            frame.apply(Edit::once(move |scene, call| to.first_pen(scene, call).map(drop)))?;
        }
        Ok(())
    }

    /// Returns what a line adds to standard output.
    fn answer(&mut self, number: u64, outcome: Result<Vec<u8>>) -> Result<Vec<u8>> {
        let json = match outcome {
            Ok(output) if self.is_json => Json::Done { ok: true, output: String::from_utf8_lossy(&output).into() },
            Ok(output) => return Ok(output),
            Err(error) if error.is::<Halt>() => return Err(error),
            Err(error) => {
                self.worst = self.worst.filter(|&worst| worst != Kind::Refusal).or(Some(Problem::kind_of(&error)));
                let error = format!("line {number}: {}", Problem::explain(&error));
                if !self.is_json {
                    error!("{error}");
                    return Ok(Vec::new());
                }
                Json::Refused { ok: false, error }
            }
        };
        Ok(output::joined([serde_json::to_string(&json)?]))
    }
}
