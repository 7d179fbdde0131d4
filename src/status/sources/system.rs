//! The machine's own figures, from /proc, /sys and system calls.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use nix::sys::statfs::statfs;
use nix::unistd::gethostname;

use super::file::{self, Extent};
use crate::status::values::Reading;

fn garbled() -> io::Error {
    io::Error::other("it holds no number")
}

fn first_line(path: impl AsRef<Path>) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&file::read(path.as_ref(), Extent::FirstLine)?).into_owned())
}

fn first_word(path: impl AsRef<Path>) -> io::Result<Reading> {
    Ok(Reading::of_text(first_line(path)?.split_whitespace().next().unwrap_or_default(), None))
}

fn whole(number: f64) -> Reading {
    Reading::whole(number, number)
}

/// The host name, up to its first dot.
pub fn host() -> io::Result<String> {
    Ok(gethostname()?.to_string_lossy().split('.').next().unwrap_or_default().to_owned())
}

pub(super) fn load() -> io::Result<Reading> {
    first_word("/proc/loadavg")
}

pub(super) fn uptime() -> io::Result<Reading> {
    let seconds = first_word("/proc/uptime")?.amount().ok_or_else(garbled)?;
    Ok(Reading::words(&uptime_text(seconds as u64)))
}

/// The text takes at most six cells.
fn uptime_text(seconds: u64) -> String {
    match (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60) {
        (0, 0, minutes) => format!("{minutes}m"),
        (0, hours, minutes) => format!("{hours}h{minutes:02}m"),
        (days @ ..100, hours, _) => format!("{days}d{hours}h"),
        (days, ..) => format!("{days}d"),
    }
}

/// The time of all processors since boot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ticks {
    busy: u64,
    idle: u64,
}

impl Ticks {
    pub fn now() -> io::Result<Self> {
        Self::parse(&first_line("/proc/stat")?).ok_or_else(garbled)
    }

    /// Waiting for a disk counts as idle. Guests' time is left out, because it is part of the user's.
    fn parse(line: &str) -> Option<Self> {
        let numbers: Vec<u64> = line.split_whitespace().skip(1).map_while(|word| word.parse().ok()).collect();
        let &[user, nice, system, idle, iowait, irq, softirq, steal] = numbers.first_chunk()?;
        Some(Self { busy: user + nice + system + irq + softirq + steal, idle: idle + iowait })
    }

    pub fn use_since(self, earlier: Self) -> Reading {
        let (busy, idle) = (self.busy.saturating_sub(earlier.busy), self.idle.saturating_sub(earlier.idle));
        whole(100.0 * busy as f64 / (busy + idle).max(1) as f64)
    }
}

pub(super) fn memory() -> io::Result<Reading> {
    let lines = BufReader::new(File::open("/proc/meminfo")?).lines().take(3).collect::<io::Result<Vec<_>>>()?;
    memory_use(&lines).ok_or_else(garbled)
}

/// Like `free`, this counts all memory that is not available as used.
fn memory_use(lines: &[String]) -> Option<Reading> {
    let kilobytes = |key| lines.iter().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok());
    let (total, available): (f64, f64) = (kilobytes("MemTotal:")?, kilobytes("MemAvailable:")?);
    (total > 0.0).then(|| whole(100.0 * (total - available) / total))
}

pub(super) fn disk(path: &Path) -> io::Result<Reading> {
    // On a 32-bit machine `statvfs` fails for a disk of over 16 TiB, and this call does not.
    let found = statfs(path)?;
    let used = found.blocks().saturating_sub(found.blocks_free());
    disk_use(used as f64, found.blocks_available() as f64).ok_or_else(|| io::Error::other("it has no size"))
}

/// Like `df`, this gives a share of the room that users can have, and rounds it up.
fn disk_use(used: f64, available: f64) -> Option<Reading> {
    let percent = Some(100.0 * used / (used + available)).filter(|percent| percent.is_finite())?;
    Some(Reading::whole(percent, percent.ceil()))
}

/// The processor's temperature, where a zone's or a sensor's name says so, and else the first thermal zone's.
pub(super) fn temperature() -> io::Result<Reading> {
    temperature_under("/sys/class".as_ref())
}

fn temperature_under(classes: &Path) -> io::Result<Reading> {
    const NAMES: [&str; 5] = ["cpu", "soc", "x86_pkg", "coretemp", "k10temp"];
    let is_processor = |name: PathBuf| first_line(name).is_ok_and(|name| NAMES.iter().any(|own| name.contains(own)));
    let search = |class: &str, name: &str, input: &str| {
        let mut folders: Vec<PathBuf> =
            fs::read_dir(classes.join(class)).ok()?.flatten().map(|entry| entry.path()).collect();
        folders.sort();
        // A cooling device may be named after the processor too, but it has no temperature.
        let is_sensor = |folder: &PathBuf| is_processor(folder.join(name)) && folder.join(input).exists();
        Some(folders.into_iter().find(is_sensor)?.join(input))
    };
    let input = search("thermal", "type", "temp")
        .or_else(|| search("hwmon", "name", "temp1_input"))
        .unwrap_or_else(|| classes.join("thermal/thermal_zone0/temp"));
    Ok(whole(first_word(input)?.amount().ok_or_else(garbled)? / 1000.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cooling_device_is_not_taken_for_the_processor_s_sensor() {
        let classes = tempfile::tempdir().unwrap();
        let files = [
            ("cooling_device0/type", "cpufreq-cpu0"),
            ("thermal_zone0/type", "battery"),
            ("thermal_zone0/temp", "20000"),
            ("thermal_zone1/type", "cpu-thermal"),
            ("thermal_zone1/temp", "48700"),
        ];
        for (name, text) in files {
            let path = classes.path().join("thermal").join(name);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
        }
        let reading = temperature_under(classes.path()).unwrap();
        assert_eq!((reading.amount(), reading.text.as_str()), (Some(48.7), "49"));
    }

    #[test]
    fn uptimes() {
        let texts = [59, 3660, 86_399, 3 * 86_400 + 7200, 400 * 86_400].map(uptime_text);
        assert_eq!(texts, ["0m", "1h01m", "23h59m", "3d2h", "400d"]);
    }

    #[test]
    fn use_is_counted_as_top_free_and_df_count_it() {
        let [before, after] = ["cpu  10 0 10 80 0 0 0 0 0 0", "cpu  30 1 15 130 20 2 1 1 9 0"].map(Ticks::parse);
        assert_eq!(after.unwrap().use_since(before.unwrap()).text, "30");
        let lines = ["MemTotal:  1000 kB", "MemFree:  100 kB", "MemAvailable:  640 kB"].map(String::from);
        assert_eq!(memory_use(&lines).unwrap().text, "36");
        assert_eq!((disk_use(121.0, 879.0).unwrap().text, disk_use(0.0, 0.0)), ("13".into(), None));
    }
}
