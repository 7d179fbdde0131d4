//! `wiring`.

mod buttons;
mod cautions;
mod dimmer;
mod gpio;
pub mod header;
mod i2c;
mod table;

use anyhow::Result;

pub use self::buttons::resistors;
pub use self::cautions::Cautions;
use self::header::Section;
use crate::config::{Config, Connection, pin};
use crate::output;

pub fn run(config: &Config) -> Result<()> {
    let (display, module) = (&config.display, config.display.module);
    let platform = header::platform_of(config);
    let cautions = Cautions::of(config, platform);
    let (mut rows, mut notes) = (Vec::new(), warnings(config, &cautions));
    match &config.connection {
        Connection::Gpio(gpio) => {
            let section = Section::new(platform, gpio.chip.as_ref());
            pin::check_on_paper(gpio.wiring.lines(), section.is_on_header())?;
            rows.extend(gpio::rows(config, &gpio.wiring, section));
            notes.extend(gpio::notes(config, &gpio.wiring, section));
        }
        Connection::I2c(i2c) => {
            rows.extend(i2c::rows(i2c, platform));
            notes.extend(i2c::notes(config, i2c, platform));
        }
        Connection::Simulated => {}
    }
    if let Some(dimmer) = config.connection.dimmer() {
        rows.extend(dimmer::pwm_row(dimmer, platform));
        notes.push(dimmer::note(dimmer, platform));
    }
    if let Some(buttons) = &config.buttons {
        let section = Section::new(platform, buttons.chip.as_ref());
        pin::check_on_paper(buttons.pins(), section.is_on_header())?;
        rows.extend(buttons::rows(buttons, section));
        notes.extend(buttons::notes(buttons, section));
    }
    notes.extend(cautions.doubts);

    let title = format!("{} {}", module.map_or("Panel of", |module| module.name), display.geometry);
    let notes = notes.iter().map(|note| format!("\n{}", output::paragraph(note, "", "")));
    output::write_lines([title, String::new()].into_iter().chain(table::lines(&rows, platform)).chain(notes))
}

/// What must be read before the power is on.
pub fn warnings(config: &Config, cautions: &Cautions) -> Vec<String> {
    let own = config.display.module.and_then(|module| module.warning);
    own.into_iter().chain(cautions.dangers.iter().map(String::as_str)).map(|text| format!("WARNING: {text}")).collect()
}
