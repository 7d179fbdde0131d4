//! The messages of the systemd units, through the script that they call.

use std::process::Command;

use crate::pi::{FOUR_BIT, Pi, Process, outcome};

const SHIPPED: &str = include_str!("../../systemd/messages.conf");

fn pi_with(size: &str, messages: &str) -> Pi {
    let pi = Pi::new(size, &format!("{FOUR_BIT}backlight = 4\n"));
    pi.write("etc/lcdctl/messages.conf", messages);
    pi
}

fn message(pi: &Pi, arguments: &[&str]) -> Command {
    let mut command = pi.program(concat!(env!("CARGO_MANIFEST_DIR"), "/systemd/lcdctl-message"));
    command.args(arguments);
    command
}

#[track_caller]
fn show(pi: &Pi, arguments: &[&str]) -> String {
    let outcome = outcome(&mut message(pi, arguments), b"");
    assert_eq!((outcome.code, outcome.err.as_str()), (Some(0), ""));
    outcome.out
}

#[test]
fn the_shipped_messages_suit_wide_and_narrow_panels() {
    let host = nix::unistd::gethostname().unwrap().into_string().unwrap();
    let pi = pi_with("16x2", SHIPPED);
    assert_eq!(show(&pi, &["text", "boot"]), format!("{}\nStarting\n", host.split('.').next().unwrap()));
    show(&pi, &["boot"]);
    assert_eq!(pi.rows()[1], "Starting");
    show(&pi, &["reboot"]);
    pi.assert_shows(&["Rebooting"]);

    let pi = pi_with("8x2", SHIPPED);
    show(&pi, &["reboot"]);
    pi.assert_shows(&["Reboot"]);
    show(&pi, &["poweroff"]);
    pi.assert_shows(&["Safe to", "unplug"]);
    assert_eq!(outcome(&mut message(&pi, &["dance"]), b"").code, Some(2));
}

#[test]
fn a_message_with_no_text_leaves_the_panel_alone() {
    let pi = pi_with("16x2", "boot =\n");
    assert_eq!([show(&pi, &["boot"]), show(&pi, &["poweroff"]), show(&pi, &["text", "boot"])], ["", "", "\n"]);
    assert_eq!(pi.counts().strobes, 0);
}

#[test]
fn the_last_message_shows_lit_whatever_was_up() {
    let pi = pi_with("16x2", SHIPPED);
    pi.run(&["print", "--page", "a", "page"]);
    let running = [&["page", "rotate"][..], &["print", "--row", "2", "--for", "1h", "notice"]].map(|it| pi.start(it));
    pi.await_rows(&["page", "notice"]);
    pi.run(&["backlight", "off"]);
    pi.run(&["display", "off"]);
    show(&pi, &["poweroff"]);
    running.into_iter().for_each(Process::assert_succeeds);
    pi.assert_shows(&["Safe to unplug"]);
    assert!(pi.memory().on && pi.machine().board.is_lit());
}

#[test]
fn the_status_gives_way_comes_back_and_turns_into_the_dashboard() {
    let pi = pi_with("16x2", "status = plain\nreturn_after = 1\n");
    let service = Process(message(&pi, &["status"]).spawn().unwrap());
    pi.await_rows(&["plain"]);
    pi.run(&["print", "--page", "a", "rotated"]);
    let rotation = pi.start(&["page", "rotate"]);
    pi.await_rows(&["rotated"]);
    rotation.stop();
    pi.await_rows(&["plain"]);

    pi.write("etc/lcdctl/status.toml", "[[page]]\nrows = [\"dashboard\"]");
    pi.await_rows(&["dashboard"]);
    let rotation = pi.start(&["page", "rotate", "a"]);
    pi.await_rows(&["rotated"]);
    rotation.stop();
    pi.await_rows(&["dashboard"]);
    service.stop();
}

#[test]
fn a_key_may_be_in_any_case_and_an_unknown_one_is_logged() {
    let pi = pi_with("16x2", "Poweroff = Good night\nrebot = Back soon\n");
    let outcome = outcome(&mut message(&pi, &["poweroff"]), b"");
    assert!(outcome.code == Some(0) && outcome.err.contains("\"rebot\"; did you mean reboot?"), "{}", outcome.err);
    pi.assert_shows(&["Good night"]);
}

#[test]
fn an_edit_to_the_status_message_shows_with_its_new_values() {
    let pi = pi_with("40x2", "status = plain\n");
    let service = Process(message(&pi, &["status"]).spawn().unwrap());
    pi.await_rows(&["plain"]);
    pi.write("etc/lcdctl/messages.conf", "status = at {ip}\nno_ip = sea\n");
    pi.await_rows(&[show(&pi, &["text", "status"]).trim_end()]);
    service.stop();
}
