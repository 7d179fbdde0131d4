//! The table of wires.

use super::header::Section;
use crate::bus::platform::Platform;
use crate::config::pi_header::header_pin;
use crate::config::pin::Pin;

pub struct Row {
    /// The module's pin number.
    pin: String,
    signal: String,
    line: String,
    /// The pin of a Pi's header, which is shown only for a Pi.
    header: String,
    note: String,
}

impl Row {
    pub fn new(pin: &str, signal: &str, line: &str, header: &str, note: &str) -> Self {
        let [pin, signal, line, header, note] = [pin, signal, line, header, note].map(String::from);
        Self { pin, signal, line, header, note }
    }

    /// The row of a signal that is on a GPIO line.
    pub fn on_line(pin: &str, signal: &str, line: &Pin, section: Section, note: &str) -> Self {
        let bcm = section.bcm(&line.line);
        let name = bcm.map_or_else(|| line.line.to_string(), |gpio| format!("GPIO{gpio}"));
        let header = bcm.and_then(header_pin).map_or("-".into(), |number| number.to_string());
        Self::new(pin, signal, &name, &header, note)
    }
}

pub fn lines(rows: &[Row], platform: Platform) -> Vec<String> {
    let heading = Row::new("Pin", "Signal", "GPIO", "Pi pin", "Note");
    let width = rows.iter().map(|row| row.line.chars().count()).fold(7, usize::max);
    let mut lines = Vec::new();
    for Row { pin, signal, line, header, note } in [&heading].into_iter().chain(rows) {
        let header = platform.choose(format!("{header:<6}  "), String::new());
        lines.push(format!("{pin:>3}  {signal:<6}  {line:<width$}  {header}{note}").trim_end().to_owned());
    }
    lines
}
