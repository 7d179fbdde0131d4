//! `read`, and everything else that raises R/W.

use lcdctl::sim::lcd::Lcd;

use crate::pi::READ_BACK;
use crate::pi::{EIGHT_BIT, FOUR_BIT, Pi};
use crate::{FLAG, FULL, SET_FLAG, with};

fn readable(display: &str) -> Pi {
    Pi::new(display, &format!("{FOUR_BIT}{READ_BACK}"))
}

#[test]
fn read_gives_the_panel_s_ram_and_changes_none_of_it() {
    for bus in [FOUR_BIT, EIGHT_BIT] {
        let pi = Pi::new("20x4", &format!("{bus}{READ_BACK}"));
        pi.run(&SET_FLAG);
        pi.run(&with(&["print"], &FULL));
        pi.run(&["cursor", "line", "--row", "4"]);
        pi.machine().board.lcds[0].memory.ddram[20] = b'!';
        let (before, rows) = (pi.memory(), [FULL[0], FULL[1], "!1234567890123456789", FULL[3]]);
        assert_eq!(pi.run(&["read"]), rows.join("\n") + "\n");

        let json: serde_json::Value = serde_json::from_str(&pi.run(&["read", "--format", "json"])).unwrap();
        let cgram: Vec<u8> = FLAG.into_iter().chain([0x15; 56]).collect();
        let expected = serde_json::json!({
            "rows": rows, "ddram": before.ddram[..], "cgram": cgram, "address": 0x54, "busy": false,
        });
        assert_eq!(json, expected);
        let hex = pi.run(&["read", "--format", "hex"]);
        assert_eq!(
            hex.lines().map(|line| &line[..9]).collect::<Vec<_>>(),
            ["00: 61 62", "14: 21 31", "40: 41 42", "54: 74 73"]
        );
        assert_eq!(pi.memory(), before);
        pi.assert_shows(&rows);
    }
}

#[test]
fn read_and_show_give_back_the_text_that_was_printed() {
    let pi = readable("16x2");
    pi.run(&["print", "21°C \\ €5 it’s ß", "Привет ガｱ"]);
    let expected = "21°C \\ €5 it’s ß\nПривет ガｱ      \n";
    assert_eq!((pi.run(&["read"]), pi.run(&["show"])), (expected.into(), expected.into()));
    pi.run(&["shift", "left", "2"]);
    assert!(pi.run(&["read"]).starts_with("°C \\"));
}

#[test]
fn glyphs_that_were_read_can_be_loaded() {
    let (from, to) = (readable("16x2"), Pi::new("16x2", FOUR_BIT));
    from.run(&SET_FLAG);
    to.feed(&["glyph", "load", "-"], from.run(&["read", "--cgram"]));
    assert_eq!(to.memory().cgram, from.memory().cgram);
}

#[test]
fn read_as_the_first_call_does_not_clear() {
    let pi = readable("16x2");
    pi.machine().board.lcds[0].memory.ddram[..5].copy_from_slice(b"other");
    assert!(pi.run(&["read"]).starts_with("other "));
    assert_eq!(pi.counts().clears, 0);
}

#[test]
fn nothing_reads_without_allow_read() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}rw = 27\n"));
    pi.run(&["print", "x"]);
    pi.run(&["doctor"]);
    pi.assert_refuses(&["read"], 2, &["allow_read", "5 V", "lcdctl show"]);
    pi.reconfigure("[gpio]", "timing = \"busy-flag\"\n[gpio]");
    pi.assert_refuses(&["print", "x"], 2, &["display.timing", "allow_read"]);
    assert_eq!(pi.counts().reads, 0);
}

#[test]
fn busy_flag_timing_follows_the_panel_and_never_hangs() {
    let pi = readable("20x4\ntiming = \"busy-flag\"");
    pi.run(&with(&["print"], &FULL));
    pi.assert_shows(&FULL);
    assert!(pi.counts().reads > 80);
    let (micros, hour) = (std::time::Duration::from_micros(50), std::time::Duration::from_secs(3600));
    pi.machine().board.lcds[0] = Lcd::new(micros, hour);
    let outcome = pi.attempt(&["print", "x"], "");
    assert_eq!((outcome.code, outcome.err.contains("busy flag never clears")), (Some(1), true), "{}", outcome.err);
    assert!(!pi.machine().board.lcds[0].pins().rw);
}

#[test]
fn a_closed_stdout_is_no_error() {
    let pi = readable("16x2");
    for command in [&["read"][..], &["show"], &["wiring"], &["doctor"], &["completions", "bash"], &["glyph", "list"]] {
        let (reader, writer) = nix::unistd::pipe2(nix::fcntl::OFlag::O_CLOEXEC).unwrap();
        drop(reader);
        assert!(pi.command(command).stdout(writer).status().unwrap().success(), "{command:?}");
    }
}
