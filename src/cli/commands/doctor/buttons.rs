//! Buttons on GPIO lines.

use std::thread;
use std::time::Duration;

use anyhow::Result;

use super::report::Report;
use crate::bus::Active;
use crate::buttons::Switches;
use crate::config::ButtonLines;
use crate::config::catalogue::list;
use crate::device::Node;

/// A pull-up takes a few milliseconds to charge the capacitor that some switches have.
const SETTLE: Duration = Duration::from_millis(30);

pub fn check(buttons: &ButtonLines, report: &mut Report) -> Result<()> {
    let node = Node::chip(&buttons.chip)?;
    let chip = node.open_chip()?;
    let offsets = chip.resolve_buttons(buttons)?;
    if chip.has_listener(&offsets)? {
        report.ok(format!("another lcdctl is reading the buttons on lines {}", list(offsets)));
        return Ok(());
    }
    let switches = Switches::open(buttons)?;
    report.ok(format!("the buttons' lines {} can be read; `lcdctl keys` names each press", list(offsets)));
    thread::sleep(SETTLE);
    let (level, supply, other) = match buttons.active {
        Active::Low => ("low", "ground", "high"),
        Active::High => ("high", "3.3 V", "low"),
    };
    for pin in switches.held_down()? {
        report.warn(format!(
            "{} ({}) is {level}. Unless that button is being pressed, check that it closes to {supply}, and that its two \
             wires are not on legs that are always joined. If it rests at that level by design, set active = \"{other}\" under [buttons]",
            pin.line, pin.key
        ));
    }
    Ok(())
}
