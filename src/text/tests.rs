//! Text as people bring it, and what a panel then shows.

use super::marquee::{Marquee, Pace};
use super::*;
use crate::screen::{Call, Geometry, Glyph, Look, Moment, Owner, Patch, Place, Scene};

struct Panel {
    scene: Scene,
    alphabet: Alphabet,
    layout: Layout,
}

impl Panel {
    fn new(columns: usize, rows: usize) -> Self {
        let geometry = Geometry::new(columns, rows);
        let (scene, layout) = (Scene::blank(geometry, Moment(0)), Layout::rows(geometry, 0..rows));
        Self { scene, alphabet: Alphabet::new(Rom::A00), layout }
    }

    fn with(mut self, change: impl FnOnce(&mut Layout)) -> Self {
        change(&mut self.layout);
        self
    }

    fn text(&self, text: &str) -> Text {
        Text::plain(&text.split('\n').map(String::from).collect::<Vec<_>>(), &self.alphabet)
    }

    fn write(&mut self, text: &Text) -> Shortfall {
        let mut pen = self.scene.pen(&Place::main(), Call { owner: Owner::NOBODY, now: Moment(0) }).unwrap();
        let (patch, shortfall) = self.layout.fit_for(&pen, text, &self.alphabet);
        pen.write(&patch);
        shortfall
    }

    fn shown(&self) -> String {
        let rows = Reading::new(&self.scene.compose(Moment(0), &[]), &self.alphabet).remembered_rows();
        rows.iter().map(|row| row.trim_end()).collect::<Vec<_>>().join("\n").trim_end().to_owned()
    }

    #[track_caller]
    fn assert_shows(&mut self, cases: &[(&str, &str)]) {
        for (typed, shown) in cases {
            self.write(&self.text(typed));
            assert_eq!(self.shown(), *shown, "{typed}");
        }
    }
}

/// Right-to-left text, in the order of the panel's cells.
fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

/// The codes of a text on A00, with `@` for each drawn character.
fn codes(text: &str) -> Vec<u8> {
    let row = Panel::new(16, 2).text(text).joined();
    row.iter().map(|symbol| if let Look::Code(code) = symbol.look { code } else { b'@' }).collect()
}

#[test]
fn each_character_comes_from_the_first_source_that_has_it() {
    assert_eq!(codes("°ガ’–А"), b"\xDF\xB6\xDE'-A");
    assert_eq!(codes("\\~€Ż♥⠋"), b"@@@@@@");
    assert_eq!(codes("…ﬁ℃ẹ"), b"...fi\xDFCe");
    assert_eq!(codes("北京,\nが"), b"Bei Jing, \xB6\xDE");
    assert_eq!(codes("\u{E000}\u{FFFD}"), b"??");
}

#[test]
fn invisible_characters_take_no_cell_and_odd_spaces_take_one() {
    assert_eq!(codes("a\u{200B}b\u{AD}c\u{200D}\u{2066}d\u{A0}e\u{202F}f\u{3000}g"), b"abcd e f g");
    assert_eq!(codes("u\u{308}❤\u{FE0F}q\u{301}"), b"\xF5@q");
    assert_eq!(codes("👍🏽"), codes("👍"));
}

#[test]
fn tabs_count_cells() {
    assert_eq!(codes("ガ\tb\t\tc"), b"\xB6\xDE  b       c");
}

#[test]
fn stand_ins_are_ranked_by_what_they_lose() {
    use crate::screen::Loss::{Accent, Meaning, Script};
    let stand_in = |character| match Alphabet::new(Rom::A00).symbol(character).unwrap().look {
        Look::Drawn { stand_in, loss, .. } => (char::from(stand_in), loss),
        Look::Code(_) => unreachable!("{character} is in the ROM"),
    };
    assert_eq!(['é', 'ł', 'Ё', 'ə'].map(stand_in), [('e', Accent), ('l', Accent), ('E', Accent), ('e', Accent)]);
    assert_eq!(['£', '€', '«', '¼'].map(|symbol| stand_in(symbol).0), ['\u{ED}', 'E', '<', '?']);
    assert_eq!(['Ж', 'λ'].map(stand_in), [('Z', Script), ('l', Script)]);
    assert_eq!(['\\', '♥', '🔋'].map(stand_in), [('/', Meaning), ('*', Meaning), ('?', Meaning)]);
    Panel::new(10, 2).assert_shows(&[("éèêëáàâã\n♥\\Ж", "éèêëáaaa\n♥\\Ж")]);
}

