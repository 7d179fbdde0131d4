//! From a TOML file to a value that is known to be valid.

pub mod boards;
mod buttons;
pub mod catalogue;
mod characters;
mod colours;
mod connection;
mod display;
pub mod document;
mod gpio;
pub mod guides;
mod i2c;
mod light;
pub mod line_names;
pub mod pi_header;
pub mod pin;
mod source;
pub mod time;
mod values;

use std::env;
use std::path::{Path, PathBuf};

pub use self::buttons::{ButtonLines, EdgesPerDetent, Key, Knob};
pub use self::colours::{Colours, Rgb};
pub use self::connection::Connection;
pub use self::display::{Display, size_of};
use self::document::Value;
pub use self::gpio::Gpio;
pub use self::i2c::{I2c, PI_BUS, bus_path, no_second_enable};
pub use self::light::LightFeature;
pub use self::pin::ChipName;
use crate::controller::Timing;
use crate::input;
use crate::problem::Problem;
use crate::text::Alphabet;

pub const SYSTEM_PATH: &str = "/etc/lcdctl/config.toml";

/// Which panel a call is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Hardware,
    /// The simulator needs no config, and does not look at how the real panel is connected.
    Simulator,
}

#[derive(Clone, Debug)]
pub struct Config {
    pub path: Option<PathBuf>,
    pub display: Display,
    pub alphabet: Alphabet,
    pub connection: Connection,
    pub buttons: Option<ButtonLines>,
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The config that the user has named, by option or environment.
pub fn named_path(option: Option<&Path>) -> Option<PathBuf> {
    option.map(Path::to_owned).or_else(|| path_in("LCDCTL_CONFIG"))
}

pub fn user_path() -> Option<PathBuf> {
    let folder = path_in("XDG_CONFIG_HOME").filter(|folder| folder.is_absolute());
    Some(folder.or_else(|| Some(path_in("HOME")?.join(".config")))?.join("lcdctl/config.toml"))
}

fn home_of(key: &str) -> Option<String> {
    let sections = [
        ("display", &display::KEYS[..]),
        ("gpio", &gpio::KEYS),
        ("i2c", &i2c::KEYS),
        ("backlight", &light::KEYS),
        ("buttons", &buttons::KEYS),
    ];
    let (section, _) = sections.into_iter().find(|(_, keys)| keys.iter().any(|own| own.eq_ignore_ascii_case(key)))?;
    Some(format!("under [{section}]"))
}

impl Config {
    pub fn load(option: Option<&Path>, target: Target) -> Result<Self, Problem> {
        let usual: Vec<PathBuf> = user_path().into_iter().chain([SYSTEM_PATH.into()]).collect();
        match named_path(option).or_else(|| usual.iter().find(|path| path.exists()).cloned()) {
            Some(path) => Self::parse(&input::file("the config", &path)?, &path, target),
            None if target == Target::Simulator => Ok(Self::simulated(Display::default())),
            None => {
                let searched = catalogue::list(usual.iter().map(|path| path.display()));
                Err(Problem::refusal(format!("there is no config (looked for {searched})"))
                    .hint("run `lcdctl setup` to write one, or add --sim to try lcdctl without a panel"))
            }
        }
    }

    pub fn simulated(display: Display) -> Self {
        Self {
            path: None,
            display,
            alphabet: Alphabet::new(display.rom),
            connection: Connection::Simulated,
            buttons: None,
        }
    }

    pub fn parse(bytes: &[u8], path: &Path, target: Target) -> Result<Self, Problem> {
        document::read(path, bytes, home_of, |root| Self::interpret(root, path, target))
    }

    fn interpret(root: &Value, path: &Path, target: Target) -> Result<Self, Problem> {
        let [display, gpio, i2c, backlight, characters, buttons] =
            root.fields(["display", "gpio", "i2c", "backlight", "characters", "buttons"])?;
        let lacks = |what| root.refuse(format!("there is no {what} section"), "`lcdctl setup --output -` shows one");

        let (mut display, stated) = match display {
            Some(section) => Display::parse(&section)?,
            None if target == Target::Simulator => Default::default(),
            None => return Err(lacks("[display]")),
        };
        let dimmer = || backlight.as_ref().map(light::parse).transpose();
        let connection = match (gpio, &i2c) {
            _ if target == Target::Simulator => Connection::Simulated,
            (Some(gpio), None) => Connection::Gpio(Gpio::parse(&gpio, &display, dimmer()?)?.into()),
            (None, Some(i2c)) => Connection::I2c(I2c::parse(i2c, &display, dimmer()?)?),
            (Some(_), Some(i2c)) => return Err(i2c.refuse("[gpio] is there too", "keep the one that your panel uses")),
            (None, None) => return Err(lacks("[gpio] or [i2c]")),
        };
        // The simulator has the board's ROM too, though a mistake in that section does not stop it.
        if let Some(Ok(i2c)) = i2c.filter(|_| !stated.has_rom).map(|section| I2c::parse(&section, &display, None)) {
            display.rom = i2c.board.rom;
        }
        let mut config = Self { path: Some(path.to_owned()), connection, ..Self::simulated(display) };
        if let Some(section) = characters {
            config.alphabet.custom = characters::parse(&section, display.geometry.font)?;
        }
        if let Some(section) = buttons.filter(|_| target == Target::Hardware) {
            config.buttons = Some(ButtonLines::parse(&section, config.connection.gpio())?);
        }
        match stated.timing.filter(|_| display.timing == Timing::BusyFlag && !config.connection.can_read()) {
            Some(timing) => Err(timing.locate(no_busy_flag(&config.connection))),
            None => Ok(config),
        }
    }
}

fn no_busy_flag(connection: &Connection) -> Problem {
    const NEED: &str = "\"busy-flag\" has to read the panel";
    match connection.why_unreadable() {
        Some(reason) => Problem::refusal(format!("{NEED}, and {reason}")).hint("use \"standard\""),
        None => Problem::refusal(NEED).hint(
            "use \"standard\", or wire rw and set allow_read = true (only through a level shifter, or with a panel \
             that is sold for 3.3 V)",
        ),
    }
}
