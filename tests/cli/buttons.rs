//! Buttons, and the commands that listen to them.

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use crate::machine::Kernel;
use crate::pi::{FOUR_BIT, Pi, Process, eventually};
use crate::with;

impl Pi {
    pub fn await_listener(&self, line: u32) {
        let is_heard = || self.machine().switches[line as usize].listener.is_some_and(|listener| listener.is_ready);
        eventually(is_heard, || format!("nothing listens to line {line}"));
    }

    /// Until it is this command that listens.
    pub fn await_listening(&self, command: &Process, line: u32) {
        let is_queue = |file: &PathBuf| file.to_string_lossy().contains("/edges-");
        eventually(|| command.open_files().iter().any(is_queue), || format!("it does not listen to line {line}"));
        self.await_listener(line);
    }

    fn bounce(&self, line: u32, is_closed: bool) {
        let mut machine = self.machine();
        for level in [is_closed, !is_closed, is_closed] {
            machine.set_switch(line, level);
        }
    }

    /// Closes a button's switch, once something listens to it, and leaves it closed.
    pub fn hold(&self, line: u32) {
        self.await_listener(line);
        self.bounce(line, true);
        thread::sleep(Duration::from_millis(40));
    }

    pub fn release(&self, line: u32) {
        self.bounce(line, false);
        thread::sleep(Duration::from_millis(40));
    }

    /// Presses and releases a button, once something listens to it.
    pub fn press(&self, line: u32) {
        self.hold(line);
        self.release(line);
    }

    /// Turns an encoder through all four of its edges, once something listens to it.
    pub fn turn(&self, leading: u32, trailing: u32) {
        self.await_listener(leading);
        self.await_listener(trailing);
        for (line, is_closed) in [(leading, true), (trailing, true), (leading, false), (trailing, false)] {
            self.bounce(line, is_closed);
        }
    }

    /// Rewires these lines' switches so that they close to the supply.
    pub fn switch_to_supply(&self, lines: &[u32]) {
        for &line in lines {
            self.machine().switches[line as usize].is_to_supply = true;
        }
    }

    /// Waits until the kernel has no edges queued for a line, as someone has read them.
    fn await_edges_read(&self, line: u32) {
        eventually(|| self.machine().queued_bytes(line) == 0, || format!("nothing reads the edges of line {line}"));
    }
}

const BOTH_INTERFACES: [Kernel; 2] = [Kernel::PLAIN, Kernel { lacks_v2: true, ..Kernel::PLAIN }];

const BUTTONS: &str = "[buttons]\nup = 5\ndown = 6\nselect = 13\nleft = 19\nencoder = [20, 21]\n";
const UP: u32 = 5;
const DOWN: u32 = 6;
const SELECT: u32 = 13;
const LEFT: u32 = 19;

fn pi_with_buttons() -> Pi {
    Pi::new("16x2", &format!("{FOUR_BIT}backlight = 4\n{BUTTONS}"))
}

fn rotating(pi: &Pi) -> Process {
    for name in ["a", "b", "c"] {
        pi.run(&["print", "--page", name, name]);
    }
    let rotation = pi.start(&["page", "rotate", "--every", "1h"]);
    pi.await_rows(&["a"]);
    rotation
}

#[test]
fn each_press_and_each_detent_is_one_line() {
    let pi = pi_with_buttons();
    let keys = pi.start_job(&["keys", "--count", "4"]);
    pi.press(UP);
    pi.run(&["print", "meanwhile"]);
    pi.press(SELECT);
    pi.turn(20, 21);
    pi.turn(21, 20);
    assert_eq!(keys.finish(), (Some(0), "up\nselect\ndown\nup\n".into()));
    pi.assert_shows(&["meanwhile"]);
}

