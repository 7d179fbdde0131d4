//! Choosing an I2C board.

use std::path::PathBuf;

use crate::bus::st7032::Supply;
use crate::config::boards::{self, BOARDS, Board, Chip};
use crate::config::catalogue::list;
use crate::config::{PI_BUS, bus_path, no_second_enable};
use crate::problem::{Problem, quoted};
use crate::screen::Geometry;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "A panel on I2C")]
pub struct BoardOptions {
    /// It is on I2C, at this address [default: the board's own, 0x27 for the common backpack]
    #[arg(long, value_name = "ADDRESS", num_args = 0..=1)]
    i2c: Option<Option<String>>,
    #[arg(long, value_name = "NAME", help = format!("Which board. {} [default: common]", choices()))]
    board: Option<String>,
    /// The I2C bus: a number or a path [default: 1]
    #[arg(long, value_parser = bus_option)]
    bus: Option<PathBuf>,
    /// The supply of an st7032: 3.3 or 5 [default: 3.3]
    #[arg(long, requires = "board")]
    volts: Option<String>,
}

pub struct Fitted {
    pub board: &'static Board,
    pub bus: PathBuf,
    pub address: u8,
    /// Only an ST7032 has this.
    pub supply: Option<Supply>,
}

impl BoardOptions {
    /// `None` if they do not put the panel on I2C.
    pub fn resolve(&self, geometry: Geometry) -> Result<Option<Fitted>, Problem> {
        if *self == Self::default() {
            return Ok(None);
        }
        if geometry.units() > 1 {
            return Err(no_second_enable(geometry));
        }
        let board = self.board.as_deref().map_or(Ok(&BOARDS[0]), boards::board)?;
        let address = match &self.i2c {
            Some(Some(address)) => board.parse_address(address)?,
            _ => board.address,
        };
        let supply = match (board.chip, &self.volts) {
            (Chip::St7032, volts) => Some(supply(volts.as_deref().unwrap_or("3.3"))?),
            (_, None) => None,
            (_, Some(_)) => return Err(Problem::refusal("--volts is only for --board st7032").hint("leave it out")),
        };
        Ok(Some(Fitted { board, bus: self.bus.clone().unwrap_or(PI_BUS.into()), address, supply }))
    }
}

pub fn bus(text: &str) -> Result<PathBuf, Problem> {
    bus_path(text).filter(|_| !text.contains(char::is_control)).ok_or_else(|| {
        Problem::refusal(format!("{} is not an I2C bus", quoted(text)))
            .hint("give a number such as 3, or a path such as /dev/i2c-3")
    })
}

pub fn bus_option(text: &str) -> Result<PathBuf, String> {
    bus(text).map_err(|problem| Problem::explain(&problem.into()))
}

pub fn supply(text: &str) -> Result<Supply, Problem> {
    Supply::parse(text).ok_or_else(|| {
        Problem::refusal(format!("an ST7032 cannot run on {} volts", quoted(text))).hint("give 3.3 or 5")
    })
}

/// The boards' names, for a person who has to pick one.
pub fn choices() -> String {
    let rest = list(BOARDS[1..].iter().map(|board| board.names[0]));
    format!("Most backpacks are common, also those printed \"LCM1602 IIC\". The others are {rest}")
}
