//! The programs that are compared. Each can fill the screen a number of times in one call.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use anyhow::{Result, anyhow, ensure};
use embedded_hal::blocking::delay::{DelayMs, DelayUs};
use embedded_hal::digital::v2::OutputPin;
use gpio_cdev::{Chip, LineHandle, LineRequestFlags};
use hd44780_driver::HD44780;

use crate::pi::LCDCTL;

/// The first argument with which the benchmark runs itself as the crate's user.
pub const AS_CRATE: &str = "hd44780-driver";

/// A panel on a 4-bit bus, which all three can drive.
pub struct Target {
    /// `None` leaves lcdctl to find it.
    pub config: Option<PathBuf>,
    pub chip: PathBuf,
    /// RS, E, and DB4 to DB7.
    pub lines: Vec<u32>,
    pub rows: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Lcdctl,
    Crate,
    Rplcd,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lcdctl => "lcdctl",
            Self::Crate => "hd44780-driver 0.4",
            Self::Rplcd => "RPLCD 1.4 on rpi-lgpio",
        }
    }

    pub fn command(self, target: &Target, repeats: usize, program: &dyn Fn(&Path) -> Command) -> Result<Command> {
        let mut command = match self {
            Self::Lcdctl => return Ok(lcdctl(target, repeats, program(Path::new(LCDCTL)))),
            Self::Crate => program(&env::current_exe()?),
            Self::Rplcd => program(&python()?),
        };
        if self == Self::Crate {
            command.arg(AS_CRATE).arg(&target.chip);
        } else {
            let number: String = target.chip.to_string_lossy().chars().filter(char::is_ascii_digit).collect();
            // Off a Pi, rpi-lgpio has to be told which one it is on.
            command.env("RPI_LGPIO_REVISION", "c03114").env("RPI_LGPIO_CHIP", number).env("PYTHONWARNINGS", "ignore");
            command.current_dir(env!("CARGO_TARGET_TMPDIR"));
            command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/compare/rplcd_peer.py"));
        }
        command.arg(repeats.to_string()).args(target.lines.iter().map(u32::to_string)).args(&target.rows);
        Ok(command)
    }
}

fn lcdctl(target: &Target, repeats: usize, mut command: Command) -> Command {
    command.args(target.config.iter().flat_map(|path| [Path::new("--config"), path]));
    if repeats == 1 {
        command.arg("print").args(&target.rows);
    } else {
        // A heal fills the screen once, and `raw` does the rest.
        let row = |(number, row): (usize, &String)| {
            let address = format!("i:{:X}", 0x80 | row_address(number, row));
            [address].into_iter().chain(row.bytes().map(|byte| format!("d:{byte:X}"))).collect::<Vec<_>>()
        };
        command.arg("raw").args((1..repeats).flat_map(|_| target.rows.iter().enumerate().flat_map(row)));
    }
    command
}

fn row_address(number: usize, row: &str) -> u8 {
    (number % 2 * 0x40 + number / 2 * row.len()) as u8
}

/// A Python that has RPLCD, installed from PyPI the first time.
pub fn python() -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("rplcd-1.4");
    let (python, done) = (folder.join("bin/python"), folder.join("installed"));
    if !done.exists() {
        ensure!(Command::new("python3").args(["-m", "venv"]).arg(&folder).status()?.success(), "cannot make a venv");
        let list = concat!(env!("CARGO_MANIFEST_DIR"), "/python/tests/requirements.txt");
        let pip = ["-m", "pip", "--disable-pip-version-check", "install", "--quiet", "--requirement", list];
        ensure!(Command::new(&python).args(pip).status()?.success(), "cannot install RPLCD");
        std::fs::write(done, "")?;
    }
    Ok(python)
}

struct Pin(LineHandle);

impl OutputPin for Pin {
    type Error = gpio_cdev::Error;

    fn set_low(&mut self) -> Result<(), Self::Error> {
        self.0.set_value(0)
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        self.0.set_value(1)
    }
}

/// Sleeps, as linux-embedded-hal's does.
struct Delay;

impl DelayUs<u16> for Delay {
    fn delay_us(&mut self, micros: u16) {
        thread::sleep(Duration::from_micros(micros.into()));
    }
}

impl DelayMs<u8> for Delay {
    fn delay_ms(&mut self, millis: u8) {
        thread::sleep(Duration::from_millis(millis.into()));
    }
}

/// Takes CHIP REPEATS RS E DB4 DB5 DB6 DB7 ROW...
pub fn run_crate(arguments: &[String]) -> Result<()> {
    let mut chip = Chip::new(&arguments[0])?;
    let mut pin = |index: usize| -> Result<Pin> {
        Ok(Pin(chip.get_line(arguments[index].parse()?)?.request(LineRequestFlags::OUTPUT, 0, AS_CRATE)?))
    };
    let failed = |_| anyhow!("hd44780-driver failed");
    let mut lcd =
        HD44780::new_4bit(pin(2)?, pin(3)?, pin(4)?, pin(5)?, pin(6)?, pin(7)?, &mut Delay).map_err(failed)?;
    for _ in 0..arguments[1].parse()? {
        for (number, row) in arguments[8..].iter().enumerate() {
            lcd.set_cursor_pos(row_address(number, row), &mut Delay).map_err(failed)?;
            lcd.write_str(row, &mut Delay).map_err(failed)?;
        }
    }
    Ok(())
}
