//! `--sim` and `show`.

use std::fs::{self, File};
use std::io::{BufReader, Read, Write};
use std::process::Stdio;

use lcdctl::config::Colours;
use nix::sys::termios::tcgetattr;

use crate::pi::{FOUR_BIT, Pi, Process, eventually};
use crate::{LONG, LONG_START};

#[test]
fn the_simulator_needs_nothing_and_keeps_its_screen() {
    let pi = Pi::new("16x2", FOUR_BIT);
    for folder in ["etc", "dev", "run"] {
        fs::remove_dir_all(pi.path(folder)).unwrap();
    }
    assert_eq!(pi.run(&["--sim", "print", "Hello"]), "Hello           \n                \n");
    let both = format!("Hello           \n{LONG_START}\n");
    assert_eq!(pi.run(&["scroll", "--sim", "--row", "2", "--speed", "1000", "--count", "1", LONG]), both);
    assert_eq!(pi.run(&["read", "--sim"]), both);
    assert!(pi.run(&["--sim", "wiring"]).contains("GPIO25"));
    assert_eq!(pi.run(&["--sim", "display", "off"]).trim(), "");
}

#[test]
fn the_simulator_takes_the_config_s_display_and_leaves_the_real_panel_alone() {
    let pi = Pi::new("8x1", FOUR_BIT);
    assert_eq!(pi.run(&["--sim", "print", "simulated"]), "simulate\n");
    assert_eq!((pi.run(&["show"]).trim(), pi.counts().strobes), ("", 0));
}

#[test]
fn on_a_terminal_it_draws_dots() {
    let pi = Pi::new("2x1", FOUR_BIT);
    let terminal = nix::pty::openpty(None, None).unwrap();
    Process(pi.command(&["--sim", "print", "Hi"]).env("NO_COLOR", "1").stdout(terminal.slave).spawn().unwrap())
        .assert_succeeds();
    let mut drawn = Vec::new();
    // A terminal ends with an error, not an end of file.
    let _ = File::from(terminal.master).read_to_end(&mut drawn);
    let expected = [" ▄   ▄   ▄   ", " █   █  ▄▄   ", " █▀▀▀█   █   ", " █   █  ▄█▄  ", "             "];
    assert_eq!(String::from_utf8(drawn).unwrap().lines().collect::<Vec<_>>(), expected);
}

#[test]
fn a_png_has_the_module_s_colours() {
    let pi = Pi::new("20x4\nmodule = \"LC2041\"", FOUR_BIT);
    pi.run(&["print", "█"]);
    let strobes = pi.counts().strobes;
    pi.run(&["show", "--png", "shot.png"]);
    let mut reader =
        png::Decoder::new(BufReader::new(File::open(pi.path("home/shot.png")).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    let count = |colour: [u8; 3]| pixels.chunks(3).filter(|&pixel| pixel == colour).count();
    let colours = Colours::BLUE_ON_GREEN;
    // Forty dots to a cell, and 5 by 5 pixels to a dot.
    assert_eq!([colours.ink, colours.idle_dot()].map(count), [40 * 25, 79 * 40 * 25]);
    assert_eq!(pi.counts().strobes, strobes);
}

#[test]
fn on_a_terminal_the_arrow_keys_and_enter_work_a_menu() {
    let pi = Pi::new("16x2", FOUR_BIT);
    assert!(pi.attempt(&["--sim", "choose", "yes", "no"], "").err.contains("terminal"));
    let terminal = nix::pty::openpty(None, None).unwrap();
    let (mut keyboard, settings) = (File::from(terminal.master), || tcgetattr(&terminal.slave).unwrap().local_flags);
    let (before, mut command) = (settings(), pi.command(&["--sim=20x4", "choose", "yes", "no"]));
    let menu = Process(command.stdin(terminal.slave.try_clone().unwrap()).stdout(Stdio::piped()).spawn().unwrap());
    eventually(|| settings() != before, || "it never took the terminal".into());
    keyboard.write_all(b"\x1b[B\r").unwrap();
    assert_eq!((menu.finish(), settings()), ((Some(0), "no\n".into()), before));
}

#[test]
fn a_size_without_its_equals_sign_gets_the_cure() {
    Pi::new("16x2", FOUR_BIT).assert_refuses(&["--sim", "20x4", "status"], 2, &["--sim=20x4"]);
}

#[test]
fn a_variable_stands_for_the_option() {
    let pi = Pi::new("3x1", FOUR_BIT);
    let run = |value, arguments: &[&str]| crate::pi::outcome(pi.command(arguments).env("LCDCTL_SIM", value), b"");
    assert_eq!([run("1", &["print", "a"]).out, run("2x2", &["print", "b"]).out], ["a  \n", "b \n  \n"]);
    assert_eq!((run("2x2", &["--sim=4x1", "print", "c"]).out, pi.counts().strobes), ("c   \n".into(), 0));
    assert!(run("large", &["print", "d"]).err.contains("LCDCTL_SIM"));
    run("", &["print", "e"]);
    pi.assert_shows(&["e"]);
}

#[test]
fn help_groups_the_commands_and_a_slip_gets_the_right_tip() {
    let pi = Pi::new("16x2", FOUR_BIT);
    assert!(pi.run(&["--help"]).contains("Use buttons and knobs:\n  choose "));
    pi.assert_refuses(&["menu"], 2, &["choose"]);
    assert!(!pi.attempt(&["bar", "--max", "5"], "").err.contains("put --"));
    pi.assert_refuses(&["print", "-x- ready"], 2, &["put --"]);
}
