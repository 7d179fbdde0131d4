//! The built-in status pages, beside LCDd with its `lcdproc` client, and what a stream costs.

use std::thread;
use std::time::Duration;

use anyhow::Result;

use crate::lcdproc::{KERNEL, MISSING, driver_folder, start_client, start_lcdd, watch};
use crate::meter::{self, Usage};
use crate::pi::{BACKPACK, FOUR_BIT, Pi};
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

/// One page shows a stream that stays silent, one that floods, and for comparison a value that is read only once.
fn streams(table: &mut Table) -> Result<()> {
    // The three run side by side, and their looks at the file and the panel may fall either side of the end.
    const WAKE_UP_SLACK: f64 = 0.2;
    const MEMORY_SLACK: f64 = 0.5;
    let sources = [
        r#"run = ["echo", '{"n": 1}'], every = "1h""#,
        r#"stream = ["sh", "-c", "echo '{\"n\": 1}'; exec sleep 999"]"#,
        r#"stream = ["yes", '{"n": 1}']"#,
    ];
    let [once, idle, flood] = thread::scope(|scope| {
        let watchers = sources.map(|source| scope.spawn(move || watch_value(source)));
        watchers.map(|watcher| watcher.join().expect("a watcher panicked"))
    });
    let (once, idle, flood) = (once?, idle?, flood?);
    let more_wake_ups = (idle.wake_ups_a_second - once.wake_ups_a_second).max(0.0);
    table.row("an idle stream, added wake-ups", more_wake_ups, WAKE_UP_SLACK, "a second");
    let more_memory = (flood.peak_mebibytes - idle.peak_mebibytes).max(0.0);
    table.row("a flooding stream, added peak memory", more_memory, MEMORY_SLACK, "MiB");
    table.note("a flooding stream, processor", flood.percent_of_a_core, "% of a core");
    Ok(())
}

fn watch_value(source: &str) -> Result<Usage> {
    let pi = Pi::on(KERNEL, "20x4", BACKPACK);
    pi.write("etc/lcdctl/status.toml", format!("[values]\nv = {{ {source} }}\n[[page]]\nrows = ['n = {{v.n}}']"));
    let status = pi.start(&["status"]);
    pi.await_rows(&["n = 1"]);
    meter::settle();
    meter::watch(&[status], Duration::from_secs(20))
}
