//! The chips of an I2C board, byte by byte. Like the controller, they share no decoding with the driver.

mod led_driver;
mod mcp230xx;
mod native;

use std::time::Duration;

pub use self::led_driver::LedDriver;
pub use self::mcp230xx::Mcp230xx;
pub use self::native::Native;
use super::lcd::Fault;
use super::{Board, Drive};
use crate::bus::Active;
use crate::bus::backpack::{Expander, PinMap};
use crate::bus::gpio::Offset;
use crate::bus::parallel::Wiring;
use crate::config::boards::{self, Chip};
use crate::controller::Times;

#[derive(Clone, Copy, Debug)]
pub enum MainChip {
    Pcf8574,
    Mcp230xx(Mcp230xx),
    Native(Native),
}

#[derive(Clone, Copy, Debug)]
pub struct Chips {
    pub address: u8,
    pub main: MainChip,
    pub led_driver: Option<(LedDriver, u8)>,
    pub is_plugged_in: bool,
    /// Every byte that has been on the bus, addresses included.
    pub bytes: u64,
    /// The most that one transfer has had.
    pub longest_transfer: usize,
    pins: Option<PinMap>,
    /// Whom the transfer under way is for, and how many bytes have followed the address.
    transfer: (u8, usize),
}

impl Board {
    /// A board of the catalogue, as it comes. If its versions differ in their light, it is the first.
    pub fn on_i2c(make: &boards::Board, speed: Times) -> Self {
        // A controller with I2C of its own has no such pins, so there they stay still.
        let pins = make.pins().unwrap_or(PinMap::panel(0, None, 1, [2, 3, 4, 5]));
        let wiring = Wiring {
            rs: pins.rs.into(),
            rw: pins.rw.map(Offset::from),
            enables: vec![pins.e.into()],
            data: pins.data.map(Offset::from).into(),
            backlight: pins.backlight.map(Offset::from),
            backlight_active: pins.backlight_active,
        };
        let main = match make.chip {
            Chip::Expander(Expander::Pcf8574, _) => MainChip::Pcf8574,
            Chip::Expander(Expander::Mcp23008, _) => MainChip::Mcp230xx(Mcp230xx::new(1, None)),
            Chip::Expander(Expander::Mcp23017, _) => MainChip::Mcp230xx(Mcp230xx::new(2, pins.buttons)),
            Chip::Aip31068 => MainChip::Native(Native::new(false)),
            Chip::St7032 => MainChip::Native(Native::new(true)),
        };
        // A PCF8574 pulls every pin up. Behind the others, E and a transistor's base are pulled by nothing.
        let base = pins.backlight.filter(|_| pins.backlight_active == Active::High);
        let unpulled = base.map_or(0, |pin| 1 << pin) | 1 << pins.e;
        let pulled_up = if matches!(main, MainChip::Pcf8574) { u64::MAX } else { !unpulled };
        let led_driver = make.lights.first().and_then(|&(chip, address)| Some((LedDriver::named(chip.name)?, address)));
        let chips = Chips {
            address: make.address,
            main,
            led_driver,
            is_plugged_in: true,
            bytes: 0,
            longest_transfer: 0,
            pins: make.pins(),
            transfer: (0, 0),
        };
        let mut board = Self::with_pulls(&wiring, pulled_up, speed);
        board.i2c = Some(chips);
        board
    }

    /// Begins a transfer. Returns whether any chip acknowledges it.
    pub fn i2c_start(&mut self, address: u8, is_read: bool) -> bool {
        let Some(chips) = self.i2c.as_mut().filter(|chips| chips.is_plugged_in) else { return false };
        (chips.transfer, chips.bytes) = ((address, 0), chips.bytes + 1);
        let can_be_read = match chips.led_driver {
            Some((driver, own)) if own == address => driver.can_be_read(),
            _ if address == chips.address => !matches!(chips.main, MainChip::Native(_)),
            _ => return false,
        };
        if is_read && !can_be_read {
            self.fault = self.fault.or(Some(Fault::ReadOfWriteOnlyChip));
        }
        can_be_read || !is_read
    }

    pub fn i2c_write(&mut self, byte: u8, now: Duration) {
        let Some(mut chips) = self.i2c else { return };
        let is_first = chips.count_a_byte() == 1;
        match (&mut chips.led_driver, &mut chips.main) {
            (Some((driver, address)), _) if *address == chips.transfer.0 => driver.write(byte, is_first),
            (_, MainChip::Pcf8574) => {
                // A PCF8574 drives its port low, and only pulls it up.
                let drive = |bit| (bit, if byte >> bit & 1 == 1 { Drive::Released } else { Drive::Low });
                self.drive((0..8).map(drive), now);
            }
            (_, MainChip::Mcp230xx(chip)) => {
                chip.write(byte, is_first);
                self.drive(chip.drives(), now);
            }
            (_, MainChip::Native(chip)) => {
                self.fault = self.fault.or(chip.write(byte, is_first, &mut self.lcds[0], now))
            }
        }
        self.i2c = Some(chips);
    }

    pub fn i2c_read(&mut self, now: Duration) -> u8 {
        let Some(mut chips) = self.i2c else { return 0xFF };
        chips.count_a_byte();
        let mut port = |port: u32| (0..8).map(|bit| u8::from(self.sample(8 * port + bit, now)) << bit).sum();
        let byte = match &mut chips.main {
            _ if chips.transfer.0 != chips.address => 0,
            MainChip::Mcp230xx(chip) => chip.read(port),
            _ => port(0),
        };
        self.i2c = Some(chips);
        byte
    }

    /// The chips' own part in a loss of power: every pin lets go.
    pub(super) fn reset_chips(&mut self, now: Duration) {
        let Some(chips) = &mut self.i2c else { return };
        match &mut chips.main {
            MainChip::Pcf8574 => {}
            MainChip::Mcp230xx(chip) => chip.reset(),
            MainChip::Native(chip) => chip.reset(),
        }
        if let Some((driver, _)) = &mut chips.led_driver {
            driver.reset();
        }
        self.let_float(0..16, now);
    }

    /// How much red, green and blue the board's own chips let through.
    pub(super) fn colour(&self) -> Option<[u8; 3]> {
        let chips = self.i2c?;
        if let Some((driver, _)) = chips.led_driver {
            return Some(driver.colour());
        }
        // The LEDs share their anode.
        Some(chips.pins?.colour?.map(|pin| if self.drive_of(pin.into()) == Drive::Low { 255 } else { 0 }))
    }
}

impl Chips {
    /// Returns the byte's number in the transfer, counted from 1.
    fn count_a_byte(&mut self) -> usize {
        self.bytes += 1;
        self.transfer.1 += 1;
        self.longest_transfer = self.longest_transfer.max(self.transfer.1);
        self.transfer.1
    }
}
