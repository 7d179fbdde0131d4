//! Buttons and encoders on GPIO lines.

use std::io;
use std::os::fd::BorrowedFd;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use nix::libc;

use super::Source;
use super::decoder::Decoder;
use super::gesture::{Gestures, Press};
use crate::bus::Active;
use crate::bus::gpio::{self, Inputs, Pull};
use crate::config::ButtonLines;
use crate::config::pin::Pin;
use crate::device::Node;
use crate::problem::{Problem, reason};

pub struct Switches {
    lines: ButtonLines,
    chip: PathBuf,
    inputs: Box<dyn Inputs>,
    decoder: Decoder,
    next_look: Option<Instant>,
    is_unplugged: bool,
}

impl Switches {
    pub fn open(lines: &ButtonLines) -> Result<Self> {
        let node = Node::chip(&lines.chip)?;
        let chip = node.open_chip()?;
        let offsets = chip.resolve_buttons(lines)?;
        chip.await_release(lines.pins().zip(offsets.iter().copied()))?;

        let failed = |error| failure(&node.path, &error);
        let pull = if lines.active == Active::Low { Pull::Up } else { Pull::Down };
        let inputs = gpio::listen(&node.path, &offsets, pull).map_err(failed)?;
        let mut closed = Vec::new();
        for line in 0..offsets.len() {
            closed.push(inputs.is_high(line).map_err(failed)? == lines.active.level(true));
        }
        let decoder = Decoder::new(lines, &closed, gpio::edge_clock().map_err(failed)?);
        Ok(Self {
            lines: lines.clone(),
            chip: node.path.clone(),
            inputs,
            decoder,
            next_look: None,
            is_unplugged: false,
        })
    }

    /// The buttons that are closed now. An encoder may rest with its switches either way, so it is left out.
    pub fn held_down(&self) -> Result<Vec<&Pin>, Problem> {
        let mut pins = Vec::new();
        for (line, (_, pin)) in self.lines.buttons.iter().enumerate() {
            if self.inputs.is_high(line).map_err(|error| failure(&self.chip, &error))? == self.lines.active.level(true)
            {
                pins.push(pin);
            }
        }
        Ok(pins)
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
        if self.is_unplugged {
            // A chip that comes back is a new one to the kernel.
            *self = Self::open(&self.lines)?;
        }
        self.decode(gestures).map_err(|error| {
            self.is_unplugged = error.raw_os_error() == Some(libc::ENODEV);
            failure(&self.chip, &error).into()
        })
    }
}

fn failure(chip: &Path, error: &io::Error) -> Problem {
    let message = format!("cannot read the buttons on {}: {}", chip.display(), reason(error));
    match error.raw_os_error() {
        Some(libc::ENODEV) => Problem::failure(message).hint("plug the GPIO adapter in again"),
        Some(libc::EINVAL | libc::ENXIO | libc::EOPNOTSUPP) => Problem::failure(message)
            .hint("buttons need lines with interrupts and pull-ups, and Linux 5.5 or later: try other lines"),
        Some(libc::EBUSY) => {
            Problem::failure(message).hint("another program has just taken a line: `gpioinfo` names it")
        }
        _ => Problem::failure(message),
    }
}
