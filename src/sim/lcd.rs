//! An HD44780 seen from its pins, written from the datasheets. It shares nothing with
//! the driver, ignores what is sent while it is busy, and reports every broken limit.

use std::time::Duration;

const fn ns(nanoseconds: u64) -> Duration {
    Duration::from_nanos(nanoseconds)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    EnableCycle,
    EnablePulse,
    SelectSetup,
    SelectHold,
    DataSetup,
    DataHold,
    ReadTooEarly,
    ReadWithoutAddress,
    WhileBusy,
    /// Both sides drove a data line.
    Contention,
    ReadOfWriteOnlyChip,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pins {
    pub rs: bool,
    pub rw: bool,
    pub e: bool,
    pub db: u8,
}

/// RAM and registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    /// The cells are in address order. In two-line mode the second line is the second half.
    pub ddram: [u8; 80],
    pub cgram: [u8; 64],
    pub address: u8,
    pub in_cgram: bool,
    pub increment: bool,
    pub entry_shift: bool,
    pub on: bool,
    pub cursor: bool,
    pub blink: bool,
    pub eight_bit: bool,
    pub two_lines: bool,
    pub tall: bool,
    /// The display is shifted to the left by so many cells, which are fewer than 80.
    pub shift: u8,
}

impl Memory {
    /// The internal reset leaves this. CGRAM is undefined, so it holds a pattern that is plainly junk.
    const RESET: Self = Self {
        ddram: [0x20; 80],
        cgram: [0x15; 64],
        address: 0,
        in_cgram: false,
        increment: true,
        entry_shift: false,
        on: false,
        cursor: false,
        blink: false,
        eight_bit: true,
        two_lines: false,
        tall: false,
        shift: 0,
    };

    /// The DDRAM cell under the address counter.
    pub fn cell(&self) -> usize {
        let address = usize::from(self.address);
        if self.two_lines { address / 0x40 * 40 + address % 0x40 % 40 } else { address % 80 }
    }

    fn addressed(&mut self) -> &mut u8 {
        let cell = self.cell();
        if self.in_cgram { &mut self.cgram[usize::from(self.address) % 64] } else { &mut self.ddram[cell] }
    }

    fn step(&mut self, up: bool) {
        let next = |at: usize, size: usize| ((at + if up { 1 } else { size - 1 }) % size) as u8;
        self.address = match next(self.cell(), 80) {
            _ if self.in_cgram => next(self.address.into(), 64),
            cell @ 40.. if self.two_lines => cell - 40 + 0x40,
            cell => cell,
        };
    }

    fn slide(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { 79 }) % 80;
    }
}

/// What has happened since the controller was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub strobes: u64,
    pub reads: u64,
    pub ram_writes: u64,
    /// DDRAM writes that changed a cell.
    pub cell_changes: u64,
    pub clears: u64,
    /// The times that a display that was on was turned off.
    pub blankings: u64,
    /// The times that a display that was on went from two lines to one.
    pub lost_lines: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Lcd {
    pub memory: Memory,
    pub counts: Counts,
    /// What DB7..DB0 held at each of the first strobes that wrote to it since the power came.
    pub first_strobes: [Option<u8>; 16],
    instruction_time: Duration,
    clear_time: Duration,
    pins: Pins,
    /// On a 4-bit bus, the first half of the byte that is under way.
    pub first_nibble: Option<u8>,
    /// Part of the byte that is under way came too early.
    spoiled: bool,
    /// What a data read would give. Only setting an address, or a read, loads it.
    prefetched: Option<u8>,
    output: u8,
    /// After a failed internal reset, the long waits that initialisation still owes.
    wakes_owed: usize,
    busy_until: Duration,
    ready_at: Duration,
    rose: Duration,
    fell: Duration,
    select_changed: Duration,
    data_changed: Duration,
}

