//! From a board's row in the catalogue to the bus that drives it.

use std::io;
use std::path::Path;

use super::node::Node;
use crate::bus::backpack::{Backpack, TELLING_READS};
use crate::bus::clock::Clock;
use crate::bus::i2c::{self, Adapter, Link, LinuxAdapter};
use crate::bus::native::{self, Extras, Native};
use crate::bus::{Bus, Light, Width, light_chip};
use crate::config::I2c;
use crate::config::boards::Chip;
use crate::controller::{Instruction, Mode};
use crate::problem::{Problem, reason};

/// Sends nothing. `mode` and `light` are what the panel was last given.
pub fn board_bus(i2c: &I2c, link: Link, mode: Mode, light: Light, clock: impl Clock + 'static) -> Box<dyn Bus> {
    let link = link.with_one_value_per_transfer(i2c.one_value_per_transfer);
    match i2c.board.chip {
        Chip::Expander(expander, pins) => Box::new(Backpack::new(link, expander, pins, light, clock)),
        Chip::Aip31068 | Chip::St7032 => {
            let extras = Extras { lights: i2c.board.lights, supply: i2c.supply };
            Box::new(Native::new(link, extras, Instruction::FunctionSet(Width::Eight, mode).byte(), light, clock))
        }
    }
}

/// Says what answers at the board's address, or fails if that is nothing or plainly another chip.
/// The screen and the light stay as they are, but it may write, so the caller holds the turn.
pub fn identify(node: &Node, i2c: &I2c) -> Result<String, Problem> {
    let (mut link, chip) = (link(node, i2c)?, i2c.board.chip);
    if let Chip::Expander(expander, pins) = chip {
        expander.identify(link, pins)?;
        return Ok(format!("{:#04x} answers as the {} does", i2c.address, chip.name()));
    }
    // These controllers must not be read, so they are sent a control byte with nothing after it.
    if !link.offer(i2c.address, native::INSTRUCTIONS, &[])? {
        return Err(link.no_answer());
    }
    let light = light_chip::find(&mut link, i2c.board.lights)?;
    let light = light.map(|(chip, address)| format!(", and so does its backlight's {} at {address:#04x}", chip.name));
    Ok(format!("{:#04x} answers{}", i2c.address, light.unwrap_or_default()))
}

pub fn clock_hz(node: &Node, i2c: &I2c) -> Option<u32> {
    i2c.clock_hz.or_else(|| i2c::clock_hz(&node.name))
}

/// Whether anything answers at an address. Only some adapters can send an empty write, and only some chips be read.
pub fn answers(node: &Node, address: u8) -> Result<bool, Problem> {
    let mut adapter = adapter(&node.path, address)?;
    Ok(adapter.write(address, None, &[]).is_ok() || adapter.read(address).is_ok())
}

/// Whether reads step through registers, of which some hold zero and some do not. A bare port's never do.
pub fn has_registers(node: &Node, address: u8) -> Result<bool, Problem> {
    let mut adapter = adapter(&node.path, address)?;
    let values: Vec<u8> = (0..TELLING_READS).map_while(|_| adapter.read(address).ok()).collect();
    Ok(values.contains(&0) && values.iter().any(|&value| value != 0))
}

pub(super) fn link(node: &Node, i2c: &I2c) -> Result<Link, Problem> {
    let adapter = Box::new(adapter(&node.path, i2c.address)?);
    let link = Link::new(adapter, &node.path.to_string_lossy(), i2c.address, clock_hz(node, i2c));
    Ok(link.with_st7032(i2c.board.chip == Chip::St7032))
}

/// A link for transfers so short that the bus's speed does not matter. It opens no [`Node`], whose closing would wake every command.
pub fn short_link(i2c: &I2c) -> Result<Link, Problem> {
    Ok(Link::new(Box::new(adapter(&i2c.bus, i2c.address)?), &i2c.bus.to_string_lossy(), i2c.address, None))
}

fn adapter(bus: &Path, address: u8) -> Result<LinuxAdapter, Problem> {
    LinuxAdapter::open(bus, address).map_err(|error| {
        let hint = match error.kind() {
            io::ErrorKind::ResourceBusy => i2c::KERNEL_HAS_IT,
            io::ErrorKind::PermissionDenied => "join a group that may write to the bus",
            _ => "check bus under [i2c] in the config",
        };
        Problem::failure(format!("cannot use {address:#04x} on {}: {}", bus.display(), reason(&error))).hint(hint)
    })
}
