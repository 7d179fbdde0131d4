//! The built-in status pages, beside LCDd with its `lcdproc` client, and what a stream costs.

use std::time::Duration;

use anyhow::Result;

use crate::lcdproc::{KERNEL, MISSING, driver_folder, start_client, start_lcdd, watch};
use crate::meter;
use crate::pi::{BACKPACK, FOUR_BIT, Pi, Process};
use crate::table::Table;

pub fn run() -> Result<()> {
    let mut table = Table::new("a dashboard on a 20x4");
    for (name, bus) in [("GPIO", FOUR_BIT), ("I2C", BACKPACK)] {
        let pi = Pi::on(KERNEL, "20x4", bus);
        let usage = watch(&pi, &[pi.start(&["status"])])?;
        table.row(&format!("lcdctl status, {name}, processor"), usage.percent_of_a_core, 0.25, "% of a core");
        table.row(&format!("lcdctl status, {name}, peak memory"), usage.peak_mebibytes, 6.0, "MiB");
        table.note(&format!("lcdctl status, {name}"), usage.wake_ups_a_second, "wake-ups a second");
    }
    if let Some(drivers) = driver_folder() {
        let pi = Pi::on(KERNEL, "20x4", BACKPACK);
        let (daemon, address) = start_lcdd(&pi, &drivers, "WaitTime=5")?;
        let usage = watch(&pi, &[start_client(&pi, address)?, daemon])?;
        table.note("LCDd and lcdproc, I2C, processor", usage.percent_of_a_core, "% of a core");
        table.note("LCDd and lcdproc, I2C, peak memory", usage.peak_mebibytes, "MiB");
        table.note("LCDd and lcdproc, I2C", usage.wake_ups_a_second, "wake-ups a second");
    } else {
        println!("{MISSING}");
    }
    streams(&mut table)?;
    table.finish()
}

/// A stream that stays silent is set beside a value that is read only once, and then it floods.
fn streams(table: &mut Table) -> Result<()> {
    const WATCHED: Duration = Duration::from_secs(20);
    // A look at the file or the panel may fall either side of the end of the watch.
    const WAKE_UP_SLACK: f64 = 0.2;
    // A flood fills one buffer of the pipe's size, and the history of a graph.
    const MEMORY_SLACK: f64 = 0.5;

    let (_pi, once) = show_value(r#"run = ["echo", '{"n": 1}'], every = "1h""#);
    let once = meter::watch(&once, WATCHED)?;
    let (pi, stream) = show_value(r#"stream = ["sh", "script"]"#);
    let idle = meter::watch(&stream, WATCHED)?;
    pi.write("home/gate", "");
    pi.await_rows(&["n = 2"]);
    let flood = meter::watch(&stream, WATCHED)?;

    let more_wake_ups = (idle.wake_ups_a_second - once.wake_ups_a_second).max(0.0);
    table.row("an idle stream, added wake-ups", more_wake_ups, WAKE_UP_SLACK, "a second");
    table.row("a flooding stream, added peak memory", flood.peak_mebibytes - idle.peak_mebibytes, MEMORY_SLACK, "MiB");
    table.note("a flooding stream, processor", flood.percent_of_a_core, "% of a core");
    Ok(())
}

/// Starts a dashboard of one value. The script gives one line, and floods once the gate has been opened.
fn show_value(source: &str) -> (Pi, [Process; 1]) {
    let pi = Pi::on(KERNEL, "20x4", BACKPACK);
    pi.write("home/script", r#"mkfifo gate; echo '{"n": 1}'; cat gate; exec yes '{"n": 2}'"#);
    pi.write("etc/lcdctl/status.toml", format!("[values]\nv = {{ {source} }}\n[[page]]\nrows = ['n = {{v.n}}']"));
    let status = pi.start(&["status"]);
    pi.await_rows(&["n = 1"]);
    meter::settle();
    (pi, [status])
}
