//! The hardware behind a config, or the simulator. Past here, each is just a bus.

mod board;
mod chips;
pub mod container;
mod gpio_panel;
mod holders;
mod lines;
mod lookup;
mod node;
mod painter;
mod simulated;

use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use log::info;

pub use self::board::{answers, board_bus, clock_hz, has_registers, identify, short_link};
pub use self::gpio_panel::GpioPanel;
pub use self::holders::{await_release, has_listener};
pub use self::lines::{FoundLine, button_lines, chips_of, panel_lines};
pub use self::node::{Node, group_name};
pub use self::painter::{Painter, RawBytes, Start};
pub use self::simulated::replica;
use crate::bus::clock::SystemClock;
use crate::bus::dimmer::Dimmer;
use crate::bus::parallel::Parallel;
use crate::bus::{Bus, Handover};
use crate::config::{Config, Connection, Display, I2c};
use crate::controller::Controller;
use crate::problem::{Kind, Problem};
use crate::screen::Screen;
use crate::sim::Simulator;

const LOOK_AGAIN: Duration = Duration::from_millis(20);

pub enum Device<'a> {
    Gpio(Box<GpioPanel<'a>>),
    I2c(Node, &'a I2c),
    Simulated(Simulator),
}

impl<'a> Device<'a> {
    /// Keeps trying for as long as `patience` while the device or its dimmer is missing or not yet permitted.
    pub fn find(config: &'a Config, patience: Duration) -> Result<Self, Problem> {
        let began = Instant::now();
        loop {
            let is_patient = began.elapsed() < patience;
            let found = match &config.connection {
                Connection::Gpio(gpio) => GpioPanel::find(gpio, is_patient).map(|panel| Self::Gpio(panel.into())),
                Connection::I2c(i2c) => Node::i2c_bus(&i2c.bus).map(|node| Self::I2c(node, i2c)),
                Connection::Simulated => Ok(Self::Simulated(simulated::simulator(&config.display))),
            };
            match found {
                Err(problem) if problem.kind() == Kind::Unavailable && is_patient => {}
                other => return other.inspect(|device| device.wait_for_dimmer(began, patience)),
            }
            thread::sleep(LOOK_AGAIN);
        }
    }

    /// At boot a dimmer's driver and permissions can come after the panel's. If they never do, the first paint fails.
    fn wait_for_dimmer(&self, began: Instant, patience: Duration) {
        while began.elapsed() < patience && self.dimmer().is_some_and(|dimmer| dimmer.prepare().is_err()) {
            thread::sleep(LOOK_AGAIN);
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Gpio(panel) => panel.node.path.display().to_string(),
            Self::I2c(node, i2c) => format!("{:#04x} on {}", i2c.address, node.path.display()),
            Self::Simulated(_) => "the simulator".into(),
        }
    }

    /// Whether the panel hangs on GPIO lines, which may float while nobody holds them.
    pub fn has_lines(&self) -> bool {
        matches!(self, Self::Gpio(..))
    }

    /// The device node on which calls take turns. The simulator has none.
    pub fn node(&self) -> Option<&Node> {
        match self {
            Self::Gpio(panel) => Some(&panel.node),
            Self::I2c(node, _) => Some(node),
            Self::Simulated(_) => None,
        }
    }

    /// The name of the panel's state file. On I2C a panel is known by its bus and its address.
    pub fn panel_name(&self) -> Result<String> {
        Ok(match self {
            Self::Gpio(panel) => panel.name(),
            Self::I2c(node, i2c) => format!("{}-{:#04x}", node.name, i2c.address),
            Self::Simulated(_) => "simulator".into(),
        })
    }

    /// Takes the bus. `shown` is what the panel was last given.
    pub fn connect(
        &self,
        display: &Display,
        shown: &Screen,
        handover: Handover,
        clock: SystemClock,
    ) -> Result<Painter> {
        let dimmer = self.dimmer();
        // The dimmer comes first, so that a missing or forbidden one fails the call before anything changes.
        dimmer.map_or(Ok(()), Dimmer::prepare)?;
        let light = if dimmer.is_some() { handover.light.undimmed() } else { handover.light };
        let bus: Box<dyn Bus> = match self {
            Self::Gpio(panel) => Box::new(Parallel::new(&panel.chip_paths(), panel.free_lines()?, handover, clock)?),
            Self::I2c(node, i2c) => {
                let link = board::link(node, i2c)?;
                info!("{}: timed for a bus that takes {:?} a byte", self.name(), link.byte_time());
                board_bus(i2c, link, shown.registers.mode, light, clock)
            }
            Self::Simulated(simulator) => return simulated::connect(simulator, display, shown),
        };
        let controller = Controller::new(bus, display.geometry.units(), display.timing);
        Ok(Painter::new(controller).with_dimmer(dimmer.cloned()))
    }

    fn dimmer(&self) -> Option<&Dimmer> {
        match self {
            Self::Gpio(panel) => panel.config.dimmer.as_ref(),
            Self::I2c(_, i2c) => i2c.dimmer.as_ref(),
            Self::Simulated(_) => None,
        }
    }
}
