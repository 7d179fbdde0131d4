//! The checks that read the panel.

use std::time::Duration;

use anyhow::Result;

use super::report::Report;
use crate::cli::commands::read;
use crate::config::Config;
use crate::config::catalogue::list;
use crate::controller::examine::{HomeTime, WireFault};
use crate::controller::{Condition, Controller, Times, Timing};
use crate::device::Start;
use crate::panel::Turn;
use crate::problem::Problem;
use crate::screen::Image;

/// Tests the panel, and puts its screen back.
pub fn check(turn: &mut Turn, config: &Config, report: &mut Report) -> Result<()> {
    turn.inspect(|painter, known| {
        let mode = known.map_or(config.display.geometry.mode(), |screen| screen.registers.mode);
        let found = read::dump(painter)?;
        for unit in painter.controller.units() {
            let name = if found.len() > 1 { format!("controller {}: ", unit + 1) } else { String::new() };
            let faults = painter.controller.test_wires(unit)?;
            painter.restart(Start::Heal, mode, Condition::MaybeBusy)?;
            if faults.is_empty() {
                check_memory(&mut painter.controller, unit, &name, config.display.timing, report)?;
            }
            faults.iter().for_each(|fault| report.fault(explain(fault, &name)));
        }
        if let Some(screen) = known {
            return painter.show(screen);
        }
        // Another program drew this screen, so it comes from the panel itself.
        found.iter().enumerate().try_for_each(|(unit, dump)| painter.paint(unit, Image::found_in(dump, mode), mode))
    })
}

fn explain(fault: &WireFault, name: &str) -> Problem {
    let (message, hint) = match fault {
        WireFault::Silent => ("the panel does not answer".into(), "check its power, and the wires to E and R/W"),
        WireFault::Open(wire) => (
            format!("DB{wire} never changes: its wire is open, or tied to power or ground"),
            "check that wire and its solder joints",
        ),
        WireFault::Shorted(wires) => {
            let wires = list(wires.iter().map(|wire| format!("DB{wire}")));
            (format!("{wires} always agree: they are shorted"), "look for a solder bridge between those pins")
        }
    };
    Problem::failure(format!("{name}{message}")).hint(hint)
}

fn check_memory(
    controller: &mut Controller,
    unit: usize,
    name: &str,
    timing: Timing,
    report: &mut Report,
) -> Result<()> {
    report.ok(format!("{name}every data wire carries its own signal"));
    if !controller.test_ram(unit)? {
        let problem = Problem::failure(format!("{name}RAM does not give back what was written"));
        report.fault(problem.hint("check the RS and R/W wires, and the power supply"));
        return Ok(());
    }
    report.ok(format!("{name}DDRAM and CGRAM keep every bit"));
    let time = controller.time_home(unit)?;
    let (measured, advice) = (format!("{name}Return Home takes {}", span(time)), recommendation(time));
    match timing {
        Timing::Fixed(times) if times.clear < time.least => {
            let problem = Problem::failure(format!("{measured}, but the config allows {}", millis(times.clear)));
            report.fault(problem.hint(format!("set timing = {advice}")));
        }
        _ if time.least < Times::FAST.instruction && !is_sharp(time) => {
            report.ok(format!("{name}Return Home ends before this bus can look, within {}", millis(time.most)))
        }
        _ if is_sharp(time) => report.ok(format!("{measured}; timing = {advice} is enough at this temperature")),
        _ => report.ok(format!("{measured}, as near as this bus can tell; if characters drop, use timing = {advice}")),
    }
    Ok(())
}

fn millis(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1000.0)
}

fn span(time: HomeTime) -> String {
    if is_sharp(time) { millis(time.least) } else { format!("{} to {}", millis(time.least), millis(time.most)) }
}

/// On a slow bus each look at the busy flag takes a good part of the time to be measured.
fn is_sharp(time: HomeTime) -> bool {
    time.most.saturating_sub(time.least) < Duration::from_micros(150)
}

fn recommendation(time: HomeTime) -> String {
    let needed = if is_sharp(time) { time.least } else { time.most };
    match Times::PROFILES.iter().find(|(_, times)| times.clear >= needed) {
        Some((name, _)) => format!("\"{name}\""),
        // Return Home is 41 instructions long. A fifth more is margin.
        None => {
            let clear = needed.as_micros() * 6 / 5;
            format!("{{ instruction_us = {}, clear_us = {clear} }}", clear.div_ceil(41))
        }
    }
}
