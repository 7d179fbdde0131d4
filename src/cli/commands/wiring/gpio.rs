//! The wires of a panel on GPIO lines.

use super::cautions::read_at_boot;
use super::header::Section;
use super::table::Row;
use crate::bus::parallel::Wiring;
use crate::config::Config;
use crate::config::catalogue::USUAL_PINS;
use crate::config::pin::Pin;

pub fn rows(config: &Config, wiring: &Wiring<Pin>, section: Section) -> Vec<Row> {
    let is_numbered = wiring.enables.len() == 1;
    let signals = config.display.module.map_or(USUAL_PINS, |module| module.pins).split(' ');
    let describe = |(number, signal): (usize, &str)| {
        let pin = if is_numbered { number.to_string() } else { "-".into() };
        let data_pin = |bit: usize| wiring.data.get((bit + wiring.data.len()).checked_sub(8)?);
        let line = match signal {
            "RS" => Some(&wiring.rs),
            "R/W" => wiring.rw.as_ref(),
            "E" => wiring.enables.first(),
            "E2" => wiring.enables.get(1),
            "K" => wiring.backlight.as_ref(),
            _ => signal.strip_prefix("DB").and_then(|bit| data_pin(bit.parse().ok()?)),
        };
        let (header, note) = match (signal, line) {
            ("K", Some(_)) => ("", "through a transistor, never directly"),
            (_, Some(_)) => ("", ""),
            ("VDD", _) => ("2", "5 V"),
            ("VSS", _) => ("6", "ground"),
            ("R/W", _) => ("9", "ground, so that the panel never drives a line"),
            ("VO", _) => ("-", "contrast"),
            ("A", _) => ("4", "backlight, 5 V"),
            ("K", _) if config.connection.dimmer().is_some() => ("-", "to the backlight's transistor"),
            ("K", _) => ("14", "backlight, ground"),
            _ => ("-", "leave unconnected"),
        };
        match line {
            Some(line) => Row::on_line(&pin, signal, line, section, note),
            None => Row::new(&pin, signal, "-", header, note),
        }
    };
    (1..).zip(signals.chain((!is_numbered).then_some("E2"))).map(describe).collect()
}

pub fn notes(config: &Config, wiring: &Wiring<Pin>, section: Section) -> Vec<String> {
    let mut notes = Vec::new();
    match (config.display.module, wiring.enables.len()) {
        (Some(_), _) => {}
        (None, 1) => {
            notes.push("This is the usual pin order. Check it against the module's own: some swap the power pins.")
        }
        (None, _) => {
            notes.push("Panels with two controllers number their pins in several ways: go by the module's own labels.")
        }
    }
    if config.connection.can_read() {
        notes.push(section.platform.choose(
            "WARNING: allow_read is on. A panel at 5 V drives 5 V when it is read, which damages a Pi. Put a level \
             shifter on the data lines, or use a panel that is sold for 3.3 V, with VDD on header pin 1.",
            "WARNING: allow_read is on. A panel at 5 V drives 5 V when it is read, which damages most boards. Put a \
             level shifter on the data lines, or use a panel that is sold for 3.3 V, with VDD at 3.3 V.",
        ));
    } else if read_at_boot(wiring, section).is_none() {
        notes.push(section.platform.choose(
            "Power: 5 V is safe for the Pi as long as the panel is never read.",
            "Power: 5 V is safe for a board with 3.3 V pins as long as the panel is never read. Pins of 1.8 V need a \
             level shifter.",
        ));
    }
    notes.push(
        "Contrast: VO goes to the wiper of a 10k potentiometer between VDD and ground. Turn it until text shows. A \
         5 V panel that is given 3.3 V stays blank.",
    );
    let needs = config.display.module.map(|module| format!(" Its LEDs take {}.", module.backlight)).unwrap_or_default();
    let backlight = format!(
        "Backlight: never feed it from a GPIO pin.{needs} Put a resistor in series with A unless the module has its own."
    );
    notes.into_iter().map(String::from).chain([backlight]).collect()
}
