//! Pages, notices and fields.

use crate::pi::{FOUR_BIT, Pi, Process, eventually};
use crate::{LONG, LONG_START, with};

fn pi_with_pages(names: &[&str]) -> Pi {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}backlight = 4\n"));
    for name in names {
        pi.run(&["print", "--page", name, name]);
    }
    pi
}

/// A marquee that stays at its beginning for as long as any test.
fn still_marquee(pi: &Pi, options: &[&str]) -> Process {
    pi.start(&with(&["scroll", "--pause", "1h", LONG], options))
}

#[test]
fn a_page_is_written_unseen_and_shown_on_request() {
    let pi = pi_with_pages(&["a", "blank", "c"]);
    pi.run(&["print", "on main"]);
    assert!(pi.command(&["clear"]).env("LCDCTL_PAGE", "blank").status().unwrap().success());
    pi.assert_shows(&["on main"]);
    assert_eq!(pi.run(&["page", "list"]), "main\na\nblank\nc\n");
    assert_eq!(pi.run(&["show", "--page", "c"]).trim_end(), "c");
    for (step, shown) in [("next", "a"), ("next", "c"), ("next", "on main"), ("prev", "c")] {
        pi.run(&["page", step]);
        pi.assert_shows(&[shown]);
    }
    let json: serde_json::Value = serde_json::from_str(&pi.run(&["show", "--format", "json"])).unwrap();
    assert_eq!((&json["page"], &json["pages"][1], &json["backlight"]), (&"c".into(), &"a".into(), &true.into()));
    pi.run(&["page", "remove", "c"]);
    pi.assert_shows(&["on main"]);
    pi.run(&["init"]);
    assert_eq!(pi.run(&["page", "list"]), "main\n");
}

#[test]
fn each_page_has_all_the_glyph_slots() {
    let pi = pi_with_pages(&[]);
    let pages = [("one", "éèêëáàâã"), ("two", "íìîïóòôõ")];
    pages.iter().for_each(|(name, text)| drop(pi.run(&["print", "--page", name, text])));
    for (name, text) in pages {
        pi.run(&["page", "show", name]);
        pi.assert_shows(&[text]);
    }
}

#[test]
fn bad_pages_notices_and_fields_are_refused() {
    let names: Vec<String> = (1..32).map(|number| format!("p{number}")).collect();
    let pi = pi_with_pages(&names.iter().map(String::as_str).collect::<Vec<_>>());
    pi.assert_refuses(&["print", "--page", "one-more", "x"], 2, &["32", "page remove"]);
    pi.assert_refuses(&["print", "--page", "../x", "x"], 2, &["letters, digits"]);
    pi.assert_refuses(&["page", "show", "absent"], 2, &["no page", "p1"]);
    pi.assert_refuses(&["page", "remove", "p1", "main"], 2, &["main"]);
    pi.assert_refuses(&["print", "--for", "0", "x"], 2, &["more than zero"]);
    pi.assert_refuses(&["print", "--for", "1s", "--page", "p1", "x"], 2, &["--page"]);
    pi.assert_refuses(&["bar", "--col", "10", "--width", "8", "50"], 2, &["16"]);
    assert_eq!(pi.run(&["page", "list"]).lines().count(), 32);
}

#[test]
fn a_command_on_a_hidden_page_sends_nothing_and_ends_with_its_page() {
    let pi = pi_with_pages(&["a"]);
    let before = pi.counts();
    let mut follow = pi.start(&["follow", "--page", "log"]);
    follow.send("unseen\n");
    eventually(|| pi.attempt(&["show", "--page", "log"], "").out.contains("unseen"), || "not written".into());
    assert_eq!(pi.counts(), before);
    pi.run(&["page", "show", "log"]);
    follow.send("seen\n");
    pi.await_rows(&["unseen", "seen"]);
    pi.run(&["page", "remove", "log"]);
    follow.assert_succeeds();
    pi.assert_shows(&[]);
}

#[test]
fn rotation_takes_in_later_pages_and_ends_only_for_a_newer_one() {
    let pi = pi_with_pages(&["a"]);
    let old = pi.start(&["page", "rotate", "--every", "300ms", "--return-after", "300ms"]);
    pi.await_rows(&["a"]);
    pi.run(&["print", "--page", "b", "b"]);
    pi.await_rows(&["b"]);
    pi.run(&["print", "a message"]);
    pi.await_rows(&["a"]);
    let new = pi.start(&["page", "rotate", "b"]);
    old.assert_succeeds();
    pi.await_rows(&["b"]);
    new.stop();
}

#[test]
fn notices_stack_and_what_is_beneath_lives_on() {
    let pi = pi_with_pages(&[]);
    let mut follow = pi.start(&["follow", "--row", "2"]);
    follow.send("old\n");
    pi.await_rows(&["", "old"]);
    let lower = pi.start(&["print", "--for", "1h", "Someone is at", "the door"]);
    pi.await_rows(&["Someone is at", "the door"]);
    let upper = pi.start(&["print", "--for", "1h", "--row", "2", "--col", "5", "gate"]);
    pi.await_rows(&["Someone is at", "the gate"]);
    follow.send("newest line\n");
    pi.run(&["print", "--row", "1", "beneath"]);
    lower.stop();
    pi.await_rows(&["beneath", "newegateine"]);
    pi.run(&["print", "--for", "50ms", "brief"]);
    pi.run(&["clear"]);
    upper.assert_succeeds();
    follow.assert_succeeds();
    pi.assert_shows(&[]);
}

