//! doctor.

use lcdctl::config::boards::BOARDS;
use lcdctl::config::catalogue::list;

use crate::machine::Kernel;
use crate::pi::{BACKPACK, EIGHT_BIT, FOUR_BIT, PULLED_UP, Pi, READ_BACK};
use crate::{FULL, with};

/// The report of a run that must find a fault.
fn faults(pi: &Pi, options: &[&str]) -> String {
    let outcome = pi.attempt(&with(&["doctor"], options), "");
    assert_eq!(outcome.code, Some(1), "{}", outcome.out);
    outcome.out.replace("\n       ", " ")
}

#[test]
fn a_sound_panel_is_left_as_it_was() {
    for bus in [format!("{FOUR_BIT}{READ_BACK}"), format!("{EIGHT_BIT}{READ_BACK}"), BACKPACK.into()] {
        let pi = Pi::new("20x4", &bus);
        pi.run(&with(&["print"], &FULL));
        assert!(pi.run(&["doctor"]).contains("keep every bit"));
        pi.assert_shows(&FULL);
    }
}

#[test]
fn another_program_s_screen_is_put_back_too() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}{READ_BACK}"));
    pi.run(&["print", "theirs €"]);
    std::fs::remove_file(pi.path("run/lcdctl/gpiochip0-24.state")).unwrap();
    pi.run(&["doctor"]);
    pi.assert_shows(&["theirs €"]);
}

fn names_every_bad_wire(bus: &str, first: u8) {
    let opens = (first..8).map(|wire| (1 << wire, 0));
    let shorts = (first..8).flat_map(|a| (a + 1..8).map(move |b| (0, 1 << a | 1 << b)));
    for (open, shorted) in opens.chain(shorts) {
        // Both for a panel that worked until now, and for one that never has.
        for worked in [true, false] {
            let pi = Pi::new("16x2", &format!("{bus}{READ_BACK}"));
            if worked {
                pi.run(&["print", "hello"]);
            }
            let mut machine = pi.machine();
            (machine.board.open_wires, machine.board.shorted_wires) = (open, shorted);
            drop(machine);
            let wires = list((0..8).filter(|wire| (open | shorted) >> wire & 1 == 1).map(|wire| format!("DB{wire}")));
            let expected = format!("FAULT  {wires} {}", if open != 0 { "never changes" } else { "always agree" });
            let report = faults(&pi, &[]);
            assert!(report.contains(&expected) && report.matches("FAULT").count() == 1, "{expected}:\n{report}");
        }
    }
}

#[test]
fn every_open_wire_and_every_short_of_four_is_named() {
    names_every_bad_wire(FOUR_BIT, 4);
}

#[test]
fn every_open_wire_and_every_short_of_eight_is_named() {
    names_every_bad_wire(EIGHT_BIT, 0);
}

#[test]
fn a_config_too_fast_for_its_panel_is_a_fault() {
    let pi = Pi::new("16x2\ntiming = \"slow\"", &format!("{FOUR_BIT}{READ_BACK}"));
    pi.reconfigure("slow", "fast");
    assert!(faults(&pi, &[]).contains("but the config allows 1.52 ms"));
    assert_eq!(pi.machine().board.fault, None);
}

#[test]
fn a_write_only_panel_gets_advice_and_no_strobe() {
    let pi = Pi::new("16x2", PULLED_UP);
    let report = pi.run(&["doctor"]);
    assert!(report.contains("row of blocks") && report.contains("GPIO8, which a Pi pulls up"), "{report}");
    assert_eq!(pi.counts().strobes, 0);
    assert!(!pi.run(&["doctor", "--pattern"]).contains("--pattern"));
    pi.assert_shows(&["1¥→µABCDEFGHIJK|", "2ABCDEFGHIJKLMN|"]);
    pi.reconfigure("18]", "37]");
    assert!(pi.run(&["doctor"]).contains("\"pin37\""));
    let _held = pi.occupy(7, "spi0 CS1");
    assert!(faults(&pi, &[]).contains("spi0 CS1"));
    pi.configure("nonsense");
    assert!(faults(&pi, &[]).contains("config.toml:1"));
}

