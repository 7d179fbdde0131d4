//! Microchip's MCP23008 and MCP23017.

use crate::bus::gpio::Offset;
use crate::sim::Drive;

const REGISTERS: usize = 11;

/// One port's registers, in the datasheet's order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Port {
    pub iodir: u8,
    pub ipol: u8,
    pub gpinten: u8,
    pub defval: u8,
    pub intcon: u8,
    pub gppu: u8,
    pub olat: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Mcp230xx {
    pub ports: [Port; 2],
    /// Both ports share this register.
    pub iocon: u8,
    /// The pins of port A whose switches are closed, a bit each.
    pub pressed: u8,
    /// What the switches' pins read while they are open and have no pull-up.
    pub adrift: u8,
    switches: u8,
    port_count: usize,
    pointer: usize,
}

impl Mcp230xx {
    pub(super) fn new(port_count: usize, buttons: Option<[u8; 5]>) -> Self {
        let switches = buttons.into_iter().flatten().map(|pin| 1 << pin).sum();
        let ports = [Port { iodir: 0xFF, ..Port::default() }; 2];
        Self { ports, iocon: 0, pressed: 0, adrift: 0b0_1010, switches, port_count, pointer: 0 }
    }

    pub(super) fn reset(&mut self) {
        (self.ports, self.iocon, self.pointer) = (Self::new(self.port_count, None).ports, 0, 0);
    }

    pub(super) fn write(&mut self, byte: u8, is_first: bool) {
        if is_first {
            self.pointer = byte.into();
        } else if let Some(register) = self.next_register().and_then(|(port, number)| self.register(port, number)) {
            *register = byte;
        }
    }

    /// `pins` gives the levels outside a port.
    pub(super) fn read(&mut self, mut pins: impl FnMut(u32) -> u8) -> u8 {
        match self.next_register() {
            Some((port, 9)) => {
                let Port { iodir, ipol, gppu, .. } = self.ports[port];
                let switches = if port == 0 { self.switches } else { 0 };
                let levels = pins(port as u32) & !switches | switches & (gppu | self.adrift) & !self.pressed;
                levels ^ ipol & iodir
            }
            Some((port, number)) => self.register(port, number).map_or(0, |register| *register),
            None => 0,
        }
    }

    pub(super) fn drives(&self) -> impl Iterator<Item = (Offset, Drive)> {
        (0..8 * self.port_count).map(|pin| {
            let (port, bit) = (self.ports[pin / 8], 1 << (pin % 8));
            (pin as Offset, if port.iodir & bit == 0 { Drive::from(port.olat & bit != 0) } else { Drive::Released })
        })
    }

    /// The port and the register under the pointer, which then moves as IOCON says.
    fn next_register(&mut self) -> Option<(usize, usize)> {
        let (at, is_sequential) = (self.pointer, self.iocon & 0x20 == 0);
        let (port, number) = if self.port_count == 2 && self.iocon & 0x80 == 0 {
            self.pointer = if is_sequential { (at + 1) % (2 * REGISTERS) } else { at ^ 1 };
            (at % 2, at / 2)
        } else {
            if is_sequential {
                self.pointer = if at % 16 == REGISTERS - 1 { (at / 16 + 1) % self.port_count * 16 } else { at + 1 };
            }
            (at / 16, at % 16)
        };
        (port < self.port_count && number < REGISTERS).then_some((port, number))
    }

    /// INTF and INTCAP are left out. A write to GPIO goes to the latch.
    fn register(&mut self, port: usize, number: usize) -> Option<&mut u8> {
        let port = &mut self.ports[port];
        match number {
            0 => Some(&mut port.iodir),
            1 => Some(&mut port.ipol),
            2 => Some(&mut port.gpinten),
            3 => Some(&mut port.defval),
            4 => Some(&mut port.intcon),
            5 => Some(&mut self.iocon),
            6 => Some(&mut port.gppu),
            9 | 10 => Some(&mut port.olat),
            _ => None,
        }
    }
}
