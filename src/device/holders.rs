//! Who else holds a line, and how to get it from them.

use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use super::container::docker_options;
use super::lines::FoundLine;
use crate::bus::gpio::{CONSUMER, LISTENER};
use crate::bus::platform::Platform;
use crate::problem::{Problem, quoted};

/// A killed call may lose its lock on the device a moment before it loses its lines.
const LINGER: Duration = Duration::from_millis(250);

/// Whether an lcdctl is reading buttons on all of these lines.
pub fn has_listener(lines: &[FoundLine]) -> Result<bool, Problem> {
    for line in lines {
        if line.chip.line(line.offset)?.holder.as_deref() != Some(LISTENER) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Gives another lcdctl a moment to let go of these lines, and names every one that is still held.
pub fn await_release<'a, 'b: 'a>(lines: impl IntoIterator<Item = &'a FoundLine<'b>>) -> Result<(), Problem> {
    let began = Instant::now();
    let mut held = Vec::new();
    for line in lines {
        while let Some(holder) = line.chip.line(line.offset)?.holder {
            if ![CONSUMER, LISTENER].contains(&holder.as_str()) || began.elapsed() > LINGER {
                held.push((line, holder));
                break;
            }
            thread::sleep(Duration::from_millis(1));
        }
    }
    let Some((first_line, first_holder)) = held.first() else { return Ok(()) };
    let describe = |(line, holder): &(&FoundLine, String)| {
        let holder =
            if holder.is_empty() { "the kernel or a program that gave no name".into() } else { quoted(holder) };
        format!("cannot use {line} ({}) on {}: held by {holder}", line.pin.key, line.chip.path.display())
    };
    Err(Problem::failure(describe(&held[0]))
        .also(held[1..].iter().map(describe))
        .hint(cure(first_holder, &first_line.chip.path)))
}

fn cure(holder: &str, chip: &Path) -> String {
    let release = match holder.to_lowercase().as_str() {
        CONSUMER => {
            return format!(
                "that lcdctl takes no turns with this one: one of them has a copy of the device node, as in a \
                 container. Start the container with {}",
                docker_options(chip).join(" ")
            );
        }
        LISTENER => "stop the lcdctl that reads buttons there, which may be suspended or have another config",
        name if name.starts_with("spi") => Platform::assumed().choose("turn SPI off (dtparam=spi=off)", "turn SPI off"),
        name if name.starts_with("onewire") || name.starts_with("w1") => "remove the w1-gpio overlay",
        _ => "stop the program or remove the overlay that holds it",
    };
    format!("{release}, or move the wire to a free pin")
}
