//! setup, wiring and completions.

use std::fs::{self, File};
use std::io::Write;

use lcdctl::config::boards::BOARDS;
use lcdctl::config::catalogue::MODULES;
use lcdctl::config::guides::GUIDES;

use crate::machine::Kernel;
use crate::pi::{FOUR_BIT, Pi, Process};
use crate::with;

#[test]
fn every_config_that_setup_writes_drives_a_panel_even_with_its_comments_taken_up() {
    let desk = Pi::new("16x2", FOUR_BIT);
    let guides = GUIDES.iter().flat_map(|guide| guide.names).map(|name| vec!["--wiring", name, "--size", "40x4"]);
    let modules = MODULES.iter().map(|module| vec!["--module", module.part_number]);
    let boards = BOARDS.iter().map(|board| vec!["--board", board.names[0]]);
    let others = [vec![], vec!["--i2c"], vec!["--size", "16x1", "--i2c", "--board", "mjkdz"]];
    for options in guides.chain(modules).chain(boards).chain(others) {
        let written = desk.run(&with(&["setup", "--output", "-"], &options));
        let uncommented = ["rw", "allow_read", "backlight", "split", "rom", "up", "down", "select"]
            .iter()
            .fold(written.replace("# [buttons]", "[buttons]"), |text, key| {
                text.replace(&format!("\n# {key} ="), &format!("\n{key} ="))
            });
        for text in [written, uncommented] {
            let pi = Pi::with_config(Kernel::PLAIN, &text);
            pi.run(&["print", "works"]);
            pi.assert_shows(&["works"]);
        }
    }
}

#[test]
fn setup_never_overwrites_unasked() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["setup", "--size", "20x4", "--output", "new/lcd.toml"]);
    pi.assert_refuses(&["setup", "--size", "8x2", "--output", "new/lcd.toml"], 2, &["already exists", "--force"]);
    pi.assert_refuses(&["setup", "--wiring", "mine", "--output", "new/lcd.toml", "--force"], 2, &["adafruit"]);
    assert!(fs::read_to_string(pi.path("home/new/lcd.toml")).unwrap().contains("20x4"));
    pi.run(&["setup", "--size", "8x2", "--output", "new/lcd.toml", "--force"]);
    assert!(fs::read_to_string(pi.path("home/new/lcd.toml")).unwrap().contains("8x2"));
}

/// The config that `setup` writes when this is typed on a terminal.
pub fn answered(pi: &Pi, typed: &str) -> String {
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut command = pi.command(&["setup", "--force", "--output", "asked.toml"]);
    let setup = Process(command.stdin(terminal.slave.try_clone().unwrap()).stderr(terminal.slave).spawn().unwrap());
    let mut keyboard = File::from(terminal.master);
    keyboard.write_all(typed.as_bytes()).unwrap();
    setup.assert_succeeds();
    fs::read_to_string(pi.path("home/asked.toml")).unwrap()
}

/// The config that `setup` writes for these options.
pub fn told(pi: &Pi, options: &str) -> String {
    pi.run(&with(&["setup", "--output", "-"], &options.split_whitespace().collect::<Vec<_>>()))
}

/// A text as one line, without the marks of comments.
pub fn unwrapped(text: &str) -> String {
    text.split_whitespace().filter(|&word| word != "#").collect::<Vec<_>>().join(" ")
}

#[test]
fn on_a_terminal_setup_asks_until_it_is_answered() {
    let pi = Pi::new("16x2", FOUR_BIT);
    assert_eq!(answered(&pi, "99x9\n20x4\n\nrplcd\n"), told(&pi, "--size 20x4 --wiring rplcd"));
    let (clash, second_try) = ("5\n17\n\n5,6,13,26\n", "pin6\npin15\n17\n12\n5 6 13\n5 6 13 26\n");
    let own = answered(&pi, &format!("\n\nown\n{clash}{second_try}"));
    assert_eq!(own, told(&pi, "--rs 22 --e 17 --rw 12 --data 5,6,13,26"));
    assert_eq!(answered(&pi, "\ny\nLCM1602 IIC\n\n"), told(&pi, "--i2c"));
    assert_eq!(answered(&pi, "\ny\nplate\nadafruit-plate\n0x3f\n\n"), told(&pi, "--board adafruit-plate"));
    assert_eq!(answered(&pi, "8x2\ny\nst7032\n12\n5\n"), told(&pi, "--size 8x2 --board st7032 --volts 5"));
}

