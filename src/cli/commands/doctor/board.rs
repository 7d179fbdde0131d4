//! An I2C bus, and the board on it.

use anyhow::{Result, bail};

use super::probe::Survey;
use super::report::Report;
use crate::bus::backpack::Expander;
use crate::bus::platform::Platform;
use crate::config::I2c;
use crate::config::boards::Chip;
use crate::device::{self, Node};

/// This is the limit in both makers' datasheets.
const PCF8574_HZ: u32 = 100_000;

/// The caller has the turn, because telling chips apart writes to them.
pub fn check(node: &Node, i2c: &I2c, probe: bool, report: &mut Report) -> Result<()> {
    check_speed(node, i2c, report);
    let survey = probe.then(|| Survey::of(node));
    if let Some(survey) = &survey {
        survey.describe(report);
    }
    match device::identify(node, i2c) {
        Ok(answer) => report.ok(answer),
        Err(problem) => match survey.and_then(|survey| survey.cure(i2c)) {
            Some(cure) => bail!(problem.hint(cure)),
            None => bail!(problem),
        },
    }
    if survey.is_some_and(|survey| survey.contradicts(i2c)) {
        report.warn("its backlight's chip is another board's: under [i2c] in the config, try the one noted above");
    }
    if i2c.board.buttons().is_some() {
        report.note("to try the plate's buttons, run `lcdctl keys` and press each");
    }
    Ok(())
}

fn check_speed(node: &Node, i2c: &I2c, report: &mut Report) {
    let Some(hz) = device::clock_hz(node, i2c) else {
        return report.warn("the bus's speed is unknown, so lcdctl waits as for 1 MHz; set clock_hz under [i2c]");
    };
    report.ok(format!("{} can be opened, and runs at {} kHz", node.path.display(), hz / 1000));
    if hz > PCF8574_HZ && matches!(i2c.board.chip, Chip::Expander(Expander::Pcf8574, _)) {
        let how = Platform::assumed()
            .choose("put dtparam=i2c_arm_baudrate=100000 in config.txt", "set its clock-frequency in the device tree");
        report.warn(format!(
            "a PCF8574 is rated for only 100 kHz. lcdctl keeps the panel's timing at this speed too, but if the \
             backpack misses bytes, slow the bus: {how}"
        ));
    }
}
