//! What each widget draws. The films of moving ones are those of LCDd 0.5.9.

use super::Bench;

/// Each widget is its type, perhaps with `-in` and the number of a frame, then a colon and its values.
fn drawn(columns: usize, rows: usize, widgets: &[&str]) -> Bench {
    let mut bench = Bench::new(columns, rows);
    let id = bench.client();
    bench.run(id, "screen_add s");
    for (number, widget) in widgets.iter().enumerate() {
        let (kind, values) = widget.split_once(':').unwrap();
        bench.run(id, &format!("widget_add s {number} {kind}\nwidget_set s {number} {values}"));
    }
    bench
}

#[test]
fn later_widgets_cover_earlier_ones_and_nothing_is_padded() {
    let widgets = ["string: 1 1 xxxxxxxxxxxx", "hbar: 1 1 7", "scroller: 4 1 7 1 h 1 ab", "icon: 7 1 play"];
    assert_eq!(drawn(8, 1, &widgets).rows(), ["█▍xabx▶x"]);
}

#[test]
fn zero_hides_and_the_right_edge_clamps_a_string() {
    let hidden = ["string: 0 1 x", "string: 1 0 x", "hbar: 0 0 9", "vbar: 1 0 9", "icon: 0 0 STOP", "num: 0 8"];
    assert_eq!(drawn(8, 2, &hidden).rows(), ["", ""]);
    assert_eq!(drawn(8, 2, &["string: 30 1 xyz", "string: 1 3 x", "hbar: 1 2 -4"]).rows(), ["       x", ""]);
}

#[test]
fn any_text_comes_out_and_a_control_keeps_its_cell() {
    assert_eq!(drawn(8, 1, &[r"string: 1 1 é\t€Ж"]).rows(), ["é €Ж"]);
}

#[test]
fn bars_are_exact_to_the_dot() {
    let widgets = ["vbar: 1 2 3", "vbar: 2 2 12", "vbar: 3 3 9999999999", "hbar: 5 1 11", "hbar: 5 2 9999999999"];
    assert_eq!(drawn(8, 2, &widgets).rows(), [" ▄█ ██▎", "▃██ ████"]);
}

#[test]
fn numbers_are_as_tall_as_the_panel_allows() {
    let widgets = ["num: 1 4", "num: 4 10", "num: 5 11"];
    assert_eq!(drawn(8, 1, &widgets).rows(), ["4  :"]);
    for rows in [2, 4] {
        let picture = drawn(8, rows, &widgets).rows();
        assert!(picture.iter().all(|row| (3..=4).contains(&row.chars().count())), "{picture:?}");
    }
}

#[test]
fn a_long_title_bounces_with_rests() {
    assert_eq!(drawn(12, 1, &["title: Radio"]).rows(), ["██ Radio ███"]);
    let film = drawn(8, 1, &["title: abcd"]).film(8).replace(['█', ' '], "");
    assert_eq!(film, "bc|cd|cd|cd|bc|ab|ab|ab");
}

#[test]
fn scrollers_go_round_bounce_or_pass_through_rows() {
    assert_eq!(drawn(8, 1, &["scroller: 1 1 4 1 m 1 abcde"]).film(7), "bcde|cde|de|e  a|  ab| abc|abcd");
    assert_eq!(drawn(8, 1, &["scroller: 2 1 3 1 horizontal 1 abcd"]).film(6), " bc| cd| cd| bc| ab| ab");
    assert_eq!(drawn(8, 1, &["scroller: 1 1 2 1 m 0 abcd"]).film(2), "ab|ab");
    let mut bench = drawn(8, 2, &["scroller: 1 1 3 2 v 1 abcdefghij"]);
    assert_eq!((bench.film(3).as_str(), bench.rows()), ("def|ghi|ghi", vec!["ghi".into(), "j".into()]));
}

#[test]
fn a_frame_moves_its_children_up_and_jumps_back() {
    let rows = ["string -in 0: 1 1 a", "string -in 0: 1 2 b", "string -in 0: 2 3 c"];
    let mut bench = drawn(8, 4, &[&["frame: 3 2 6 3 4 3 v 2"], &rows[..]].concat());
    for expected in [["", "  a", "  b", ""], ["", "  b", "   c", ""], ["", "  a", "  b", ""]] {
        assert_eq!(bench.rows(), expected);
        bench.wait(2);
    }
    let nested = ["frame: 2 1 8 2 7 2 h 1", "frame -in 0: 2 2 5 3 4 2 v 0", "vbar -in 1: 2 2 16"];
    assert_eq!(drawn(8, 4, &nested).rows(), ["", "   █", "", ""]);
}
