//! Keeps all the values of a plan current. Nothing here sleeps: the caller waits on its descriptors and its due time.

use std::collections::HashSet;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::{fs, io, mem};

use nix::sys::eventfd::{EfdFlags, EventFd};
use nix::sys::resource::{Resource, getrlimit};

use super::clock::Clock;
use super::reader::Reader;
use super::report::{self, Failure};
use super::{Source, Sources, Supply};
use crate::job;
use crate::screen::Moment;
use crate::status::values::{Definition, Feed, Finding, Findings, Value, Values};

/// Reads leave so many descriptors free for the panel, its record, its buttons and the programs of keys.
const RESERVED: usize = 32;
/// Slow programs leave so many more free for files, which are seldom held for long.
const RESERVED_FOR_FILES: usize = 4;

pub struct Readers {
    readers: Vec<Reader>,
    values: Values,
    /// There is a clock only if a page shows the time.
    clock: Option<Clock>,
    /// A thread writes to this once it has answered.
    answered: Arc<EventFd>,
    began: Moment,
    /// How many descriptors all reads together may hold.
    descriptors: usize,
    /// The failures that have been reported, so that a value that fails for a month is reported once.
    reported: HashSet<String>,
}

impl Readers {
    pub fn new(sources: &Sources, now: Moment) -> io::Result<Self> {
        let mut readers = Self {
            readers: Vec::new(),
            values: Values::default(),
            clock: None,
            answered: EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK)?.into(),
            began: now,
            descriptors: free_descriptors().saturating_sub(RESERVED).max(job::DESCRIPTORS + RESERVED_FOR_FILES),
            reported: HashSet::new(),
        };
        readers.adopt(sources, now);
        Ok(readers)
    }

    /// Reads another plan's values from now on. Those that are unchanged carry on as they were.
    pub fn adopt(&mut self, sources: &Sources, now: Moment) {
        let mut old: Vec<(Reader, Vec<Value>)> = self.readers.drain(..).zip(mem::take(&mut self.values.0)).collect();
        for supply in &sources.supplies {
            let mut reader = Reader::new(supply.clone(), Arc::clone(&self.answered), now);
            let mut values = vec![Value::default(); supply.feed.0.len()];
            let is_same_source =
                |old: &Supply| old.source == supply.source && old.feed.0[0].name == supply.feed.0[0].name;
            match old.iter().position(|(old, _)| is_same_source(&old.supply)).map(|index| old.swap_remove(index)) {
                Some(kept) if kept.0.supply == *supply => (reader, values) = kept,
                Some((old_reader, old_values)) => {
                    for (index, value) in values.iter_mut().enumerate() {
                        let is_same = |&old: &usize| is_same_value(&old_reader.supply.feed, old, &supply.feed, index);
                        *value =
                            (0..old_values.len()).find(is_same).map(|old| old_values[old].clone()).unwrap_or_default();
                    }
                    reader.inherit_stream(old_reader);
                }
                None => {}
            }
            self.readers.push(reader);
            self.values.0.push(values);
        }
        self.clock = sources.has_time.then(|| self.clock.take().unwrap_or_else(|| Clock::new(now)));
        self.reported.clear();
    }

    pub fn values(&self) -> &Values {
        &self.values
    }

    /// Whether every value has been read, or has failed, at least once.
    pub fn are_all_in(&self) -> bool {
        self.values.0.iter().flatten().all(|value| value.latest().is_some())
    }

    pub fn are_at_rest(&self) -> bool {
        !self.readers.iter().any(Reader::is_pending)
    }

    /// Call [`Self::advance`] when one of these is readable, and at [`Self::next_due`].
    pub fn fds(&self) -> Vec<BorrowedFd<'_>> {
        let own = [Some(self.answered.as_fd()), self.clock.as_ref().and_then(Clock::fd)];
        own.into_iter().flatten().chain(self.readers.iter().flat_map(Reader::fds)).collect()
    }

    pub fn next_due(&self) -> Option<Moment> {
        let expiries = self.each_value().map(|(definition, value)| value.expiry(definition.expire));
        let reads = self.readers.iter().map(Reader::next_due);
        Moment::earliest(reads.chain(expiries).chain([self.clock.as_ref().map(Clock::next_due)]))
    }

    /// Makes every file and program due now. A read that is under way may be stale, so another follows it.
    pub fn read_afresh(&mut self, now: Moment) {
        for reader in &mut self.readers {
            if !reader.supply.is_built_in && !matches!(reader.supply.source, Source::Stream(_)) {
                reader.due = reader.due.min(now);
            }
        }
    }

    /// Collects readings and starts those that are due. `report` hears of each new failure.
    /// Returns whether the pages may have changed.
    pub fn advance(&mut self, now: Moment, mut report: impl FnMut(Failure)) -> bool {
        // This fails when no thread has answered.
        let _ = self.answered.read();
        let mut found: Vec<(usize, Findings)> = Vec::new();
        for (index, reader) in self.readers.iter_mut().enumerate() {
            found.extend(reader.collect(now).map(|findings| (index, findings)));
        }
        self.start_those_due(now, &mut found);

        let (mut has_changed, mut failures) = (false, Vec::new());
        for (index, findings) in found {
            let definitions = &self.readers[index].supply.feed.0;
            for ((value, definition), findings) in self.values.0[index].iter_mut().zip(definitions).zip(findings) {
                for finding in findings {
                    failures.extend(Failure::in_finding(&finding, definition));
                    value.record(finding, now);
                    has_changed = true;
                }
            }
        }
        for (reader, values) in self.readers.iter_mut().zip(&mut self.values.0) {
            // When a stream ends its readings stay, but a value that has none is no longer waited for.
            if let Some(missing) = reader.take_stream_end() {
                failures.push(Failure::of(&missing));
                let unread = values.iter_mut().filter(|value| value.latest().is_none());
                unread.for_each(|value| value.record(Finding::of(missing.clone()), now));
            }
            for (value, definition) in values.iter_mut().zip(&reader.supply.feed.0) {
                has_changed |= value.expire(definition.expire, now);
            }
        }
        failures.into_iter().filter(|failure| self.reported.insert(failure.message.clone())).for_each(&mut report);
        has_changed | self.clock.as_mut().is_some_and(|clock| clock.has_jumped(now))
    }

    /// The one that has waited longest goes first, so that all get their share when descriptors are short.
    fn start_those_due(&mut self, now: Moment, found: &mut Vec<(usize, Findings)>) {
        let mut due: Vec<usize> = (0..self.readers.len()).filter(|&index| self.readers[index].is_due(now)).collect();
        due.sort_by_key(|&index| self.readers[index].due);
        for index in due {
            let free = self.descriptors.saturating_sub(self.readers.iter().map(Reader::descriptors_held).sum());
            let reader = &mut self.readers[index];
            let needed = match reader.descriptors_needed() {
                job::DESCRIPTORS => job::DESCRIPTORS + RESERVED_FOR_FILES,
                fewer => fewer,
            };
            let findings = if needed <= free { reader.start(self.began, now) } else { reader.queue() };
            found.extend(findings.map(|findings| (index, findings)));
        }
    }

    /// A line for each value, which says what it got, what it picked, and what came of that.
    pub fn explain(&self) -> Vec<String> {
        self.each_value().map(|(definition, value)| report::explain(definition, value)).collect()
    }

    fn each_value(&self) -> impl Iterator<Item = (&Definition, &Value)> {
        self.readers.iter().zip(&self.values.0).flat_map(|(reader, values)| reader.supply.feed.0.iter().zip(values))
    }
}

/// Whether two values of one source are found in the same way, all the way down from the source.
fn is_same_value(feed: &Feed, index: usize, other_feed: &Feed, other_index: usize) -> bool {
    let (one, other) = (&feed.0[index], &other_feed.0[other_index]);
    (&one.name, &one.path, &one.recipe) == (&other.name, &other.path, &other.recipe)
        && one.parent.zip(other.parent).is_none_or(|(one, other)| is_same_value(feed, one, other_feed, other))
}

fn free_descriptors() -> usize {
    let limit = getrlimit(Resource::RLIMIT_NOFILE).map_or(1024, |(soft, _)| soft.try_into().unwrap_or(usize::MAX));
    limit.saturating_sub(fs::read_dir("/proc/self/fd").map_or(0, Iterator::count))
}
