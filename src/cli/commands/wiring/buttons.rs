//! The wires of buttons and knobs.

use super::header::Section;
use super::table::Row;
use crate::bus::Active;
use crate::config::{ButtonLines, EdgesPerDetent};

pub fn rows(lines: &ButtonLines, section: Section) -> Vec<Row> {
    let note = if lines.active == Active::Low { "button, to ground" } else { "button, to 3.3 V" };
    let mut rows = Vec::new();
    for (key, line) in &lines.buttons {
        rows.push(Row::on_line("-", key.name(), line, section, note));
    }
    for (knob, [first, second]) in &lines.encoders {
        rows.push(Row::on_line("-", "CLK", first, section, &format!("{}; swap with DT to reverse it", knob.name())));
        rows.push(Row::on_line("-", "DT", second, section, knob.name()));
    }
    rows
}

pub fn notes(lines: &ButtonLines, section: Section) -> Vec<String> {
    let (supply, encoder) = match lines.active {
        Active::Low => ("ground", "goes to ground; if its board has a + pin, give that 3.3 V and never 5 V"),
        Active::High => ("3.3 V", "goes to 3.3 V too. Never switch a line to 5 V"),
    };
    let is_on_a_pi = lines.pins().all(|pin| section.bcm(&pin.line).is_some());
    let resistor = if is_on_a_pi { ", with no resistor" } else { "" };
    let mut notes = vec![format!(
        "Buttons: each is a switch from its line to {supply}{resistor}. An encoder's common pin {encoder}."
    )];
    if !is_on_a_pi {
        notes.push(format!("Resistors: {}.", resistors(lines.active)));
    }
    if !lines.encoders.is_empty() && lines.edges_per_detent == EdgesPerDetent::Four {
        notes.push("If a knob gives one key for two clicks, set edges_per_detent = 2 under [buttons].".into());
    }
    notes
}

/// What switches need on a chip that may have no resistors of its own.
pub fn resistors(active: Active) -> String {
    let (pull, rest) = if active == Active::Low { ("pull-up", "3.3 V") } else { ("pull-down", "ground") };
    format!(
        "some chips, such as Rockchip's, ignore the request for a {pull} and report no error. On those, each button's \
         line needs a 10k resistor to {rest}"
    )
}
