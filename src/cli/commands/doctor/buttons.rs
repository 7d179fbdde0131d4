//! Buttons on GPIO lines.

use std::thread;
use std::time::Duration;

use anyhow::Result;

use super::lines::numbers;
use super::report::Report;
use crate::bus::Active;
use crate::buttons::Switches;
use crate::cli::commands::wiring::resistors;
use crate::config::{ButtonLines, Connection};
use crate::device;

/// A pull-up takes a few milliseconds to charge the capacitor that some switches have.
const SETTLE: Duration = Duration::from_millis(30);

pub fn check(buttons: &ButtonLines, connection: &Connection, report: &mut Report) -> Result<()> {
    let lines = device::button_lines(buttons, connection)?;
    if lines.iter().any(|line| line.chip.info().may_ignore_pulls()) {
        report.note(resistors(buttons.active));
    }
    if device::has_listener(&lines)? {
        report.ok(format!("another lcdctl is reading the buttons on lines {}", numbers(&lines)));
        return Ok(());
    }
    let switches = Switches::open(buttons, &lines)?;
    report.ok(format!("the buttons' lines {} can be read; `lcdctl keys` names each press", numbers(&lines)));
    thread::sleep(SETTLE);
    let (level, supply, other) = match buttons.active {
        Active::Low => ("low", "ground", "high"),
        Active::High => ("high", "3.3 V", "low"),
    };
    // An encoder may rest with its contacts either way, so its lines, which come last, are left out.
    for (place, line) in lines.iter().enumerate().take(buttons.buttons.len()) {
        if switches.is_closed(place)? {
            report.warn(format!(
                "{line} ({}) is {level}. Unless that button is being pressed, check that it closes to {supply}, and \
                 that its two wires are not on legs that are always joined. If it rests at that level by design, set \
                 active = \"{other}\" under [buttons]",
                line.pin.key
            ));
        }
    }
    Ok(())
}
