mod conditions;
mod numbers;

use std::path::Path;

use jiff::ZonedDateTime;
use proptest::prelude::*;

use super::render::Frame;
use super::*;
use crate::config::{Config, Display};
use crate::problem::Problem;
use crate::screen::{Geometry, Look, Moment, Symbol};
use crate::status::values::{Output, Value};
use crate::status::{Plan, built_in, seeded};

const START: Moment = Moment(1_000_000);

/// A status file, with readings for its values, on a panel.
struct Bench {
    config: Config,
    plan: Plan,
    values: Values,
}

impl Bench {
    /// `readings` gives each source's outputs by its name, oldest first.
    fn new(size: (usize, usize), file: &str, readings: impl Fn(&str) -> Vec<String>) -> Result<Self, Problem> {
        let config = Config::simulated(Display { geometry: Geometry::new(size.0, size.1), ..Display::default() });
        let (plan, mut values) = (Plan::parse(file.as_bytes(), Path::new("test"), &config)?, Values::default());
        for feed in plan.sources.supplies.iter().map(|supply| &supply.feed) {
            let mut own = vec![Value::default(); feed.0.len()];
            for output in readings(&feed.0[0].name) {
                for (value, mut findings) in own.iter_mut().zip(feed.evaluate(Ok(Output::Bytes(output.into())))) {
                    value.record(findings.remove(0), START);
                }
            }
            values.0.push(own);
        }
        Ok(Self { config, plan, values })
    }

    /// One page on a 16x2, on which every source has had these readings. `v` has no limits, and `volts` has some.
    fn of_rows(rows: &[&str], readings: &[&str]) -> Result<Self, Problem> {
        let values = "v = { file = '/v' }\nvolts = { from = 'v', min = 220, max = 240 }\nup = { from = 'v', min = 0 }";
        let file = format!("[values]\n{values}\n[[page]]\nrows = {}", serde_json::json!(rows));
        Self::new((16, 2), &file, |_| readings.iter().map(|&reading| reading.into()).collect())
    }

    fn renderer(&self) -> Renderer<'_> {
        Renderer::new(self.config.display.geometry, &self.config.alphabet)
    }

    fn frame(&self, renderer: &mut Renderer, page: usize, is_showing: bool, now: Moment) -> Frame {
        let time: ZonedDateTime = "2031-12-24T18:30:58.75+01:00[+01:00]".parse().unwrap();
        renderer.page(&self.plan.pages[page], is_showing, &Inputs { values: &self.values, time: &time, now })
    }

    fn rows(&self, page: usize) -> Vec<String> {
        self.frame(&mut self.renderer(), page, true, START).rows.iter().map(|row| text(row)).collect()
    }
}

fn text(row: &[Symbol]) -> String {
    let character = |symbol: &Symbol| match symbol.look {
        Look::Code(0xFF) => '█',
        Look::Code(0xDF) => '°',
        Look::Code(code) => char::from(code),
        Look::Drawn { .. } => symbol.text.unwrap(),
    };
    row.iter().map(character).collect()
}

/// One row of 16 cells after it has been showing for so long, and when it next changes.
fn row_after(time: Duration, template: &str, readings: &[&str]) -> Option<(String, Option<Duration>)> {
    let bench = Bench::of_rows(&[template], readings).ok()?;
    let mut renderer = bench.renderer();
    let [_, frame] = [START, START + time].map(|now| bench.frame(&mut renderer, 0, true, now));
    Some((text(&frame.rows[0]), frame.until.map(|until| until.since(START))))
}

fn row(template: &str, readings: &[&str]) -> String {
    row_after(Duration::ZERO, template, readings).unwrap().0
}

#[test]
fn min_and_max_are_the_ends_of_bars_and_graphs() {
    assert_eq!(row("{volts:bar}", &["230 V"]), "████████        ");
    assert_eq!(row("{volts:gauge}", &["225"]), "████░░░░░░░░░░░░");
    assert_eq!(row("{volts:graph}", &["0", "220", "226", "240", "999"]), "           ▁▁▃██");
    assert_eq!(row("{up:chart}", &["0", "10", "gap", "35"]), "............▁▃.█");
    assert_eq!(row("{up:chart}", &["0"]), "...............▁");
}

#[test]
fn big_digits_cover_the_same_columns_of_the_row_below() {
    let rows = |rows: &[&str], reading| Bench::of_rows(rows, &[reading]).unwrap().rows(0);
    let alone = rows(&["{v:big}"], "21");
    let [top, bottom] = [&alone[0], &alone[1]];
    let width = top.chars().count();
    assert!(width >= 4 && bottom.chars().count() == width && !alone.concat().contains('2'), "{alone:?}");
    let letters = "abcdefghijklmnop";
    assert_eq!(rows(&["{v:big}", letters], "21")[1], format!("{bottom}{}", &letters[width..]));
    assert_eq!(rows(&["{v:.0big}"], "20.6"), alone);
    // The digits hide the beginning of the value below, so its end must not show as a number of its own.
    assert_eq!(rows(&["{v:.0big}", "{v}"], "21.000001")[1].trim_end(), bottom.trim_end());
    assert!(rows(&["{v:big}", "{v:bar}"], "21")[1].starts_with(&format!("{bottom}█")));
    assert_eq!(rows(&["{v:>3big}"], "23817"), rows(&["{v:>3big}"], "24k"));
    assert_eq!(rows(&["{time:big%M:%S}"], ""), rows(&["{v:big}"], "30:58"));
    assert!(Bench::of_rows(&["a", "{v:big}"], &[]).is_err_and(|it| it.to_string().contains("row below")));
}

