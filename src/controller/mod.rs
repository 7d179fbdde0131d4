//! The HD44780 protocol: initialisation, instructions, reads, and the time that each needs.

pub mod examine;
mod instruction;
mod timing;

use std::time::Duration;

use anyhow::{Result, bail};
use log::trace;

pub use self::instruction::{Control, Entry, Font, Instruction, Mode, Side};
pub use self::timing::{Times, Timing};
use crate::bus::{Bus, Light, Register, Unit, Waking, Width};
use crate::problem::{Kind, Problem};

pub const DDRAM_SIZE: usize = 80;
pub const CGRAM_SIZE: usize = 64;

/// A busy flag that lasts this long is stuck: the slowest instruction on the slowest panel takes a fraction of it.
const BUSY_LIMIT: Duration = Duration::from_millis(100);

/// The N bit of Function Set, as the second nibble on a 4-bit bus.
const KEEP_TWO_LINES: u8 = 0x80;

/// What is known of the controller before it is resynchronised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The last call ran to its end.
    Idle,
    /// A call may have been killed, and its last instruction may still be running.
    MaybeBusy,
    /// Nothing is known, and the power may have come only just now.
    JustPowered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub busy: bool,
    pub address: u8,
}

/// One unit's RAM, in address order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dump {
    pub status: Status,
    pub ddram: Vec<u8>,
    pub cgram: Vec<u8>,
}

pub struct Controller {
    bus: Box<dyn Bus>,
    timing: Timing,
    /// For each unit, if its busy flag is still to be polled: the wait that follows the flag's fall.
    unpolled: Vec<Option<Duration>>,
}

impl Controller {
    pub fn new(bus: Box<dyn Bus>, units: usize, timing: Timing) -> Self {
        Self { bus, timing, unpolled: vec![None; units] }
    }

    pub fn units(&self) -> std::ops::Range<Unit> {
        0..self.unpolled.len()
    }

    /// The datasheet's initialisation by instruction, up to Function Set. It works from any
    /// state and spares RAM, but leaves the address and the display shift unknown.
    pub fn resynchronise(&mut self, mode: Mode, condition: Condition) -> Result<()> {
        let (times, width) = (self.timing.times(), self.bus.width());
        self.unpolled.fill(None);
        let (busy, waking) = match condition {
            // Taking the bus may have let E fall.
            Condition::Idle => (times.ram_access(), Waking::Heal),
            Condition::MaybeBusy => (times.first_wake(), Waking::Heal),
            Condition::JustPowered => (timing::POWER_ON.max(times.first_wake()), Waking::ColdStart),
        };
        self.bus.seize(busy, waking)?;
        // On eight lines these strobes carry N and F too, so the second row never blanks.
        let wake = Instruction::FunctionSet(Width::Eight, mode).byte();
        let function_set = Instruction::FunctionSet(width, mode).byte();
        let mut strobes = vec![(wake, times.first_wake()), (wake, times.second_wake()), (wake, times.instruction)];
        if width == Width::Four && waking == Waking::Heal {
            // A healthy controller pairs the first two strobes, and 3, 3 would drop it to one line.
            // In any other state the 8 only sets an address, and three 3s still follow it.
            strobes.insert(1, (KEEP_TWO_LINES, times.instruction));
            strobes.push((wake, times.instruction));
        }
        if width == Width::Four {
            strobes.push((function_set, times.instruction));
        }
        for (byte, busy) in strobes {
            self.units().try_for_each(|unit| self.bus.strobe(unit, byte, busy))?;
        }
        self.units().try_for_each(|unit| self.write(unit, Register::Instruction, function_set))
    }

    /// Carries on from where the last call left the controller. Returns false if the bus shows
    /// that something has happened to it since, so that it must be resynchronised.
    pub fn resume(&mut self) -> Result<bool> {
        self.bus.resume()
    }

    pub fn send(&mut self, unit: Unit, instruction: Instruction) -> Result<()> {
        let is_data = matches!(instruction, Instruction::WriteData(_));
        self.write(unit, if is_data { Register::Data } else { Register::Instruction }, instruction.byte())
    }

