//! A backpack or plate: the 4-bit bus on the pins of an I2C port expander.
//!
//! A port value takes nine I2C clocks, far longer than any limit of the pins, so only
//! the order of values matters. They are queued and sent many to a transfer, and a
//! short wait is a few repeated values within that transfer.

mod mcp230xx;
mod pcf8574;
mod pins;

use std::time::Duration;

use anyhow::{Result, ensure};

use self::mcp230xx::Mcp230xx;
pub use self::mcp230xx::closed_switches;
use self::pcf8574::Pcf8574;
pub use self::pcf8574::TELLING_READS;
pub use self::pins::{Levels, PinMap};
use super::clock::Clock;
use super::i2c::Link;
use super::{Bus, Light, PARKED, Register, Unit, Waking, Width};
use crate::problem::Problem;

/// A wait of more values than this ends the transfer, and leaves the bus to others.
const MOST_PADDING: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expander {
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

impl Expander {
    pub fn pin_count(self) -> u8 {
        if self == Self::Mcp23017 { 16 } else { 8 }
    }

    /// Fails if what answers is plainly another chip.
    pub fn identify(self, link: Link, pins: PinMap) -> Result<(), Problem> {
        self.port(link, pins).identify()
    }

    fn port(self, link: Link, pins: PinMap) -> Box<dyn Port> {
        match self {
            Self::Pcf8574 => Box::new(Pcf8574::new(link, pins)),
            Self::Mcp23008 | Self::Mcp23017 => Box::new(Mcp230xx::new(link, pins, self == Self::Mcp23017)),
        }
    }
}

/// The pins of an expander.
trait Port {
    fn identify(&mut self) -> Result<(), Problem>;

    /// Brings the pins to `rest` from any state. If E is high, it falls first and alone.
    fn seize(&mut self, rest: Levels) -> Result<(), Problem>;

    /// Stands in for `seize`. Returns the levels as the last `finish` left them, unless the chip has been reset.
    fn resume(&mut self) -> Result<Option<Levels>, Problem>;

    /// Puts each value on the pins in turn, no faster than one to a byte's time.
    fn write(&mut self, values: &[Levels]) -> Result<(), Problem>;

    /// Returns the levels of the data pins. Those of the other pins may be missing.
    fn read(&mut self) -> Result<Levels, Problem>;

    /// Leaves the data pins to the controller for as long as they are written high, or takes them back.
    fn drive_data(&mut self, driven: bool) -> Result<(), Problem>;

    /// Leaves the chip as other drivers expect to find it.
    fn finish(&mut self) -> Result<(), Problem>;
}

pub struct Backpack<C> {
    port: Box<dyn Port>,
    pins: PinMap,
    value_time: Duration,
    queue: Vec<Levels>,
    /// The last value queued. The light's pins are right from the start, and the others after `seize` or `resume`.
    value: Levels,
    /// When the queue may be sent.
    ready: Duration,
    clock: C,
}

impl<C: Clock> Backpack<C> {
    /// Sends nothing. `light` is what the panel was last given.
    pub fn new(link: Link, expander: Expander, pins: PinMap, light: Light, clock: C) -> Self {
        Self {
            value_time: link.value_time(),
            port: expander.port(link, pins),
            pins,
            queue: Vec::new(),
            value: pins.light_levels(light),
            ready: clock.now(),
            clock,
        }
    }

    /// The port value, with E and R/W low, that offers the high nibble of `byte`.
    fn offer(&self, register: Register, byte: u8) -> Levels {
        let rs = if register == Register::Data { self.pins.rs_mask() } else { 0 };
        rs | self.pins.nibble_levels(byte) | self.value & self.pins.light_mask()
    }

    fn push(&mut self, value: Levels) {
        self.queue.push(value);
        self.value = value;
    }

    /// Data may change as E rises, but RS and R/W must be there before.
    fn raise_e(&mut self, value: Levels) {
        if (self.value ^ value) & (self.pins.rs_mask() | self.pins.rw_mask()) != 0 {
            self.push(value);
        }
        self.push(value | self.pins.e_mask());
    }

    fn is_reading(&self) -> bool {
        self.value & self.pins.rw_mask() != 0
    }

    /// R/W falls before the data pins are driven, so the two sides never fight.
    fn stop_reading(&mut self, next: Levels) -> Result<()> {
        if self.is_reading() {
            self.push(next);
            self.flush()?;
            self.port.drive_data(true)?;
        }
        Ok(())
    }

    fn pulse(&mut self, register: Register, byte: u8) -> Result<()> {
        let value = self.offer(register, byte);
        self.stop_reading(value)?;
        self.raise_e(value);
        self.push(value);
        Ok(())
    }

    fn read_nibble(&mut self, register: Register) -> Result<u8> {
        if !self.is_reading() {
            // R/W rises only after the data pins are let go.
            self.flush()?;
            self.port.drive_data(false)?;
        }
        let value = self.offer(register, 0xF0) | self.pins.rw_mask();
        self.raise_e(value);
        self.flush()?;
        let levels = self.port.read()?;
        self.push(value);
        Ok(self.pins.nibble_in(levels))
    }

    fn flush(&mut self) -> Result<()> {
        if self.queue.is_empty() {
            return Ok(());
        }
        self.clock.wait_until(self.ready);
        let sent = self.port.write(&self.queue);
        self.queue.clear();
        Ok(sent?)
    }
}

impl<C: Clock> Bus for Backpack<C> {
    fn width(&self) -> Width {
        Width::Four
    }

    fn seize(&mut self, busy: Duration, _: Waking) -> Result<()> {
        self.flush()?;
        self.value = self.offer(Register::Instruction, PARKED);
        self.port.seize(self.value)?;
        self.pause(0, busy)
    }

    fn resume(&mut self) -> Result<bool> {
        let Some(found) = self.port.resume()? else { return Ok(false) };
        if found & (self.pins.e_mask() | self.pins.rw_mask()) != 0 {
            return Ok(false);
        }
        // The light's pin can read low while it is written high: a transistor's base pulls it down.
        self.value = found & (self.pins.rs_mask() | self.pins.data_mask()) | self.value & self.pins.light_mask();
        Ok(true)
    }

    fn strobe(&mut self, unit: Unit, byte: u8, busy: Duration) -> Result<()> {
        self.pulse(Register::Instruction, byte)?;
        self.pause(unit, busy)
    }

    fn write(&mut self, unit: Unit, register: Register, byte: u8, busy: Duration) -> Result<()> {
        self.pulse(register, byte)?;
        self.pulse(register, byte << 4)?;
        self.pause(unit, busy)
    }

    fn read(&mut self, unit: Unit, register: Register, busy: Duration) -> Result<u8> {
        ensure!(self.pins.rw.is_some(), "cannot read the panel: R/W is not wired");
        let byte = self.read_nibble(register)? << 4 | self.read_nibble(register)?;
        self.pause(unit, busy).map(|()| byte)
    }

    fn pause(&mut self, _: Unit, busy: Duration) -> Result<()> {
        // The value that next raises E takes one value's time itself.
        let padding = (busy.as_nanos().div_ceil(self.value_time.as_nanos()) as usize).saturating_sub(1);
        if padding <= MOST_PADDING {
            self.queue.resize(self.queue.len() + padding, self.value);
        } else {
            self.flush()?;
            self.ready = self.ready.max(self.clock.now() + busy);
        }
        Ok(())
    }

    fn light(&mut self, light: Light) -> Result<()> {
        let value = self.value & !self.pins.light_mask() | self.pins.light_levels(light);
        if value != self.value {
            self.push(value);
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.stop_reading(self.offer(Register::Instruction, PARKED))?;
        self.flush()?;
        self.port.finish()?;
        self.clock.wait_until(self.ready);
        Ok(())
    }

    fn now(&self) -> Duration {
        self.clock.now()
    }
}