#[test]
fn a_wiring_of_one_s_own_drives_a_panel() {
    let desk = Pi::new("16x2", FOUR_BIT);
    let wirings = [
        ("--rs GPIO16 --e pin13 --data 5,6,13,26", "[gpio]\nrs = 16\ne = 27\ndata = [5, 6, 13, 26]"),
        ("--rs 4 --e 9 --data 20,21,22,23,24,25,26,27", "[gpio]\nrs = 4\ne = 9\ndata = [20,21,22,23,24,25,26,27]"),
        ("--wiring adafruit --e 5 --rw 6", "[gpio]\nrs = 22\ne = 5\nrw = 6\ndata = [25, 24, 23, 18]"),
    ];
    for (options, wires) in wirings {
        let pi = Pi::new("16x2", wires);
        pi.configure(told(&desk, options));
        pi.run(&["print", "mine"]);
        pi.assert_shows(&["mine"]);
    }
}

#[test]
fn a_wiring_that_cannot_work_is_refused() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mistakes = [
        ("--rs 5", "--rs, --e and --data"),
        ("--rs 5 --e 17 --data 5,6,13,26", "GPIO5 would carry two"),
        ("--rs 4 --e 17 --data 5,6,13", "four or eight"),
        ("--rs 37 --e 17 --data 5,6,13,26", "pin22"),
        ("--rw pin6", "ground"),
        ("--e2 5", "40x4"),
        ("--module SC802B --rs 4 --e 9 --data 20,21,22,23,24,25,26,27", "no 8-bit bus"),
        ("--i2c --rw 5", "cannot be used with"),
        ("--board grove --i2c 0x27", "0x3c to 0x3f"),
        ("--board grove --volts 5", "st7032"),
        ("--board st7032 --volts 12", "3.3 or 5"),
        ("--board grove --size 40x4", "second E"),
    ];
    for (options, words) in mistakes {
        pi.assert_refuses(&with(&["setup", "-o", "new.toml"], &options.split(' ').collect::<Vec<_>>()), 2, &[words]);
        assert!(!pi.path("home/new.toml").exists());
    }
}

#[test]
fn the_old_adafruit_library_s_backlight_is_lit_when_low() {
    let pi = Pi::new("16x2", FOUR_BIT);
    assert!(told(&pi, "--wiring adafruit-charlcd").contains("\nbacklight_active = \"low\""));
    assert!(!told(&pi, "--wiring circuitpython").contains("backlight_active"));
}

#[test]
fn setup_wiring_and_doctor_give_the_same_cautions() {
    let desk = Pi::new("16x2", FOUR_BIT);
    let cautions = ["before any program runs", "I2S needs", "SPI needs", "I2C needs", "UART needs", "EEPROM"];
    let cases: [(&str, &[usize]); 6] = [
        ("--rs 22 --e 17 --rw 12 --data 5,6,13,26", &[]),
        ("--rs 22 --e 4 --data 5,6,13,26", &[]),
        ("--rs 22 --e 4 --rw 12 --data 5,6,13,26", &[0]),
        ("--wiring rplcd --size 40x4 --e2 4", &[0, 2]),
        ("", &[1]),
        ("--rs 2 --e 17 --data 0,6,13,14", &[3, 4, 5]),
    ];
    for (options, expected) in cases {
        let config = told(&desk, options);
        let pi = Pi::with_config(Kernel::PLAIN, &config);
        let wiring = pi.run(&["wiring"]);
        assert_eq!(wiring.contains("5 V is safe"), !expected.contains(&0), "{wiring}");
        for text in [config, wiring, pi.run(&["doctor"])] {
            let given: Vec<usize> = (0..cautions.len()).filter(|&it| unwrapped(&text).contains(cautions[it])).collect();
            assert_eq!(given, expected, "{text}");
        }
    }
}