    /// Sends a byte exactly as given, with its don't-care bits.
    pub fn write(&mut self, unit: Unit, register: Register, byte: u8) -> Result<()> {
        trace!("unit {unit}: {register:?} {byte:#04X}");
        let times = self.timing.times();
        let needs = match (register, Instruction::decode(byte)) {
            (Register::Data, _) => times.ram_access(),
            (_, Some(Instruction::ClearDisplay | Instruction::ReturnHome)) => times.clear,
            _ => times.instruction,
        };
        let busy = self.begin(unit, register, needs)?;
        self.bus.write(unit, register, byte, busy)
    }

    /// Reads the busy flag and the address counter.
    pub fn status(&mut self, unit: Unit) -> Result<Status> {
        let byte = self.bus.read(unit, Register::Instruction, Duration::ZERO)?;
        Ok(Status { busy: byte & 0x80 != 0, address: byte & 0x7F })
    }

    /// Reads from the address that `start` sets: without that, the first byte would be stale.
    fn read(&mut self, unit: Unit, start: Instruction, count: usize) -> Result<Vec<u8>> {
        self.send(unit, start)?;
        let read_one = |_| {
            let busy = self.begin(unit, Register::Data, self.timing.times().ram_access())?;
            self.bus.read(unit, Register::Data, busy)
        };
        (0..count).map(read_one).collect()
    }

    /// Reads all RAM. It leaves the entry mode plain and the address in CGRAM.
    pub fn dump(&mut self, unit: Unit) -> Result<Dump> {
        self.await_flag(unit)?;
        let status = self.status(unit)?;
        self.send(unit, Instruction::EntryModeSet(Entry::PLAIN))?;
        let ddram = self.read(unit, Instruction::SetDdramAddress(0), DDRAM_SIZE)?;
        let cgram = self.read(unit, Instruction::SetCgramAddress(0), CGRAM_SIZE)?;
        Ok(Dump { status, ddram, cgram: cgram.into_iter().map(|row| row & 0x1F).collect() })
    }

    /// Sends only what differs from the last light, or after `resynchronise` all of it.
    pub fn light(&mut self, light: Light) -> Result<()> {
        self.bus.light(light)
    }

    /// Waits out the last instruction, so that the next call can begin at once.
    pub fn finish(&mut self) -> Result<()> {
        self.units().try_for_each(|unit| self.await_flag(unit))?;
        self.bus.finish()
    }

    /// Readies a unit for a transfer that `needs` so long, and returns the wait left to the bus.
    fn begin(&mut self, unit: Unit, register: Register, needs: Duration) -> Result<Duration> {
        if self.timing != Timing::BusyFlag {
            return Ok(needs);
        }
        self.await_flag(unit)?;
        let moves_address = register == Register::Data;
        self.unpolled[unit] = Some(if moves_address { self.timing.times().address_update() } else { Duration::ZERO });
        Ok(Duration::ZERO)
    }

    fn await_flag(&mut self, unit: Unit) -> Result<()> {
        let Some(afterwards) = self.unpolled[unit].take() else { return Ok(()) };
        self.poll(unit)?;
        self.bus.pause(unit, afterwards)
    }

    /// Polls until the busy flag falls. Returns the last time at which it was still to be seen.
    fn poll(&mut self, unit: Unit) -> Result<Duration> {
        let began = self.bus.now();
        let mut seen = began;
        loop {
            // The time is taken before the read, so being preempted never looks like a stuck flag.
            let asked = self.bus.now();
            if !self.status(unit)?.busy {
                return Ok(seen);
            }
            if asked - began > BUSY_LIMIT {
                self.bus.finish()?;
                bail!(
                    Problem::new(Kind::Unresponsive, "the panel's busy flag never clears")
                        .hint("check power, R/W and DB7 with `lcdctl doctor`, or set timing = \"standard\"")
                );
            }
            seen = asked;
        }
    }
}