impl Lcd {
    pub fn new(instruction_time: Duration, clear_time: Duration) -> Self {
        let zero = Duration::ZERO;
        Self {
            memory: Memory::RESET,
            counts: Counts::default(),
            first_strobes: [None; 16],
            instruction_time,
            clear_time,
            pins: Pins::default(),
            first_nibble: None,
            spoiled: false,
            prefetched: None,
            output: 0,
            wakes_owed: 0,
            busy_until: zero,
            ready_at: zero,
            rose: zero,
            fell: zero,
            select_changed: zero,
            data_changed: zero,
        }
    }

    /// Power returns, and the controller is deaf until `ready_at`. With a `seed` other
    /// than 0 the internal reset failed, and the seed decides what state it is in.
    pub fn power_on(&mut self, ready_at: Duration, seed: u32) {
        let fresh = Self::new(self.instruction_time, self.clear_time);
        *self = Self { pins: self.pins, counts: self.counts, busy_until: ready_at, ready_at, ..fresh };
        if seed == 0 {
            return;
        }
        let mut state = u64::from(seed);
        let mut noise = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 40) as u8
        };
        let m = &mut self.memory;
        m.ddram.iter_mut().chain(&mut m.cgram).for_each(|byte| *byte = noise());
        let display = [&mut m.on, &mut m.cursor, &mut m.blink, &mut m.two_lines, &mut m.tall];
        let writing = [&mut m.in_cgram, &mut m.increment, &mut m.entry_shift, &mut m.eight_bit];
        display.into_iter().chain(writing).for_each(|flag| *flag = noise() > 127);
        (m.address, m.shift) = (noise() % 40, noise() % 80);
        self.first_nibble = (!m.eight_bit && noise() > 127).then(|| noise() & 0xF0);
        self.wakes_owed = 2;
    }

    pub fn pins(&self) -> Pins {
        self.pins
    }

    /// What the controller puts on DB7..DB0, if it is being read, and whether that has settled.
    pub fn output(&self, now: Duration) -> Option<(u8, bool)> {
        (self.pins.e && self.pins.rw).then_some((self.output, now >= self.rose + ns(360)))
    }

    /// Moves the pins. The limits are those for 2.7 to 4.5 V.
    pub fn set_pins(&mut self, to: Pins, now: Duration) -> Option<Fault> {
        let from = std::mem::replace(&mut self.pins, to);
        let mut fault = None;
        let mut require = |kept: bool, broken| fault = fault.or((!kept).then_some(broken));
        if (to.rs, to.rw) != (from.rs, from.rw) {
            require(!from.e && now >= self.fell + ns(20), Fault::SelectHold);
            self.select_changed = now;
        }
        if to.e && !from.e {
            require(now >= self.select_changed + ns(60), Fault::SelectSetup);
            require(now >= self.rose + ns(1000), Fault::EnableCycle);
            require(now >= self.fell + ns(450), Fault::EnablePulse);
            let is_early = now < self.ready_at && (to.rs || !to.rw);
            require(!is_early, Fault::WhileBusy);
            require(!(to.rw && to.rs) || self.prefetched.is_some(), Fault::ReadWithoutAddress);
            self.rose = now;
            self.begin_strobe(now);
        }
        if from.e && !to.e {
            require(now >= self.rose + ns(450), Fault::EnablePulse);
            require(from.rw || now >= self.data_changed + ns(195), Fault::DataSetup);
            self.fell = now;
            self.end_strobe(from, now);
        }
        if to.db != from.db {
            require(from.rw || now >= self.fell + ns(10), Fault::DataHold);
            self.data_changed = now;
        }
        fault
    }

    /// Takes a whole byte from an I2C interface on the controller's own chip.
    pub fn take_byte(&mut self, is_data: bool, byte: u8, now: Duration) -> Option<Fault> {
        self.counts.strobes += 1;
        if now < self.ready_at {
            return Some(Fault::WhileBusy);
        }
        if is_data {
            self.access_ram(Some(byte), now);
        } else {
            self.execute(byte, now);
        }
        None
    }

    fn begin_strobe(&mut self, now: Duration) {
        if !self.pins.rw {
            return;
        }
        self.counts.reads += 1;
        self.output = match (self.first_nibble, self.pins.rs) {
            (Some(_), _) => self.output << 4,
            (None, true) => self.prefetched.unwrap_or(0xFF),
            (None, false) => u8::from(now < self.busy_until) << 7 | self.memory.address,
        };
    }

    fn end_strobe(&mut self, pins: Pins, now: Duration) {
        self.counts.strobes += 1;
        if let Some(free) = self.first_strobes.iter_mut().find(|strobe| strobe.is_none() && !pins.rw) {
            *free = Some(pins.db);
        }
        // To raise E too early breaks a limit, but only what is latched too early is lost.
        let is_lost = now < self.ready_at && !pins.rw;
        self.spoiled = is_lost || (self.spoiled && self.first_nibble.is_some());
        let byte = match self.first_nibble.take() {
            _ if self.memory.eight_bit => Some(pins.db),
            Some(first) => Some(first | pins.db >> 4),
            None => {
                self.first_nibble = Some(pins.db & 0xF0);
                None
            }
        };
        let is_wake = !is_lost && !pins.rs && !pins.rw && pins.db >> 4 == 0b0011;
        match (byte.filter(|_| !self.spoiled), pins.rw, pins.rs) {
            (None, ..) | (_, true, false) => {}
            (Some(byte), false, false) => self.execute(byte, now),
            (Some(byte), reading, true) => self.access_ram((!reading).then_some(byte), now),
        }
        if is_wake && self.wakes_owed > 0 {
            self.wakes_owed -= 1;
            self.occupy(now + Duration::from_micros([100, 4100][self.wakes_owed]), Duration::ZERO);
        }
    }

    fn occupy(&mut self, until: Duration, address_update: Duration) {
        self.busy_until = self.busy_until.max(until);
        self.ready_at = self.busy_until + address_update;
    }

    fn access_ram(&mut self, written: Option<u8>, now: Duration) {
        let m = &mut self.memory;
        if let Some(byte) = written {
            self.counts.ram_writes += 1;
            self.counts.cell_changes += u64::from(std::mem::replace(m.addressed(), byte) != byte && !m.in_cgram);
            if m.entry_shift && !m.in_cgram {
                m.slide(m.increment);
            }
        }
        m.step(m.increment);
        self.prefetched = written.is_none().then(|| *m.addressed());
        // An instruction is ten clocks, and tADD one and a half.
        self.occupy(now + self.instruction_time, self.instruction_time * 3 / 20);
    }

    fn execute(&mut self, byte: u8, now: Duration) {
        let m = &mut self.memory;
        let [b0, b1, b2, b3, b4] = [0x01, 0x02, 0x04, 0x08, 0x10].map(|mask| byte & mask != 0);
        match byte {
            0x00 => {}
            0x01..=0x03 => {
                if byte == 0x01 {
                    (m.ddram, m.increment) = ([0x20; 80], true);
                    self.counts.clears += 1;
                }
                (m.address, m.in_cgram, m.shift, self.prefetched) = (0, false, 0, None);
                return self.occupy(now + self.clear_time, Duration::ZERO);
            }
            0x04..=0x07 => (m.increment, m.entry_shift) = (b1, b0),
            0x08..=0x0F => {
                self.counts.blankings += u64::from(m.on && !b2);
                (m.on, m.cursor, m.blink) = (b2, b1, b0);
            }
            0x10..=0x17 => m.step(b2),
            0x18..=0x1F => m.slide(!b2),
            0x20..=0x3F => {
                self.counts.lost_lines += u64::from(m.on && m.two_lines && !b3);
                (m.eight_bit, m.two_lines, m.tall) = (b4, b3, b2 && !b3);
            }
            0x40..=0x7F => (m.address, m.in_cgram) = (byte - 0x40, true),
            0x80.. => (m.address, m.in_cgram) = (byte - 0x80, false),
        }
        if matches!(byte, 0x10..=0x17 | 0x40..) {
            self.prefetched = Some(*m.addressed());
        }
        self.occupy(now + self.instruction_time, Duration::ZERO);
    }
}