#[test]
fn a_killed_notice_goes_when_its_time_is_over() {
    let pi = pi_with_pages(&[]);
    pi.run(&["print", "beneath"]);
    let (hold, notice) = (pi.start(&["hold"]), pi.start(&["print", "--for", "1s", "notice"]));
    pi.await_rows(&["notice"]);
    drop(notice);
    pi.await_rows(&["beneath"]);
    hold.stop();
}

#[test]
fn two_fields_share_a_row_and_each_ends_only_for_its_own_cells() {
    let pi = pi_with_pages(&[]);
    let left = still_marquee(&pi, &["--width", "7", "--label", "> "]);
    let mut right = still_marquee(&pi, &["--col", "9"]);
    pi.await_rows(&["> Pack  Pack my"]);
    pi.run(&["print", "--col", "8", "|"]);
    pi.run(&["bar", "--col", "6", "--width", "2", "100"]);
    left.assert_succeeds();
    assert!(right.is_running());
    right.stop();
    pi.assert_shows(&["> Pac██|Pack my"]);
}

#[test]
fn an_automatic_backlight_wakes_for_news_but_never_against_off() {
    let pi = pi_with_pages(&[]);
    let (marquee, dimmer) = (pi.start(&["scroll", LONG]), pi.start(&["backlight", "auto", "700ms"]));
    pi.await_light(true);
    pi.await_light(false);
    let notice = pi.start(&["print", "--for", "1h", "--row", "2", "news"]);
    pi.await_light(true);
    pi.run(&["backlight", "off"]);
    pi.run(&["print", "--row", "2", "more"]);
    assert!(!pi.machine().board.is_lit());
    pi.run(&["backlight", "on"]);
    pi.await_light(false);
    [dimmer, notice, marquee].into_iter().for_each(Process::stop);
    assert!(pi.machine().board.is_lit());
    pi.assert_shows(&[LONG_START, "more"]);
}

#[test]
fn a_rotation_says_why_it_waits() {
    let pi = pi_with_pages(&[]);
    let _marquee = pi.start(&["scroll", "--pause", "1h", LONG]);
    pi.await_rows(&[LONG_START]);
    let mut rotation = pi.start_job(&["-v", "page", "rotate", "nte"]);
    let said = [(); 3].map(|()| rotation.next_warning()).concat();
    assert!(said.contains("a command runs on main") && said.contains("no page nte yet"), "{said}");
}

#[test]
fn a_page_expires_unless_it_is_told_never_to_and_takes_its_marquee_with_it() {
    let pi = pi_with_pages(&[]);
    pi.run(&["print", "front"]);
    pi.run(&["print", "--page", "kept", "--expire", "1h", "one"]);
    pi.run(&["print", "--page", "kept", "--expire", "never", "two"]);
    pi.run(&["print", "--page", "gone", "--expire", "1ms", "unseen"]);
    let marquee = still_marquee(&pi, &["--page", "song", "--expire", "2s"]);
    marquee.assert_succeeds();
    assert_eq!(pi.run(&["page", "list"]), "main\nkept\n");

    let mut follow = pi.start(&["follow", "--page", "log", "--row", "2"]);
    eventually(|| pi.run(&["page", "list"]).contains("log"), || "no page".into());
    pi.run(&["print", "--page", "log", "--row", "1", "--expire", "3s", ""]);
    for line in ["first", "again"] {
        follow.send(format!("{line}\n"));
        eventually(|| pi.attempt(&["show", "--page", "log"], "").out.contains(line), || "no page".into());
        pi.attempt(&["page", "show", "log"], "");
        eventually(|| !pi.run(&["page", "list"]).contains("log"), || "it never expired".into());
        pi.await_rows(&["front"]);
    }
    pi.run(&["print", "--page", "log", "newer", "text"]);
    follow.assert_succeeds();
    pi.assert_refuses(&["print", "--expire", "1s", "x"], 2, &["main", "--page"]);
    pi.assert_refuses(&["print", "--page", "a", "--expire", "soon", "x"], 2, &["never"]);
}

#[test]
fn a_33rd_notice_ends_the_oldest() {
    let pi = pi_with_pages(&[]);
    let oldest = pi.start(&["print", "--for", "1d", "oldest"]);
    pi.await_rows(&["oldest"]);
    let mut batch = pi.start(&["batch"]);
    (1..=32).for_each(|number| batch.send(format!("print --for 1d --row 2 {number}\n")));
    oldest.assert_succeeds();
    pi.await_rows(&["", "32"]);
}

#[test]
fn big_digits_keep_to_their_field() {
    let pi = Pi::new("20x4", FOUR_BIT);
    pi.run(&with(&["print"], &crate::FULL));
    pi.run(&["big", "--row", "2", "--rows", "2", "--col", "9", "--width", "10", ""]);
    pi.assert_shows(&[crate::FULL[0], "ABCDEFGH          ST", "01234567          89", crate::FULL[3]]);
    pi.run(&["big", "--col", "9", "--width", "10", "--align", "right", "21"]);
    assert!(
        pi.rows().iter().zip(crate::FULL).all(|(row, old)| row.starts_with(&old[..8]) && row.ends_with(&old[18..]))
    );
    assert!(pi.rows().iter().all(|row| row.chars().skip(8).take(10).any(|cell| !cell.is_ascii())));
    pi.assert_refuses(&["big", "--col", "15", "--width", "10", "1"], 2, &["--width"]);
}
