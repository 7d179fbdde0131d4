//! The controller's own 4- or 8-bit bus, on GPIO lines.

use std::convert::Infallible;
use std::time::Duration;
use std::{io, slice};

use anyhow::Result;

use super::clock::Clock;
use super::gpio::{Direction, Offset};
use super::line_group::{ChipLine, LineGroup};
use super::{Active, Bus, Handover, Light, PARKED, Register, Unit, Waking, Width};
use crate::problem::{Problem, reason};

// The limits at 2.7 to 4.5 V, which are the stricter ones. Three more hold because
// E stays high for E_PULSE: data set-up (195 ns), read delay (360 ns), and E high.
const E_CYCLE: Duration = Duration::from_nanos(1000);
const E_PULSE: Duration = Duration::from_nanos(450);
const SELECT_SETUP: Duration = Duration::from_nanos(60);
/// RS and R/W must be held this long after E falls, which covers the data lines' 10 ns.
const HOLD: Duration = Duration::from_nanos(20);

const RS: u8 = 1 << 0;
const RW: u8 = 1 << 1;

/// Which line carries each signal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring<Line = Offset> {
    pub rs: Line,
    pub rw: Option<Line>,
    /// There is one E for each unit.
    pub enables: Vec<Line>,
    /// DB4..DB7, or DB0..DB7.
    pub data: Vec<Line>,
    pub backlight: Option<Line>,
    pub backlight_active: Active,
}

impl<Line> Wiring<Line> {
    pub fn width(&self) -> Width {
        if self.data.len() == 8 { Width::Eight } else { Width::Four }
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> + Clone {
        [&self.rs].into_iter().chain(&self.rw).chain(&self.enables).chain(&self.data).chain(&self.backlight)
    }

    pub fn map<T>(&self, mut f: impl FnMut(&Line) -> T) -> Wiring<T> {
        let Ok(wiring) = self.try_map(|line| Ok::<T, Infallible>(f(line)));
        wiring
    }

    pub fn try_map<'a, T, E>(&'a self, mut f: impl FnMut(&'a Line) -> Result<T, E>) -> Result<Wiring<T>, E> {
        Ok(Wiring {
            rs: f(&self.rs)?,
            rw: self.rw.as_ref().map(&mut f).transpose()?,
            enables: self.enables.iter().map(&mut f).collect::<Result<_, _>>()?,
            data: self.data.iter().map(&mut f).collect::<Result<_, _>>()?,
            backlight: self.backlight.as_ref().map(&mut f).transpose()?,
            backlight_active: self.backlight_active,
        })
    }
}

struct Enable {
    line: LineGroup,
    /// When E may next rise.
    ready: Duration,
    /// E was high when it was taken, so the controller has had a strobe.
    floated: bool,
}

pub struct Parallel<C> {
    // Lines are released in this order. A released E may float high, and the data
    // lines must be let go by then, in case R/W does too.
    /// This is `None` only for the moment in which the data lines are turned round.
    data: Option<LineGroup>,
    /// RS, and R/W if it is wired.
    select: LineGroup,
    enables: Vec<Enable>,
    backlight: Option<LineGroup>,
    /// When RS, R/W and data may next change.
    held_until: Duration,
    wiring: Wiring<ChipLine>,
    clock: C,
    name: String,
}

impl<C: Clock> Parallel<C> {
    /// Takes the lines. `name` stands for their chips in errors.
    pub fn new(name: &str, wiring: Wiring<ChipLine>, handover: Handover, clock: C) -> Result<Self> {
        Self::take_lines(name, wiring, handover, clock).map_err(|error| failure(name, &error))
    }

    fn take_lines(name: &str, wiring: Wiring<ChipLine>, handover: Handover, clock: C) -> io::Result<Self> {
        let take = |lines: &[ChipLine], levels: u8| {
            let group = LineGroup::request(lines, Direction::Output { levels })?;
            clock.wait_until(clock.now() + E_CYCLE);
            io::Result::Ok(group)
        };
        // An E that a killed process left high falls first, on the levels meant for it. One that has
        // floated high falls last, when the other lines have made that harmless. The kernel calls
        // both an output, so only the level and the way the last call ended can tell them apart.
        let mut early = Vec::new();
        for e in &wiring.enables {
            let falls_first = e.chip.info().pulls_down(e.offset) || handover.was_cut_short;
            early.push(if falls_first { Some(take(slice::from_ref(e), 0)?) } else { None });
        }
        let select: Vec<ChipLine> = [&wiring.rs].into_iter().chain(&wiring.rw).cloned().collect();
        let select = take(&select, 0)?;
        let data = take(&wiring.data, on_data_lines(wiring.width(), PARKED))?;
        let mut enables = Vec::new();
        for (taken, e) in early.into_iter().zip(&wiring.enables) {
            let floated = taken.is_none() && e.chip.request(&[e.offset], Direction::AsIs)?.get()? == 1;
            let line = taken.map_or_else(|| take(slice::from_ref(e), 0), Ok)?;
            enables.push(Enable { line, ready: clock.now(), floated });
        }
        let level = wiring.backlight_active.level(handover.light.is_lit()).into();
        let backlight = wiring.backlight.as_ref().map(|line| take(slice::from_ref(line), level)).transpose()?;
        let (held_until, name) = (clock.now(), name.to_owned());
        Ok(Self { data: Some(data), select, enables, backlight, held_until, wiring, clock, name })
    }

