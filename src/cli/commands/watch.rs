//! `watch`.

use std::time::Duration;

use anyhow::Result;
use log::warn;
use nix::poll::{PollFd, PollFlags};

use crate::cli::Context;
use crate::cli::arguments::{self, Lines, Word};
use crate::cli::format::{self, Format};
use crate::cli::place::{OnPage, Tenancy};
use crate::host::{Activity, Edit, Events, Next};
use crate::job::{self, Job};
use crate::problem::{Problem, quoted, reason};
use crate::screen::{Call, Geometry, Moment, Patch, Pen, Position, Role, Scene};
use crate::stop;
use crate::text::{Field, Layout, Shortfall, decode};

/// Run a command again and again, and print its output
#[derive(clap::Args)]
#[command(after_help = "It shows what COMMAND prints, so COMMAND is not another lcdctl.
No shell is involved: for a pipeline, watch a script or sh -c '...'.
When a run fails, or is killed after TIME or 10s (whichever is longer), the last output stays.

Example:
  lcdctl watch -n 1 --row 1 --align center -- date +%T")]
pub struct Watch {
    /// The time from the start of one run to the start of the next
    #[arg(short = 'n', long, value_name = "TIME", default_value = "2s", value_parser = arguments::span)]
    interval: Duration,
    /// Take the output of a run even if it exits with another code than 0
    #[arg(long)]
    ignore_exit: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    on: OnPage,
    /// The program to run
    #[arg(value_name = "COMMAND")]
    program: Word,
    /// Its arguments
    #[arg(value_name = "ARGUMENT", trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<Word>,
}

/// A run's output, or why there is none.
type Outcome = Result<Lines, String>;

impl Watch {
    pub fn run(self, context: &Context) -> Result<()> {
        let (layout, to) = (self.format.layout(context.geometry())?, self.on.destination()?);
        context.check_device()?;
        // From here a signal has to unwind, so that it kills the job.
        let _deferral = stop::defer();
        let first = self.start().map_err(|why| {
            Problem::refusal(why)
                .hint("check its name and PATH. No shell is involved: for a command line in quotes, use sh -c '...'")
        })?;
        let view = View { context, format: &self.format, layout, last: Patch::default() };
        context.run(Edit::starting(|scene, call| {
            to.first_pen(scene, call)?.claim(&view.least(context.geometry()));
            let state = State::Running { job: first, deadline: call.now + job::time_limit(self.interval) };
            Ok(Watching { watch: &self, page: Tenancy::new(to), view, state, began: call.now, last_remark: None })
        }))
    }

    fn name(&self) -> String {
        quoted(&self.program.0.to_string_lossy())
    }

    fn start(&self) -> Result<Job, String> {
        let arguments: Vec<_> = self.arguments.iter().map(|word| &word.0).collect();
        Job::start(&self.program.0, &arguments)
            .map_err(|error| format!("cannot run {}: {}", self.name(), reason(&error)))
    }

    /// The outcome of a run, once it has ended or is overdue.
    fn outcome(&self, job: &mut Job, is_overdue: bool) -> Result<Option<Outcome>> {
        Ok(match job.advance()? {
            Some(status) if status.success() || (self.ignore_exit && status.code().is_some()) => {
                Some(Ok(Lines { lines: decode::lines(&job.output.bytes, job.output.cut), cut: job.output.cut }))
            }
            Some(status) => Some(Err(format!("{} failed ({status})", self.name()))),
            None => is_overdue.then(|| {
                let limit = humantime::format_duration(job::time_limit(self.interval));
                Err(format!("{} was killed after {limit}", self.name()))
            }),
        })
    }
}

enum State {
    Running {
        job: Job,
        deadline: Moment,
    },
    /// A run has ended, and its outcome is still to be drawn.
    Ended(Outcome),
    Resting,
}

struct Watching<'a> {
    watch: &'a Watch,
    page: Tenancy,
    view: View<'a>,
    state: State,
    /// When the last run was due or, while it is resting, when the next one is.
    began: Moment,
    /// This is kept so that a command that fails for a month is reported once.
    last_remark: Option<String>,
}

