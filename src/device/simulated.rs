//! The simulator as a device: what `--sim` drives, and what `show` draws.

use anyhow::{Result, bail};

use super::{Device, Painter, Start};
use crate::bus::parallel::{Parallel, Wiring};
use crate::bus::{Active, Handover};
use crate::config::Display;
use crate::controller::{Condition, Controller};
use crate::screen::Screen;
use crate::sim::{Board, Simulator};

fn wiring(display: &Display) -> Wiring {
    Wiring {
        rs: 10,
        rw: Some(11),
        enables: (12..).take(display.geometry.units()).collect(),
        data: vec![14, 15, 16, 17],
        backlight: Some(18),
        backlight_active: Active::High,
    }
}

pub fn simulator(display: &Display) -> Simulator {
    Simulator::new(Board::new(&wiring(display), display.timing.times()))
}

/// Brings the simulator to where the last call left it. It suffers no noise, so that is the remembered screen.
pub fn connect(simulator: &Simulator, display: &Display, shown: &Screen) -> Result<Painter> {
    let bus = Parallel::new("the simulator", simulator.lines(&wiring(display)), Handover::PLAIN, simulator.clone())?;
    let mut painter = Painter::new(Controller::new(Box::new(bus), display.geometry.units(), display.timing));
    painter.restart(Start::Initialise, shown.registers.mode, Condition::JustPowered)?;
    painter.show(shown)?;
    Ok(painter)
}

/// A simulated panel that the driver has given a screen.
pub fn replica(display: &Display, screen: &Screen) -> Result<Board> {
    let simulator = simulator(display);
    connect(&simulator, display, screen)?;
    Ok(*simulator.board())
}

impl Device<'_> {
    pub fn is_simulated(&self) -> bool {
        matches!(self, Self::Simulated(_))
    }

    /// Fails if the driver has broken a limit of the datasheet, which only the simulator can tell.
    pub fn check_limits(&self) -> Result<()> {
        let Self::Simulated(simulator) = self else { return Ok(()) };
        let fault = simulator.board().fault;
        fault.map_or(Ok(()), |fault| bail!("the simulated panel saw a datasheet limit broken: {fault:?}"))
    }
}
