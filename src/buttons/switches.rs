//! Buttons and encoders on GPIO lines.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::Instant;

use anyhow::Result;
use nix::libc;

use super::Source;
use super::decoder::Decoder;
use super::gesture::{Gestures, Press};
use crate::bus::Active;
use crate::bus::gpio::{self, Inputs, Pull};
use crate::config::ButtonLines;
use crate::config::catalogue::list;
use crate::device::{self, FoundLine};
use crate::problem::{Problem, reason};

pub struct Switches {
    /// The paths of their chips, for errors.
    chips: String,
    active: Active,
    inputs: Box<dyn Inputs>,
    decoder: Decoder,
    next_look: Option<Instant>,
}

impl Switches {
    /// `lines` are what [`device::button_lines`] found for this section.
    pub fn open(config: &ButtonLines, lines: &[FoundLine]) -> Result<Self, Problem> {
        device::await_release(lines)?;
        let chips = list(device::chips_of(lines).iter().map(|chip| chip.path.display()));
        let failed = |error| failure(&chips, &error);
        let places: Vec<_> = lines.iter().map(|line| (line.chip.path.as_path(), line.offset)).collect();
        let pull = if config.active == Active::Low { Pull::Up } else { Pull::Down };
        let inputs = gpio::listen(&places, pull).map_err(failed)?;
        let mut closed = Vec::new();
        for line in 0..lines.len() {
            closed.push(inputs.is_high(line).map_err(failed)? == config.active.level(true));
        }
        let decoder = Decoder::new(config, &closed, gpio::edge_clock().map_err(failed)?);
        Ok(Self { chips, active: config.active, inputs, decoder, next_look: None })
    }

    /// Whether the switch on the nth line is closed now.
    pub fn is_closed(&self, line: usize) -> Result<bool, Problem> {
        Ok(self.inputs.is_high(line).map_err(|error| failure(&self.chips, &error))? == self.active.level(true))
    }

    fn decode(&mut self, gestures: &Gestures) -> io::Result<Vec<Press>> {
        // The clock is read first, so that no edge before `now` is still to come.
        let now = gpio::edge_clock()?;
        let presses = self.decoder.presses(&self.inputs.edges()?, now, gestures);
        self.next_look = self.decoder.due().and_then(|due| Instant::now().checked_add(due.saturating_sub(now)));
        Ok(presses)
    }
}

impl Source for Switches {
    fn fds(&self) -> Vec<BorrowedFd<'_>> {
        self.inputs.fds()
    }

    fn next_look(&self) -> Option<Instant> {
        self.next_look
    }

    fn read(&mut self, gestures: &Gestures) -> Result<Vec<Press>> {
        Ok(self.decode(gestures).map_err(|error| failure(&self.chips, &error))?)
    }
}

fn failure(chips: &str, error: &io::Error) -> Problem {
    let problem = Problem::failure(format!("cannot read the buttons on {chips}: {}", reason(error)));
    match error.raw_os_error() {
        Some(libc::ENODEV) => problem.hint("plug the GPIO adapter in again"),
        Some(libc::EINVAL | libc::ENXIO | libc::EOPNOTSUPP) => {
            problem.hint("buttons need lines with interrupts and pull-ups, and Linux 5.5 or later: try other lines")
        }
        Some(libc::EBUSY) => problem.hint("another program has just taken a line: `gpioinfo` names it"),
        _ => problem,
    }
}
