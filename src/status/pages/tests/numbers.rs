//! No number is ever shown as another.

use super::*;

#[track_caller]
fn assert_rows(cases: &[(&str, &str, &str)]) {
    for (template, reading, expected) in cases {
        assert_eq!(row(template, &[reading]).trim_end(), *expected, "{template} of {reading}");
    }
}

#[test]
fn a_number_that_does_not_fit_loses_decimals_then_is_shortened_and_else_is_hashes() {
    assert_rows(&[
        ("{v:>4}", "1013.25", "1013"),
        ("{v:>4}", "9.996", "10.0"),
        ("{v:>4}", "21,55", "21,6"),
        ("{v:>4}", "51.6%", " 52%"),
        ("{v:>3}", "100%", "100"),
        ("{v:>4}", "23817", " 24k"),
        ("{v:>4.1}", "-23817", "-24k"),
        ("{v:>4}", "1234567", "1.2M"),
        ("{v:>7}", "1,234,567", "1234567"),
        ("{v:>4}", "1.5e10", " 15G"),
        ("{v:>2}", "1500", "2k"),
        ("{v:>3}", "310000", "###"),
        ("{v:>4}", "1,013", "####"),
        ("{v}", "1e300", "1e300"),
        ("Far {v:.0}", "1e300", "Far ###"),
    ]);
}

#[test]
fn a_number_among_words_is_rounded_where_it_stands_and_goes_whole_or_not_at_all() {
    assert_rows(&[
        ("{v:.0}", "temp=51.6'C", "temp=52'C"),
        ("{v:.0}", "+51.6°C", "+52°C"),
        ("{v:.1}", "-0,04 bar", "0,0 bar"),
        ("{v:.1}", "+42,55 %", "42.6"),
        ("{v:si}", "23817 ads", "24k ads"),
        ("{v:>6.2si}", "23817", "23.82k"),
        ("{v:<8}|", "temp=51.6'C", "temp=   |"),
        ("{v:<9}|", "temp=51.6'C", "temp=51.6|"),
        ("{v:<4}|", "at 1 013 hPa", "at  |"),
        ("{v:<6}|", "ads 24k", "ads   |"),
        ("{v:<11}|", "192.168.1.23", "192.168.1. |"),
        ("{v}", "Flight number 4711 to Oslo", "Flight number"),
    ]);
}

#[test]
fn in_a_row_that_is_too_long_text_gives_way_first() {
    assert_rows(&[
        ("Ads blocked:{fill}{v}", "23817", "Ads blocke 23817"),
        ("{v} ads were blocked", "23817", "23817 ads were b"),
        ("CPU temperature{fill}{v}°C", "49", "CPU tempera 49°C"),
        ("Temperature: {v}", "+51.6°C", "Temperat +51.6°C"),
        ("Pressure {v:>12}", "1013", "Pressure    1013"),
        ("Level of CO2{v}", "41500", "Level of C 41500"),
        ("{v} in, {v} out", "1234567", "1234567 1234567"),
        ("{v}{fill}{v}", "12345678", "12345678     12M"),
        ("{v}/{v}/{v}", "1013.25", "1013.3/1013/1013"),
        ("{v}{fill}{time}", "a-long-host-name", "a-long-hos 18:30"),
        ("> {v}", "Symphony No. 9 in D minor", "> Symphony No. 9"),
    ]);
}

/// Whether a form such as `24k` is a rounding of a number, to the digits that it shows.
fn is_true_form(form: &str, number: f64) -> bool {
    let digits = form.trim_end_matches(char::is_alphabetic);
    let unit = "kMGTPE".find(|prefix| form.ends_with(prefix)).map_or(1.0, |at| 1000_f64.powi(at as i32 + 1));
    let step = unit / 10_f64.powi(digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32));
    digits.parse().is_ok_and(|shown: f64| (shown * unit - number).abs() <= step * 0.501)
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn every_number_in_a_row_is_a_rounding_of_the_reading(
        template in r"([a-d]{0,14} \{v(:[<>^][1-9]|:\.[0-3]|:si)?\}(\{fill\})?){1,4}( [a-d]{1,9})?",
        digits in -9_999_999_999..9_999_999_999_i64,
        decimals in 0..10_i32,
    ) {
        let number = digits as f64 / 10_f64.powi(decimals);
        let row = row(&template, &[&number.to_string()]);
        for form in row.split([' ', 'a', 'b', 'c', 'd']).filter(|form| !form.trim_matches('#').is_empty()) {
            prop_assert!(is_true_form(form, number), "{form} in {row:?}");
        }
    }
}

#[test]
fn the_text_that_gives_a_number_its_sign_or_size_stays_with_it() {
    assert_rows(&[
        ("Temperature is -{v}", "12", "Temperature  -12"),
        ("Power factor: 0.{v}", "95", "Power facto 0.95"),
        ("Views per day {v}k", "245", "Views per d 245k"),
        ("{v:<5}|", "1.5 million", "     |"),
        ("Outside sensor-{v}", "12", "Outside senso 12"),
        ("{v:si}", "1500k", "1500k"),
    ]);
}