#[test]
fn a_second_knob_gives_left_and_right_and_a_detent_may_have_fewer_edges() {
    for (edges, keys_a_cycle) in [(4, 1), (2, 2), (1, 4)] {
        let buttons = format!("[buttons]\nencoder = [20, 21]\nencoder2 = [5, 6]\nedges_per_detent = {edges}\n");
        let pi = Pi::new("16x2", &format!("{FOUR_BIT}{buttons}"));
        let keys = pi.start_job(&["keys", "--count", &(3 * keys_a_cycle).to_string()]);
        for (leading, trailing) in [(20, 21), (5, 6), (6, 5)] {
            pi.turn(leading, trailing);
            thread::sleep(Duration::from_millis(20));
        }
        assert_eq!(
            keys.finish(),
            (Some(0), ["down\n", "right\n", "left\n"].map(|key| key.repeat(keys_a_cycle)).concat())
        );
    }
}

#[test]
fn switches_may_close_to_the_supply() {
    for kernel in BOTH_INTERFACES {
        let pi = Pi::on(kernel, "16x2", &format!("{FOUR_BIT}{BUTTONS}active = \"high\"\n"));
        pi.switch_to_supply(&[UP, DOWN, SELECT, LEFT, 20, 21]);
        assert!(!pi.run(&["doctor"]).contains("is high"));
        assert!(pi.run(&["wiring"]).contains("button, to 3.3 V"));
        let keys = pi.start_job(&["keys", "--count", "2"]);
        pi.turn(21, 20);
        pi.hold(SELECT);
        assert_eq!(keys.finish(), (Some(0), "up\nselect\n".into()));
        assert!(pi.run(&["doctor"]).contains("GPIO13 (select) is high"));
    }
}

#[test]
fn no_detent_is_lost_while_the_reader_is_busy() {
    const DETENTS: usize = 40;
    for kernel in BOTH_INTERFACES {
        let pi = Pi::on(kernel, "16x2", &format!("{FOUR_BIT}{BUTTONS}"));
        // A full pipe keeps the command in the write of its first key.
        let (reader, writer) = nix::unistd::pipe2(nix::fcntl::OFlag::O_CLOEXEC).unwrap();
        let room = nix::fcntl::fcntl(&writer, nix::fcntl::FcntlArg::F_GETPIPE_SZ).unwrap() as usize;
        nix::unistd::write(&writer, &vec![b' '; room]).unwrap();
        let keys = Process(pi.command(&["keys", "--count", &DETENTS.to_string()]).stdout(writer).spawn().unwrap());
        for _ in 0..DETENTS {
            pi.turn(20, 21);
            if kernel.lacks_v2 {
                pi.await_edges_read(20);
                pi.await_edges_read(21);
            }
        }
        let output = thread::spawn(|| std::io::read_to_string(std::fs::File::from(reader)).unwrap());
        keys.assert_succeeds();
        assert_eq!(output.join().unwrap().trim_start(), "down\n".repeat(DETENTS));
    }
}

#[test]
fn a_mistake_about_knobs_is_explained() {
    let pi = Pi::new("16x2", FOUR_BIT);
    for (lines, words) in [
        ("encoder = [[20, 21], [5, 6]]", ["buttons.encoder", "encoder2 = [5, 6]"]),
        ("encoder = [20, 21, 5, 6]", ["buttons.encoder", "encoder2 = [5, 6]"]),
        ("encoder = [20, 21]\nencoder2 = [21, 6]", ["buttons.encoder2", "already used for encoder"]),
        ("encoder = [20, 21]\nedges_per_detent = 3", ["buttons.edges_per_detent", "\"4\", \"2\", \"1\""]),
        ("select = 5\nactive = true", ["buttons.active", "\"high\", \"low\""]),
    ] {
        pi.configure(format!("[display]\nsize = \"16x2\"\n{FOUR_BIT}[buttons]\n{lines}\n"));
        pi.assert_refuses(&["keys"], 2, &words);
    }
}

#[test]
fn keys_ends_with_its_reader() {
    let pi = pi_with_buttons();
    let mut keys = pi.start_job(&["keys"]);
    pi.await_listener(UP);
    keys.0.stdout = None;
    keys.assert_succeeds();
}

