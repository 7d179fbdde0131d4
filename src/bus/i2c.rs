//! An 8-bit port expander on one of the kernel's I2C buses.

use std::ops::RangeInclusive;
use std::path::Path;
use std::{fs, io};

use i2cdev::core::I2CDevice;
use i2cdev::linux::LinuxI2CDevice;

/// Where a PCF8574 and a PCF8574A can be.
pub const ADDRESSES: [RangeInclusive<u8>; 2] = [0x20..=0x27, 0x38..=0x3F];

pub trait Port {
    /// Puts each value on the port in turn, in one transfer.
    fn write(&mut self, values: &[u8]) -> io::Result<()>;

    fn read(&mut self) -> io::Result<u8>;
}

pub struct Expander(LinuxI2CDevice);

impl Expander {
    pub fn open(bus: &Path, address: u8) -> io::Result<Self> {
        Ok(Self(LinuxI2CDevice::new(bus, address.into())?))
    }
}

impl Port for Expander {
    fn write(&mut self, values: &[u8]) -> io::Result<()> {
        Ok(self.0.write(values)?)
    }

    fn read(&mut self) -> io::Result<u8> {
        let mut value = [0];
        self.0.read(&mut value)?;
        Ok(value[0])
    }
}

/// The speed of a bus such as `i2c-1`, where the device tree gives it.
pub fn clock_hz(bus_name: &str) -> Option<u32> {
    let bytes = fs::read(format!("/sys/bus/i2c/devices/{bus_name}/of_node/clock-frequency")).ok()?;
    Some(u32::from_be_bytes(bytes.try_into().ok()?)).filter(|&hz| hz > 0)
}