#[test]
fn a_marquee_carries_on_where_its_page_left_it() {
    let bench = Bench::of_rows(&["{v:scroll}"], &["abcdefghijklmnopqrstuvwxyz"]).unwrap();
    let mut renderer = bench.renderer();
    let visits = [(0, true), (1600, false), (9000, false), (20_000, true), (20_150, true)];
    let frames = visits.map(|(ms, shows)| bench.frame(&mut renderer, 0, shows, START + Duration::from_millis(ms)));
    assert_eq!(frames.each_ref().map(|frame| text(&frame.rows[0][..1])), ["a", "c", "c", "c", "d"]);
    assert_eq!([frames[2].until, frames[3].until], [None, Some(START + Duration::from_millis(20_150))]);
}

#[test]
fn a_mistake_in_a_template_is_named() {
    let refusal = |row: &str| Bench::of_rows(&[row], &[]).err().unwrap().to_string();
    for row in ["{v", "v}", "{v{v}", "{{v}"] {
        assert!(refusal(row).contains("no partner"), "{row}");
    }
    for row in ["{v:5}", "{v:>}", "{v:>0}", "{v:>999}", "{v:.}", "{v:.99}", "{fill:3}", "{time:%}", "{time:bar}"] {
        assert!(refusal(row).contains("cannot use the format"), "{row}");
    }
}

#[test]
fn values_are_padded_cut_and_rounded() {
    assert_eq!(row("{v:>5.1}|{v:<3}|{v:^5.0}|", &["21.55"]), " 21.6|22 | 22  |");
    assert_eq!(row("{v:.1} {v:>4}|{{v}}", &["{v}"]), "{v}  {v}|{v}");
    assert_eq!(row("{v:>3} {v:bar}{v:graph}|", &[]), " -- --   --    |");
}

#[test]
fn what_stretches_shares_the_room_that_is_left() {
    assert_eq!(row("{fill}odd{fill}", &[]), "      odd       ");
    assert_eq!(row("[{v:bar}]{v:>4}", &["50"]), "[█████     ]  50");
    assert_eq!(row("far too long for{fill}a row{v:bar}", &["50"]), "far too long for");
}

#[test]
fn a_graph_spans_its_own_readings_but_a_percentage_has_its_scale() {
    assert_eq!(row("own {v:graph}", &["20", "20.5", "gap", "21.4"]), "own         ▁▄ █");
    assert_eq!(row("cpu {cpu:graph}", &["0", "30", "45"]), "cpu          ▁▃▄");
}

#[test]
fn a_marquee_rests_then_moves_and_a_short_text_stands_still() {
    let at = |millis| row_after(Duration::from_millis(millis), "> {v:scroll}", &["Bohemian Rhapsody"]).unwrap();
    assert_eq!(at(0), ("> Bohemian Rhaps".into(), Some(Duration::from_millis(1250))));
    assert_eq!(at(1600), ("> hemian Rhapsod".into(), Some(Duration::from_millis(1750))));
    assert_eq!(row_after(Duration::ZERO, "{v:scroll}|", &["Help"]), Some(("Help           |".into(), None)));
}

#[test]
fn the_time_turns_over_on_its_second_or_minute() {
    let shown = |template| row_after(Duration::ZERO, template, &[]).unwrap();
    assert_eq!(shown("{time:%a %d %b %T}"), ("Wed 24 Dec 18:30".into(), Some(Duration::from_millis(250))));
    assert_eq!(shown("{time}"), ("18:30".into(), Some(Duration::from_millis(1250))));
}

#[test]
fn the_built_in_pages_show_everything_whole_on_every_size() {
    let widest = |name: &str| match name {
        "host" => "kitchen",
        "ip" => "192.168.100.200",
        "ip_head" => "192.168.",
        "ip_tail" => "100.200",
        "cpu" => "100",
        "mem" => "99",
        "disk" => "98",
        "temp" => "85",
        "load" => "12.34",
        _ => "23h59m",
    };
    for (columns, rows) in built_in::sizes().filter(|&size| size != (8, 1)).chain([(12, 2), (20, 1), (24, 2), (40, 1)])
    {
        let bench = Bench::new((columns, rows), "", |name| vec![widest(name).into()]).unwrap();
        let pages = bench.plan.pages.len();
        let all: String = (0..pages).flat_map(|page| bench.rows(page)).map(|row| row.trim_end().to_owned()).collect();
        for part in ["kitchen", "192.168.100.200", "18:30", "85°C", "100%", "99%", "98%"] {
            assert!(pages >= 2 && all.contains(part), "{part} on {columns}x{rows}: {all}");
        }
    }
}

#[test]
fn the_locale_s_own_dates_are_those_of_the_c_locale() {
    let shown = |template| row_after(Duration::ZERO, template, &[]).unwrap().0;
    assert_eq!([shown("{time:%x}"), shown("{time:%c}")], ["12/24/31", "Wed Dec 24 18:30"]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_template_is_refused_or_fits_its_rows(
        rows in proptest::collection::vec(
            r"(\{(v|time|fill|volts|v\.a)(:([<>^][1-9]\d?)?(\.\d|si|big|%[-_0^#:.]?\d{0,3}[ -~])?|:(bar|gauge|chart|scroll))?\}|[ a-z1]{1,9}|\PC){0,8}",
            1..3,
        ),
        readings in proptest::sample::select(vec![
            &[][..], &["1e308", "-1e308"], &["Жук 🐞 and 12 long tails"], &[""], &["-23817.25"], &["+51.6°C"], &["1,013"],
        ]),
    ) {
        if let Ok(bench) = Bench::of_rows(&rows.iter().map(String::as_str).collect::<Vec<_>>(), readings) {
            prop_assert!(bench.rows(0).iter().all(|row| row.chars().count() <= 16));
        }
    }
}
