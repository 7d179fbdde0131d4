//! One command alone, against the datasheet's times and lcdctl's own goals.

use std::fs;
use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::machine::Kernel;
use crate::pi::{EIGHT_BIT, FOUR_BIT, LCDCTL, Pi};
use crate::table::Table;
use crate::{PI_4, ROWS, median, median_time, meter};

pub fn run() -> Result<()> {
    let mut table = Table::new("one command alone");
    let characters = [
        ("4-bit, standard", "standard", FOUR_BIT, 61.0 * 1.2),
        ("8-bit, standard", "standard", EIGHT_BIT, 61.0 * 1.2),
        ("4-bit, fast", "fast", FOUR_BIT, 44.0 * 1.25),
        ("8-bit, fast", "fast", EIGHT_BIT, 44.0 * 1.25),
    ];
    for (name, timing, bus, goal) in characters {
        table.row(&format!("a character, {name}"), character(PI_4, timing, bus), goal, "µs");
    }

    let pi = Pi::on(PI_4, "20x4", FOUR_BIT);
    let empty = median_time(51, &mut pi.program("true"))?;
    let whole = median_time(51, pi.command(&["print"]).args(ROWS))?;
    pi.assert_shows(&ROWS);
    let millis = |time: Duration| time.as_secs_f64() * 1e3;
    table.row("a whole healing 20x4 print", millis(whole), 1.3 * (millis(empty) + 11.7), "ms");

    let ((time, memory), (_, more_memory)) = (follow(&pi, 1_000_000)?, follow(&pi, 10_000_000)?);
    table.row("follow, a million lines", time.as_secs_f64(), 2.0, "s");
    table.row("follow, ten million lines: its own memory", more_memory, memory + 0.05, "MiB");
    table.row("the stripped binary", fs::metadata(LCDCTL)?.len() as f64 / 1e6, 4.5, "MB");

    let zero = character(Kernel { call_time: Duration::from_micros(20), ..PI_4 }, "standard", FOUR_BIT);
    println!("\nWith a Pi Zero's 20 µs calls a character takes {zero:.0} µs, and no limit is broken.");
    table.finish()
}

/// The median time from one character to the next at the pins, in microseconds.
pub fn character(kernel: Kernel, timing: &str, bus: &str) -> f64 {
    let pi = Pi::on(kernel, &format!("20x4\ntiming = \"{timing}\""), bus);
    (0..5).for_each(|_| drop(pi.run(&[&["print"], &ROWS[..]].concat())));
    pi.assert_shows(&ROWS);
    median(pi.machine().write_gaps.into()).as_secs_f64() * 1e6
}

/// The time until the last line shows, and the MiB of memory that is not mapped from files.
fn follow(pi: &Pi, lines: usize) -> Result<(Duration, f64)> {
    let mut input = Vec::new();
    for number in 0..lines {
        writeln!(input, "line {number}")?;
    }
    let last: Vec<String> = (lines - 4..lines).map(|number| format!("line {number}")).collect();
    let began = Instant::now();
    let mut follow = pi.start(&["follow"]);
    follow.send(input);
    pi.await_rows(&last.iter().map(String::as_str).collect::<Vec<_>>());
    let figures = (began.elapsed(), meter::mebibytes(&follow, "RssAnon")?);
    follow.stop();
    Ok(figures)
}
