use std::path::Path as FilePath;

use proptest::prelude::*;

use super::*;
use crate::config::{Config, Display};
use crate::status::{Plan, seeded};

const W1: &str = "72 01 4b 46 7f ff 0e 10 57 : crc=57 YES\n72 01 4b 46 7f ff 0e 10 57 t=-21500\n";
const MEMINFO: &str = "MemTotal:  443080 kB\nMemFree:  91200 kB\nMemAvailable:  310000 kB\n";

/// The findings of the value `shown`, where `v` has the keys `keys` and gets `output`. `more` declares other values.
fn findings(keys: &str, more: &str, shown: &str, output: Output) -> Vec<Finding> {
    let file = format!("[values]\nv = {{ file = '/v', {keys} }}\n{more}\n[[page]]\nrows = ['{{{shown}}}']");
    let plan = Plan::parse(file.as_bytes(), FilePath::new("test"), &Config::simulated(Display::default())).unwrap();
    plan.sources.supplies[0].feed.evaluate(Ok(output)).pop().unwrap()
}

/// The text of a finding, or the reason why it has none.
fn text(finding: &Finding) -> String {
    finding.reading.clone().map_or_else(|missing| missing.reason, |reading| reading.text)
}

fn derived(keys: &str, more: &str, shown: &str, output: impl AsRef<[u8]>) -> String {
    text(&findings(keys, more, shown, Output::Bytes(output.as_ref().into()))[0])
}

fn value(keys: &str, output: impl AsRef<[u8]>) -> String {
    derived(keys, "", "v", output)
}

fn amount(text: &str, mark: Option<Mark>) -> Option<f64> {
    Reading::of_text(text, mark).amount()
}

#[test]
fn a_text_with_one_number_counts_as_that_number() {
    let texts = [
        ("42,5 %", 42.5),
        ("temp=51.6'C", 51.6),
        ("+51.6°C", 51.6),
        ("−3 °C", -3.0),
        ("—5", -5.0),
        ("t=-.5", -0.5),
        (",5", 0.5),
        ("5.", 5.0),
        ("1e3 Pa", 1000.0),
        ("1,234,567", 1_234_567.0),
        ("12,34,567", 1_234_567.0),
        ("1.234,5 kWh", 1234.5),
        ("-$1,234.50", -1234.5),
        ("1\u{202F}013,2 hPa", 1013.2),
        ("CO2: 415 ppm", 415.0),
        ("PM2.5 12 µg/m3", 12.0),
        ("Symphony No.9", 9.0),
        ("温度21.5", 21.5),
    ];
    for (text, number) in texts {
        assert_eq!(amount(text, None), Some(number), "{text}");
    }
}

#[test]
fn a_text_that_could_be_misread_has_no_number() {
    let texts = "|warm|nan|inf|1e999|12:30|2031-12-24|5h07m|3/4|1 013|192.168.100.200|1.2.3|1,2,3|eth0|T-5|0xFF|0x10";
    for text in texts.split('|').chain(["- 5", "-CHF 5", "5-", "t=,55"]) {
        assert_eq!(amount(text, None), None, "{text}");
    }
    assert_eq!(amount("192.168.100.200", Some(Mark::Comma)), None);
}

