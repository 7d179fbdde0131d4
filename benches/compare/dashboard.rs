//! The built-in status pages, beside LCDd with its `lcdproc` client.

use anyhow::Result;

use crate::lcdproc::{KERNEL, MISSING, driver_folder, start_client, start_lcdd, watch};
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
    table.finish()
}
