//! A commented config for the choices that were made.

use std::path::Path;

use super::board::Fitted;
use super::lines::{Wired, spares};
use crate::bus::platform::Platform;
use crate::bus::st7032::Supply;
use crate::bus::{Active, device_nodes, pwm_chips};
use crate::cli::commands::wiring::header::{platform_of, platform_of_bus};
use crate::cli::commands::wiring::{Cautions, warnings};
use crate::config::catalogue::{Module, list};
use crate::config::pi_header::header_pin;
use crate::config::pin::Line;
use crate::config::{Config, PI_BUS, Target};
use crate::device;
use crate::output;
use crate::problem::{Kind, Problem};
use crate::screen::Geometry;
use crate::text::Rom;

pub struct Plan {
    pub module: Option<&'static Module>,
    pub geometry: Geometry,
    pub link: Link,
}

pub enum Link {
    Gpio(Wired),
    I2c(Fitted),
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

    /// Refuses a line that this machine's chips do not have. A chip that is not there yet is no reason to refuse.
    pub fn check_lines(&self) -> Result<(), Problem> {
        match self.config()?.connection.gpio().map(|gpio| device::panel_lines(gpio, false)) {
            Some(Err(problem)) if problem.kind() == Kind::Refusal => Err(problem),
            _ => Ok(()),
        }
    }

    /// What to know before wiring it.
    pub fn cautions(&self) -> Result<Vec<String>, Problem> {
        let config = self.config()?;
        let cautions = Cautions::of(&config, platform_of(&config));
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
            Link::Gpio(wired) => on_gpio(wired),
            Link::I2c(fitted) => on_i2c(fitted),
        }
    }
}

fn line(setting: impl AsRef<str>, comment: impl AsRef<str>) -> String {
    match comment.as_ref() {
        "" => format!("{}\n", setting.as_ref()),
        comment => format!("{:<28} # {comment}\n", setting.as_ref()),
    }
}

/// A number as it is, and any other text in quotes.
fn value(text: &str) -> String {
    text.parse::<u32>().map_or_else(|_| format!("{text:?}"), |number| number.to_string())
}

fn line_value(line: &Line) -> String {
    if let Line::Offset(offset) = line { offset.to_string() } else { value(&line.to_string()) }
}

/// Writes the keys that take a line.
struct Signals {
    is_on_header: bool,
    /// The free lines of a Pi's header, to suggest for what is not wired. Nothing is known of other boards'.
    spares: std::vec::IntoIter<Line>,
}

impl Signals {
    fn header_pin(&self, line: &Line) -> Option<usize> {
        line.on_a_pi().filter(|_| self.is_on_header).and_then(header_pin)
    }

    fn wired(&self, key: &str, own: &Line, remark: &str) -> String {
        let pin = self.header_pin(own).map(|pin| format!("header pin {pin}"));
        let comments: Vec<&str> = pin.as_deref().into_iter().chain([remark]).filter(|text| !text.is_empty()).collect();
        line(format!("{key} = {}", line_value(own)), comments.join("; "))
    }

    /// A key that is not wired is offered in a comment.
    fn optional(&mut self, key: &str, own: Option<&Line>, remark: &str) -> String {
        if let Some(own) = own {
            return self.wired(key, own, remark);
        }
        let spare = self.spares.next().filter(|_| self.is_on_header).unwrap_or(Line::Named("LINE".into()));
        self.wired(&format!("# {key}"), &spare, remark)
    }
}

