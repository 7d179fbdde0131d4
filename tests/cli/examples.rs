//! The example configs, glyph sets and status files that are shipped.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::machine::Kernel;
use crate::pi::{FOUR_BIT, Pi, eventually};
use crate::status::{FILE, SELECT, with_buttons};

fn files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

#[test]
fn every_example_config_drives_its_panel() {
    let examples = files("config");
    assert!(examples.len() >= 7);
    for example in examples {
        let pi = Pi::with_config(Kernel::PLAIN, &fs::read_to_string(example).unwrap());
        pi.run(&["print", "Hello", "5 €"]);
        pi.run(&["doctor"]);
        assert!(pi.run(&["wiring"]).contains("Contrast"));
        pi.assert_shows(&["Hello", "5 €"]);
    }
}

#[test]
fn every_glyph_set_loads_and_its_first_glyph_prints_by_name() {
    let pi = Pi::new("16x2", FOUR_BIT);
    for set in files("config/glyphs") {
        let text = fs::read_to_string(&set).unwrap();
        let name = text.lines().find_map(|line| line.strip_suffix(':')).unwrap();
        pi.run(&["glyph", "load", set.to_str().unwrap()]);
        pi.run(&["print", "-e", &format!("\\g{{{name}}}")]);
        assert!(pi.memory().ddram[0] == 0 && text.contains(&pi.dots(0, 0).art(1)), "{set:?}");
    }
}

/// Installs a shipped status file. Every program that any of them runs is a stand-in, which fails until it is replaced.
fn with_example(pi: Pi, name: &str) -> Pi {
    let example = files("config/status").into_iter().find(|path| path.ends_with(format!("{name}.toml")));
    pi.write(FILE, fs::read(example.unwrap()).unwrap());
    for program in ["curl", "mosquitto_sub", "mpc", "systemctl"] {
        pi.stand_in(program, "exit 1");
    }
    pi
}

fn rows_of(pi: &Pi, page: &str) -> Vec<String> {
    pi.run(&["show", "--page", page]).lines().map(|row| row.trim_end().to_owned()).collect()
}

#[test]
fn every_status_file_shows_something_with_no_data_at_all() {
    for example in files("config/status") {
        let pi = with_example(Pi::new("20x4", FOUR_BIT), example.file_stem().unwrap().to_str().unwrap());
        pi.run(&["status", "--once"]);
        assert!(!pi.rows().is_empty(), "{example:?}");
    }
}

#[test]
fn the_pi_hole_pages_come_from_one_request() {
    let pi = with_example(Pi::new("16x2", FOUR_BIT), "pihole");
    pi.run(&["status", "--once"]);
    pi.assert_shows(&["No answer from", "Pi-hole"]);
    pi.write("home/answer", include_str!("../fixtures/status/pihole.json"));
    pi.stand_in("curl", "echo request >> log; cat answer");
    pi.run(&["status", "--once"]);
    assert_eq!(rows_of(&pi, "ads"), ["Blocked    23817", "██▋░░░░░░░░  23%"]);
    assert_eq!(rows_of(&pi, "queries"), ["Queries   104231", "Listed      1.2M"]);
    assert_eq!(pi.log(), "request\n");
}

#[test]
fn the_weather_pages_show_a_frost_and_name_the_sky() {
    let pi = with_example(Pi::new("16x2", FOUR_BIT), "weather");
    pi.write("home/answer", include_str!("../fixtures/status/weather.json"));
    pi.stand_in("curl", "cat answer");
    pi.run(&["status", "--once"]);
    assert_eq!(rows_of(&pi, "sky"), ["Light snow", "Wind     12 km/h"]);
    pi.run(&["big", "--page", "frost", "--", "-3"]);
    let (outside, frost) = (rows_of(&pi, "outside"), rows_of(&pi, "frost"));
    for (row, ending) in ["°C", "81%"].into_iter().enumerate() {
        assert_eq!(outside[row].strip_suffix(ending).map(str::trim_end), Some(frost[row].as_str()));
    }
}

#[test]
fn the_mqtt_pages_follow_their_topics_and_a_note_takes_the_panel() {
    let pi = with_example(Pi::new("16x2", FOUR_BIT), "mqtt");
    pi.stand_in("mosquitto_sub", "for topic; do :; done; exec cat \"${topic#*/}\"");
    let pipes = ["room", "door", "notify"];
    pipes.iter().for_each(|name| drop(pi.pipe(name)));
    let status = pi.start(&["status"]);
    let [mut room, mut door, mut notify] = pipes.map(|name| pi.open_pipe(name));
    writeln!(room, r#"{{"battery":97,"humidity":47.6,"temperature":21.54}}"#).unwrap();
    writeln!(door, "1").unwrap();
    pi.await_rows(&["Room 21.5°C  48%", "Door open"]);
    writeln!(notify, "Washing is done").unwrap();
    eventually(|| pi.rows().first().is_some_and(|row| row == "Washing is done"), || format!("{:?}", pi.rows()));
    status.stop();
}

#[test]
fn on_the_music_page_select_pauses_and_a_hold_powers_off() {
    let pi = with_example(with_buttons(), "music");
    let mpc = r#"case $* in
        toggle) echo paused > state ;;
        status) echo "Moon"; echo "[$(cat state)] #1/9   0:07/2:45 (4%)" ;;
        *artist*) echo "The Marcels" ;;
        *) echo "Blue Moon" ;;
    esac"#;
    pi.write("home/state", "playing");
    pi.stand_in("mpc", mpc);
    pi.stand_in("systemctl", "echo \"$@\" >> log");
    let status = pi.start(&["status"]);
    pi.await_rows(&["♪ Blue Moon", "The Marcels"]);
    pi.press(SELECT);
    pi.await_rows(&["⏸ Blue Moon", "The Marcels"]);
    pi.hold(SELECT);
    eventually(|| pi.log() == "poweroff\n", || pi.log());
    status.stop();
}

#[test]
fn the_thermometer_finds_its_sensor() {
    let pi = with_example(Pi::new("16x2", FOUR_BIT), "thermometer");
    pi.write("sys/bus/w1/devices/28-0316a279/temperature", "-1062\n");
    pi.run(&["status", "--once"]);
    assert!(pi.rows()[0].contains("-1.1°C"), "{:?}", pi.rows());
}
