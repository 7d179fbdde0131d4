//! Reads one source. Whatever may block or take long is left to a thread or a process, so it holds up nothing else.

use std::io;
use std::ops::Range;
use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use nix::sys::eventfd::EventFd;

use super::file::{self, Extent};
use super::stream::{Backoff, Stream};
use super::system::{self, Ticks};
use super::{LONGEST_OUTPUT, Source, Supply, address, report, too_long};
use crate::job::{self, Job};
use crate::screen::Moment;
use crate::status::values::{Findings, LONGEST_READING, Missing, Output, Reading};
use crate::stop;

/// The processor's use is a difference, and the first is taken over this long.
const FIRST_INTERVAL: Duration = Duration::from_millis(200);

enum PendingRead {
    Thread(Receiver<Findings>),
    Job(Job),
}

pub struct Reader {
    pub supply: Supply,
    /// When the next read begins, or a stream's program is started again.
    pub due: Moment,
    pending: Option<PendingRead>,
    /// When the pending read counts as failed, unless it does already.
    deadline: Option<Moment>,
    stream: Option<Stream>,
    backoff: Backoff,
    /// Why the stream last ended, until that has been reported.
    stream_end: Option<Missing>,
    /// Whether it is due, and waits for other reads to free their descriptors.
    is_queued: bool,
    ticks: Option<Ticks>,
    /// The file that a path with `*` in it has led to.
    matched: Arc<Mutex<Option<PathBuf>>>,
    /// A thread writes to this once it has answered.
    answered: Arc<EventFd>,
}

impl Reader {
    pub fn new(supply: Supply, answered: Arc<EventFd>, now: Moment) -> Self {
        Self {
            supply,
            due: now,
            pending: None,
            deadline: None,
            stream: None,
            backoff: Backoff::default(),
            stream_end: None,
            is_queued: false,
            ticks: None,
            matched: Arc::default(),
            answered,
        }
    }

    /// Takes over a stream from the reader that this one replaces, so that an edit does not make it reconnect.
    pub fn inherit_stream(&mut self, old: Self) {
        self.stream = old.stream;
    }

    /// Says once why a stream has ended, as soon as its last lines have been evaluated.
    pub fn take_stream_end(&mut self) -> Option<Missing> {
        self.stream_end.take_if(|_| self.pending.is_none())
    }

    pub fn is_pending(&self) -> bool {
        self.pending.is_some()
    }

    pub fn is_due(&self, now: Moment) -> bool {
        self.is_idle() && self.due <= now
    }

    fn is_idle(&self) -> bool {
        self.pending.is_none() && self.stream.is_none()
    }

    /// How many descriptors it holds while it reads.
    pub fn descriptors_needed(&self) -> usize {
        match self.supply.source {
            Source::Run { .. } | Source::Stream(_) => job::DESCRIPTORS,
            Source::File(_) => 1,
            _ => 0,
        }
    }

    pub fn descriptors_held(&self) -> usize {
        if self.is_idle() { 0 } else { self.descriptors_needed() }
    }

