//! What is wrong or doubtful about a config's hardware. `wiring`, `setup` and `doctor` all say it.

use super::header::Section;
use crate::bus::dimmer::Dimmer;
use crate::bus::gpio::Offset;
use crate::bus::parallel::Wiring;
use crate::bus::platform::Platform;
use crate::config::catalogue::list;
use crate::config::pi_header::{JOBS, header_pin, is_pulled_up, may_boot_high, pwm_line};
use crate::config::pin::{Pin, need_a_pi};
use crate::config::{Config, Connection, Gpio, I2c};

#[derive(Default)]
pub struct Cautions {
    /// What can damage the board.
    pub dangers: Vec<String>,
    /// What can keep the panel, or something else on the board, from working.
    pub doubts: Vec<String>,
}

/// A signal on a Pi's header, and its BCM number.
type OnHeader<'a> = (&'a Pin, Offset);

impl Cautions {
    pub fn of(config: &Config, platform: Platform) -> Self {
        let mut cautions = Self::default();
        let mut pins = Vec::new();
        match &config.connection {
            Connection::Gpio(gpio) => {
                let section = Section::new(platform, gpio.chip.as_ref());
                cautions.dangers.extend(read_at_boot(&gpio.wiring, section));
                cautions.doubts.extend(stray_strobe(&gpio.wiring, section));
                cautions.doubts.extend(numbers_without_a_chip(gpio, platform));
                pins.extend(on_header(gpio.wiring.lines(), section));
            }
            Connection::I2c(i2c) => cautions.doubts.extend(misleading_name(i2c)),
            Connection::Simulated => {}
        }
        if let Some(buttons) = &config.buttons {
            pins.extend(on_header(buttons.pins(), Section::new(platform, buttons.chip.as_ref())));
        }
        cautions.doubts.extend(config.connection.dimmer().and_then(|dimmer| pwm_clash(dimmer, &pins)));
        cautions.doubts.extend(other_jobs(&pins));
        cautions.doubts.extend(off_header(&pins));
        cautions
    }
}

fn on_header<'a>(pins: impl Iterator<Item = &'a Pin>, section: Section) -> Vec<OnHeader<'a>> {
    pins.filter_map(|pin| Some((pin, section.bcm(&pin.line)?))).collect()
}

fn numbers_without_a_chip(gpio: &Gpio, platform: Platform) -> Option<String> {
    (platform == Platform::Other && need_a_pi(gpio.chip.as_ref(), gpio.wiring.lines())).then(|| {
        "On this machine a line's number means nothing without its chip. Under [gpio], give your board's own lines: \
         by name, as in \"gpiochip1:3\", or by number with chip set."
            .into()
    })
}

fn misleading_name(i2c: &I2c) -> Option<String> {
    (i2c.board.names[0] == "LCM1602").then(|| {
        "LCM1602 is a rare board, whose backlight is lit when low. A board printed \"LCM1602 IIC\" is the common kind: \
         if the light is dark when it should be on, use board = \"common\"."
            .into()
    })
}

/// The panel pulls R/W up itself, so a high E is all that a read lacks.
pub(super) fn read_at_boot(wiring: &Wiring<Pin>, section: Section) -> Option<String> {
    wiring.rw.as_ref()?;
    let enables = on_header(wiring.enables.iter(), section);
    if let Some((_, gpio)) = enables.iter().find(|&&(_, gpio)| may_boot_high(gpio)) {
        return Some(format!(
            "R/W is wired, and E is on GPIO{gpio}, which a Pi can hold high from power-on. A 5 V panel then drives 5 V \
             into the Pi's pins before any program runs. Tie R/W to ground, move E to a pin such as GPIO24, or put a \
             level shifter on the data lines."
        ));
    }
    (enables.len() < wiring.enables.len()).then(|| {
        "R/W is wired. If your board holds E's line high from power-on, a 5 V panel drives 5 V into the data lines \
         before any program runs. Tie R/W to ground, choose a line for E that is pulled down at reset, or put a \
         level shifter on the data lines."
            .into()
    })
}

fn stray_strobe(wiring: &Wiring<Pin>, section: Section) -> Option<String> {
    let (_, gpio) = on_header(wiring.enables.iter(), section).into_iter().find(|&(_, gpio)| is_pulled_up(gpio))?;
    Some(format!(
        "E is on GPIO{gpio}, which a Pi pulls up: on some kernels the panel gets a stray strobe between calls. lcdctl \
         repairs that, but a pin such as GPIO24 avoids it."
    ))
}

fn pwm_clash(dimmer: &Dimmer, pins: &[OnHeader]) -> Option<String> {
    let gpio = pwm_line(dimmer)?;
    let (pin, _) = pins.iter().find(|&&(_, own)| own == gpio)?;
    Some(format!(
        "GPIO{gpio} is the usual pin of the backlight's PWM channel, but it carries {}. Move that wire, or give the \
         overlay another pin.",
        pin.key
    ))
}

fn other_jobs(pins: &[OnHeader]) -> Vec<String> {
    let mut doubts = Vec::new();
    for job in &JOBS {
        let taken = pins.iter().filter(|(_, gpio)| job.lines.contains(gpio));
        let taken = list(taken.map(|(_, gpio)| format!("GPIO{gpio}")));
        if !taken.is_empty() {
            let (name, users, first, last) = (job.name, job.users, job.lines.start(), job.lines.end());
            doubts.push(format!(
                "Using {taken} stops {users}, as {name} needs GPIO{first} to {last}. If you have one, use other pins."
            ));
        }
    }
    doubts
}

fn off_header(pins: &[OnHeader]) -> Option<String> {
    let (_, gpio) = pins.iter().find(|&&(_, gpio)| header_pin(gpio).is_none())?;
    Some(format!(
        "GPIO{gpio} is not on a Pi's header. If the config counts header pins, write each as in \"pin{gpio}\"."
    ))
}
