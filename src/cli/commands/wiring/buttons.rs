//! The wires of buttons and knobs.

use super::{Row, line_row};
use crate::bus::Active;
use crate::config::{ButtonLines, EdgesPerDetent};

pub fn rows(lines: &ButtonLines) -> Vec<Row> {
    let note = if lines.active == Active::Low { "button, to ground" } else { "button, to 3.3 V" };
    let mut rows: Vec<Row> = lines.buttons.iter().map(|(key, line)| line_row("-", key.name(), line, note)).collect();
    for (knob, [first, second]) in &lines.encoders {
        rows.push(line_row("-", "CLK", first, &format!("{}; swap with DT to reverse it", knob.name())));
        rows.push(line_row("-", "DT", second, knob.name()));
    }
    rows
}

pub fn notes(lines: &ButtonLines) -> Vec<String> {
    let mut notes = vec![match lines.active {
        Active::Low => {
            "Buttons: each is a switch from its line to ground, with no resistor. An encoder's common pin goes to \
             ground; if its board has a + pin, give that 3.3 V and never 5 V."
        }
        Active::High => {
            "Buttons: each is a switch from its line to 3.3 V, and never to 5 V, with no resistor. An encoder's \
             common pin goes to 3.3 V too."
        }
    }];
    if !lines.encoders.is_empty() && lines.edges_per_detent == EdgesPerDetent::Four {
        notes.push("If a knob gives one key for two clicks, set edges_per_detent = 2 under [buttons].");
    }
    notes.into_iter().map(String::from).collect()
}