impl Activity for Watching<'_> {
    fn role(&self) -> Option<Role> {
        Some(self.page.role())
    }

    fn watched(&self) -> Vec<PollFd<'_>> {
        let State::Running { job, .. } = &self.state else { return Vec::new() };
        job.fds().map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect()
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        self.page.check(events.scene, events.call.owner)?;
        let now = events.call.now;
        if matches!(self.state, State::Resting) && self.began <= now {
            let deadline = now + job::time_limit(self.watch.interval);
            self.state =
                self.watch.start().map_or_else(|why| State::Ended(Err(why)), |job| State::Running { job, deadline });
        }
        if let State::Running { job, deadline } = &mut self.state {
            if let Some(outcome) = self.watch.outcome(job, *deadline <= now)? {
                self.state = State::Ended(outcome);
            }
        }
        Ok(match self.state {
            State::Running { deadline, .. } => Next::Wait(Some(deadline)),
            State::Ended(_) => Next::Frame,
            State::Resting => Next::Wait(Some(self.began)),
        })
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        self.page.check(scene, call.owner)?;
        let State::Ended(outcome) = std::mem::replace(&mut self.state, State::Resting) else { return Ok(()) };
        self.began = (self.began + self.watch.interval).max(call.now);
        // Every run counts as a write, but one that has failed has nothing to bring back an expired page with.
        let shown = match outcome {
            Err(why) if self.page.has_expired(scene) => Err(why),
            outcome => self
                .page
                .pen(scene, call)
                .map_err(|problem| problem.to_string())
                .and_then(|mut pen| self.view.show(&outcome?, &mut pen).map_err(|problem| problem.to_string())),
        };
        let remark = shown.as_ref().map_or_else(|why| Some(why.clone()), |lost| Some(lost.problem()?.to_string()));
        match shown {
            _ if remark == self.last_remark => {}
            Ok(shortfall) => format::mention(&shortfall),
            Err(why) => warn!("{why}; the last output stays"),
        }
        self.last_remark = remark;
        Ok(())
    }

    fn last_frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        Ok(self.page.check(scene, call.owner)?)
    }
}

struct View<'a> {
    context: &'a Context,
    format: &'a Format,
    layout: Layout,
    /// What the last output wrote, which the next one must not leave behind.
    last: Patch,
}

impl View<'_> {
    /// The cells that are the command's whatever its output.
    fn least(&self, geometry: Geometry) -> Patch {
        let (row, column) = (self.layout.rows.start, self.layout.columns.start);
        match self.layout.field {
            Field::AllRows => Patch::blank(geometry.all_rows()),
            Field::FilledRows => Patch::blank(row..row + 1),
            Field::Columns => Patch::field(geometry, row, self.layout.columns.clone(), []),
            Field::Cells => Patch::field(geometry, row, column..column + 1, []),
        }
    }

    fn show(&mut self, lines: &Lines, pen: &mut Pen) -> Result<Shortfall, Problem> {
        // An output that grows stops short of what newer calls have written.
        let (geometry, mut layout) = (pen.geometry(), self.layout.clone());
        let is_taken = |row, column| pen.is_taken(geometry.index(Position { row, column }, 0));
        let is_row_taken = |&row: &usize| layout.columns.clone().any(|column| is_taken(row, column));
        if layout.field != Field::Cells {
            layout.rows.end = layout.rows.clone().find(is_row_taken).unwrap_or(layout.rows.end);
        }
        let (mut patch, shortfall) = self.format.fit(lines, &layout, self.context.alphabet(), pen)?;
        for row in layout.rows.clone() {
            let Some(first) = layout.columns.clone().find(|&column| is_taken(row, column)) else { continue };
            let is_beyond = |at: Position| at.row == row && at.column >= first;
            patch.cells.retain(|&(index, _)| !geometry.position_of(index).is_some_and(is_beyond));
        }
        pen.withdraw(&self.last, &patch);
        pen.write(&patch);
        if patch.resolve(geometry).is_empty()
            && !self.least(geometry).cells.iter().any(|&(index, _)| pen.is_taken(index))
        {
            pen.claim(&self.least(geometry));
        }
        self.last = patch;
        Ok(shortfall)
    }
}
