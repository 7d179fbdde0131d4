//! Tests that need read-back: the data wires, RAM, and the oscillator's speed.
//! They overwrite RAM, so the caller repaints afterwards.

use std::time::Duration;

use anyhow::Result;

use super::{CGRAM_SIZE, Controller, DDRAM_SIZE, Entry, Instruction, Times};
use crate::bus::{Register, Unit, Width};

/// A fault of the data wires, which are numbered as DB0 to DB7.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WireFault {
    /// No wire ever changed.
    Silent,
    /// This wire never changed.
    Open(u8),
    /// These wires always agreed.
    Shorted(Vec<u8>),
}

/// Return Home took at least `least` and at most `most`.
#[derive(Clone, Copy, Debug)]
pub struct HomeTime {
    pub least: Duration,
    pub most: Duration,
}

/// Each wire high alone and low alone. Then all high, often enough to fill a byte even if
/// a fault has put the controller of an 8-bit bus in 4-bit mode.
fn walking_bits() -> impl Iterator<Item = u8> {
    (0..8).flat_map(|wire| [1 << wire, !(1 << wire)]).chain([0xFF; 4])
}

impl Controller {
    /// A bad wire garbles instructions too, so this cannot know where its bytes land, or
    /// even the bus width. It only gets the controller to say many different things,
    /// and looks at what each wire does.
    pub fn test_wires(&mut self, unit: Unit) -> Result<Vec<WireFault>> {
        // Any garbled instruction may be a Clear, and the busy flag may be on the bad wire.
        let (long, short) = (Times::SLOW.clear, Times::SLOW.ram_access());
        let mut answers = Vec::new();
        // One of these still sets an address, whichever wire DB7 is tied to.
        for set_address in [0x80, 0x90, 0xA0, 0xCF] {
            for reading in [false, true] {
                // Twice, to make a whole instruction even if the controller has fallen into 4-bit mode.
                (0..2).try_for_each(|_| self.bus.write(unit, Register::Instruction, set_address, long))?;
                for byte in walking_bits() {
                    if reading {
                        answers.push(self.bus.read(unit, Register::Data, short)?);
                    } else {
                        self.bus.write(unit, Register::Data, byte, short)?;
                    }
                }
            }
            // The address counter moves with each access, however bad the wires.
            for byte in walking_bits() {
                self.bus.write(unit, Register::Data, byte, short)?;
                answers.push(self.bus.read(unit, Register::Instruction, short)?);
            }
            // This lone strobe makes every other round begin with the other nibble.
            answers.push(self.bus.read(unit, Register::Instruction, short)?);
        }
        Ok(wire_faults(self.bus.width(), &answers))
    }

    /// Whether all of DDRAM and CGRAM keeps every bit both ways.
    pub fn test_ram(&mut self, unit: Unit) -> Result<bool> {
        self.send(unit, Instruction::EntryModeSet(Entry::PLAIN))?;
        let memories =
            [(Instruction::SetDdramAddress(0), DDRAM_SIZE, 0xFF), (Instruction::SetCgramAddress(0), CGRAM_SIZE, 0x1F)];
        for (start, size, mask) in memories {
            for invert in [0x00, 0xFF] {
                let pattern: Vec<u8> = (0..size as u8).map(|n| (n.wrapping_mul(37) ^ invert) & mask).collect();
                self.send(unit, start)?;
                pattern.iter().try_for_each(|&byte| self.send(unit, Instruction::WriteData(byte)))?;
                if !self.read(unit, start, size)?.iter().map(|byte| byte & mask).eq(pattern) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Times Return Home by the busy flag. Being preempted only widens one run's bounds.
    pub fn time_home(&mut self, unit: Unit) -> Result<HomeTime> {
        let mut time = HomeTime { least: Duration::ZERO, most: Duration::MAX };
        for _ in 0..8 {
            self.finish()?;
            let before = self.bus.now();
            self.bus.write(unit, Register::Instruction, Instruction::ReturnHome.byte(), Duration::ZERO)?;
            self.bus.finish()?;
            let sent = self.bus.now();
            time.least = time.least.max(self.poll(unit)? - sent);
            time.most = time.most.min(self.bus.now() - before);
        }
        Ok(time)
    }
}

fn wire_faults(width: Width, answers: &[u8]) -> Vec<WireFault> {
    let (wires, samples): (_, Vec<u8>) = match width {
        Width::Eight => (0..8, answers.to_vec()),
        Width::Four => (4..8, answers.iter().flat_map(|byte| [*byte, byte << 4]).collect()),
    };
    let trace = |wire: u8| samples.iter().map(move |sample| sample >> wire & 1);
    let (still, mut moving): (Vec<u8>, Vec<u8>) = wires.partition(|&wire| trace(wire).min() == trace(wire).max());
    if moving.is_empty() {
        return vec![WireFault::Silent];
    }
    let mut faults: Vec<WireFault> = still.into_iter().map(WireFault::Open).collect();
    while let Some(&first) = moving.first() {
        let alike: Vec<u8>;
        (alike, moving) = moving.iter().partition(|&&wire| trace(wire).eq(trace(first)));
        if alike.len() > 1 {
            faults.push(WireFault::Shorted(alike));
        }
    }
    faults
}