fn on_gpio(Wired { chip, wiring, section }: &Wired) -> String {
    let mut signals = Signals { is_on_header: section.is_on_header(), spares: spares(wiring.lines()) };
    let about = match section.is_on_header() {
        true => "BCM numbers, on the Raspberry Pi's header unless a chip is named",
        false => "a line is a name, a number on the chip, or as in \"gpiochip1:3\"",
    };
    let mut text = "\n".to_owned() + &line("[gpio]", about);
    if let Some(chip) = chip {
        text += &line(format!("chip = {}", value(chip)), "a number, a path or a label");
    }
    text += &signals.wired("rs", &wiring.rs, "");
    for (enable, (key, remark)) in wiring.enables.iter().zip([("e", ""), ("e2", "the lower two rows")]) {
        text += &signals.wired(key, enable, remark);
    }
    let pins: Option<Vec<usize>> = wiring.data.iter().map(|line| signals.header_pin(line)).collect();
    let pins = pins.map(|pins| format!(": header pins {}", list(pins))).unwrap_or_default();
    let data = list(wiring.data.iter().map(line_value));
    text += &line(format!("data = [{data}]"), format!("DB{} to DB7{pins}", 8 - wiring.data.len()));
    let about_rw = if wiring.rw.is_some() { "" } else { "without it, tie R/W to ground" };
    text += &signals.optional("rw", wiring.rw.as_ref(), about_rw);
    text += &line("# allow_read = true", "needs rw, and a level shifter or a panel sold for 3.3 V");
    text += &signals.optional("backlight", wiring.backlight.as_ref(), "through a transistor");
    if wiring.backlight_active == Active::Low {
        text += &line("backlight_active = \"low\"", "the level that lights it");
    }
    if !wiring.lines().any(|line| section.bcm(line) == Some(12)) {
        text += &dimmer(section.platform);
    }
    text + &buttons(signals)
}

fn on_i2c(Fitted { board, bus, address, supply }: &Fitted) -> String {
    let platform = platform_of_bus(bus);
    let path = bus.to_string_lossy();
    let about_bus = match device_nodes("i2c-") {
        _ if platform == Platform::Pi && path == PI_BUS => format!("{path}: header pins 3 (SDA) and 5 (SCL)"),
        buses if buses.is_empty() => String::new(),
        buses => format!("this machine has {}", list(buses.iter().map(|bus| bus.display()))),
    };
    let mut text = "\n[i2c]\n".to_owned();
    text += &line(format!("bus = {}", value(path.strip_prefix("/dev/i2c-").unwrap_or(&path))), about_bus);
    text += &line(format!("address = {address:#04x}"), "`lcdctl doctor --probe` finds it");
    text += &line(format!("board = \"{}\"", board.names[0]), "`lcdctl setup --help` lists the others");
    if let Some(supply) = supply {
        let volts = if *supply == Supply::Volts5 { "5" } else { "3.3" };
        text += &line(format!("volts = {volts}"), "3.3 or 5; it must be what the module really gets");
    }
    if board.why_unreadable().is_none() {
        text += &line("# allow_read = true", "for `lcdctl read`, and doctor's wire tests");
    }
    if board.buttons().is_some() {
        return text;
    }
    if board.lights.is_empty() {
        text += &dimmer(platform);
    }
    text + &buttons(Signals { is_on_header: platform == Platform::Pi, spares: spares([].iter()) })
}

fn buttons(mut signals: Signals) -> String {
    let about = "switches to ground; also left, right, encoder = [A, B] and encoder2";
    let mut text = "\n".to_owned() + &line("# [buttons]", about);
    for key in ["up", "down", "select"] {
        text += &signals.optional(key, None, "");
    }
    text += &line("# edges_per_detent = 2", "if a knob gives one key for two clicks");
    text + &line("# active = \"high\"", "if the switches go to 3.3 V")
}

fn dimmer(platform: Platform) -> String {
    let section = line("# [backlight]", "to dim it, through a transistor; or led = \"NAME\"");
    let (chip, about) = match (platform, pwm_chips::header_chip()) {
        (Platform::Pi, Some(chip)) => (chip, "header pin 32, with dtoverlay=pwm,pin=12,func=4"),
        (Platform::Pi, None) => (0, "header pin 32, with dtoverlay=pwm,pin=12,func=4; `lcdctl doctor` checks the chip"),
        (Platform::Other, _) => (0, "a chip and channel under /sys/class/pwm"),
    };
    format!("\n{section}{}", line(format!("# pwm = \"pwmchip{chip}/0\""), about))
}
