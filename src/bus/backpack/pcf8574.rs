//! The PCF8574: a port and nothing else. It drives a pin low, and only pulls it high,
//! so a pin that is written high is also an input.

use super::{Levels, PinMap, Port};
use crate::bus::i2c::Link;
use crate::problem::Problem;

/// This many reads pass every register of an MCP23017.
pub const TELLING_READS: usize = 22;

pub struct Pcf8574 {
    link: Link,
    pins: PinMap,
}

impl Pcf8574 {
    pub fn new(link: Link, pins: PinMap) -> Self {
        Self { link, pins }
    }
}

impl Port for Pcf8574 {
    /// This only reads. A port answers every read alike, but a chip with registers steps through them.
    fn identify(&mut self) -> Result<(), Problem> {
        // The data pins may be showing a busy flag, and a spare pin may have a switch on it.
        let steady = self.pins.rs_mask() | self.pins.rw_mask() | self.pins.e_mask();
        let first = self.read()?;
        for _ in 0..TELLING_READS {
            if (self.read()? ^ first) & steady != 0 {
                let hint = "it may be an MCP23008 or MCP23017: under [i2c], try board = \"adafruit-backpack\" \
                    or \"adafruit-plate\"";
                return Err(Problem::failure(format!("the chip at {} is not a PCF8574", self.link.name())).hint(hint));
            }
        }
        Ok(())
    }

    fn seize(&mut self, rest: Levels) -> Result<(), Problem> {
        let found = self.read()?;
        // Most registers of other chips read as one of these values, and a port that is in use seldom does.
        if found == 0x00 || found == 0xFF {
            self.identify()?;
        }
        let pins = self.pins;
        if found & pins.e_mask() == 0 {
            return self.write(&[rest]);
        }
        // The port powers up all high, and a transfer may have been cut short.
        // During a read, the data pins show the controller's levels and not the port's own.
        let data = if found & pins.rw_mask() == 0 { found & pins.data_mask() } else { pins.data_mask() };
        let e_fallen = found & (pins.rs_mask() | pins.rw_mask()) | data | rest & pins.light_mask();
        self.write(&[e_fallen, rest])
    }

    fn resume(&mut self) -> Result<Option<Levels>, Problem> {
        // A reset shows as E high, which the caller looks for.
        self.read().map(Some)
    }

    fn write(&mut self, values: &[Levels]) -> Result<(), Problem> {
        let spare = !self.pins.output_mask();
        let bytes: Vec<u8> = values.iter().map(|value| (value | spare) as u8).collect();
        self.link.write(None, &bytes)
    }

    fn read(&mut self) -> Result<Levels, Problem> {
        self.link.read().map(Levels::from)
    }

    fn drive_data(&mut self, _: bool) -> Result<(), Problem> {
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Problem> {
        Ok(())
    }
}