#[test]
fn a_backpack_is_looked_for_only_on_request() {
    let pi = Pi::new("16x2", &format!("{BACKPACK}address = 0x3F"));
    assert!(!faults(&pi, &[]).contains("0x27"));
    assert!(faults(&pi, &["--probe"]).contains("address = 0x27"));
}

#[test]
fn a_pcf8574_past_its_rated_speed_works_with_a_warning() {
    for (hz, warns) in [(100_000, false), (400_000, true)] {
        let pi = Pi::on(Kernel { i2c_hz: Some(hz), ..Kernel::PLAIN }, "16x2", BACKPACK);
        assert_eq!(pi.run(&["doctor"]).contains("rated for only 100 kHz"), warns);
    }
}

#[test]
fn a_button_that_is_stuck_or_taken_is_named() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}[buttons]\nup = 5\nselect = 13\nencoder = [16, 26]"));
    assert!(pi.run(&["doctor"]).contains("lines 5, 13, 16, 26 can be read"));
    for line in [13, 16] {
        pi.machine().set_switch(line, true);
    }
    let report = pi.run(&["doctor"]);
    assert!(report.contains("GPIO13 (select) is low") && report.matches("is low").count() == 1, "{report}");

    let ours = [5, 13, 16, 26].map(|line| pi.occupy(line, "lcdctl-buttons"));
    assert!(pi.run(&["doctor"]).contains("another lcdctl is reading the buttons"));
    drop(ours);
    let _theirs = pi.occupy(5, "gpio-keys");
    let report = faults(&pi, &[]);
    assert!(report.contains("GPIO5 (up)") && report.contains("are free"), "{report}");
}

#[test]
fn an_lcdctl_that_takes_no_turns_is_traced_to_a_container() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let _held = pi.occupy(24, "lcdctl");
    assert!(faults(&pi, &[]).contains("-v /run/lcdctl:/run/lcdctl"));
}

fn on_board(name: &str) -> Pi {
    Pi::new("16x2", &format!("[i2c]\nboard = \"{name}\""))
}

#[test]
fn every_board_passes_and_is_left_as_it_was() {
    for board in &BOARDS {
        let pi = on_board(board.names[0]);
        pi.run(&["print", "kept"]);
        let report = pi.run(&["doctor", "--probe"]);
        assert!(
            report.contains(&format!("\"{}\"", board.names[0])) && !report.contains("backlight's chip"),
            "{report}"
        );
        pi.assert_shows(&["kept"]);
    }
}

#[test]
fn another_chip_than_the_config_s_is_named() {
    let mistakes = [
        ("adafruit-backpack", "\"common\"\naddress = 0x20", "is not a PCF8574"),
        ("adafruit-plate", "\"adafruit-backpack\"", "try board = \"adafruit-plate\""),
        ("adafruit-backpack", "\"adafruit-plate\"", "try board = \"adafruit-backpack\""),
        ("common", "\"adafruit-plate\"\naddress = 0x27", "try board = \"common\""),
        ("adafruit-plate", "\"common\"", "fits board = \"adafruit-backpack\", \"adafruit-plate\""),
        ("waveshare", "\"grove-rgb\"", "fits board = \"waveshare\""),
        ("st7032", "\"common\"\naddress = 0x3e", "try board = \"grove\" or \"st7032\""),
    ];
    for (real, configured, words) in mistakes {
        let pi = on_board(real);
        pi.reconfigure(&format!("\"{real}\""), configured);
        let report = faults(&pi, &["--probe"]);
        assert!(report.contains(words), "{report}");
    }
    let pi = on_board("grove-rgb");
    pi.reconfigure("grove-rgb", "st7032");
    assert!(pi.run(&["doctor", "--probe"]).contains("another board's"));
}

#[test]
fn a_dimmer_is_checked() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}[backlight]\npwm = \"pwmchip7/0\""));
    assert!(faults(&pi, &[]).contains("dtoverlay=pwm,pin=12"));
    pi.reconfigure("pwm = \"pwmchip7/0\"", "led = \"glow\"");
    pi.write("sys/class/leds/glow/brightness", "0");
    for (most, words) in [("255", "can be dimmed"), ("1", "has no levels")] {
        pi.write("sys/class/leds/glow/max_brightness", most);
        assert!(pi.run(&["doctor"]).contains(words));
    }
}
