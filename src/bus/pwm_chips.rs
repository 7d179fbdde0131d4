//! Which PWM chip reaches a Raspberry Pi's header. The kernel numbers chips in the order that it finds them.

use std::fs;

use crate::problem::Problem;

/// How the name of the header's device ends on a Pi 5, and on all earlier Pis.
const HEADER_DEVICES: [&str; 2] = ["1f00098000.pwm", "20c000.pwm"];
/// A Pi 5's other two, which are in its processor and on its fan.
const INNER_DEVICES: [&str; 2] = ["107d517a80.pwm", "1f0009c000.pwm"];

pub const PI_OVERLAY: &str = "add dtoverlay=pwm,pin=12,func=4 to config.txt and reboot (pin=13 for channel 1)";

fn is_one_of(devices: &[&str], chip: u32) -> bool {
    let device = fs::read_link(format!("/sys/class/pwm/pwmchip{chip}/device")).unwrap_or_default();
    devices.iter().any(|name| device.to_string_lossy().ends_with(name))
}

/// The number of the header's chip, if this is a Pi whose PWM overlay is loaded.
pub fn header_chip() -> Option<u32> {
    for entry in fs::read_dir("/sys/class/pwm").ok()?.flatten() {
        let number = entry.file_name().to_str().and_then(|name| name.strip_prefix("pwmchip")?.parse().ok());
        if let Some(chip) = number.filter(|&chip| is_one_of(&HEADER_DEVICES, chip)) {
            return Some(chip);
        }
    }
    None
}

/// The cure for a config that names another chip than the header's, if that one is there.
pub fn cure(chip: u32, channel: u32) -> Option<String> {
    let header = header_chip().filter(|&header| header != chip)?;
    Some(format!("the header's chip is pwmchip{header} on this kernel: set pwm = \"pwmchip{header}/{channel}\""))
}

/// Fails if the chip is one that a Pi keeps for itself. Such a chip takes every setting, and dims nothing.
pub fn check_reaches_a_pin(chip: u32, channel: u32) -> Result<(), Problem> {
    if !is_one_of(&INNER_DEVICES, chip) {
        return Ok(());
    }
    let cure = cure(chip, channel).unwrap_or_else(|| format!("{PI_OVERLAY}, and run `lcdctl doctor` again"));
    Err(Problem::failure(format!("pwmchip{chip} is inside the Pi, and reaches no pin of the header")).hint(cure))
}
