//! The MCP23008 and MCP23017: one or two ports behind registers.
//!
//! To take many port values in one transfer, the chip must stay on one register. That is
//! called streaming here. Other drivers do not expect it, so it ends with every `finish`.
//! Pins that the map does not name are left as they are.

use super::pins::mask;
use super::{Levels, PinMap, Port};
use crate::bus::i2c::Link;
use crate::problem::Problem;

// The registers of an MCP23008, and of an MCP23017's port A while it streams.
const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
const GPIO: u8 = 0x09;
const OLAT: u8 = 0x0A;
/// A register of port B lies this far beyond the same one of port A.
const PORT_STRIDE: u8 = 0x10;
/// An MCP23017 powers up with its ports' registers in pairs, and IOCON at both 0x0A and 0x0B.
/// The first would be the port itself if the chip were an MCP23008 after all.
const PAIRED_IOCON: u8 = 0x0B;

/// With this bit of IOCON set, each port's registers stand together.
const BANK: u8 = 0x80;
/// With this bit of IOCON set, the register number does not advance.
const SEQOP: u8 = 0x20;

/// The pins on which PCF8574 backpacks have their light. None of them has RS, R/W or E there.
const BARE_PORT_LIGHTS: u8 = 0x88;

pub struct Mcp230xx {
    link: Link,
    pins: PinMap,
    has_port_b: bool,
    is_streaming: bool,
    /// What IODIR holds: a bit for each input.
    inputs: Levels,
    /// What OLAT holds.
    latch: Levels,
}

impl Mcp230xx {
    pub fn new(link: Link, pins: PinMap, has_port_b: bool) -> Self {
        Self { link, pins, has_port_b, is_streaming: false, inputs: Levels::MAX, latch: 0 }
    }

    /// Where IOCON is at power-on, and the value that makes the chip stream.
    fn streaming_switch(&self) -> (u8, u8) {
        if self.has_port_b { (PAIRED_IOCON, BANK | SEQOP) } else { (IOCON, SEQOP) }
    }

    fn start_streaming(&mut self) -> Result<(), Problem> {
        if !self.is_streaming {
            let (register, value) = self.streaming_switch();
            self.link.write(Some(register), &[value])?;
            self.is_streaming = true;
        }
        Ok(())
    }

    /// This is safe from any state: with the registers in pairs, it only turns port B's interrupts off.
    fn stop_streaming(&mut self) -> Result<(), Problem> {
        self.is_streaming = false;
        self.link.write(Some(IOCON), &[0])
    }

    /// Gets the chip streaming from any state, and makes sure that it is the right chip.
    fn take_over(&mut self) -> Result<(), Problem> {
        let found = self.link.read()?;
        self.stop_streaming()?;
        // A bare port takes the register's number for its levels. The next number could raise its R/W.
        if self.link.read_pair(IOCON)? == [IOCON; 2] {
            self.link.write(None, &[found & BARE_PORT_LIGHTS])?;
            return Err(self.wrong_chip("it may be a PCF8574: under [i2c], try board = \"common\""));
        }
        self.start_streaming()?;
        // Only the right chip now stays on IOCON, with this value in it.
        let (_, iocon) = self.streaming_switch();
        if self.link.read_pair(IOCON)? == [iocon; 2] {
            return Ok(());
        }
        self.stop_streaming()?;
        Err(self.wrong_chip(match self.has_port_b {
            true => "it may be an MCP23008: under [i2c], try board = \"adafruit-backpack\"",
            false => "it may be an MCP23017: under [i2c], try board = \"adafruit-plate\"",
        }))
    }

    fn wrong_chip(&self, hint: &str) -> Problem {
        let name = if self.has_port_b { "MCP23017" } else { "MCP23008" };
        Problem::failure(format!("the chip at {} is not an {name}", self.link.name())).hint(hint)
    }

    /// Reads a register of each port that has any of `pins`.
    fn get(&mut self, register: u8, pins: Levels) -> Result<Levels, Problem> {
        self.start_streaming()?;
        let mut bytes = [0; 2];
        for port in ports_of(pins) {
            [bytes[port], _] = self.link.read_pair(on_port(register, port))?;
        }
        Ok(Levels::from_le_bytes(bytes))
    }

    /// Writes a register of each port where it changes, and returns the `new` value.
    fn change(&mut self, register: u8, old: Levels, new: Levels) -> Result<Levels, Problem> {
        for port in ports_of(old ^ new) {
            self.send(register, port, &[new.to_le_bytes()[port]])?;
        }
        Ok(new)
    }

    fn send(&mut self, register: u8, port: usize, values: &[u8]) -> Result<(), Problem> {
        if values.is_empty() {
            return Ok(());
        }
        self.start_streaming()?;
        self.link.write(Some(on_port(register, port)), values)
    }

