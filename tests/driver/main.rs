//! The driver against the simulator on a virtual clock, where a wait of one nanosecond too few is a fault.

mod boards;
mod datasheet;
mod inputs;
mod timing;

use std::rc::Rc;

use lcdctl::bus::backpack::{Backpack, Expander};
use lcdctl::bus::gpio::Chip;
use lcdctl::bus::i2c;
use lcdctl::bus::line_group::ChipLine;
use lcdctl::bus::parallel::{Parallel, Wiring};
use lcdctl::bus::{Active, Bus, Handover, Light};
use lcdctl::config::boards::BOARDS;
use lcdctl::controller::{Controller, Times, Timing};
use lcdctl::device::Painter;
use lcdctl::sim::{Board, Simulator};

#[derive(Clone, Copy, Debug)]
enum Link {
    Lines(u32),
    /// So many data lines, with every other signal on a second chip.
    TwoChips(u32),
    BackpackAt(u32),
}

const LINKS: [Link; 8] = [
    Link::Lines(4),
    Link::Lines(8),
    Link::TwoChips(4),
    Link::TwoChips(8),
    Link::BackpackAt(10_000),
    Link::BackpackAt(100_000),
    Link::BackpackAt(400_000),
    Link::BackpackAt(1_000_000),
];

/// A panel that takes `speed`, and a bus to it.
fn connect(link: Link, speed: Times) -> (Simulator, Box<dyn Bus>) {
    match link {
        Link::Lines(count) | Link::TwoChips(count) => {
            let data = (20..20 + count).collect();
            let wiring = Wiring {
                rs: 10,
                rw: Some(11),
                enables: vec![12],
                data,
                backlight: None,
                backlight_active: Active::High,
            };
            let sim = Simulator::new(Board::new(&wiring, speed));
            let chips: [Rc<dyn Chip>; 2] = [Rc::new(sim.clone()), Rc::new(sim.clone())];
            let chip_count = if matches!(link, Link::TwoChips(_)) { 2 } else { 1 };
            let lines = wiring.map(|&offset| ChipLine { chip: chips[offset as usize % chip_count].clone(), offset });
            (sim.clone(), Box::new(Parallel::new("test", lines, Handover::PLAIN, sim).unwrap()))
        }
        Link::BackpackAt(hz) => {
            let sim = Simulator::new(Board::on_i2c(&BOARDS[0], speed));
            let link = i2c::Link::new(Box::new(sim.adapter(hz)), "test", 0x27, Some(hz));
            let pins = BOARDS[0].pins().unwrap();
            (sim.clone(), Box::new(Backpack::new(link, Expander::Pcf8574, pins, Light::FULL, sim)))
        }
    }
}

fn painter(link: Link, speed: Times, timing: Timing) -> (Simulator, Painter) {
    let (sim, bus) = connect(link, speed);
    (sim, Painter::new(Controller::new(bus, 1, timing)))
}
