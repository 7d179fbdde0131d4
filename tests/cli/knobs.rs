//! Holds, repeats, knobs and `adjust`.

use std::io::{BufRead, BufReader};

use crate::pi::{BACKPACK, FOUR_BIT, Pi, Process, eventually};
use crate::{LONG, LONG_START, with};

const UP: u32 = 5;
const DOWN: u32 = 6;
const SELECT: u32 = 13;
const LEFT: u32 = 19;
const BUTTONS: &str = "[buttons]\nup = 5\ndown = 6\nselect = 13\nleft = 19\nencoder = [20, 21]\nencoder2 = [12, 16]\n";

fn pi_with_buttons(bus: &str) -> Pi {
    Pi::new("16x2", &format!("{bus}{BUTTONS}"))
}

fn listening(pi: &Pi, arguments: &[&str]) -> Process {
    let process = pi.start_job(arguments);
    pi.await_listening(&process, SELECT);
    process
}

#[test]
fn a_hold_is_printed_while_the_key_is_still_down_and_a_tap_at_its_release() {
    let pi = pi_with_buttons(FOUR_BIT);
    let keys = listening(&pi, &["keys", "--long", "1h", "--count", "1"]);
    pi.press(UP);
    assert_eq!(keys.finish(), (Some(0), "up\n".into()));
    let keys = listening(&pi, &["keys", "--long", "100ms", "--count", "1"]);
    pi.hold(SELECT);
    assert_eq!(keys.finish(), (Some(0), "select-long\n".into()));
}

#[test]
fn a_held_key_repeats_on_request_and_always_in_a_question() {
    let pi = pi_with_buttons(FOUR_BIT);
    let keys = listening(&pi, &["keys", "--repeat", "--count", "3"]);
    pi.hold(DOWN);
    assert_eq!(keys.finish(), (Some(0), "down\n".repeat(3)));
    pi.release(DOWN);
    let number = listening(&pi, &["adjust", "--min", "0", "--max", "4"]);
    pi.hold(UP);
    pi.await_rows(&["       4", "[██████████████]"]);
    pi.release(UP);
    pi.press(SELECT);
    assert_eq!(number.finish(), (Some(0), "4\n".into()));
}

#[test]
fn keys_gives_up_with_code_4() {
    assert_eq!(pi_with_buttons(FOUR_BIT).attempt(&["keys", "--timeout", "10ms"], "").code, Some(4));
}

#[test]
fn adjust_loses_no_detent_behind_a_slow_bus_and_gives_the_screen_back() {
    let pi = pi_with_buttons(BACKPACK);
    pi.run(&["print", "beneath"]);
    let number =
        listening(&pi, &["adjust", "--title", "Target", "--min", "-5", "--max", "30", "--step", "0.1", "--unit", "°C"]);
    (0..60).for_each(|_| pi.turn(20, 21));
    pi.turn(21, 20);
    pi.turn(16, 12);
    pi.press(DOWN);
    pi.await_rows(&["Target     0.8°C", "[██▍           ]"]);
    pi.press(SELECT);
    assert_eq!(number.finish(), (Some(0), "0.8\n".into()));
    pi.assert_shows(&["beneath"]);
}

#[test]
fn adjust_says_how_it_ended() {
    let (pi, adjust) = (pi_with_buttons(FOUR_BIT), ["adjust", "--min", "0", "--max", "9"]);
    let mut live = listening(&pi, &with(&adjust, &["--live"]));
    pi.press(UP);
    let mut first = String::new();
    BufReader::new(live.0.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
    pi.press(LEFT);
    assert_eq!((first.as_str(), live.finish()), ("1\n", (Some(3), String::new())));

    let stopped = listening(&pi, &adjust);
    stopped.signal(libc::SIGTERM);
    assert_eq!(stopped.finish(), (Some(3), String::new()));
    let mut unheard = listening(&pi, &adjust);
    drop(unheard.0.stdout.take());
    assert_eq!(unheard.0.wait().unwrap().code(), Some(3));
    assert_eq!(pi.attempt(&with(&adjust, &["--timeout", "10ms"]), "").code, Some(4));
    pi.assert_refuses(&with(&adjust, &["--default", "-1"]), 2, &["--default -1", "--min 0"]);
    pi.assert_refuses(&with(&adjust, &["--step", "-1x"]), 2, &["--step", "expected a number"]);
    pi.assert_shows(&[]);
}

#[test]
fn a_rotation_that_starts_under_a_menu_leaves_it_the_keys() {
    let pi = pi_with_buttons(FOUR_BIT);
    for page in ["a", "b"] {
        pi.run(&["print", "--page", page, page]);
    }
    let menu = listening(&pi, &["choose", "Reboot", "Cancel"]);
    let rotation = pi.start_job(&["page", "rotate", "--every", "1h"]);
    eventually(|| pi.run(&["show", "--format", "json"]).contains(r#""page":"a""#), || "no rotation".into());
    pi.press(DOWN);
    pi.press(SELECT);
    assert_eq!(menu.finish(), (Some(0), "Cancel\n".into()));
    pi.await_listening(&rotation, DOWN);
    pi.press(DOWN);
    pi.await_rows(&["b"]);
}

#[test]
fn a_key_does_not_strand_a_command_on_main() {
    let pi = pi_with_buttons(FOUR_BIT);
    pi.run(&["print", "--page", "a", "page"]);
    let rotation = listening(&pi, &["page", "rotate", "--return-after", "1s"]);
    let marquee = pi.start(&["scroll", "--pause", "1h", LONG]);
    pi.await_rows(&[LONG_START]);
    pi.press(DOWN);
    pi.await_rows(&["page"]);
    pi.await_rows(&[LONG_START]);
    marquee.stop();
    rotation.stop();
}

#[test]
fn a_suspended_menu_uncovers_the_one_that_gets_its_keys() {
    let pi = pi_with_buttons(FOUR_BIT);
    let [lower, upper] = ["lower", "upper"].map(|item| listening(&pi, &["choose", item]));
    pi.await_rows(&[">upper"]);
    upper.signal(libc::SIGTSTP);
    pi.await_rows(&[">lower"]);
    eventually(|| upper.is_suspended(), || "it did not stop".into());
    upper.signal(libc::SIGCONT);
    pi.await_rows(&[">upper"]);
    pi.await_listening(&upper, SELECT);
    pi.press(SELECT);
    assert_eq!(upper.finish(), (Some(0), "upper\n".into()));
    drop(lower);
}
