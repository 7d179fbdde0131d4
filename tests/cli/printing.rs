//! print, clear, bar and big.

use std::collections::HashSet;
use std::process::{Command, Stdio};

use crate::pi::{EIGHT_BIT, FOUR_BIT, Pi, Process};
use crate::{FULL, LONG, with};

#[test]
fn every_size_is_filled_to_its_last_cell() {
    let sizes = ["8x1", "16x1\nsplit = true", "16x1\nfont = \"5x10\"", "80x1", "8x2", "16x2", "40x2", "16x4", "20x4"];
    for (display, bus) in sizes.iter().flat_map(|size| [(size, FOUR_BIT), (size, EIGHT_BIT)]) {
        let pi = Pi::new(display, bus);
        let rows: Vec<String> = FULL.iter().map(|row| row.repeat(4)[..pi.geometry().columns].to_owned()).collect();
        let rows: Vec<&str> = rows.iter().take(pi.geometry().rows).map(String::as_str).collect();
        assert_eq!(pi.run(&with(&["print"], &rows)), "");
        pi.assert_shows(&rows);
        assert_eq!((pi.memory().eight_bit, pi.memory().tall), (bus == EIGHT_BIT, display.contains("5x10")));
    }
}

#[test]
fn rows_cells_and_fields_leave_the_rest_alone() {
    let pi = Pi::new("16x4", FOUR_BIT);
    pi.run(&["print", "one", "two", "three", "four"]);
    pi.run(&["print", "--row", "2", "--align", "right", "2", "3"]);
    pi.run(&["print", "--col", "2", "N"]);
    pi.run(&["print", "--row", "4", "--col", "2", "--width", "6", "--align", "center", "-5°"]);
    pi.assert_shows(&["oNe", "               2", "               3", "f -5°"]);
    pi.run(&["print", "--row", "4", "--col", "2", "--width", "2", "long"]);
    pi.run(&["clear", "--row", "2"]);
    pi.feed(&["print", "--row", "3"], "");
    pi.assert_shows(&["oNe", "", "", "flo5°"]);
    pi.run(&["print", "new"]);
    pi.assert_shows(&["new"]);
    pi.run(&["clear"]);
    pi.assert_shows(&[]);
}

#[test]
fn long_text_is_cut_quietly_or_wrapped_or_refused() {
    let pi = Pi::new("20x4", FOUR_BIT);
    pi.run(&["print", LONG]);
    pi.assert_shows(&["Pack my box with fiv"]);
    assert!(pi.attempt(&["print", "-v", LONG], "").err.contains("is cut"));
    pi.assert_refuses(&["print", "--strict", LONG], 2, &["20 columns", "--wrap"]);
    pi.assert_refuses(&["print", "--strict", "北"], 2, &["北", "[characters]"]);
    pi.run(&["print", "--wrap", LONG]);
    pi.assert_shows(&["Pack my box with", "five dozen liquor", "jugs, and then some", "more"]);
}

#[test]
fn places_off_the_panel_are_refused() {
    let pi = Pi::new("16x2", FOUR_BIT);
    for command in [
        &["print", "x"][..],
        &["clear"],
        &["scroll", LONG],
        &["bar", "5"],
        &["big", "5"],
        &["follow"],
        &["cursor", "line"],
    ] {
        pi.assert_refuses(&with(command, &["--row", "3"]), 2, &["row 3", "1 to 2"]);
        pi.assert_refuses(&with(command, &["--row", "0"]), 2, &["row 0"]);
        pi.assert_refuses(&with(command, &["--row", "-1"]), 2, &["'-1'"]);
    }
    pi.assert_refuses(&["print", "--col", "17", "x"], 2, &["column 17", "1 to 16"]);
    pi.assert_refuses(&["follow", "--row", "2", "--rows", "2"], 2, &["row 3"]);
}

#[test]
fn only_a_minus_before_a_digit_is_text_without_a_double_dash() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "-5.5°C", "-1", "--align", "right"]);
    pi.assert_shows(&["          -5.5°C", "              -1"]);
    pi.assert_refuses(&["print", "-x"], 2, &["--"]);
    pi.feed(&["print", "--", "-x %s {} $(y)", "-"], "piped\n");
    pi.assert_shows(&["-x %s {} $(y)", "piped"]);
}

