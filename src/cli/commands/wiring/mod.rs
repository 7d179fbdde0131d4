//! `wiring`.

mod buttons;
mod cautions;
mod dimmer;
mod gpio;
mod i2c;

use anyhow::Result;

pub use self::cautions::Cautions;
use crate::cli::output;
use crate::config::pin::{Pin, header_pin};
use crate::config::{Config, Connection};

type Row = [String; 5];

pub fn run(config: &Config) -> Result<()> {
    let (display, module) = (&config.display, config.display.module);
    let cautions = Cautions::on_paper(config);
    let mut notes = warnings(config, &cautions);
    let mut rows = vec![row("Pin", "Signal", "GPIO", "Pi pin", "Note")];
    match &config.connection {
        Connection::Gpio(gpio) => {
            rows.extend(gpio::rows(config, &gpio.wiring));
            notes.extend(gpio::notes(config, &gpio.wiring));
        }
        Connection::I2c(i2c) => {
            rows.extend(i2c::rows(i2c));
            notes.extend(i2c::notes(config, i2c));
        }
        Connection::Simulated => {}
    }
    if let Some(dimmer) = config.connection.dimmer() {
        rows.extend(dimmer::pwm_row(dimmer));
        notes.push(dimmer::note(dimmer));
    }
    if let Some(buttons) = &config.buttons {
        rows.extend(buttons::rows(buttons));
        notes.extend(buttons::notes(buttons));
    }
    notes.extend(cautions.doubts);

    let title = format!("{} {}", module.map_or("Panel of", |module| module.name), display.geometry);
    let table = rows.into_iter().map(|[pin, signal, gpio, header, note]| {
        format!("{pin:>3}  {signal:<6}  {gpio:<7}  {header:<6}  {note}").trim_end().to_owned()
    });
    let notes = notes.iter().map(|note| format!("\n{}", output::paragraph(note, "", "")));
    output::write_lines([title, String::new()].into_iter().chain(table).chain(notes))
}

/// What must be read before the power is on.
pub fn warnings(config: &Config, cautions: &Cautions) -> Vec<String> {
    let own = config.display.module.and_then(|module| module.warning);
    own.into_iter().chain(cautions.dangers.iter().map(String::as_str)).map(|text| format!("WARNING: {text}")).collect()
}

fn row(pin: &str, signal: &str, gpio: &str, header: &str, note: &str) -> Row {
    [pin, signal, gpio, header, note].map(String::from)
}

/// The row of a signal that is on a GPIO line.
fn line_row(pin: &str, signal: &str, line: &Pin, note: &str) -> Row {
    let header = line.line.on_a_pi().and_then(header_pin).map_or("-".into(), |number| number.to_string());
    row(pin, signal, &line.line.to_string(), &header, note)
}
