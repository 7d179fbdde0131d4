//! The real binary, through its real GPIO and I2C code, judged at the pins of an emulated Pi.

mod backlights;
mod batch;
mod boards;
mod buttons;
mod config;
mod doctor;
mod examples;
mod glyphs;
mod hardware;
mod healing;
mod hosts;
mod knobs;
mod lasting;
mod lcdproc;
#[allow(dead_code)]
#[path = "../emulator/machine.rs"]
mod machine;
mod manual;
mod messages;
mod model;
mod pages;
mod pi;
mod printing;
mod properties;
mod python;
mod reading;
mod running;
mod settings;
mod setup;
mod sharing;
mod simulator;
mod state;
mod status;
mod status_data;

const FLAG: [u8; 8] = [16, 28, 30, 28, 16, 16, 16, 0];
const SET_FLAG: [&str; 4] = ["glyph", "set", "0", "16,28,30,28,16,16,16,0"];
const FULL: [&str; 4] =
    ["abcdefghijklmnopqrst", "ABCDEFGHIJKLMNOPQRST", "01234567890123456789", "tsrqponmlkjihgfedcba"];
const LONG: &str = "Pack my box with five dozen liquor jugs, and then some more";
/// As much of it as a 16x2 shows.
const LONG_START: &str = "Pack my box with";

/// A command with more arguments.
fn with<'a>(command: &[&'a str], more: &[&'a str]) -> Vec<&'a str> {
    [command, more].concat()
}
