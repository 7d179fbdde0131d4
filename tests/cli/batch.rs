//! Programs that drive the panel through `batch`.

use std::io::{BufRead, BufReader};
use std::process::ChildStdout;

use serde_json::{Value, json};

use crate::pi::{BACKPACK, FOUR_BIT, Pi, Process, READ_BACK, eventually};
use crate::{LONG, LONG_START};

/// A running `batch --json`.
pub struct Batch {
    pub process: Process,
    replies: BufReader<ChildStdout>,
}

impl Batch {
    pub fn start(pi: &Pi) -> Self {
        let mut process = pi.start_job(&["batch", "--json"]);
        Self { replies: BufReader::new(process.0.stdout.take().unwrap()), process }
    }

    fn reply(&mut self) -> Value {
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    pub fn ask(&mut self, words: &[&str]) -> Value {
        self.process.send(format!("{}\n", json!(words)));
        self.reply()
    }

    /// Sends a line that must succeed, and returns its output.
    #[track_caller]
    pub fn run(&mut self, words: &[&str]) -> String {
        let reply = self.ask(words);
        reply["output"].as_str().unwrap_or_else(|| panic!("{words:?}: {reply}")).into()
    }

    /// Ends its input, and returns its exit code.
    pub fn end(mut self) -> Option<i32> {
        drop(self.process.0.stdin.take());
        self.process.0.wait().unwrap().code()
    }
}

#[test]
fn a_batch_waits_for_its_notices_and_counted_marquees_and_stops_the_others() {
    let pi = Pi::new("16x4", FOUR_BIT);
    let script = format!(
        "scroll --count 1 --speed 200 '{LONG}'\nscroll --row 2 --speed 50 '{LONG}'\nbar --row 3 100\nprint --for 300ms --row 3 Door"
    );
    pi.feed(&["batch"], script);
    pi.assert_shows(&[LONG_START, LONG_START, &"█".repeat(16)]);
    assert!(pi.counts().cell_changes > 100);
}

#[test]
fn a_bad_line_is_reported_by_its_number_and_costs_only_itself() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let lines = [
        "\u{FEFF}print first",
        "",
        "  # a comment",
        "page remove absent",
        "print 'open",
        "page rotate",
        "backlight auto 1m",
        "glyph load -",
        "show --png -",
        "end",
        &"x".repeat(300_000),
        r#"["print", "--row", "2", "--", "-"]"#,
        "page list",
    ];
    let outcome = pi.attempt(&["batch"], lines.join("\r\n"));
    let reported: Vec<&str> =
        outcome.err.lines().filter_map(|line| line.strip_prefix("lcdctl: line ")?.split(':').next()).collect();
    assert_eq!((outcome.code, reported), (Some(2), vec!["4", "5", "6", "7", "8", "9", "10", "11"]), "{}", outcome.err);
    assert_eq!(outcome.out, "main\n");
    pi.assert_shows(&["first", "-"]);
}

#[test]
fn each_line_is_answered_in_order_once_the_panel_shows_it() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}{READ_BACK}"));
    let mut batch = Batch::start(&pi);
    batch.process.send("print one\nshow\nprint --row 9 x\nprint --row 2 two\nread\nprint three\n");
    let replies = [(); 6].map(|()| batch.reply());
    assert_eq!(pi.rows(), ["three"]);
    assert_eq!(replies[0], json!({"ok": true, "output": ""}));
    assert_eq!(replies[1]["output"], format!("{:16}\n{:16}\n", "one", ""));
    assert!(
        replies[2]["ok"] == false && replies[2]["error"].as_str().unwrap().starts_with("line 3: there is no row 9")
    );
    assert_eq!(replies[4]["output"], format!("{:16}\n{:16}\n", "one", "two"));
    assert_eq!(batch.end(), Some(2));
}

#[test]
fn lines_that_wait_together_or_lie_between_begin_and_end_are_one_frame() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mut batch = Batch::start(&pi);
    batch.run(&["print", "steady", "0"]);
    let before = pi.counts();
    batch.process.send("clear\nprint --row 1 steady\nraw i:C0 d:31\n");
    assert!((0..3).all(|_| batch.reply()["ok"] == true));

    batch.process.send("begin\nclear\n");
    // Another call comes and goes while the frame is open, and finds none of it.
    assert!(pi.run(&["show"]).contains("steady"));
    batch.process.send("print steady 2\nend\nbegin\n");
    assert!((0..4).all(|_| batch.reply()["ok"] == true));
    assert_eq!((pi.counts().cell_changes - before.cell_changes, pi.counts().clears), (2, before.clears));
    assert_eq!(batch.end(), Some(0));
    pi.assert_shows(&["steady", "2"]);
}

#[test]
fn an_equal_marquee_is_left_alone_and_another_call_ends_only_the_marquee() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let (mut batch, scroll) = (Batch::start(&pi), ["scroll", "--speed", "10", "--pause", "2s", LONG]);
    batch.run(&scroll);
    eventually(|| pi.rows() != [LONG_START], || "it never moved".into());
    batch.run(&scroll);
    assert_ne!(pi.rows(), [LONG_START]);
    pi.run(&["print", "mine"]);
    batch.run(&["print", "--row", "2", "still here"]);
    assert_eq!(pi.rows(), ["mine", "still here"]);
    batch.run(&scroll);
    assert_eq!(batch.end(), Some(0));
    pi.assert_shows(&[LONG_START, "still here"]);
}

#[test]
fn a_change_is_remembered_while_the_wire_is_loose_and_a_lost_last_frame_fails() {
    let pi = Pi::new("16x2", BACKPACK);
    let mut batch = Batch::start(&pi);
    batch.run(&["print", "before"]);
    pi.unplug();
    batch.run(&["print", "--row", "2", "meanwhile"]);
    pi.plug_in();
    pi.await_rows(&["before", "meanwhile"]);
    pi.unplug();
    batch.run(&["print", "lost"]);
    assert_eq!(batch.end(), Some(1));
    assert_eq!(pi.attempt(&["batch", "--json"], "print never\n").out, "");
}

#[test]
fn a_reader_that_stops_locks_nobody_out_and_one_that_goes_ends_the_batch() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mut deaf = Batch::start(&pi);
    deaf.run(&["print", "--for", "1d", "--row", "2", "notice"]);
    deaf.process.send("glyph list --built-in\n".repeat(100));
    pi.run(&["--wait", "1m", "print", "free"]);
    drop(deaf.replies);
    deaf.process.assert_succeeds();
    pi.assert_shows(&["free"]);
}

#[test]
fn only_another_size_font_or_rom_ends_a_batch() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mut batch = Batch::start(&pi);
    batch.run(&["print", "old"]);
    pi.run(&["init"]);
    batch.run(&["scroll", LONG]);
    pi.reconfigure("[gpio]", "rom = \"A02\"\n[gpio]");
    pi.run(&["print", "new"]);
    batch.process.assert_succeeds();
    pi.assert_shows(&["new"]);
}

#[test]
fn a_simulated_batch_ends_with_its_screen_unless_it_speaks_json() {
    let pi = Pi::new("16x2", FOUR_BIT);
    assert_eq!(pi.feed(&["--sim=4x1", "batch"], "print a\nprint --for 1ms b\n"), "a   \n");
    assert_eq!(pi.feed(&["--sim=4x1", "batch", "--json"], "print c\n"), "{\"ok\":true,\"output\":\"\"}\n");
}
