//! A commented config for the choices that were made.

use std::path::Path;

use super::board::Fitted;
use super::lines::spares;
use crate::bus::Active;
use crate::bus::gpio::Offset;
use crate::bus::parallel::Wiring;
use crate::bus::st7032::Supply;
use crate::cli::commands::wiring::{Cautions, warnings};
use crate::cli::output;
use crate::config::catalogue::{Module, list};
use crate::config::pin::header_pin;
use crate::config::{Config, Target};
use crate::problem::Problem;
use crate::screen::Geometry;
use crate::text::Rom;

pub struct Plan {
    pub module: Option<&'static Module>,
    pub geometry: Geometry,
    pub link: Link,
}

pub enum Link {
    Gpio(Wiring),
    I2c(Fitted),
}

fn line(setting: impl AsRef<str>, comment: impl AsRef<str>) -> String {
    format!("{:<28} # {}\n", setting.as_ref(), comment.as_ref())
}

impl Plan {
    /// The whole file.
    pub fn text(&self) -> Result<String, Problem> {
        let mut text =
            "# lcdctl's config. `lcdctl wiring` shows how to connect it, and `lcdctl doctor` checks it.\n".to_owned();
        for caution in self.cautions()? {
            text += &format!("#\n{}\n", output::paragraph(&caution, "# ", "# "));
        }
        Ok(text + &self.sections())
    }

    pub fn config(&self) -> Result<Config, Problem> {
        Config::parse(self.sections().as_bytes(), Path::new("the new config"), Target::Hardware)
    }

    /// What to know before wiring it.
    pub fn cautions(&self) -> Result<Vec<String>, Problem> {
        let config = self.config()?;
        let cautions = Cautions::on_paper(&config);
        Ok([warnings(&config, &cautions), cautions.doubts].concat())
    }

    fn sections(&self) -> String {
        let mut text = "\n[display]\n".to_owned();
        text += &match self.module {
            Some(module) => {
                line(format!("module = \"{}\"", module.name), format!("{}; sets ROM and pin-out too", self.geometry))
            }
            None => line(format!("size = \"{}\"", self.geometry), "COLUMNSxROWS"),
        };
        if self.geometry.rows == 1 {
            text += &line("# split = true", "if only the left half of the row shows");
        }
        if !matches!(&self.link, Link::I2c(fitted) if fitted.board.rom != Rom::A00) {
            text += &line("# rom = \"A02\"", "`lcdctl doctor --pattern` tells; the default is A00");
        }
        text += &line("timing = \"standard\"", "\"slow\" for the cold, or a clone that drops characters");
        text + &match &self.link {
            Link::Gpio(wiring) => {
                let mut spares = spares(wiring.lines().copied().collect());
                let dimmer = if wiring.lines().any(|&line| line == 12) { String::new() } else { dimmer() };
                gpio(wiring, &mut spares) + &dimmer + &buttons(spares)
            }
            Link::I2c(fitted) if fitted.board.buttons().is_some() => i2c(fitted),
            Link::I2c(fitted) if fitted.board.lights.is_empty() => {
                i2c(fitted) + &dimmer() + &buttons(spares(Vec::new()))
            }
            Link::I2c(fitted) => i2c(fitted) + &buttons(spares(Vec::new())),
        }
    }
}

fn signal(key: &str, gpio: Offset, more: &str) -> String {
    line(format!("{key} = {gpio}"), format!("header pin {}{more}", header_pin(gpio).unwrap_or_default()))
}

/// A line that is not wired is suggested, in a comment, from `spares`.
fn gpio(wiring: &Wiring, spares: &mut impl Iterator<Item = Offset>) -> String {
    let mut suggest = |key, more| spares.next().map(|spare| signal(key, spare, more)).unwrap_or_default();
    let mut text =
        "\n".to_owned() + &line("[gpio]", "BCM numbers, on the Raspberry Pi's header unless a chip is named");
    text += &signal("rs", wiring.rs, "");
    for (&enable, (key, more)) in wiring.enables.iter().zip([("e", ""), ("e2", "; the lower two rows")]) {
        text += &signal(key, enable, more);
    }
    let header_pins = list(wiring.data.iter().filter_map(|&gpio| header_pin(gpio)));
    let first = 8 - wiring.data.len();
    text += &line(format!("data = [{}]", list(&wiring.data)), format!("DB{first} to DB7: header pins {header_pins}"));
    text += &match wiring.rw {
        Some(rw) => signal("rw", rw, ""),
        None => suggest("# rw", "; without it, tie R/W to ground"),
    };
    text += &line("# allow_read = true", "needs rw, and a level shifter or a panel sold for 3.3 V");
    text += &match wiring.backlight {
        Some(backlight) => signal("backlight", backlight, "; through a transistor"),
        None => suggest("# backlight", "; through a transistor"),
    };
    if wiring.backlight_active == Active::Low {
        text += &line("backlight_active = \"low\"", "the level that lights it");
    }
    text
}

fn buttons(spares: impl Iterator<Item = Offset>) -> String {
    let mut text =
        "\n".to_owned() + &line("# [buttons]", "switches to ground; also left, right, encoder = [A, B] and encoder2");
    for (key, spare) in ["# up", "# down", "# select"].into_iter().zip(spares) {
        text += &signal(key, spare, "");
    }
    text += &line("# edges_per_detent = 2", "if a knob gives one key for two clicks");
    text + &line("# active = \"high\"", "if the switches go to 3.3 V")
}

fn dimmer() -> String {
    let section = line("# [backlight]", "to dim it, through a transistor; or led = \"NAME\"");
    format!("\n{section}{}", line("# pwm = \"pwmchip0/0\"", "header pin 32, with dtoverlay=pwm,pin=12,func=4"))
}

fn i2c(&Fitted { board, address, supply }: &Fitted) -> String {
    let mut text = "\n[i2c]\n".to_owned();
    text += &line("bus = 1", "/dev/i2c-1: header pins 3 (SDA) and 5 (SCL)");
    text += &line(format!("address = {address:#04x}"), "`lcdctl doctor --probe` finds it");
    text += &line(format!("board = \"{}\"", board.names[0]), "`lcdctl setup --help` lists the others");
    if let Some(supply) = supply {
        let volts = if supply == Supply::Volts5 { "5" } else { "3.3" };
        text += &line(format!("volts = {volts}"), "3.3 or 5; it must be what the module really gets");
    }
    if board.why_unreadable().is_none() {
        text += &line("# allow_read = true", "for `lcdctl read`, and doctor's wire tests");
    }
    text
}
