//! The kernel's I2C buses, and a board's place on one.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use i2cdev::core::I2CDevice;
use i2cdev::linux::LinuxI2CDevice;
use log::debug;
use nix::errno::Errno;

use super::platform::Platform;
use super::st7032;
use crate::problem::{Problem, reason};

/// The fastest bus that lcdctl supports. Where the speed is unknown, waits assume this one.
pub const FASTEST_HZ: u32 = 1_000_000;
/// Where the speed is unknown, the length of transfers assumes this one: the slowest that SMBus allows.
const SLOWEST_HZ: u32 = 10_000;

/// A Pi's driver gives up on a transfer after a second, and its clock can sink to 40%.
/// This is far below that, because a plate's buttons can only be read between transfers.
const LONGEST_TIME: Duration = Duration::from_millis(25);
/// This is well under the kernel's limit of 8192 bytes.
const MOST_BYTES: usize = 1024;
/// What SMBus carries after its command byte. Even at 40% of 1 kHz, this takes under a second.
const SMBUS_BLOCK: usize = 32;

pub trait Adapter {
    /// Sends `values` in one transfer if it can. Every transfer begins with the `header`: a register or control byte.
    fn write(&mut self, address: u8, header: Option<u8>, values: &[u8]) -> io::Result<()>;

    fn read(&mut self, address: u8) -> io::Result<u8>;

    /// Names a register and reads two bytes, with no other program's transfer in between.
    fn read_pair(&mut self, address: u8, register: u8) -> io::Result<[u8; 2]>;
}

/// The kinds of write, from the fastest to the one that every adapter has.
#[derive(Clone, Copy, Debug)]
enum Protocol {
    Plain,
    SmbusBlocks,
    SmbusBytes,
}

pub struct LinuxAdapter {
    device: LinuxI2CDevice,
    address: u8,
    protocol: Protocol,
}

impl LinuxAdapter {
    pub fn open(bus: &Path, address: u8) -> io::Result<Self> {
        Ok(Self { device: LinuxI2CDevice::new(bus, address.into())?, address, protocol: Protocol::Plain })
    }

    fn device_at(&mut self, address: u8) -> io::Result<&mut LinuxI2CDevice> {
        if address != self.address {
            self.device.set_slave_address(address.into())?;
            self.address = address;
        }
        Ok(&mut self.device)
    }

    /// Makes one transfer. Returns how many of the values it carried.
    fn write_some(&mut self, address: u8, header: Option<u8>, values: &[u8]) -> io::Result<usize> {
        let protocol = self.protocol;
        let device = self.device_at(address)?;
        let mut bytes: Vec<u8> = header.iter().chain(values).copied().collect();
        match protocol {
            Protocol::Plain => {}
            Protocol::SmbusBlocks => bytes.truncate(1 + SMBUS_BLOCK),
            Protocol::SmbusBytes => bytes.truncate(2),
        }
        match (protocol, &bytes[..]) {
            (Protocol::Plain, _) | (_, []) => device.write(&bytes)?,
            (_, &[only]) => device.smbus_write_byte(only)?,
            (_, &[first, second]) => device.smbus_write_byte_data(first, second)?,
            (_, [first, rest @ ..]) => device.smbus_write_i2c_block_data(*first, rest)?,
        }
        Ok(bytes.len() - usize::from(header.is_some()))
    }
}

