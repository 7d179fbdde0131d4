//! A plate's own buttons. Their chip's interrupt pin is not wired, so they are polled.

use std::fmt;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::Source;
use super::button::Button;
use super::gesture::{Gestures, Press};
use crate::bus::backpack::{self, Levels};
use crate::bus::i2c::Link;
use crate::config::{I2c, Key};
use crate::device;

/// The buttons are read three times in even a quick tap. At 100 kHz that takes 2% of the bus.
const POLL: Duration = Duration::from_millis(20);

/// This marks an error of the plate's chip. The panel is on the same chip, so it has failed too.
#[derive(Debug)]
pub struct BoardFailure;

impl fmt::Display for BoardFailure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("cannot read the plate's buttons")
    }
}

pub struct Plate {
    link: Link,
    decoder: Decoder,
    last_look: Instant,
    next_look: Instant,
}

impl Plate {
    /// Sends nothing: the panel's first heal makes sure of the chip, and turns its pull-ups on.
    pub fn open(i2c: &I2c, pins: [u8; 5]) -> Result<Self> {
        let (link, now) = (device::short_link(i2c)?, Instant::now());
        Ok(Self { link, decoder: Decoder::new(pins), last_look: now, next_look: now })
    }
}

impl Source for Plate {
    fn fds(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }

    fn next_look(&self) -> Option<Instant> {
        Some(self.next_look)
    }

    fn read(&mut self, gestures: &Gestures) -> Result<Vec<Press>> {
        let now = Instant::now();
        if now < self.next_look {
            return Ok(Vec::new());
        }
        let (presses, wait) =
            match backpack::closed_switches(&mut self.link, self.decoder.pins).context(BoardFailure)? {
                Some(closed) => (self.decoder.presses(closed, now - self.last_look, gestures), self.decoder.wait()),
                None => (Vec::new(), POLL),
            };
        (self.last_look, self.next_look) = (now, now + wait);
        Ok(presses)
    }
}

/// From readings of all the pins to presses.
struct Decoder {
    /// The pins are in the order of [`Key::ALL`].
    pins: [u8; 5],
    /// This is empty until the first reading.
    buttons: Vec<Button>,
    now: Duration,
}

impl Decoder {
    fn new(pins: [u8; 5]) -> Self {
        Self { pins, buttons: Vec::new(), now: Duration::ZERO }
    }

    fn presses(&mut self, closed: Levels, since_last: Duration, gestures: &Gestures) -> Vec<Press> {
        let closed = self.pins.map(|pin| closed >> pin & 1 == 1);
        if self.buttons.is_empty() {
            self.buttons.extend(Key::ALL.into_iter().zip(closed).map(|(key, is_closed)| Button::new(key, is_closed)));
        }
        let on_time = self.now + since_last.min(POLL);
        self.now += since_last;
        let mut presses = Vec::new();
        for (button, is_closed) in self.buttons.iter_mut().zip(closed) {
            // Nobody saw the switches during a long paint, so a bounce just before it must not pass for a release.
            let at = if is_closed && button.is_releasing() { on_time } else { self.now };
            presses.extend(button.edge(is_closed, at, gestures));
        }
        presses.sort_by_key(|&(at, _)| at);
        presses.into_iter().map(|(_, press)| press).collect()
    }

    /// How long until the next reading.
    fn wait(&self) -> Duration {
        let due = self.buttons.iter().filter_map(Button::due).min();
        due.map_or(POLL, |due| due.saturating_sub(self.now).min(POLL))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::buttons::tests::seeded;

    const PINS: [u8; 5] = [3, 2, 0, 4, 1];

    proptest! {
        #![proptest_config(seeded())]

        /// Each contact bounces at random for 10 ms, and each key is followed by a paint of some length.
        #[test]
        fn each_tap_is_one_key(taps in vec((0..5usize, 60..400u64, 120..400u64, 0..80u64, any::<u16>()), 0..12)) {
            // The closed pins, a millisecond at a time.
            let mut timeline: Vec<Levels> = vec![0; 30];
            for &(button, down, up, _, bounces) in &taps {
                for (length, rest) in [(down, 1), (up + 40, 0)] {
                    let level = |ms| if ms < 10 { bounces >> ms & 1 } else { rest };
                    timeline.extend((0..length).map(|ms| level(ms) << PINS[button]));
                }
            }
            let (mut decoder, mut keys, mut now, mut gap) = (Decoder::new(PINS), Vec::new(), 0, 0);
            while let Some(&closed) = timeline.get(now as usize) {
                let new = decoder.presses(closed, Duration::from_millis(gap), &Gestures::default());
                let paint = taps.get(keys.len()).filter(|_| !new.is_empty()).map_or(0, |tap| tap.3);
                keys.extend(new.iter().map(|press| press.key));
                gap = paint.max(decoder.wait().as_millis() as u64);
                now += gap;
            }
            prop_assert_eq!(keys, taps.iter().map(|tap| Key::ALL[tap.0]).collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_button_that_was_down_at_the_start_is_no_key() {
        let mut decoder = Decoder::new(PINS);
        let presses = [1, 1, 1, 0, 0, 0, 1, 1].map(|closed| decoder.presses(closed, POLL, &Gestures::default()));
        assert_eq!(presses.each_ref().map(Vec::len), [0, 0, 0, 0, 0, 0, 0, 1]);
        assert_eq!(presses[7][0].name(), "select");
    }

    #[test]
    fn a_hold_takes_as_long_while_slow_paints_keep_the_reader_away() {
        let gestures = Gestures { long: vec![Key::Select], long_after: Duration::from_secs(1), repeat: vec![Key::Up] };
        let (mut decoder, mut names) = (Decoder::new(PINS), Vec::new());
        decoder.presses(0, POLL, &gestures);
        for _ in 0..=11 {
            let presses = decoder.presses(1 << PINS[0] | 1 << PINS[2], Duration::from_millis(100), &gestures);
            names.extend(presses.iter().map(Press::name));
        }
        assert_eq!(names, [&["up"; 7][..], &["select-long"]].concat());
    }
}
