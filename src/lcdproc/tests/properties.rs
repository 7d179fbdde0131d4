//! Seeded random bytes and numbers through the parser and the renderer.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Bench;
use crate::lcdproc::{Tick, words};

/// Every type of widget is there under its own name, and again in a frame under the name's capitals.
fn with_every_widget(columns: usize, rows: usize) -> (Bench, super::ClientId) {
    let mut bench = Bench::new(columns, rows);
    let id = bench.client();
    bench.run(id, "screen_add s");
    for kind in ["frame", "string", "title", "hbar", "vbar", "icon", "num", "scroller"] {
        bench.run(id, &format!("widget_add s {kind} {kind}\nwidget_add s {} {kind} -in frame", kind.to_uppercase()));
    }
    bench.run(id, "widget_add s inner scroller -in FRAME");
    (bench, id)
}

fn command() -> impl Strategy<Value = String> {
    let patterns = [
        "widget_set s (string|STRING) N N T",
        "widget_set s (title|TITLE) T",
        "widget_set s (hbar|HBAR|vbar|VBAR) N N -?N",
        "widget_set s (icon|ICON) N N (ff|PLAY)",
        "widget_set s (num|NUM) N N",
        "widget_set s (scroller|SCROLLER|inner) N N N N [hmv] -?N T",
        "widget_set s (frame|FRAME) [0-2] [0-2] N N N N [hv] -?N",
        "widget_set s (frame|FRAME) N N N N N N v -?N",
        "screen_set s (cursor (on|under)|cursor_[xy] N|duration N|backlight (blink|flash))",
    ];
    let number = "([0-4]|[0-4]|[0-9]|[1-4][0-9]|2147483647|[0-9]{8,22})";
    let expand = |pattern: &str| {
        let pattern = pattern.replace(" N", &format!(" {number}")).replace("?N", &format!("?{number}"));
        proptest::string::string_regex(&pattern.replace(" T", r" \{[a-c éЖשל€😀\u{301}\t]{0,50}\}")).unwrap()
    };
    proptest::strategy::Union::new(patterns.map(expand))
}

/// These are pieces of commands among any bytes.
fn noise() -> impl Strategy<Value = Vec<u8>> {
    let pieces = "\n|\n|\0| | |\"|{|}|\\|1 |s |-in |frame |string |priority |timeout |screen_add |screen_del |\
        screen_set |widget_add s |widget_set s |widget_del s |client_add_key |backlight ";
    let piece = select(pieces.split('|').map(Vec::from).collect::<Vec<_>>());
    vec(prop_oneof![6 => piece, 1 => vec(any::<u8>(), 1..4)], 0..200).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(13666), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_words_survive_being_escaped(sent in vec(vec(any::<u8>(), 0..12), 0..6)) {
        let mut line = Vec::new();
        for word in &sent {
            line.push(b'{');
            for &byte in word {
                line.extend(if byte.is_ascii_alphabetic() { vec![byte] } else { vec![b'\\', byte] });
            }
            line.push(b'}');
        }
        prop_assert_eq!(words::split(&line), Ok(sent));
    }

    #[test]
    fn any_bytes_get_known_replies_however_they_are_cut(bytes in noise(), portion in 1..40usize) {
        let ((mut whole, id), (mut cut, _)) = (with_every_widget(20, 4), with_every_widget(20, 4));
        whole.server.receive(id, &bytes, Tick(0));
        bytes.chunks(portion).for_each(|bytes| cut.server.receive(id, bytes, Tick(0)));
        whole.wait(2);
        cut.wait(2);
        let replies = whole.heard(id);
        for reply in &replies {
            prop_assert!(["success", "huh? ", "listen ", "ignore "].iter().any(|known| reply.starts_with(known)));
        }
        prop_assert_eq!((replies, whole.rows()), (cut.heard(id), cut.rows()));
    }

    #[test]
    fn any_numbers_fill_the_panel_and_nothing_moves_before_its_time(
        (columns, rows) in select(vec![(1, 1), (6, 1), (8, 2), (16, 2), (16, 3), (20, 4), (40, 4)]),
        commands in vec(command(), 1..16),
        now in prop_oneof![0..100u64, 0..u64::MAX / 250_000],
    ) {
        let (mut bench, id) = with_every_widget(columns, rows);
        bench.ask(id, commands.join("\n"));
        let frame = bench.server.frame(Tick(now)).unwrap();
        prop_assert_eq!(frame.rows.iter().map(Vec::len).collect::<Vec<_>>(), vec![columns; rows]);
        let next_move = frame.next_move.unwrap_or(Tick(now + 1000));
        prop_assert!(next_move.start() > Tick(now).start());
        for tick in (now..next_move.0).take(20).chain([next_move.0 - 1]) {
            let later = bench.server.frame(Tick(tick)).unwrap();
            prop_assert_eq!((&later.rows, later.is_lit), (&frame.rows, frame.is_lit));
        }
    }
}