    fn select(&mut self, register: Register, rw: u8) -> io::Result<()> {
        let levels = rw | if register == Register::Data { RS } else { 0 };
        if !self.select.holds(levels) {
            self.clock.wait_until(self.held_until);
            self.select.set(levels)?;
            self.clock.wait_until(self.clock.now() + SELECT_SETUP);
        }
        Ok(())
    }

    /// The data lines, turned round if need be.
    fn data(&mut self, direction: Direction) -> io::Result<&mut LineGroup> {
        self.clock.wait_until(self.held_until);
        // gpio-cdev cannot turn held lines round, so the wrong ones are dropped and requested again.
        let group = match self.data.take().filter(|group| group.is_input() == (direction == Direction::Input)) {
            Some(group) => group,
            None => LineGroup::request(&self.wiring.data, direction)?,
        };
        Ok(self.data.insert(group))
    }

    /// R/W falls before the data lines are driven, so the two sides never fight.
    fn present(&mut self, register: Register, byte: u8) -> io::Result<()> {
        let levels = on_data_lines(self.wiring.width(), byte);
        self.select(register, 0)?;
        self.data(Direction::Output { levels })?.set(levels)
    }

    /// One pulse of E. Returns what the data lines held at its end, if they are inputs.
    fn pulse(&mut self, unit: Unit, busy: Duration) -> io::Result<u8> {
        let (enable, clock) = (&mut self.enables[unit], &self.clock);
        clock.wait_until(enable.ready);
        enable.line.set(1)?;
        let rose = clock.now();
        clock.wait_until(rose + E_PULSE);
        let inputs = self.data.as_mut().filter(|data| data.is_input());
        let sample = inputs.map_or(Ok(0), LineGroup::get);
        enable.line.set(0)?;
        let fell = clock.now();
        enable.ready = (rose + E_CYCLE).max(fell + busy.max(E_PULSE));
        self.held_until = fell + HOLD;
        sample
    }

    fn send(&mut self, unit: Unit, register: Register, byte: u8, busy: Duration) -> Result<()> {
        // The levels are set while the controller is still busy, so only E is left to move.
        let sent = self.present(register, byte).and_then(|()| self.pulse(unit, busy));
        sent.map(drop).map_err(|error| failure(&self.name, &error))
    }

    fn receive(&mut self, unit: Unit, register: Register, busy: Duration) -> io::Result<u8> {
        // R/W rises only after the data lines are let go.
        self.data(Direction::Input)?;
        self.select(register, RW)?;
        match self.wiring.width() {
            Width::Eight => self.pulse(unit, busy),
            Width::Four => Ok(self.pulse(unit, Duration::ZERO)? << 4 | self.pulse(unit, busy)?),
        }
    }
}

impl<C: Clock> Bus for Parallel<C> {
    fn width(&self) -> Width {
        self.wiring.width()
    }

    // The lines have been ours, and in order, since `new`.
    fn seize(&mut self, busy: Duration, waking: Waking) -> Result<()> {
        for unit in 0..self.enables.len() {
            self.pause(unit, busy)?;
            // The fall of a floating E was half a byte. With the other half, a healthy controller is in step again.
            let has_floated = std::mem::take(&mut self.enables[unit].floated);
            if has_floated && waking == Waking::Heal && self.width() == Width::Four {
                self.strobe(unit, PARKED, busy)?;
            }
        }
        Ok(())
    }

    fn resume(&mut self) -> Result<bool> {
        Ok(!self.enables.iter().any(|enable| enable.floated))
    }

    fn strobe(&mut self, unit: Unit, byte: u8, busy: Duration) -> Result<()> {
        self.send(unit, Register::Instruction, byte, busy)
    }

    fn write(&mut self, unit: Unit, register: Register, byte: u8, busy: Duration) -> Result<()> {
        if self.width() == Width::Eight {
            return self.send(unit, register, byte, busy);
        }
        self.send(unit, register, byte, Duration::ZERO)?;
        self.send(unit, register, byte << 4, busy)
    }

    fn read(&mut self, unit: Unit, register: Register, busy: Duration) -> Result<u8> {
        anyhow::ensure!(self.wiring.rw.is_some(), "cannot read the panel: R/W is not wired");
        self.receive(unit, register, busy).map_err(|error| failure(&self.name, &error))
    }

    fn pause(&mut self, unit: Unit, busy: Duration) -> Result<()> {
        let ready = &mut self.enables[unit].ready;
        *ready = (*ready).max(self.clock.now() + busy);
        Ok(())
    }

    fn light(&mut self, light: Light) -> Result<()> {
        let level = self.wiring.backlight_active.level(light.is_lit()).into();
        let set = self.backlight.as_mut().map_or(Ok(()), |line| line.set(level));
        set.map_err(|error| failure(&self.name, &error))
    }

    fn finish(&mut self) -> Result<()> {
        self.present(Register::Instruction, PARKED).map_err(|error| failure(&self.name, &error))?;
        self.enables.iter().for_each(|enable| self.clock.wait_until(enable.ready));
        Ok(())
    }

    fn now(&self) -> Duration {
        self.clock.now()
    }
}

fn on_data_lines(width: Width, byte: u8) -> u8 {
    if width == Width::Four { byte >> 4 } else { byte }
}

fn failure(name: &str, error: &io::Error) -> anyhow::Error {
    let problem = Problem::failure(format!("cannot drive the lines of {name}: {}", reason(error)));
    problem.hint("the next call repaints the screen; if this repeats, run `lcdctl doctor`").into()
}
