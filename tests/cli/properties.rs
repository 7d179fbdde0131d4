//! Seeded random runs of the real binary.

use lcdctl::sim::Picture;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::batch::Batch;
use crate::pi::{BACKPACK, EIGHT_BIT, FOUR_BIT, Pi, eventually};

fn command() -> impl Strategy<Value = Vec<String>> {
    let words = |pattern: &'static str| pattern.prop_map(|line| line.split(';').map(String::from).collect());
    prop_oneof![
        4 => words("print(;--row;[1-4])?(;--col;[1-9])?(;--width;[1-9])?(;--wrap)?(;[a-c é-ïБ-Й♥°]{0,24}){1,3}"),
        1 => words(r"print;-e;--row;[12];(\\x0[0-9A-F]|\\g\{bell\}|x){1,4}"),
        1 => words("glyph;set;[0-7](;[12]?[0-9]){8}|glyph;unload(;[0-7])?"),
        1 => words("clear(;--row;[1-4])?|init|home|display;(on|off)"),
        1 => words("shift;(left|right);[1-9][0-9]?|cursor;(off|line|block|both);--row;[1-4];--col;[1-8]"),
        1 => words("bar;--row;[12];[1-9][0-9]|big;[0-9:]{1,4}"),
        2 => words("raw(;i:[014-9C][0-9A-F]|;i:[23][048]|;d:[04][0-9A-F]){1,6}"),
    ]
}

fn command_with_pages() -> impl Strategy<Value = Vec<String>> {
    let words = |pattern: &'static str| pattern.prop_map(|line| line.split(';').map(String::from).collect());
    prop_oneof![
        3 => command(),
        1 => words("(print;[a-cé]{1,9}|clear|big;[0-9]|scroll;[a-c]{1,8});--page;[ab]"),
        1 => words("page;(list|next|prev|show;[ab]|remove;[ab])|show(;--format;json)?|backlight;(on|off)"),
    ]
}

/// What a person would see, whichever slots the glyphs are in.
fn picture(pi: &Pi) -> Vec<u8> {
    let (board, display) = (pi.machine().board, pi.config.display);
    lcdctl::sim::png::encode(&Picture::of(&board, display.geometry, display.rom, display.colours())).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(44780), failure_persistence: None, max_shrink_iters: 60, ..Default::default()
    })]

    #[test]
    fn after_any_commands_the_panel_is_the_remembered_screen(
        (display, bus) in select(vec![
            ("16x2", FOUR_BIT), ("20x4", EIGHT_BIT), ("16x4", BACKPACK), ("16x1\nsplit = true", FOUR_BIT),
            ("20x1\nfont = \"5x10\"", EIGHT_BIT), ("40x4", "[gpio]\nrs = 25\ne = 24\ne2 = 16\ndata = [23, 17, 18, 22]"),
        ]),
        commands in prop::collection::vec(command(), 1..14),
    ) {
        let pi = Pi::new(display, bus);
        pi.run(&["init"]);
        for command in &commands {
            let before = pi.counts();
            let outcome = pi.attempt(&command.iter().map(String::as_str).collect::<Vec<_>>(), "");
            prop_assert!(outcome.code == Some(0) || (outcome.code == Some(2) && pi.counts() == before), "{}", outcome.err);

            prop_assert!(pi.command(&["show", "--png", "-"]).output().unwrap().stdout == picture(&pi), "{command:?}");
            prop_assert_eq!(pi.machine().board.fault, None);
        }
    }

    #[test]
    fn a_batch_gives_the_screens_and_output_of_the_same_calls_made_singly(
        (display, bus) in select(vec![("16x2", BACKPACK), ("20x4", FOUR_BIT), ("20x1\nfont = \"5x10\"", EIGHT_BIT)]),
        commands in prop::collection::vec(command_with_pages(), 1..14),
    ) {
        let (singly, batched) = (Pi::new(display, bus), Pi::new(display, bus));
        let mut batch = Batch::start(&batched);
        singly.run(&["init"]);
        for command in &commands {
            let words: Vec<&str> = command.iter().map(String::as_str).collect();
            let (outcome, reply) = (singly.attempt(&words, ""), batch.ask(&words));
            prop_assert_eq!(reply["output"].as_str(), (outcome.code == Some(0)).then_some(&*outcome.out), "{:?}", command);
            // The batch may be in the middle of a heal, which moves the cursor and undoes a shift for a moment.
            eventually(|| picture(&batched) == picture(&singly), || format!("{command:?}: {:?}", batched.rows()));
        }
        prop_assert_eq!(batched.machine().board.fault, None);
    }
}
