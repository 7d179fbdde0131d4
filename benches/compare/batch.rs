//! A program that drives the panel through `batch`.

use std::io::{BufRead, BufReader};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::pi::{BACKPACK, FOUR_BIT, Pi};
use crate::table::Table;
use crate::{PI_4, median, meter};

const FLOOD: usize = 100_000;

pub fn run() -> Result<()> {
    let mut table = Table::new("a batch on a 20x4");
    let cell = ["0", "1"].map(|digit| format!("print --row 2 --col 5 {digit}\n"));
    let screen = ["a", "b"].map(|letter| format!("print {}\n", vec![letter.repeat(20); 4].join(" ")));
    for (name, bus, byte_millis) in [("GPIO", FOUR_BIT, 0.061), ("I2C", BACKPACK, 0.36)] {
        // The bytes are the cells, and an address for each of the controller's two lines that has any.
        for (what, lines, bytes) in [("one cell", &cell, 2.0), ("a whole screen", &screen, 82.0)] {
            table.row(&format!("{name}, {what}"), round_trip(bus, lines)?, 1.25 * bytes * byte_millis + 1.0, "ms");
        }
    }

    let pi = Pi::on(PI_4, "20x4", BACKPACK);
    let lines: String = (0..FLOOD).map(|number| format!("print --row {} {number}\n", number % 4 + 1)).collect();
    let (began, mut batch) = (Instant::now(), pi.start(&["batch"]));
    batch.send(lines);
    pi.await_rows(&["99996", "99997", "99998", "99999"]);
    table.row("I2C, 100,000 lines", began.elapsed().as_secs_f64(), 5.0, "s");
    table.row("I2C, 100,000 lines, peak memory", meter::mebibytes(&batch, "VmHWM")?, 7.0, "MiB");
    batch.stop();
    table.finish()
}

/// The median time from writing a line to reading its answer, in milliseconds.
fn round_trip(bus: &str, lines: &[String]) -> Result<f64> {
    let pi = Pi::on(PI_4, "20x4", bus);
    let mut batch = pi.start_job(&["batch", "--json"]);
    let mut replies = BufReader::new(batch.0.stdout.take().context("no output")?).lines();
    let mut times = Vec::new();
    for line in lines.iter().cycle().take(101) {
        let began = Instant::now();
        batch.send(line);
        ensure!(replies.next().context("no reply")??.contains("true"), "a line was refused");
        times.push(began.elapsed());
    }
    batch.stop();
    Ok(median(times).as_secs_f64() * 1e3)
}
