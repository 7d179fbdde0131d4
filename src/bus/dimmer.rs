//! A backlight that the kernel dims: a PWM channel or an LED, under /sys/class.

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::platform::Platform;
use super::{Light, pwm_chips};
use crate::problem::{Problem, reason};

/// 1 kHz is too fast to flicker, and slow enough for any transistor.
const PERIOD_NS: u64 = 1_000_000;
/// How long udev may take to grant a channel that has just been exported.
const GRANT_TIME: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dimmer {
    Pwm { chip: u32, channel: u32 },
    Led(String),
}

impl Dimmer {
    /// Makes sure that the light can be set, and leaves it as it is.
    pub fn prepare(&self) -> Result<(), Problem> {
        match self {
            &Self::Pwm { chip, channel } => export(chip, channel),
            Self::Led(name) if !self.folder().exists() => Err(Problem::failure(format!(
                "there is no LED {name} under /sys/class/leds"
            ))
            .hint("load the overlay that makes it, or correct led under [backlight]: `ls /sys/class/leds` lists them")),
            Self::Led(_) => check_writable(&self.folder().join("brightness")),
        }
    }

    /// The kernel keeps this level after the process has ended.
    pub fn set(&self, light: Light) -> Result<(), Problem> {
        let folder = self.folder();
        match self {
            Self::Pwm { .. } => set_pwm(&folder, light.level(PERIOD_NS as u32).into()),
            Self::Led(_) => write(&folder.join("brightness"), light.level(self.max_brightness()?)),
        }
    }

    /// An LED on a plain GPIO line has no levels in between.
    pub fn is_only_on_or_off(&self) -> bool {
        matches!(self, Self::Led(_)) && self.max_brightness().is_ok_and(|most| most == 1)
    }

    fn max_brightness(&self) -> Result<u32, Problem> {
        read_number(&self.folder().join("max_brightness"))
    }

    fn folder(&self) -> PathBuf {
        match self {
            &Self::Pwm { chip, channel } => channel_folder(chip, channel),
            Self::Led(name) => Path::new("/sys/class/leds").join(name),
        }
    }
}

fn chip_folder(chip: u32) -> PathBuf {
    format!("/sys/class/pwm/pwmchip{chip}").into()
}

fn channel_folder(chip: u32, channel: u32) -> PathBuf {
    chip_folder(chip).join(format!("pwm{channel}"))
}

fn export(chip: u32, channel: u32) -> Result<(), Problem> {
    let folder = channel_folder(chip, channel);
    let check = || ["period", "duty_cycle", "enable"].iter().try_for_each(|name| check_writable(&folder.join(name)));
    if folder.exists() {
        return check();
    }
    if !chip_folder(chip).exists() {
        let cure = pwm_chips::cure(chip, channel).unwrap_or_else(|| {
            let enable = Platform::assumed().choose(pwm_chips::PI_OVERLAY, "load your board's PWM overlay");
            format!("{enable}, or correct pwm under [backlight]")
        });
        return Err(Problem::failure(format!("there is no {}", chip_folder(chip).display())).hint(cure));
    }
    let channels: u32 = read_number(&chip_folder(chip).join("npwm"))?;
    if channel >= channels {
        return Err(Problem::failure(format!("pwmchip{chip} has no channel {channel}"))
            .hint(format!("correct pwm under [backlight]: its channels are 0 to {}", channels.saturating_sub(1))));
    }
    write(&chip_folder(chip).join("export"), channel)?;
    let began = Instant::now();
    while check().is_err() && began.elapsed() < GRANT_TIME {
        thread::sleep(Duration::from_millis(10));
    }
    check()
}

/// Writes only what differs, so a channel that is already right never glitches.
/// A dark channel stays enabled, because the level of a disabled one is undefined.
fn set_pwm(folder: &Path, duty_ns: u64) -> Result<(), Problem> {
    let [period, duty, polarity, enable] = ["period", "duty_cycle", "polarity", "enable"].map(|name| folder.join(name));
    let update = |path: &Path, value: u64| if read_number::<u64>(path)? == value { Ok(()) } else { write(path, value) };
    // The kernel takes nothing while the period is 0, and never a duty that is longer than the period.
    if read_number::<u64>(&duty)? > PERIOD_NS {
        write(&duty, duty_ns)?;
    }
    update(&period, PERIOD_NS)?;
    if fs::read_to_string(&polarity).is_ok_and(|text| text.trim() == "inversed") {
        // Some drivers change the polarity only while they are disabled.
        update(&enable, 0)?;
        write(&polarity, "normal")?;
    }
    update(&duty, duty_ns)?;
    update(&enable, 1)
}

fn check_writable(path: &Path) -> Result<(), Problem> {
    OpenOptions::new().write(true).open(path).map(drop).map_err(|error| failure("write", path, &error))
}

fn write(path: &Path, value: impl ToString) -> Result<(), Problem> {
    fs::write(path, value.to_string()).map_err(|error| failure("write", path, &error))
}

fn read_number<T: std::str::FromStr>(path: &Path) -> Result<T, Problem> {
    let text = fs::read_to_string(path).map_err(|error| failure("read", path, &error))?;
    text.trim().parse().map_err(|_| failure("read", path, &io::Error::other("it holds no number")))
}

fn failure(action: &str, path: &Path, error: &io::Error) -> Problem {
    Problem::failure(format!("cannot {action} {}: {}", path.display(), reason(error))).hint(match error.kind() {
        io::ErrorKind::PermissionDenied => "run as root, or give your group that file with a udev rule",
        io::ErrorKind::ReadOnlyFilesystem => {
            "a sandbox keeps /sys read-only: give a service ReadWritePaths=/sys/devices, or a container that mount"
        }
        io::ErrorKind::ResourceBusy => "a kernel driver has that channel: use another, or name its LED with led",
        _ => "check [backlight] in the config",
    })
}