#[test]
fn a_json_list_holds_no_number() {
    let found = findings("", "", "v.a", Output::Bytes(r#"{"a": [21,5]}"#.into()));
    assert_eq!(found[0].reading.as_ref().unwrap().amount(), None);
}

#[test]
fn decimal_settles_what_a_comma_means() {
    let marks = [None, Some(Mark::Comma), Some(Mark::Point)];
    assert_eq!(marks.map(|mark| amount("1,013", mark)), [1.013, 1.013, 1013.0].map(Some));
    assert_eq!(marks.map(|mark| amount("1.013", mark)), [1.013, 1013.0, 1.013].map(Some));
    assert_eq!(marks.map(|mark| amount("21.5", mark)), [Some(21.5), None, Some(21.5)]);
    let guesses = |keys, text: &str| findings(keys, "", "v", Output::Bytes(text.into()))[0].has_guessed;
    assert!(guesses("scale = 2", "1,013 hPa"));
    assert!(!guesses("", "1,013") && !guesses("scale = 2", "0,013") && !guesses("scale = 2, decimal = ','", "1,013"));
}

#[test]
fn with_nothing_to_pick_a_value_is_the_first_line_up_to_4_kib() {
    assert_eq!(value("", " \x1b[1mone\x1b[0m \r\ntwo\n"), "one");
    assert_eq!(value("", "é".repeat(9000)), "é".repeat(2048));
    assert_eq!(value("", "x".repeat(4093) + " 12345"), "x".repeat(4093));
    assert_eq!(value("", b"21\xB0C"), "21°C");
}

#[test]
fn a_line_a_match_and_a_field_are_picked_in_that_order() {
    assert_eq!(value(r"match = 't=(-?\d+)', scale = 0.001", W1), "-21.5");
    assert_eq!(value(r"match = 'YES\n.*t=(-?\d+)'", W1), "-21500");
    assert_eq!(value("line = -1, field = 2", MEMINFO), "310000");
    assert_eq!(value("match = '^MemFree.*', field = -2", MEMINFO.replace('\n', "\r\n")), "91200");
    assert_eq!(value("field = 2", MEMINFO), "443080");
    assert_eq!(value(r"match = 'a=(\d)|b=(\d)'", "b=2"), "2");
    assert!(value(r"match = 'load:\s*(\d+)'", "load:\n7 days").contains("nothing matches"));
    assert!(value("line = 1, match = 't='", W1).contains("nothing matches"));
    assert!(value("line = 3", W1).contains("no line 3") && value("field = -4", "a b").contains("no field -4"));
}

#[test]
fn converting_gives_the_digits_that_a_person_would() {
    let cases = [
        ("scale = 0.001", "21562", "21.562"),
        ("scale = 0.1", "3", "0.3"),
        ("scale = -1", "0", "0"),
        ("scale = 2", "1,5", "3"),
        ("scale = 1.8, offset = 32", "+21.5°C", "70.7"),
        ("scale = 0.1, offset = -0.3", "3", "0"),
        ("offset = -273.15", "273.151", "0.001"),
        ("scale = 0.5, map = { 1 = 'one' }", "2", "one"),
        ("map = { 1 = 'one' }", "2", "2"),
        ("scale = 2, map = { unknown = '?' }", "unknown", "?"),
        ("scale = 1", "warm", "cannot get v: it gave no number to scale"),
        ("scale = 10", "1e308", "cannot get v: scale makes it too large"),
    ];
    for (keys, output, reading) in cases {
        assert_eq!(value(keys, output), reading);
    }
}

#[test]
fn a_path_gives_a_field_just_as_it_is_written() {
    let document = r#"{"a": {"n": 1.50, "big": 12345678901234567890123, "no": false, "gone": null},
        "top": [{"name": "caf\u00e9 \u001b[1m!"}, [1,
            2]], "pm2.5": 7, "0": "zero", "inner": "{\"x\": 4}"}"#;
    let at = |path: &str| derived("", "w = { from = ['v', 'pm2.5'] }\nx = { from = 'v.inner' }", path, document);
    let paths = ["v.a.n", "v.a.big", "v.a.no", "v.top.0.name", "v.top.1", "v.0", "w", "x.x"];
    assert_eq!(paths.map(at), ["1.50", "12345678901234567890123", "false", "café !", "[1,2]", "zero", "7", "4"]);
    for path in ["v.a.gone", "v.top.2", "v.top.name", "v.a.n.deeper", "v.A"] {
        assert_eq!(at(path), format!("there is nothing at {path}"));
    }
}

#[test]
fn a_document_that_is_broken_or_too_deep_gives_nothing() {
    assert!(derived("", "", "v.a", r#"{"a": 12, "b"#).ends_with("is not JSON"));
    let nested = |depth| format!(r#"{{"a": "[", "b": {}{}}}"#, "[".repeat(depth), "]".repeat(depth));
    assert_eq!(derived("", "", "v.a", nested(127)), "[");
    assert!(
        derived("", "", "v.a", nested(128)).contains("128") && derived("", "", "v.a", nested(99_999)).contains("128")
    );
}

#[test]
fn from_takes_the_whole_output_unless_the_other_value_picks_or_converts() {
    assert_eq!(derived("", "w = { from = 'v', line = 2, field = 2 }", "w", MEMINFO), "91200");
    assert_eq!(derived("line = 2", "w = { from = 'v', field = 1 }", "w", MEMINFO), "MemFree:");
    assert_eq!(derived("scale = 0.001", "w = { from = 'v', scale = 1.8, offset = 32 }", "w", "21500"), "70.7");
    assert_eq!(derived(r"match = ' (.*)'", "", "v.t", r#"home/room {"t": 19}"#), "19");
    assert_eq!(derived(r"match = '\d+'", "", "v.t", r#"{"s": 5, "t": 19}"#), "19");
    let doubled = |document| derived("decimal = ','", "w = { from = 'v.n', scale = 2 }", "w", document);
    assert_eq!([doubled(r#"{"n": 1.013}"#), doubled(r#"{"n": "1.013"}"#)], ["2.026", "2026"]);
}

#[test]
fn each_line_of_a_stream_is_a_reading_but_one_that_does_not_match_is_passed_over() {
    let readings = |keys, shown, lines: &str| -> Vec<String> {
        findings(keys, "", shown, Output::Lines(lines.into())).iter().map(text).collect()
    };
    assert_eq!(readings("", "v", "1\r\n\n3\n"), ["1", "", "3"]);
    assert_eq!(readings(r"match = 'in (\d+)'", "v", "in 1\nout 2\nin 3\nout 4\n"), ["1", "3"]);
    assert_eq!(readings("", "v.a", "{\"a\": 1}\n{}\n"), ["1", "there is nothing at v.a"]);
    let flood = readings("", "v", &("old\n".repeat(9999) + "new\n"));
    assert_eq!((flood.len(), flood.last().unwrap().as_str()), (HISTORY, "new"));
}

#[test]
fn a_reading_expires_once_and_a_new_one_starts_afresh() {
    let (mut value, lifetime) = (Value::default(), Some(Duration::from_micros(10)));
    let finding = findings("", "", "v", Output::Bytes("5".into())).remove(0);
    value.record(finding.clone(), Moment(100));
    assert_eq!([109, 110, 500].map(|now| value.expire(lifetime, Moment(now))), [false, true, false]);
    assert_eq!((value.reading(), value.expiry(lifetime)), (None, None));
    value.record(finding, Moment(600));
    assert_eq!(value.expiry(lifetime), Some(Moment(610)));
}

fn documents() -> impl Strategy<Value = serde_json::Value> {
    use serde_json::Value as Json;
    let leaf =
        prop_oneof![Just(Json::Null), any::<i64>().prop_map(Json::from), r#"[a"\\{\[é]{0,4}"#.prop_map(Json::from)];
    leaf.prop_recursive(4, 24, 3, |inner| {
        let object = proptest::collection::btree_map("[ab01]", inner.clone(), 0..4);
        let list = proptest::collection::vec(inner, 0..3);
        prop_oneof![list.prop_map(Json::from), object.prop_map(|object| Json::Object(object.into_iter().collect()))]
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_text_can_be_searched_for_a_number_and_cut(text in r"([0-9]{1,4}|[-+−.,eEx%$ '\u{A0}k_]|\PC){0,12}") {
        for mark in [None, Some(Mark::Point), Some(Mark::Comma)] {
            if let Some(number) = Reading::of_text(&text, mark).number {
                prop_assert!(number.value.is_finite());
                prop_assert!(number.replaced(&text, &number.digits.rounded(1), None).contains(['.', ',']));
            }
        }
        for (length, _) in text.char_indices() {
            prop_assert!(text[..length].is_char_boundary(numeral::safe_cut(&text, length)));
        }
    }

    #[test]
    fn a_number_is_found_whatever_words_surround_it(
        number in -1e9..1e9_f64, decimals in 0..5_usize, before in "([a-zA-Z]{1,5}[=: ] ?)?", after in "( ?[°%a-dV]{1,3})?",
    ) {
        let written = format!("{number:.decimals$}");
        prop_assert_eq!(amount(&format!("{before}{written}{after}"), None), written.parse().ok());
    }

    #[test]
    fn a_path_finds_what_a_tree_would(document in documents(), keys in proptest::collection::vec("[ab01]", 0..4)) {
        let pointer: String = keys.iter().map(|key| format!("/{key}")).collect();
        let written = format!("{document:#}");
        let found = Path::new(keys).unwrap().follow(&written).unwrap();
        let found: Option<serde_json::Value> = found.map(|json| serde_json::from_str(json).unwrap());
        prop_assert_eq!(found.as_ref(), document.pointer(&pointer).filter(|found| !found.is_null()));
    }

    #[test]
    fn any_path_is_refused_or_followed_into_any_text(path in r"[a0.:}é]{0,6}", text in r#"[\[\]{}",:a0\\ ]{0,12}"#) {
        if let Ok((name, keys)) = Path::split(&path) {
            prop_assert_eq!(format!("{name}{keys}"), path);
            prop_assert_eq!(keys.follow(&text).is_ok(), serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok());
        }
    }
}
