//! `doctor`.

mod board;
mod buttons;
mod lines;
mod pattern;
mod probe;
mod read_back;
mod report;
mod sharing;
mod symptoms;

use std::path::PathBuf;

use anyhow::Result;

use self::report::Report;
use super::setup::bus_option;
use super::wiring::Cautions;
use super::wiring::header::platform_of;
use crate::bus::dimmer::Dimmer;
use crate::bus::pwm_chips;
use crate::cli::Context;
use crate::config::{Config, Connection};
use crate::controller::{Times, Timing};
use crate::device::Device;
use crate::host::Edit;
use crate::panel::Panel;
use crate::text::Rom;

/// Find out why the panel shows nothing, or the wrong thing
#[derive(clap::Args)]
#[command(after_help = "It checks the config, the device, permissions, who holds each line, which I2C chip answers, \
    the backlight and the buttons. With allow_read it also tests the data wires and RAM, and measures the panel's \
    speed. Without --pattern, the screen is left as it was.")]
pub struct Doctor {
    /// Then replace the screen with a pattern that tells the ROM and the row layout
    #[arg(long)]
    pattern: bool,
    /// Look for a board at every address that one can have; this disturbs some other I2C devices
    #[arg(long, alias = "scan")]
    probe: bool,
    /// The I2C bus to probe: a number or a path [default: the config's]
    #[arg(long, requires = "probe", value_parser = bus_option)]
    bus: Option<PathBuf>,
}

impl Doctor {
    pub fn run(self, context: Result<Context>) -> Result<()> {
        let mut report = Report::default();
        // This needs no config, so that it can find the bus and the address for one.
        let own = context.as_ref().ok().and_then(|context| context.config.connection.i2c());
        if let Some(bus) = self.bus.as_ref().filter(|&bus| own.is_none_or(|i2c| i2c.bus != *bus)) {
            probe::other_bus(bus, &mut report);
        }
        let outcome = context.and_then(|context| self.examine(&context, &mut report));
        report.finish(outcome)
    }

    fn examine(&self, context: &Context, report: &mut Report) -> Result<()> {
        let config = &context.config;
        describe(config, report);
        if let Some(Err(error)) = config.buttons.as_ref().map(|lines| buttons::check(lines, &config.connection, report))
        {
            report.fault(error);
        }
        if let Some(dimmer) = config.connection.dimmer() {
            check_dimmer(dimmer, report);
        }
        let careful = slowed(config);
        let mut panel = Panel::open(&careful, context.wait)?;
        // Other lcdctl calls let go of the lines, so that any holder that is left is a stranger.
        let mut turn = panel.take_turn()?;
        sharing::check(&turn, report);
        self.check_device(turn.device(), report)?;
        if config.connection.can_read() {
            read_back::check(&mut turn, config, report)?;
        }
        drop(panel);
        if self.pattern {
            context.run(Edit::once(pattern::write))?;
            report.note(pattern::key());
        }
        if !config.connection.can_read() {
            report.note(symptoms::list(&config.connection, self.pattern));
        }
        Ok(())
    }

    fn check_device(&self, device: &Device, report: &mut Report) -> Result<()> {
        match device {
            Device::Gpio(panel) => {
                lines::check(panel, report)?;
                if self.probe && self.bus.is_none() {
                    report.note("--probe needs --bus, or a config with [i2c]: `lcdctl setup --i2c` writes one");
                }
            }
            Device::I2c(node, i2c) => {
                let probes_its_bus = self.probe && self.bus.as_ref().is_none_or(|bus| *bus == i2c.bus);
                board::check(node, i2c, probes_its_bus, report)?;
            }
            Device::Simulated(_) => report.ok("the panel is simulated"),
        }
        Ok(())
    }
}

/// Reports all that the config alone tells.
fn describe(config: &Config, report: &mut Report) {
    let display = &config.display;
    let source = config.path.as_ref().map_or("no config".into(), |path| format!("config {}", path.display()));
    let module = display.module.map(|module| format!("{}, ", module.name)).unwrap_or_default();
    let rom = Rom::NAMES.iter().find(|&&(_, rom)| rom == display.rom).map_or("", |&(name, _)| name);
    report.ok(format!("{source}: {module}{}, ROM {rom}", display.geometry));
    display.module.and_then(|module| module.warning).inspect(|warning| report.note(warning));
    let times = display.timing.times();
    if times.instruction < Times::FAST.instruction || times.clear < Times::FAST.clear {
        report.warn("the config's times are shorter than any that the datasheets allow");
    }
    let cautions = Cautions::of(config, platform_of(config));
    for caution in cautions.dangers.iter().chain(&cautions.doubts) {
        report.warn(caution);
    }
}

fn check_dimmer(dimmer: &Dimmer, report: &mut Report) {
    let is_wired = match *dimmer {
        Dimmer::Pwm { chip, channel } => pwm_chips::check_reaches_a_pin(chip, channel),
        Dimmer::Led(_) => Ok(()),
    };
    match is_wired.and_then(|()| dimmer.prepare()) {
        Err(problem) => report.fault(problem),
        Ok(()) if dimmer.is_only_on_or_off() => report.ok("the backlight can be switched, but its LED has no levels"),
        Ok(()) => {
            report.ok("the backlight can be dimmed");
            let &Dimmer::Pwm { chip, channel } = dimmer else { return };
            if let Some(cure) = pwm_chips::cure(chip, channel) {
                report.warn(format!("if the backlight is on a pin of the header, then {cure}"));
            }
        }
    }
}

/// The tests must not depend on the timing that they are to judge.
fn slowed(config: &Config) -> Config {
    let mut careful = config.clone();
    if !matches!(config.connection, Connection::Simulated) {
        let (own, slow) = (config.display.timing.times(), Times::SLOW);
        let (instruction, clear) = (own.instruction.max(slow.instruction * 2), own.clear.max(slow.clear * 2));
        careful.display.timing = Timing::Fixed(Times { instruction, clear });
    }
    careful
}