#[test]
fn an_odd_spare_cell_goes_to_the_right() {
    Panel::new(10, 2).with(|layout| layout.align = Align::Center).assert_shows(&[("abc\nabcd", "   abc\n   abcd")]);
}

#[test]
fn wrapping_breaks_at_spaces_and_inside_words_that_fill_a_row() {
    Panel::new(10, 4).with(|layout| layout.wrap = true).assert_shows(&[
        ("one two  three four\n\n x", "one two\nthree four\n\n x"),
        ("    wonderful day", "wonderful\nday"),
        ("a 0123456789abc de", "a\n0123456789\nabc de"),
    ]);
}

#[test]
fn losing_only_blanks_is_not_a_cut() {
    let mut panel = Panel::new(10, 4);
    let is_cut = |text| panel.write(&panel.text(text)).cut.is_some();
    assert_eq!(["0123456789   \n\n\n\n\n ", "0123456789a", "\n\n\n\nfifth"].map(is_cut), [false, true, true]);
}

#[test]
fn squeezing_takes_only_what_it_must_from_the_longest_runs() {
    Panel::new(16, 2).with(|layout| layout.squeeze = true).assert_shows(&[
        ("temp1:        +48.7°C", "temp1:   +48.7°C"),
        ("a  b        ccccccc   ", "a  b     ccccccc"),
        ("a\tb\t\t\t\tc", "a   b          c"),
        ("   32,768  45%  1MB/s", "32,768 45% 1MB/s"),
        ("far   too   long for one row", "far too long for"),
        ("  it    fits", "  it    fits"),
    ]);
}

#[test]
fn when_slots_run_out_words_go_into_capitals_and_then_into_latin() {
    Panel::new(20, 2).assert_shows(&[
        ("Ветер южный", "Ветер южный"),
        ("Сильный дождь 5μm\nВетер южный, m/s", "СИЛЬНЫЙ ДОЖДЬ 5μm\nВЕТЕР ЮЖНЫЙ, m/s"),
        ("Ηλιοφάνεια\nΒροχή το βράδυ", "ΗΛΙΟΦΑΝΕΙΑ\nΒΡΟΧΗ ΤΟ ΒΡΑΔΥ"),
        ("БГДЗИЛПФ\nЖук Щ-БАК БАК", "БГДЗИЛПФ\nZhuk SHCH-BAK БАК"),
        ("БГДЗИЛПФ\nЖУК 0123456789abcdef", "БГДЗИЛПФ\nZUK 0123456789abcdef"),
    ]);
}

#[test]
fn a_word_that_loses_its_slots_later_falls_back_whole() {
    let mut panel = Panel::new(16, 2);
    panel.write(&panel.text("\nдождь, да"));
    let notice = Patch::row(panel.scene.geometry(), 0, panel.text("♥♪↑↓★☀").joined());
    panel.scene.pen(&Place::Notice(None), Call { owner: Owner(Moment(1)), now: Moment(1) }).unwrap().write(&notice);
    assert_eq!(panel.shown(), "♥♪↑↓★☀\ndozhd, да");
}

#[test]
fn rows_made_of_symbols_fall_back_as_text_does_and_are_not_reordered_again() {
    let mut panel = Panel::new(16, 2);
    panel.write(&Text::from_rows(&["Сильный дождь", "Ветер южный"].map(|row| panel.text(row).joined())));
    assert_eq!(panel.shown(), "СИЛЬНЫЙ ДОЖДЬ\nВЕТЕР ЮЖНЫЙ");
    panel.write(&Text::from_rows(&[panel.text("שלום").joined()]));
    assert_eq!(panel.shown(), reversed("שלום"));
}

#[test]
fn a_marquee_s_words_are_settled_before_it_starts() {
    let panel = Panel::new(16, 2);
    let passing = |text, slots| {
        let row = panel.text(text).for_marquee(16, &[], slots, &panel.alphabet).joined();
        row.iter().map(word::character_of).collect::<String>()
    };
    assert_eq!(passing("южный 0123456789abcdef дождь и гроза", 8), "южный 0123456789abcdef дождь и гроза");
    assert_eq!(passing("Сильный дождь, ветер", 8), "СИЛЬНЫЙ ДОЖДЬ, ВЕТЕР");
    assert_eq!(passing("Сильный дождь, ветер", 3), "SILNYI ДОЖДЬ, ВЕТЕР");
}

