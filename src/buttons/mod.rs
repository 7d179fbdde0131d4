//! From switches to keys. Nothing here sleeps: the caller waits on [`Buttons::fds`] and [`Buttons::next_look`].

mod button;
mod debounce;
mod decoder;
mod encoder;
mod gesture;
mod plate;
mod switches;

use std::os::fd::BorrowedFd;
use std::time::Instant;

use anyhow::Result;

pub use self::gesture::{Gestures, Press, PressKind};
pub use self::plate::BoardFailure;
use self::plate::Plate;
pub use self::switches::Switches;
use crate::config::{Config, Connection, I2c};
use crate::device;

trait Source {
    fn fds(&self) -> Vec<BorrowedFd<'_>>;

    fn next_look(&self) -> Option<Instant>;

    fn read(&mut self, gestures: &Gestures) -> Result<Vec<Press>>;
}

/// Whether the config has any buttons.
pub fn exist(config: &Config) -> bool {
    config.buttons.is_some() || plate(config).is_some()
}

/// The board, if it has buttons of its own, and their pins.
fn plate(config: &Config) -> Option<(&I2c, [u8; 5])> {
    let Connection::I2c(i2c) = &config.connection else { return None };
    Some((i2c, i2c.board.buttons()?))
}

/// All the buttons of a config. Their lines are held until this is dropped.
pub struct Buttons {
    sources: Vec<Box<dyn Source>>,
    gestures: Gestures,
}

impl Buttons {
    /// A button that is already down is no press.
    pub fn open(config: &Config) -> Result<Self> {
        let mut sources: Vec<Box<dyn Source>> = Vec::new();
        if let Some(lines) = &config.buttons {
            sources.push(Box::new(Switches::open(lines, &device::button_lines(lines, &config.connection)?)?));
        }
        if let Some((i2c, pins)) = plate(config) {
            sources.push(Box::new(Plate::open(i2c, pins)?));
        }
        Ok(Self { sources, gestures: Gestures::default() })
    }

    /// Says what holding each key means from now on. A press that is under way keeps the gestures that it began with.
    pub fn set_gestures(&mut self, gestures: &Gestures) {
        self.gestures.clone_from(gestures);
    }

    /// Call [`Self::read`] when one of these is readable. Ask again after each `read`.
    pub fn fds(&self) -> Vec<BorrowedFd<'_>> {
        self.sources.iter().flat_map(|source| source.fds()).collect()
    }

    /// Call [`Self::read`] by then at the latest.
    pub fn next_look(&self) -> Option<Instant> {
        self.sources.iter().filter_map(|source| source.next_look()).min()
    }

    /// The presses since the last call, oldest first. After an error, open the buttons anew.
    pub fn read(&mut self) -> Result<Vec<Press>> {
        let mut presses = Vec::new();
        for source in &mut self.sources {
            presses.extend(source.read(&self.gestures)?);
        }
        Ok(presses)
    }
}

#[cfg(test)]
mod tests {
    use proptest::test_runner::{Config, RngSeed};

    pub fn seeded() -> Config {
        Config { rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Config::default() }
    }
}
