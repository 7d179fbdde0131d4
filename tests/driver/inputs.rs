//! No bytes, as text, config or glyph file, cause a panic or put junk on the panel.

use std::path::Path;

use lcdctl::config::{Config, Target};
use lcdctl::controller::{Condition, Font, Times, Timing};
use lcdctl::device::Start;
use lcdctl::screen::{Call, Geometry, Moment, Owner, Place, Scene, Screen};
use lcdctl::text::{Alphabet, Layout, Reading, Rom, Tail, Text, decode, font, glyph_file};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{Link, painter};

fn text() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        prop::collection::vec(any::<u8>(), 0..6),
        any::<String>().prop_map(String::into_bytes),
        r"[ a\t\r\n\x1b\[\]mGKD;\x07\x08\\xg{}0À-џא-תء-ي年北🦕…\u{300}-\u{308}\u{200D}\u{FEFF}ぁ-ヿ♥😀]{0,12}"
            .prop_map(String::into_bytes),
        select(vec![b"\xFF\xFE".to_vec(), b"\xFE\xFF".to_vec()]),
    ];
    prop::collection::vec(piece, 0..6).prop_map(|pieces| pieces.concat())
}

/// One of some valid files, with a few stretches replaced.
fn mangled(files: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let patch = prop_oneof![r#"[-0-9a-fxTRUE\[\]{}()=:,."'#/*\\ \n]{0,6}"#.prop_map(String::into_bytes), text()];
    (select(files), prop::collection::vec((any::<Index>(), 0..4_usize, patch), 0..3)).prop_map(|(file, edits)| {
        let mut bytes = file.as_bytes().to_vec();
        for (at, length, patch) in edits {
            let start = at.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), patch);
        }
        bytes
    })
}

const CONFIGS: &[&str] = &[
    "[display]\nsize='16x1'\nsplit=true\ntiming={clear_us=3000}\n[gpio]\nrs=1\ne='pin7'\ndata=[2,3,5,6]\n[characters]\nx=0x41",
    "[display]\nmodule='LC2041'\n[i2c]\nbus=1\naddress=0x27\n[characters]\n'é'=[1,2,3,4,5,6,7,8]",
];

const GLYPH_FILES: &[&str] = &[
    "a:\n#....\n##...\n###..\n####.\n#####\n.....\n#...#\n",
    "/* x */ byte a[2][8] = {{1,2,3,4,5,6,7,B10001}, {1,2,3,4,5,6,0x1F}}; f(\"\\x01\", 2)",
    "#define UP 3\nenum {A, B}; byte a[8]={6,9}, *t[]={a, a};\ncreateChar(UP, a); createChar(i + B, t[i]);",
    "- position: 5\n  data: [1,2,3,4,5,6,7]\nup: DB 1FH,%11111,$1F,b'1' ; x\n db 1,2,3\nDeflcdchar 1,1,2,3,4,5,6,7,32",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600, rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn text_puts_only_real_characters_on_the_panel(
        inputs in prop::collection::vec((text(), 0..4_usize, any::<bool>()), 1..4),
        rom in select(Rom::NAMES).prop_map(|(_, rom)| rom),
    ) {
        let (alphabet, geometry) = (Alphabet::new(rom), Geometry::new(20, 4));
        let (mut scene, mut screen) = (Scene::blank(geometry, Moment(0)), Screen::blank(geometry));
        let (sim, mut painter) = painter(Link::Lines(8), Times::FAST, Timing::Fixed(Times::FAST));
        painter.restart(Start::Initialise, geometry.mode(), Condition::JustPowered).unwrap();
        for (bytes, row, wrap) in inputs {
            let lines = decode::lines(&bytes, false);
            drop(Text::escaped(&lines, &alphabet, &scene.slots));
            let layout = Layout { wrap, squeeze: row % 2 == 0, ..Layout::rows(geometry, row..4) };
            let mut pen = scene.pen(&Place::main(), Call { owner: Owner::NOBODY, now: Moment(0) }).unwrap();
            pen.write(&layout.fit_for(&pen, &Text::plain(&lines, &alphabet), &alphabet).0);
            screen = scene.compose(Moment(0), &screen.glyphs);
            prop_assert!(scene.is_sound(geometry) && screen.is_sound(geometry));
            painter.show(&screen).unwrap();
        }
        let board = *sim.board();
        for (row, column) in (0..80).map(|cell| (cell / 20, cell % 20)) {
            let code = board.code_at(geometry, row, column);
            let meant = screen.seen_at(lcdctl::screen::Position { row, column }).text;
            match meant {
                Some(character) if code < 16 => prop_assert_eq!(Some(board.shape_at(geometry, row, column, rom)), font::glyph(character)),
                Some(character) => prop_assert_eq!(Some(code), rom.code(character)),
                None => prop_assert!(code == b' ' || !rom.characters(code).is_empty(), "{code:#X}"),
            }
        }
    }

    #[test]
    fn a_word_keeps_to_one_alphabet(
        writes in prop::collection::vec(("([а-яА-Я]{1,7} |[α-ω]{2,6} |[א-ת]{1,5} |[♥é€] ){1,6}", 0..4_usize, any::<bool>()), 1..5),
    ) {
        let (alphabet, geometry) = (Alphabet::new(Rom::A00), Geometry::new(20, 4));
        let mut scene = Scene::blank(geometry, Moment(0));
        for (number, (line, row, is_notice)) in (1..).zip(writes) {
            let place = if is_notice { Place::Notice(None) } else { Place::main() };
            let mut pen = scene.pen(&place, Call { owner: Owner(Moment(number)), now: Moment(number) }).unwrap();
            pen.write(&Layout::rows(geometry, row..row + 1).fit_for(&pen, &Text::plain(&[line], &alphabet), &alphabet).0);
            let rows = Reading::new(&scene.compose(Moment(0), &[]), &alphabet).remembered_rows();
            for word in rows.join(" ").split(' ') {
                prop_assert!(word.is_ascii() || !word.contains(|c: char| c.is_ascii()), "{word} in {rows:?}");
            }
        }
    }

    #[test]
    fn a_stream_reads_the_same_however_it_is_split(bytes in text(), at in any::<Index>()) {
        let read = |chunks: &[&[u8]]| {
            let mut tail = Tail::new(2);
            chunks.iter().for_each(|chunk| tail.feed(chunk));
            tail.end();
            tail.lines()
        };
        let (first, second) = bytes.split_at(at.index(bytes.len() + 1));
        prop_assert_eq!(read(&[first, second]), read(&[&bytes]));
    }

    #[test]
    fn a_config_is_usable_or_refused_by_name(bytes in mangled(CONFIGS)) {
        match Config::parse(&bytes, Path::new("lcd.toml"), Target::Hardware) {
            Ok(config) => prop_assert!(config.display.geometry.is_possible()),
            Err(problem) => prop_assert!(problem.to_string().starts_with("lcd.toml"), "{problem}"),
        }
    }

    #[test]
    fn a_glyph_file_is_usable_or_refused_by_line(bytes in mangled(GLYPH_FILES)) {
        let mut scene = Scene::blank(Geometry::new(16, 2), Moment(0));
        let entries = glyph_file::parse(&bytes, Font::Dots5x8);
        match entries.and_then(|entries| glyph_file::place(&entries, &[], None, Font::Dots5x8)) {
            Ok(placed) => for (slot, glyph) in placed {
                prop_assert!(scene.slots.pin(slot, &[glyph]).is_ok() && scene.is_sound(scene.geometry()));
            },
            Err(problem) => prop_assert!(["line ", "it holds "].iter().any(|start| problem.to_string().starts_with(start))),
        }
    }
}