    /// A stream is not read while a thread is still busy with its last lines.
    pub fn fds(&self) -> Vec<BorrowedFd<'_>> {
        match (&self.pending, &self.stream) {
            (Some(PendingRead::Job(job)), _) => job.fds().collect(),
            (None, Some(stream)) => stream.fds().collect(),
            _ => Vec::new(),
        }
    }

    pub fn next_due(&self) -> Option<Moment> {
        match (&self.pending, &self.stream) {
            (Some(_), _) => self.deadline,
            (None, Some(stream)) => stream.next_due(),
            (None, None) => Some(self.due).filter(|_| !self.is_queued),
        }
    }

    /// Makes it wait for descriptors. Its values go missing meanwhile, as they would grow stale.
    pub fn queue(&mut self) -> Option<Findings> {
        let error = io::Error::other("too many values are being read at once; raise the limit of open files");
        (!std::mem::replace(&mut self.is_queued, true)).then(|| self.failed(&error))
    }

    /// Begins a read, and returns its findings if it takes no time. Reads fall due at multiples of their intervals
    /// from `origin`, so that they come together.
    pub fn start(&mut self, origin: Moment, now: Moment) -> Option<Findings> {
        let every = self.supply.every;
        let into_interval = Duration::from_nanos((now.since(origin).as_nanos() % every.as_nanos()) as u64);
        (self.due, self.is_queued) = (now + (every - into_interval), false);
        self.deadline = Some(now + job::time_limit(every));
        let whole = self.supply.feed.needs_whole_output();
        match self.supply.source.clone() {
            Source::Host => self.evaluate(system::host().map(|host| Output::Reading(Reading::words(&host)))),
            Source::Uptime => self.evaluate(system::uptime().map(Output::Reading)),
            Source::Load => self.evaluate(system::load().map(Output::Reading)),
            Source::Memory => self.evaluate(system::memory().map(Output::Reading)),
            Source::Cpu => self.cpu(now).transpose().and_then(|reading| self.evaluate(reading.map(Output::Reading))),
            Source::Address(interface) => self.on_thread(move || ip(interface.as_deref(), 0..4)),
            Source::AddressHead => self.on_thread(|| ip(None, 0..2)),
            Source::AddressTail => self.on_thread(|| ip(None, 2..4)),
            Source::Disk(path) => self.on_thread(move || system::disk(&path).map(Output::Reading)),
            Source::Temperature => self.on_thread(|| system::temperature().map(Output::Reading)),
            Source::File(path) => {
                let (matched, extent) =
                    (Arc::clone(&self.matched), if whole { Extent::Whole } else { Extent::FirstLine });
                self.on_thread(move || {
                    let mut matched = matched.lock().unwrap_or_else(PoisonError::into_inner);
                    file::read_match(&path, &mut matched, extent).map(Output::Bytes)
                })
            }
            Source::Run { program, .. } => {
                let job = program.start(Some(if whole { LONGEST_OUTPUT } else { 16 * LONGEST_READING }));
                self.await_read(job.map(PendingRead::Job))
            }
            Source::Stream(program) => {
                match Stream::start(&program, now) {
                    Ok(stream) => self.stream = Some(stream),
                    Err(error) => self.end_stream(&error, now),
                }
                None
            }
        }
    }

    /// Returns the findings of a read that has ended or is overdue, or those of a stream's new lines.
    pub fn collect(&mut self, now: Moment) -> Option<Findings> {
        match &self.pending {
            Some(PendingRead::Thread(answer)) => {
                if let Ok(findings) = answer.try_recv() {
                    self.pending = None;
                    return Some(findings);
                }
            }
            Some(PendingRead::Job(_)) => {
                if let Some(output) = self.job_output().transpose() {
                    self.pending = None;
                    return self.evaluate(output);
                }
            }
            None => return self.collect_lines(now),
        }
        self.deadline.take_if(|deadline| *deadline <= now)?;
        // A job is killed. A thread cannot be, so it is waited for, and no second one joins it.
        self.pending.take_if(|pending| matches!(pending, PendingRead::Job(_)));
        let limit = humantime::format_duration(job::time_limit(self.supply.every));
        Some(self.failed(&io::Error::other(format!("no answer in {limit}"))))
    }

    fn job_output(&mut self) -> io::Result<Option<Output>> {
        let Some(PendingRead::Job(job)) = &mut self.pending else { return Ok(None) };
        let ignore_exit = matches!(self.supply.source, Source::Run { ignore_exit: true, .. });
        match job.advance()? {
            _ if job.output.cut && self.supply.feed.needs_whole_output() => Err(too_long("its output")),
            None => Ok(None),
            Some(status) if status.success() || ignore_exit && status.code().is_some() => {
                Ok(Some(Output::Bytes(std::mem::take(&mut job.output.bytes))))
            }
            Some(status) => {
                let has_spoken = status.code().is_some() && !job.output.bytes.is_empty();
                let cure = if has_spoken { "; ignore_exit = true would take its output" } else { "" };
                Err(io::Error::other(format!("it failed ({status}){cure}")))
            }
        }
    }

    fn collect_lines(&mut self, now: Moment) -> Option<Findings> {
        let progress = self.stream.as_mut()?.advance(now);
        if let Some(error) = progress.end {
            self.end_stream(&error, now);
        }
        self.deadline = None;
        self.evaluate(progress.lines?.map(Output::Lines))
    }

    fn end_stream(&mut self, error: &io::Error, now: Moment) {
        let age = self.stream.take().map_or(Duration::ZERO, |stream| stream.age(now));
        self.due = now + self.backoff.after_run_of(age);
        self.stream_end = Some(report::missing(&self.supply, error));
    }

    fn cpu(&mut self, now: Moment) -> io::Result<Option<Reading>> {
        let ticks = Ticks::now()?;
        let earlier = self.ticks.replace(ticks);
        if earlier.is_none() {
            self.due = now + FIRST_INTERVAL;
        }
        Ok(earlier.map(|earlier| ticks.use_since(earlier)))
    }

    fn evaluate(&mut self, output: io::Result<Output>) -> Option<Findings> {
        match output {
            Ok(output) if self.supply.feed.is_quick(&output) => Some(self.supply.feed.evaluate(Ok(output))),
            Ok(output) => self.on_thread(move || Ok(output)),
            Err(error) => Some(self.failed(&error)),
        }
    }

    fn on_thread(&mut self, read: impl FnOnce() -> io::Result<Output> + Send + 'static) -> Option<Findings> {
        let ((sender, receiver), answered) = (mpsc::sync_channel(1), Arc::clone(&self.answered));
        let supply = self.supply.clone();
        let spawned = stop::spawn(move || {
            let findings = supply.feed.evaluate(read().map_err(|error| report::missing(&supply, &error)));
            // Nobody listens to an answer that an edit has made needless.
            drop((sender.send(findings), answered.write(1)));
        });
        self.await_read(spawned.map(|()| PendingRead::Thread(receiver)))
    }

    /// Returns findings only for a read that could not begin.
    fn await_read(&mut self, begun: io::Result<PendingRead>) -> Option<Findings> {
        begun.map(|pending| self.pending = Some(pending)).err().map(|error| self.failed(&error))
    }

    fn failed(&self, error: &io::Error) -> Findings {
        self.supply.feed.evaluate(Err(report::missing(&self.supply, error)))
    }
}

/// Some of an address's four numbers, each with the dot after it.
fn ip(interface: Option<&str>, numbers: Range<usize>) -> io::Result<Output> {
    let whole = address::find(interface)?.to_string();
    let text: String = whole.split_inclusive('.').take(numbers.end).skip(numbers.start).collect();
    Ok(Output::Reading(Reading::words(&text)))
}