impl Adapter for LinuxAdapter {
    fn write(&mut self, address: u8, header: Option<u8>, mut values: &[u8]) -> io::Result<()> {
        loop {
            match self.write_some(address, header, values) {
                Ok(count) if count == values.len() => return Ok(()),
                Ok(count) => values = &values[count..],
                // The kernel refuses what an adapter cannot do before it sends anything.
                Err(error) if errno(&error) == Some(Errno::EOPNOTSUPP) => {
                    self.protocol = match self.protocol {
                        Protocol::Plain => Protocol::SmbusBlocks,
                        Protocol::SmbusBlocks => Protocol::SmbusBytes,
                        Protocol::SmbusBytes => return Err(error),
                    };
                    debug!("the I2C adapter refuses that transfer: trying {:?}", self.protocol);
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn read(&mut self, address: u8) -> io::Result<u8> {
        Ok(self.device_at(address)?.smbus_read_byte()?)
    }

    fn read_pair(&mut self, address: u8, register: u8) -> io::Result<[u8; 2]> {
        Ok(self.device_at(address)?.smbus_read_word_data(register)?.to_le_bytes())
    }
}

/// A board's main chip on a bus. It bounds transfers, and explains their failures.
pub struct Link {
    adapter: Box<dyn Adapter>,
    /// Errors call the bus by this name.
    bus_name: String,
    address: u8,
    clock_hz: Option<u32>,
    is_one_value_per_transfer: bool,
    is_st7032: bool,
}

impl Link {
    pub fn new(adapter: Box<dyn Adapter>, bus_name: &str, address: u8, clock_hz: Option<u32>) -> Self {
        Self {
            adapter,
            bus_name: bus_name.to_owned(),
            address,
            clock_hz,
            is_one_value_per_transfer: false,
            is_st7032: false,
        }
    }

    /// Texas Instruments says that its PCF8574 ignores all but the first value of a write.
    pub fn with_one_value_per_transfer(self, is_one_value_per_transfer: bool) -> Self {
        Self { is_one_value_per_transfer, ..self }
    }

    /// An ST7032 has a reason of its own for not answering, which errors should then give.
    pub fn with_st7032(self, is_st7032: bool) -> Self {
        Self { is_st7032, ..self }
    }

    pub fn name(&self) -> String {
        self.name_of(self.address)
    }

    fn name_of(&self, address: u8) -> String {
        format!("{address:#04x} on {}", self.bus_name)
    }

    /// The least time that a byte takes.
    pub fn byte_time(&self) -> Duration {
        byte_time(self.clock_hz.unwrap_or(FASTEST_HZ))
    }

    /// The least time from one value of a write to the next.
    pub fn value_time(&self) -> Duration {
        // A transfer of its own puts the address before each value.
        self.byte_time() * if self.is_one_value_per_transfer { 2 } else { 1 }
    }

    pub fn write(&mut self, header: Option<u8>, values: &[u8]) -> Result<(), Problem> {
        let in_time = LONGEST_TIME.as_nanos() / byte_time(self.clock_hz.unwrap_or(SLOWEST_HZ)).as_nanos();
        let most = if self.is_one_value_per_transfer { 1 } else { (in_time as usize).clamp(SMBUS_BLOCK, MOST_BYTES) };
        for part in values.chunks(most) {
            self.adapter.write(self.address, header, part).map_err(|error| self.failure(self.address, &error))?;
        }
        Ok(())
    }

    /// Makes a short write to any chip of the board. Returns false if nothing answers there.
    pub fn offer(&mut self, address: u8, header: u8, values: &[u8]) -> Result<bool, Problem> {
        match self.adapter.write(address, Some(header), values) {
            Ok(()) => Ok(true),
            // Some adapters have only the one error for everything.
            Err(error) if is_silence(&error) || errno(&error) == Some(Errno::EIO) => Ok(false),
            Err(error) => Err(self.failure(address, &error)),
        }
    }

    pub fn read(&mut self) -> Result<u8, Problem> {
        self.adapter.read(self.address).map_err(|error| self.failure(self.address, &error))
    }

    pub fn read_pair(&mut self, register: u8) -> Result<[u8; 2], Problem> {
        self.adapter.read_pair(self.address, register).map_err(|error| self.failure(self.address, &error))
    }

    pub fn no_answer(&self) -> Problem {
        let usual = "check SDA, SCL and power, and board under [i2c]; `lcdctl doctor --probe` looks for the address";
        let hint = if self.is_st7032 {
            format!("{usual}. {}", st7032::weak_answer(Platform::assumed()))
        } else {
            usual.into()
        };
        Problem::failure(format!("no answer from {}", self.name())).hint(hint)
    }

    fn failure(&self, address: u8, error: &io::Error) -> Problem {
        if is_silence(error) {
            return self.no_answer();
        }
        let name = self.name_of(address);
        Problem::failure(format!("cannot talk to {name}: {}", reason(error))).hint(match errno(error) {
            Some(Errno::EBUSY) => KERNEL_HAS_IT,
            Some(Errno::EOPNOTSUPP) => "use another bus, such as one that an i2c-gpio overlay makes",
            _ => "the next call repaints the screen; if this repeats, run `lcdctl doctor --probe`",
        })
    }
}

pub const KERNEL_HAS_IT: &str = "a kernel driver has that address: remove its overlay";

fn errno(error: &io::Error) -> Option<Errno> {
    error.raw_os_error().map(Errno::from_raw)
}

/// Adapters differ in what they call a missing acknowledgement.
fn is_silence(error: &io::Error) -> bool {
    matches!(errno(error), Some(Errno::EREMOTEIO | Errno::ENXIO))
}

/// A byte takes nine clocks: its eight bits and the acknowledgement.
fn byte_time(clock_hz: u32) -> Duration {
    Duration::from_secs(9) / clock_hz
}

/// The speed of a bus such as `i2c-1`, where the device tree gives it.
pub fn clock_hz(bus_name: &str) -> Option<u32> {
    let bytes = fs::read(format!("/sys/bus/i2c/devices/{bus_name}/of_node/clock-frequency")).ok()?;
    Some(u32::from_be_bytes(bytes.try_into().ok()?)).filter(|&hz| hz > 0)
}