#[test]
fn another_chip_s_lines_get_no_cautions_about_a_pi_s() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.reconfigure("[gpio]", "[gpio]\nchip = \"mcp23s17\"");
    assert!(!pi.run(&["wiring"]).contains("I2S"));
}

#[test]
fn the_rare_lcm1602_board_is_told_from_the_common_one() {
    let config = told(&Pi::new("16x2", FOUR_BIT), "--i2c --board LCM1602");
    let pi = Pi::with_config(Kernel::PLAIN, &config);
    for text in [config, pi.run(&["wiring"]), pi.run(&["doctor"])] {
        assert!(unwrapped(&text).contains("use board = \"common\""), "{text}");
    }
}

#[test]
fn wiring_gives_each_board_its_supply() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let supplies = [
        ("--i2c", "VCC - 2 5 V", "level shifter"),
        ("--board adafruit-plate", "VCC - 2 5 V", "no wires"),
        ("--board waveshare", "VCC - 1 3.3 V", "AiP31068"),
        ("--board st7032", "VCC - 1 3.3 V", "never be on at 5 V"),
        ("--board st7032 --volts 5", "VCC - 2 5 V", "level shifter"),
    ];
    for (options, supply, words) in supplies {
        pi.configure(told(&pi, options));
        let table = unwrapped(&pi.run(&["wiring"]));
        assert!(table.contains(supply) && table.contains(words), "{table}");
    }
}

#[test]
fn wiring_keeps_a_pwm_backlight_off_the_panel_s_lines() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.configure(told(&pi, "").replace("# [backlight]", "[backlight]").replace("# pwm", "pwm"));
    let table = unwrapped(&pi.run(&["wiring"]));
    assert!(
        table.contains("PWM GPIO12 32") && table.contains("pin=12,func=4") && !table.contains("carries"),
        "{table}"
    );
    pi.reconfigure("rs = 25", "rs = 12");
    assert!(unwrapped(&pi.run(&["wiring"])).contains("but it carries rs"));
}

#[test]
fn wiring_lists_the_buttons() {
    let pi = Pi::new("16x2", "[i2c]\n[buttons]\nselect = 13\nencoder = [20, 21]");
    let table = unwrapped(&pi.run(&["wiring"]));
    for words in ["select GPIO13 33", "CLK GPIO20 38", "DT GPIO21 40", "GPIO20, GPIO21 stops a DAC"] {
        assert!(table.contains(words), "{table}");
    }
}

#[test]
fn wiring_follows_each_module_s_own_pin_order() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let table = |module: &str| {
        pi.configure(format!("[display]\nmodule = \"{module}\"\n{FOUR_BIT}"));
        unwrapped(&pi.run(&["wiring"]))
    };
    let expected = [
        ("LC2041", "1 VSS - 6 ground 2 VDD - 2 5 V", false),
        ("LC1625", "1 VDD - 2 5 V 2 VSS - 6 ground", true),
        ("DEM08201", "2 E GPIO24 18 3 RS GPIO25 22", true),
        ("SC802B", "1 DB6 GPIO18 12 2 DB7 GPIO22 15", true),
    ];
    for (module, rows, warns) in expected {
        let table = table(module);
        assert!(table.contains(rows) && table.contains("WARNING") == warns, "{table}");
    }
}

#[test]
fn completions_know_the_commands() {
    let pi = Pi::new("16x2", FOUR_BIT);
    for shell in ["bash", "zsh", "fish"] {
        assert!(pi.run(&["completions", shell]).contains("bounce"), "{shell}");
    }
}