#[test]
fn a_menu_borrows_the_screen_and_the_keys() {
    let pi = pi_with_buttons();
    let rotation = rotating(&pi);
    pi.press(UP);
    pi.await_rows(&["c"]);

    let menu = pi.start_job(&["choose", "Reboot", "Éteindre", "Nothing"]);
    pi.await_rows(&[">Reboot", " Éteindre"]);
    pi.await_listening(&menu, DOWN);
    pi.press(DOWN);
    pi.await_rows(&[" Reboot", ">Éteindre"]);
    pi.press(SELECT);
    assert_eq!(menu.finish(), (Some(0), "Éteindre\n".into()));

    pi.await_rows(&["c"]);
    pi.press(DOWN);
    pi.await_rows(&["a"]);
    rotation.stop();
}

#[test]
fn a_menu_that_is_killed_or_suspended_gives_the_keys_back() {
    let pi = pi_with_buttons();
    let rotation = rotating(&pi);
    for (signal, next) in [(libc::SIGKILL, "b"), (libc::SIGTSTP, "c")] {
        let menu = pi.start_job(&["choose", "yes", "no"]);
        pi.await_listening(&menu, DOWN);
        menu.signal(signal);
        pi.await_listening(&rotation, DOWN);
        pi.press(DOWN);
        drop(menu);
        pi.await_rows(&[next]);
    }
    rotation.stop();
}

#[test]
fn a_menu_says_how_it_ended() {
    let pi = pi_with_buttons();
    let ends: [&dyn Fn(&Process); 3] =
        [&|_| pi.press(LEFT), &|menu| menu.signal(libc::SIGINT), &|_| drop(pi.run(&["clear"]))];
    for end in ends {
        let menu = pi.start_job(&["choose", "--title", "Sure?", "--default", "no", "yes", "no"]);
        pi.await_rows(&["Sure?", ">no"]);
        end(&menu);
        assert_eq!(menu.finish(), (Some(3), String::new()));
    }
    let unanswered = pi.attempt(&["choose", "--timeout", "50ms", "yes", "no"], "");
    assert_eq!((unanswered.code, unanswered.out.as_str()), (Some(4), ""));
    assert_eq!(pi.feed(&["choose", "--timeout", "50ms", "--default", "no"], "yes\r\n\r\nno\r\n"), "no\n");
    for saved in [&b"\xEF\xBB\xBFno\n"[..], b"\xFF\xFEn\0o\0\r\0\n\0"] {
        assert_eq!(pi.feed(&["choose", "--title", "-- ? --", "--timeout", "50ms", "--default", "no"], saved), "no\n");
    }
    pi.assert_shows(&[]);
}

#[test]
fn a_menu_that_cannot_work_is_refused() {
    Pi::new("16x2", FOUR_BIT).assert_refuses(&["choose", "a"], 2, &["[buttons]"]);
    let pi = pi_with_buttons();
    pi.assert_refuses(&["choose"], 2, &["no items"]);
    pi.assert_refuses(&["choose", "--default", "c", "a", "b"], 2, &["\"c\"", "not one of"]);
    pi.assert_refuses(&with(&["choose"], &["item"; 1001]), 2, &["1,000"]);
    let _other = pi.occupy(SELECT, "doorbell");
    pi.assert_refuses(&["choose", "a"], 1, &["GPIO13", "doorbell"]);
}

#[test]
fn a_button_lights_a_panel_that_has_gone_dark_whoever_listens() {
    let pi = pi_with_buttons();
    let dimmer = pi.start(&["backlight", "auto", "1s"]);
    let press_for_light = || {
        pi.await_light(false);
        pi.press(UP);
        pi.await_light(true);
    };
    pi.await_light(true);
    press_for_light();
    let keys = pi.start_job(&["keys", "--count", "1"]);
    pi.await_listening(&keys, UP);
    press_for_light();
    assert_eq!(keys.finish(), (Some(0), "up\n".into()));
    dimmer.stop();
}
