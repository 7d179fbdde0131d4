//! A panel's GPIO chips and lines.

use anyhow::Result;

use super::report::Report;
use crate::config::catalogue::list;
use crate::device::{FoundLine, GpioPanel, chips_of};

/// The caller has the turn, so that no other lcdctl holds the lines.
pub fn check(panel: &GpioPanel, report: &mut Report) -> Result<()> {
    panel.free_lines()?;
    for chip in chips_of(panel.lines.lines()) {
        report.ok(format!(
            "{} ({}, {} lines) can be opened",
            chip.path.display(),
            chip.info().label,
            chip.info().lines
        ));
    }
    report.ok(format!("lines {} are free", numbers(panel.lines.lines())));
    Ok(())
}

/// Lists the lines of a Pi's header by their numbers, and any others as in `gpiochip1:3`.
pub fn numbers<'a, 'b: 'a>(lines: impl IntoIterator<Item = &'a FoundLine<'b>>) -> String {
    let number = |line: &FoundLine| match line.chip.info().is_pi_header() {
        true => line.offset.to_string(),
        false => format!("{}:{}", line.chip.info().name, line.offset),
    };
    list(lines.into_iter().map(number))
}
