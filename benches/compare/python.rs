//! A whole screen from one Python program, through RPLCD and through its stand-in.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::interpreter::Python;
use crate::pi::{FOUR_BIT, Pi};
use crate::table::Table;
use crate::{PI_4, median, peers};

const TIMES_SOONER: f64 = 5.0;

/// The two usual ways to write a screen. `rows` holds its four strings.
const PROGRAMS: [(&str, &str); 2] = [
    ("row by row", "for n, row in enumerate(rows): lcd.cursor_pos = (n, 0); lcd.write_string(row)"),
    ("after clear()", "lcd.clear(); lcd.write_string(''.join(rows))"),
];

pub fn run() -> Result<()> {
    let mut table = Table::new("a 20x4 screen from Python");
    let panels = [
        ("I2C", "[i2c]", "i2c import CharLCD\nlcd = CharLCD('PCF8574', 0x27)"),
        ("GPIO", FOUR_BIT, "gpio import CharLCD\nlcd = CharLCD(11, pin_rs=25, pin_e=24, pins_data=[23, 17, 18, 22])"),
    ];
    for (bus_name, bus, opening) in panels {
        for (way, program) in PROGRAMS {
            let theirs = screen_time(bus, &format!("from RPLCD.{opening}"), program)?;
            let ours = screen_time(bus, &format!("from lcdctl.rplcd.{opening}"), program)?;
            table.note(&format!("{bus_name}, {way}: RPLCD"), theirs, "ms");
            let name = format!("{bus_name}, {way}: the stand-in ({:.1}x sooner)", theirs / ours);
            table.row(&name, ours, theirs / TIMES_SOONER, "ms");
        }
    }
    table.finish()
}

/// The median milliseconds from the program's first call until the panel shows all 80 new characters.
fn screen_time(bus: &str, opening: &str, program: &str) -> Result<f64> {
    let pi = Pi::on(PI_4, "20x4", bus);
    let mut python = Python::start_this(&peers::python()?, &pi, opening);
    let mut times: Vec<Duration> = Vec::new();
    for letter in "ab".repeat(15).bytes() {
        python.run(&format!("rows = [chr({letter}) * 20] * 4"));
        let began = Instant::now();
        python.run(program);
        times.push(began.elapsed());
        ensure!(pi.memory().ddram == [letter; 80], "the call returned while the panel showed {:?}", pi.rows());
    }
    python.end();
    Ok(median(times).as_secs_f64() * 1e3)
}