#[test]
fn escapes_need_their_option() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", r"a\n\x41"]);
    pi.assert_shows(&[r"a\n\x41"]);
    pi.run(&["print", "-e", r"a\tb\\\n\x41\xDF\g{heart}"]);
    pi.assert_shows(&[r"a   b\", "A°♥"]);
    pi.run(&["print", "-e", "--row", "1", r"only\n"]);
    pi.assert_shows(&["only", "A°♥"]);
    for (text, words) in [(r"\q", r"\q"), (r"\x4", r"\x4"), ("end\\", r"\xNN"), (r"\g{haert}", r"\g{heart}")] {
        pi.assert_refuses(&["print", "-e", text], 2, &[words]);
    }
}

#[test]
fn endless_input_ends() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let mut yes = Process(Command::new("yes").stdout(Stdio::piped()).spawn().unwrap());
    Process(pi.command(&["print"]).stdin(yes.0.stdout.take().unwrap()).spawn().unwrap()).assert_succeeds();
    pi.assert_shows(&["y", "y"]);
    assert!(pi.attempt(&["scroll"], vec![b'x'; 65537]).err.contains("64 KiB"));
    pi.assert_refuses(&["glyph", "load", "/dev/zero"], 2, &["1 MiB"]);
    pi.assert_refuses(&["-c", "/dev/zero", "print", "x"], 2, &["1 MiB"]);
}

#[test]
fn a_bar_is_exact_to_a_dot_on_either_rom() {
    for rom in ["A00", "A02"] {
        let pi = Pi::new(&format!("24x2\nrom = \"{rom}\""), FOUR_BIT);
        pi.run(&["print", "kept"]);
        for (typed, dots) in [("0", 0), ("1", 1), ("42%", 42), ("63,4", 63), ("98.5", 99), ("100", 100)] {
            pi.run(&["bar", "--row", "2", "--label", "CPU ", typed]);
            assert_eq!((4..24).map(|column| pi.dots(1, column).0[3].count_ones()).sum::<u32>(), dots);
        }
        pi.assert_shows(&["kept", &format!("CPU {}", "█".repeat(20))]);
        pi.assert_refuses(&["bar", "much"], 2, &["0 to 100"]);
        pi.assert_refuses(&["bar", "5", "--label", LONG], 2, &["no room"]);
    }
}

#[test]
fn big_digits_differ_and_fit_a_clock() {
    for display in ["16x2", "20x4", "16x2\nrom = \"A02\""] {
        let pi = Pi::new(display, FOUR_BIT);
        let picture = |digit: u8| {
            pi.run(&["big", &digit.to_string()]);
            assert_eq!(pi.rows().len(), pi.geometry().rows);
            pi.geometry().all_rows().flat_map(|row| [0, 1, 2].map(|column| pi.dots(row, column))).collect::<Vec<_>>()
        };
        assert_eq!((0..10).map(picture).collect::<HashSet<_>>().len(), 10);
        pi.run(&["big", "--strict", "23:58"]);
        pi.run(&["big", "--strict", "-3.8°"]);
    }
}

#[test]
fn big_digits_share_a_panel_by_rows() {
    let pi = Pi::new("20x4", FOUR_BIT);
    pi.run(&with(&["print"], &FULL));
    pi.run(&["big", "--row", "2", "4"]);
    let rows = pi.rows();
    assert_eq!([&rows[0], &rows[2], &rows[3]], [FULL[0], "  █", FULL[3]]);
    pi.assert_refuses(&["big", "--row", "4", "1"], 2, &["rows 4 to 5"]);
}

#[test]
fn a_bar_beyond_either_end_is_drawn_at_that_end() {
    let pi = Pi::new("8x2", FOUR_BIT);
    pi.run(&["bar", "100.4"]);
    pi.assert_shows(&["████████"]);
    pi.run(&["bar", "-3"]);
    pi.assert_shows(&[]);
}

#[test]
fn big_takes_any_text_and_narrows_its_digits_rather_than_cut_one() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let cases = [
        ("42%", ["█▄█ ≡≡█", "  █ █▄▄%"]),
        ("Wi-Fi: 7", ["       ▀▀█", "Wi-Fi:   █"]),
        ("12:34:56", [" ┃ ⊐. ⊐▐┛.▐=▐=", " ┃▐▂. ┛ ┃. ┛▐┛"]),
        ("123456789 km", ["▕┐]⊔[[┐□□", "▕[┘▕┘⊔▕⊔┘ km"]),
    ];
    for (text, rows) in cases {
        pi.run(&["big", "--strict", text]);
        assert_eq!(pi.run(&["show"]).lines().map(str::trim_end).take(2).collect::<Vec<_>>(), rows);
    }
    pi.run(&["big", "--strict", "-21.5°C"]);
    pi.assert_refuses(&["big", "--strict", "12345678901234567"], 2, &["16 columns"]);
}

#[test]
fn print_follow_and_watch_squeeze_what_does_not_fit() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.run(&["print", "--squeeze", "temp1:        +48.7°C"]);
    pi.assert_shows(&["temp1:   +48.7°C"]);
    pi.feed(&["follow", "--squeeze"], "gone\nfan1:        1200 RPM\n 10%\x08\x08\x0820%");
    pi.assert_shows(&["fan1:   1200 RPM", " 20%"]);
    let watch = pi.start(&["watch", "--squeeze", "--", "echo", "in0:            7.40 V"]);
    pi.await_rows(&["in0:      7.40 V"]);
    watch.stop();
}
