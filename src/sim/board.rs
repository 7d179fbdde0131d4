//! A panel wired to a host's lines, or to the chips of an I2C board. Plain data, so that
//! the tests can keep one in memory that several processes share.

use std::time::Duration;

use super::i2c::Chips;
use super::lcd::{Fault, Lcd, Pins};
use crate::bus::Active;
use crate::bus::gpio::Offset;
use crate::bus::parallel::Wiring;
use crate::controller::Times;

pub const LINES: usize = 64;

/// A Raspberry Pi pulls lines 0 to 8 up, and the others down.
const PULLED_UP_ON_A_PI: u64 = 0x1FF;

/// What the host does with a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    Low,
    High,
    Released,
}

impl From<bool> for Drive {
    fn from(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Board {
    pub lcds: [Lcd; 2],
    /// The first limit that was broken.
    pub fault: Option<Fault>,
    /// Bit n is set if the wire to DBn is broken.
    pub open_wires: u8,
    /// Bit n is set for each DBn that is tied to the others.
    pub shorted_wires: u8,
    pub i2c: Option<Chips>,
    drives: [Drive; LINES],
    /// A bit for each line that is high while it is released.
    pulled_up: u64,
    rs: usize,
    rw: Option<usize>,
    enables: [Option<usize>; 2],
    data: [Option<usize>; 8],
    backlight: Option<(usize, Active)>,
    /// E went high by itself. It must fall once, whatever the host does.
    adrift: [bool; 2],
}

impl Board {
    /// Offsets must be less than [`LINES`]. `speed` is how long the controllers take.
    pub fn new(wiring: &Wiring, speed: Times) -> Self {
        Self::with_pulls(wiring, PULLED_UP_ON_A_PI, speed)
    }

    pub(super) fn with_pulls(wiring: &Wiring, pulled_up: u64, speed: Times) -> Self {
        let line = |offset: &Offset| *offset as usize;
        let unwired = 8 - wiring.data.len();
        let mut board = Self {
            lcds: [Lcd::new(speed.instruction, speed.clear); 2],
            fault: None,
            open_wires: 0,
            shorted_wires: 0,
            i2c: None,
            drives: [Drive::Released; LINES],
            pulled_up,
            rs: line(&wiring.rs),
            rw: wiring.rw.as_ref().map(line),
            enables: [0, 1].map(|unit| wiring.enables.get(unit).map(line)),
            data: std::array::from_fn(|bit| bit.checked_sub(unwired).map(|nth| line(&wiring.data[nth]))),
            backlight: wiring.backlight.map(|offset| (line(&offset), wiring.backlight_active)),
            adrift: [false; 2],
        };
        board.settle(Duration::ZERO, false);
        board
    }

    pub fn drive_of(&self, line: Offset) -> Drive {
        self.drives[line as usize]
    }

    /// Moves lines as a program does, which is then to blame for any limit that this breaks.
    pub fn drive(&mut self, changes: impl IntoIterator<Item = (Offset, Drive)>, now: Duration) {
        changes.into_iter().for_each(|(line, drive)| self.drives[line as usize] = drive);
        self.settle(now, true);
    }

    /// Lines fall back to their pulls. No program is to blame for the edges that this makes.
    pub fn let_float(&mut self, lines: impl IntoIterator<Item = Offset>, now: Duration) {
        lines.into_iter().for_each(|line| self.drives[line as usize] = Drive::Released);
        self.settle(now, false);
    }

    pub fn sample(&mut self, line: Offset, now: Duration) -> bool {
        let line = line as usize;
        let bit = self.data.iter().position(|&wire| wire == Some(line)).filter(|bit| self.open_wires >> bit & 1 == 0);
        let output = self.lcds.iter().find_map(|lcd| lcd.output(now)).filter(|_| self.drives[line] == Drive::Released);
        let (Some(bit), Some((byte, settled))) = (bit, output) else { return self.level(line) };
        self.fault = self.fault.or((!settled).then_some(Fault::ReadTooEarly));
        self.through_shorts(byte) >> bit & 1 == 1
    }

    /// Power goes and returns. With a `seed` other than 0, the controllers' internal reset fails.
    pub fn lose_power(&mut self, seed: u32, now: Duration) {
        self.reset_chips(now);
        self.lcds.iter_mut().for_each(|lcd| lcd.power_on(now, seed));
    }

    /// The red, green and blue of the backlight.
    pub fn light(&self) -> [u8; 3] {
        let is_on = self.backlight.is_none_or(|(line, active)| self.level(line) == (active == Active::High));
        if is_on { self.colour().unwrap_or([255; 3]) } else { [0; 3] }
    }

    pub fn is_lit(&self) -> bool {
        self.light() != [0; 3]
    }

    fn level(&self, line: usize) -> bool {
        match self.drives[line] {
            Drive::Released => self.pulled_up >> line & 1 == 1,
            drive => drive == Drive::High,
        }
    }

    /// Wires that touch are all low if any of them is.
    fn through_shorts(&self, byte: u8) -> u8 {
        if byte & self.shorted_wires == self.shorted_wires { byte } else { byte & !self.shorted_wires }
    }

    fn settle(&mut self, now: Duration, on_purpose: bool) {
        // The controller pulls its data pins up. An R/W that is not wired is grounded.
        let db: u8 = (0..8).map(|bit| u8::from(self.data[bit].is_none_or(|line| self.level(line))) << bit).sum();
        let (rs, rw) = (self.level(self.rs), self.rw.is_some_and(|line| self.level(line)));
        let db = self.through_shorts(db | self.open_wires);
        let host_drives_data = self.data.iter().flatten().any(|&line| self.drives[line] != Drive::Released);
        for unit in 0..2 {
            let e = self.enables[unit].is_some_and(|line| self.level(line));
            let broken = self.lcds[unit].set_pins(Pins { rs, rw, e, db }, now).filter(|_| !self.adrift[unit]);
            let contention = (e && rw && host_drives_data).then_some(Fault::Contention);
            self.fault = self.fault.or(contention.or(broken).filter(|_| on_purpose));
            self.adrift[unit] = e && (self.adrift[unit] || !on_purpose);
        }
    }
}