#[test]
fn a_letter_without_a_glyph_shows_its_nearest_form() {
    Panel::new(20, 2).assert_shows(&[
        ("Hà Nội, Huế, mặt", "Hà Nôi, Huê, măt"),
        ("Gəncə, mưa", "Gəncə, mưa"),
        ("Қазақ, ἄνω", "Казак, άνω"),
        ("за\u{301}мок", "замок"),
        ("Ѯена", "Ksena"),
        ("سلام عليكم، ٢١؟", "slam alykm, 21?"),
        ("फ़रवरी +11⁰C", "phrvrii +11⁰C"),
        ("อ. 17 ก.พ.", "o. 17 k.ph."),
        ("თბილისი Երևան", "tbilisi Erewan"),
    ]);
}

#[test]
fn hebrew_runs_from_the_right_and_keeps_its_beginning() {
    let (hello, rain) = (reversed("שלום"), reversed("גשם"));
    Panel::new(16, 2).assert_shows(&[
        ("שָׁלוֹם", &hello),
        ("שלום (גשם) 21°C", &format!("21°C ({rain}) {hello}")),
        ("Now: שלום גשם", &format!("Now: {rain} {hello}")),
        ("שלום 123456 גשם שלום", &format!("{rain} 123456 {hello}")),
        ("♥♪↑↓★☀☁♫\nשלום גשם", "♥♪↑↓★☀☁♫\nshlvm gshm"),
    ]);
    Panel::new(6, 2).with(|layout| layout.wrap = true).assert_shows(&[("שלום גשם", &format!("{hello}\n{rain}"))]);
}

#[test]
fn a_hebrew_marquee_starts_at_its_right_end() {
    let pace = Pace { step: std::time::Duration::from_secs(1), pause: Default::default() };
    let marquee = Marquee::new(Panel::new(16, 2).text("שלום").joined(), 2, false, None, pace);
    let window = |step| marquee.window(step).take(2).map(|symbol| word::character_of(&symbol)).collect::<String>();
    assert_eq!([0, 1, 8].map(window), ["של", "לו", "של"].map(reversed));
    assert_eq!(marquee.window(0).take(2).filter_map(|symbol| symbol.latin).collect::<Vec<_>>(), b"vm");
}

#[test]
fn dates_stay_as_written_and_japanese_is_not_read_as_mandarin() {
    Panel::new(24, 2).assert_shows(&[
        ("12月21日 9時5分7秒", "12月21日 9時5分7秒"),
        ("12月22日 火曜日", "12月22日 火"),
        ("22日星期二 日本", "22日Xing Qi Er Ri Ben"),
        ("晴れのち雨\n東の空", "ハレノチアメ\n?ノ?"),
    ]);
}

#[test]
fn weather_has_icons_and_eighths_are_exact_to_a_column() {
    assert!("☀🌤⛅🌥☁🌦🌧⛈🌩🌨❄🌫🌪🌬☔✨🌑🌔🌙".chars().all(|icon| codes(&format!("{icon}\u{FE0F}")) == b"@"));
    let columns = "▏▎▍▌▋▊▉".chars().map(|block| font::glyph(block).unwrap().0[0].count_ones());
    assert_eq!(columns.collect::<Vec<_>>(), [1, 1, 2, 3, 3, 4, 4]);
}

#[test]
fn a_symbol_is_spelled_out_only_where_there_is_room() {
    Panel::new(16, 2).assert_shows(&[
        ("🦕 done", "sauropod done"),
        ("🦕🧭 3 of 12 done", "?? 3 of 12 done"),
        ("🦕 wait… 3 of 12", "? wait. 3 of 12"),
        ("🦕 wait… 3/12", "? wait... 3/12"),
        ("♥♪↑↓★☀☁♫\n5€ each", "♥♪↑↓★☀☁♫\n5EUR each"),
        ("♥♪↑↓★☀☁♫\n5€ each, 12 left", "♥♪↑↓★☀☁♫\n5E each, 12 left"),
    ]);
}

#[test]
fn the_config_s_stand_ins_come_first_and_its_glyphs_fall_back_alone() {
    let mut panel = Panel::new(16, 2);
    for (from, to) in [("ą", "a"), ("ß", "ss"), ("♥", ""), ("a", "ą"), ("ъ", "ь")] {
        panel.alphabet.custom.insert(from.into(), Custom::StandIn(to.into()));
    }
    panel.alphabet.custom.insert("Ж".into(), Custom::Glyph(Glyph::from_rows(&[1])));
    panel.assert_shows(&[("ą♥ß a съел", "ass ą сьел"), ("←♪↑↓★☀☁♫€\nЖАР", "←♪↑↓★☀☁♫€\nZhАР")]);
}