    /// Reads a register of all ports while the chip is as it was at power-on.
    fn get_at_rest(&mut self, register: u8) -> Result<Levels, Problem> {
        let [first, second] = self.link.read_pair(if self.has_port_b { 2 * register } else { register })?;
        Ok(Levels::from_le_bytes([first, if self.has_port_b { second } else { 0 }]))
    }
}

/// A call that fails never reaches `finish`, so the streaming ends here. Its first error is the one to report.
impl Drop for Mcp230xx {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}

fn ports_of(pins: Levels) -> impl Iterator<Item = usize> {
    (0..2).filter(move |&port| pins.to_le_bytes()[port] != 0)
}

fn on_port(register: u8, port: usize) -> u8 {
    register + PORT_STRIDE * port as u8
}

/// Which of these pins of an MCP23017's port A are grounded, if that can be told now.
///
/// It only reads, so it needs no turn, but another call may move the registers between any two
/// transfers. Where they are not, it finds zeros: that is every switch closed, and no pull-ups.
pub fn closed_switches(link: &mut Link, pins: [u8; 5]) -> Result<Option<Levels>, Problem> {
    let pins = mask(pins);
    // The registers are tried where they are at rest, and then where they are while the chip streams. Of each pair
    // of bytes, the one that is used is the one that lcdctl keeps at zero in the other map.
    for (gpio, gppu, which) in [(2 * GPIO, 2 * GPPU, 0), (GPIO, GPPU, 1)] {
        let mut low_pins = |register| link.read_pair(register).map(|pair| !Levels::from(pair[which]) & pins);
        let closed = low_pins(gpio)?;
        if closed == 0 {
            return Ok(Some(0));
        }
        // After a power cut the pins float until a heal turns their pull-ups on. That heal may have come since the
        // reading above, so the pins are read again.
        if closed != pins && low_pins(gppu)? == 0 {
            return Ok(Some(low_pins(gpio)?).filter(|&closed| closed != pins));
        }
    }
    Ok(None)
}

impl Port for Mcp230xx {
    fn identify(&mut self) -> Result<(), Problem> {
        self.take_over()?;
        self.stop_streaming()
    }

    fn seize(&mut self, rest: Levels) -> Result<(), Problem> {
        self.take_over()?;
        let (e, outputs, buttons) = (self.pins.e_mask(), self.pins.output_mask(), self.pins.button_mask());
        self.latch = self.get(OLAT, outputs)?;
        self.inputs = self.get(IODIR, outputs | buttons)?;
        // E falls alone, and each latch is right before its pin is driven.
        self.latch = self.change(OLAT, self.latch, self.latch & !e)?;
        self.inputs = self.change(IODIR, self.inputs, self.inputs & !e)?;
        self.latch = self.change(OLAT, self.latch, self.latch & !outputs | rest)?;
        self.inputs = self.change(IODIR, self.inputs, self.inputs & !outputs | buttons)?;

        let pull_ups = self.get(GPPU, buttons)?;
        self.change(GPPU, pull_ups, pull_ups | buttons)?;
        let ever_read = buttons | self.pins.rw.map_or(0, |_| self.pins.data_mask());
        let inverted = self.get(IPOL, ever_read)?;
        self.change(IPOL, inverted, inverted & !ever_read).map(drop)
    }

    fn resume(&mut self) -> Result<Option<Levels>, Problem> {
        self.inputs = self.get_at_rest(IODIR)?;
        // A reset makes every pin an input.
        if self.inputs & self.pins.output_mask() != 0 {
            return Ok(None);
        }
        self.latch = self.get_at_rest(OLAT)?;
        Ok(Some(self.latch))
    }

    fn write(&mut self, values: &[Levels]) -> Result<(), Problem> {
        // A transfer reaches one port, so the values go in runs.
        let mut port = usize::from(self.pins.e / 8);
        let mut run = Vec::new();
        for value in values {
            let latch = self.latch & !self.pins.output_mask() | value;
            let changed = std::mem::replace(&mut self.latch, latch) ^ latch;
            let other_port = 1 - port;
            // A value that changes nothing is a wait, and is sent all the same.
            if changed == 0 || changed.to_le_bytes()[port] != 0 {
                run.push(latch.to_le_bytes()[port]);
            }
            if changed.to_le_bytes()[other_port] != 0 {
                self.send(OLAT, port, &run)?;
                (port, run) = (other_port, vec![latch.to_le_bytes()[other_port]]);
            }
        }
        self.send(OLAT, port, &run)
    }

    fn read(&mut self) -> Result<Levels, Problem> {
        self.get(GPIO, self.pins.data_mask())
    }

    fn drive_data(&mut self, driven: bool) -> Result<(), Problem> {
        let data = self.pins.data_mask();
        self.inputs = self.change(IODIR, self.inputs, if driven { self.inputs & !data } else { self.inputs | data })?;
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Problem> {
        if self.is_streaming { self.stop_streaming() } else { Ok(()) }
    }
}
