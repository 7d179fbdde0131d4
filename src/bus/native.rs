//! Controllers with I2C of their own: the AiP31068 and the ST7032.
//!
//! They take whole bytes, so they cannot fall out of step, and they cannot be read. A transfer
//! is a control byte and then one instruction, or a short run of data if the controller keeps up with the bus.

use std::time::Duration;

use anyhow::{Result, bail};

use super::clock::Clock;
use super::i2c::Link;
use super::light_chip::{self, Fitting};
use super::st7032::{self, Supply};
use super::{Bus, Light, Register, Unit, Waking, Width};

/// The control bytes. With the top bit clear, all the rest of the transfer is of that kind.
pub const INSTRUCTIONS: u8 = 0x00;
const DATA: u8 = 0x40;

/// A transfer's first byte reaches the controller as the third on the bus, after the address and the control byte.
const LEAD_IN_BYTES: u32 = 3;

/// Another driver found that an AiP31068 fails on a write of 40 bytes, and its vendors' drivers send at most 8.
const LONGEST_RUN: usize = 16;

/// What a module has besides the HD44780's instructions.
#[derive(Clone, Copy, Debug)]
pub struct Extras {
    pub lights: &'static [Fitting],
    /// Only an ST7032 has this, because it makes the voltage of its glass itself.
    pub supply: Option<Supply>,
}

pub struct Native<C> {
    link: Link,
    extras: Extras,
    /// The bytes of the next transfer, which are all for `register`.
    queue: Vec<u8>,
    register: Register,
    /// How long the controller will work on the last byte in the queue.
    busy: Duration,
    /// When the controller is done with all that has been sent.
    ready: Duration,
    /// The last Function Set that was queued.
    function_set: u8,
    /// The light and contrast that the module is known to have.
    given: Option<Light>,
    clock: C,
}

impl<C: Clock> Native<C> {
    /// Sends nothing. `function_set` and `light` are what the panel was last given.
    pub fn new(link: Link, extras: Extras, function_set: u8, light: Light, clock: C) -> Self {
        Self {
            link,
            extras,
            queue: Vec::new(),
            register: Register::Instruction,
            busy: Duration::ZERO,
            ready: clock.now(),
            function_set,
            given: Some(light),
            clock,
        }
    }

    fn flush(&mut self) -> Result<()> {
        if self.queue.is_empty() {
            return Ok(());
        }
        self.clock.wait_until(self.ready.saturating_sub(self.link.byte_time() * LEAD_IN_BYTES));
        let control = if self.register == Register::Data { DATA } else { INSTRUCTIONS };
        let sent = self.link.write(Some(control), &self.queue);
        self.queue.clear();
        self.ready = self.clock.now() + self.busy;
        Ok(sent?)
    }

    fn instruct_st7032(&mut self, byte: u8) -> Result<()> {
        self.write(0, Register::Instruction, byte, st7032::INSTRUCTION_TIME)
    }

    /// The ST7032's second instruction table hides the CGRAM address and the shifts, so it is never left on.
    fn leave_second_table(&mut self) -> Result<()> {
        if self.extras.supply.is_some() && self.function_set & st7032::SECOND_TABLE != 0 {
            self.instruct_st7032(self.function_set & !st7032::SECOND_TABLE)?;
        }
        Ok(())
    }
}

impl<C: Clock> Bus for Native<C> {
    fn width(&self) -> Width {
        Width::Eight
    }

    fn seize(&mut self, busy: Duration, _: Waking) -> Result<()> {
        self.given = None;
        self.pause(0, busy)
    }

    fn resume(&mut self) -> Result<bool> {
        // These controllers cannot be asked whether they have lost power.
        Ok(true)
    }

    fn strobe(&mut self, _: Unit, _: u8, _: Duration) -> Result<()> {
        // Strobes serve to find the start of a byte, and here every transfer starts with a whole one.
        Ok(())
    }

    fn write(&mut self, _: Unit, register: Register, byte: u8, busy: Duration) -> Result<()> {
        let continues_a_run = register == Register::Data && self.register == Register::Data;
        if !continues_a_run || self.queue.len() == LONGEST_RUN || self.busy > self.link.byte_time() {
            self.flush()?;
        }
        if register == Register::Instruction && matches!(byte, 0x20..=0x3F) {
            self.function_set = byte;
        }
        self.queue.push(byte);
        (self.register, self.busy) = (register, busy);
        Ok(())
    }

    fn read(&mut self, _: Unit, _: Register, _: Duration) -> Result<u8> {
        bail!("cannot read the panel: its controller only listens")
    }

    fn pause(&mut self, _: Unit, busy: Duration) -> Result<()> {
        self.flush()?;
        self.ready = self.ready.max(self.clock.now() + busy);
        Ok(())
    }

    fn light(&mut self, light: Light) -> Result<()> {
        // If this fails half-way, nothing is known.
        let given = self.given.take();
        let keeps_contrast = given.is_some_and(|given| given.contrast == light.contrast);
        if let Some(supply) = self.extras.supply.filter(|_| !keeps_contrast) {
            self.instruct_st7032(self.function_set | st7032::SECOND_TABLE)?;
            for byte in supply.settings(light.contrast) {
                self.instruct_st7032(byte)?;
            }
            self.leave_second_table()?;
        }
        // If nothing is there at all, the error should be about the panel and not its light.
        self.flush()?;
        light_chip::show(&mut self.link, self.extras.lights, given, light)?;
        self.given = Some(light);
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.leave_second_table()?;
        self.flush()?;
        self.clock.wait_until(self.ready);
        Ok(())
    }

    fn now(&self) -> Duration {
        self.clock.now()
    }
}
