//! RPLCD is the judge of its stand-in: the same program runs through both, each on a Pi of its own.
//!
//! These tests need `pip install -r python/tests/requirements.txt`. Without that they only say so,
//! except in CI. `LCDCTL_SEED=7` gives other programs.

use std::env;
use std::process::Command;

use lcdctl::sim::lcd::Memory;

use super::interpreter::{PYTHON, Python};
use super::with_no_config;
use crate::machine::Kernel;
use crate::pi::{EIGHT_BIT, FOUR_BIT, Pi, eventually};

const STEPS: usize = 100;

fn has_rplcd() -> bool {
    let look = "import importlib.util as u; exit(not all(map(u.find_spec, ['RPLCD', 'smbus2', 'lgpio'])))";
    let is_installed = Command::new(&*PYTHON).args(["-c", look]).status().unwrap().success();
    assert!(is_installed || env::var("CI").as_deref() != Ok("true"), "CI has to install python/tests/requirements.txt");
    if !is_installed {
        eprintln!("RPLCD is not installed, so the stand-in was not compared with it");
    }
    is_installed
}

/// All that a person could see, now or after a shift, and whether the light is on.
fn appearance(pi: &Pi) -> (Memory, bool) {
    let mut memory = pi.memory();
    if !memory.cursor && !memory.blink {
        (memory.address, memory.in_cgram) = (0, false);
    }
    memory.shift %= if memory.two_lines { 40 } else { 80 };
    memory.cgram = memory.cgram.map(|row| row & 0x1F);
    (Memory { increment: true, entry_shift: false, ..memory }, pi.machine().board.is_lit())
}

fn start(package: &str, module: &str, size: &str, bus: &str, arguments: &str) -> (Pi, Python) {
    // RPLCD's delays are those of a panel at its nominal speed.
    let pi = with_no_config(Kernel::PLAIN, &format!("{size}\ntiming = \"fast\""), bus);
    let opening = format!(
        "import time, warnings\nwarnings.simplefilter('ignore')\nfrom {package} import cleared, cursor\n\
         from {package}.{module} import CharLCD\nlcd = CharLCD({arguments})"
    );
    let python = Python::start(&pi, &opening);
    (pi, python)
}

fn compare(module: &str, size: &str, bus: &str, arguments: &str) {
    if !has_rplcd() {
        return;
    }
    let (their_pi, mut theirs) = start("RPLCD", module, size, bus, arguments);
    let (our_pi, mut ours) = start("lcdctl.rplcd", module, size, bus, arguments);
    let (seed, geometry) = (env::var("LCDCTL_SEED").unwrap_or_default() + arguments, our_pi.geometry());
    let program = ours.run(&format!(
        "import json, random_program\nprint(json.dumps(random_program.program({seed:?}, {}, {}, {STEPS})))",
        geometry.columns, geometry.rows
    ));
    let steps: Vec<String> = serde_json::from_str(&program).unwrap();
    for (number, step) in steps.iter().enumerate() {
        let outcome = |python: &mut Python| {
            python.begin(step);
            let (output, exception) = python.answer();
            (output, exception.map(|(kind, _message)| kind))
        };
        assert_eq!(outcome(&mut ours), outcome(&mut theirs), "step {number}:\n{step}");
        let expected = appearance(&their_pi);
        eventually(
            || appearance(&our_pi) == expected,
            || format!("step {number}:\n{step}\nours:   {:?}\ntheirs: {expected:?}", appearance(&our_pi)),
        );
    }
    ours.end();
    our_pi.assert_shows(&[]);
}

#[test]
fn a_pcf8574_shows_the_same() {
    compare("i2c", "20x4", "[i2c]", "'PCF8574', 0x27");
    compare("i2c", "16x4", "[i2c]\naddress = 0x3f", "'PCF8574', 0x3f, None, 1, 16, 4, 8, 'ST0B', True, False");
}

#[test]
fn an_mcp23008_shows_the_same() {
    compare("i2c", "16x2", "[i2c]\nboard = \"adafruit-backpack\"", "'MCP23008', 0x20, cols=16, rows=2, charmap='A00'");
}

#[test]
fn either_bank_of_an_mcp23017_shows_the_same() {
    let banks = [
        ("A", "rs = 1, e = 2, data = [3, 4, 5, 6], backlight = 7"),
        ("B", "rs = 9, e = 10, data = [11, 12, 13, 14], backlight = 15"),
    ];
    for (bank, pins) in banks {
        let arguments = format!("'MCP23017', 0x20, expander_params={{'gpio_bank': '{bank}'}}, cols=20, rows=2");
        compare("i2c", "20x2", &format!("[i2c]\nchip = \"mcp23017\"\npins = {{ {pins} }}"), &arguments);
    }
}

#[test]
fn four_gpio_lines_show_the_same() {
    let bus = format!("{FOUR_BIT}rw = 27\nbacklight = 4\nbacklight_active = \"low\"");
    let pins = "numbering_mode=10, pin_rs=22, pin_rw=13, pin_e=18, pins_data=[16, 11, 12, 15], pin_backlight=7";
    compare("gpio", "16x2", &bus, &format!("{pins}, cols=16, rows=2, charmap='A00'"));
    compare("gpio", "16x1", FOUR_BIT, "11, 25, None, 24, [23, 17, 18, 22], cols=16, rows=1, compat_mode=True");
}

#[test]
fn eight_gpio_lines_show_the_same() {
    let pins = "numbering_mode=11, pin_rs=25, pin_e=24, pins_data=[12, 13, 19, 26, 23, 17, 18, 22], pin_backlight=4";
    compare("gpio", "20x4", &format!("{EIGHT_BIT}backlight = 4"), &format!("{pins}, backlight_mode='active_high'"));
}

#[test]
fn the_interface_and_the_charmaps_are_the_same() {
    if has_rplcd() {
        let pi = Pi::new("16x2", FOUR_BIT);
        Python::start(&pi, "import same_as_rplcd\nsame_as_rplcd.check()").end();
    }
}
