//! Reads a batch's lines, and gathers those that are waiting together into one frame.

use std::collections::VecDeque;

use anyhow::Result;

use super::lines::{LONGEST, Line, Lines};
use super::parser::{Parser, Request};
use crate::cli::Context;
use crate::cli::commands::ScreenCommand;
use crate::cli::commands::scroll::Scroll;
use crate::cli::context::Action;
use crate::host::Edit;
use crate::input::{Feed, Portion};
use crate::problem::Problem;

/// A frame holds the turn and some memory for each line, so a flood is painted in frames of this weight.
const HEAVIEST: usize = 1000;
/// A frame between `begin` and `end` may be heavier, but not without limit.
const HEAVIEST_GROUP: usize = 10 * HEAVIEST;
/// A line weighs one, and one more for each so many bytes. One that needs a copy of the scene weighs more still.
const BYTES_A_WEIGHT: usize = 64;
const BYTES_A_READ_WEIGHT: usize = 1 << 10;
const WEIGHT_OF_A_QUERY: usize = 100;

/// What a line asks for.
pub enum Work<'a> {
    Action(Action<'a>),
    /// A marquee, with its options to compare with those that are running.
    Scroll(Box<Scroll>, Edit<'a>),
    /// The line needs no panel, and this is its outcome.
    Settled(Result<Vec<u8>>),
}

pub struct Queue<'a> {
    context: &'a Context,
    input: Feed,
    buffer: Vec<u8>,
    lines: Lines,
    parser: Parser,
    /// Each of these has the number of its line.
    ready: VecDeque<(u64, Work<'a>)>,
    /// The lines since a `begin` wait here for its `end`.
    unfinished: Vec<(u64, Work<'a>)>,
    /// How many `begin` lines have had no `end` yet.
    depth: usize,
    /// The weight of all that has been taken in, and of the part of it that is ready.
    weight: usize,
    weight_of_ready: usize,
}

impl<'a> Queue<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        let (input, buffer, lines, parser) = (Feed::open()?, vec![0; 16 << 10], Lines::default(), Parser::new());
        Ok(Self {
            context,
            input,
            buffer,
            lines,
            parser,
            ready: VecDeque::new(),
            unfinished: Vec::new(),
            depth: 0,
            weight: 0,
            weight_of_ready: 0,
        })
    }

    /// What to wake for, until the input has ended.
    pub fn input(&self) -> Option<&Feed> {
        (!self.lines.has_ended()).then_some(&self.input)
    }

    /// Takes in what has come, and never blocks. Returns whether the frame is full, so that more may be waiting.
    pub fn fill(&mut self) -> Result<bool> {
        // What was ready has been carried out since the last call.
        self.weight -= std::mem::take(&mut self.weight_of_ready);
        while self.weight < if self.depth > 0 { HEAVIEST_GROUP } else { HEAVIEST } {
            if self.take_line() {
                continue;
            }
            if self.lines.has_ended() {
                self.finish_frame();
                return Ok(false);
            }
            match self.input.read(&mut self.buffer)? {
                Portion::Bytes(count) => {
                    self.lines.feed(&self.buffer[..count]);
                    // Even an endless line must let the marquees move.
                    self.weight += count / BYTES_A_READ_WEIGHT;
                }
                Portion::End => self.lines.end(),
                Portion::Nothing => return Ok(false),
            }
        }
        self.finish_frame();
        Ok(true)
    }

    fn finish_frame(&mut self) {
        self.ready.extend(self.unfinished.drain(..));
        self.weight_of_ready = self.weight;
    }

    pub fn has_ready(&self) -> bool {
        !self.ready.is_empty()
    }

    /// The next line that may be carried out, with its number.
    pub fn pop(&mut self) -> Option<(u64, Work<'a>)> {
        self.ready.pop_front()
    }

    /// Returns whether there was a line.
    fn take_line(&mut self) -> bool {
        let Some(Line { number, bytes }) = self.lines.next() else { return false };
        self.weight += 1 + bytes.map_or(0, <[u8]>::len) / BYTES_A_WEIGHT;
        let too_long = || Problem::refusal(format!("the line is longer than {} KiB", LONGEST >> 10)).hint("shorten it");
        let work = match bytes.ok_or_else(too_long).and_then(|bytes| self.parser.parse(bytes)) {
            Ok(None) => return true,
            Ok(Some(request)) => self.work(request),
            Err(problem) => Err(problem.into()),
        };
        if let Ok(Work::Action(Action::Query(_) | Action::Inspection(_))) = work {
            self.weight += WEIGHT_OF_A_QUERY;
        }
        self.unfinished.push((number, work.unwrap_or_else(|error| Work::Settled(Err(error)))));
        if self.depth == 0 {
            self.finish_frame();
        }
        true
    }

    fn work(&mut self, request: Request) -> Result<Work<'a>> {
        let nothing = Work::Settled(Ok(Vec::new()));
        Ok(match request {
            Request::Command(ScreenCommand::Scroll(scroll)) => {
                Work::Scroll(scroll.clone().into(), scroll.edit(self.context)?)
            }
            Request::Command(command) => Work::Action(command.action(self.context)?),
            Request::Help(text) => Work::Settled(Ok(text.into())),
            Request::Begin => {
                self.depth += 1;
                nothing
            }
            Request::End => {
                let unbegun =
                    || Problem::refusal("there is no frame to end").hint("put a line `begin` before its lines");
                self.depth = self.depth.checked_sub(1).ok_or_else(unbegun)?;
                nothing
            }
        })
    }
}
