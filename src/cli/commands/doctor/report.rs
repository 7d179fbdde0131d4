//! What doctor has found, a line for each finding.

use anyhow::{Result, bail};

use crate::output;
use crate::problem::Problem;
use crate::stop::Halt;

#[derive(Default)]
pub struct Report {
    lines: Vec<String>,
    faults: usize,
}

impl Report {
    fn add(&mut self, mark: &str, text: &str) {
        self.lines.push(output::paragraph(text, &format!("{mark:<7}"), "       "));
    }

    pub fn ok(&mut self, text: impl AsRef<str>) {
        self.add("ok", text.as_ref());
    }

    pub fn note(&mut self, text: impl AsRef<str>) {
        self.add("note", text.as_ref());
    }

    pub fn warn(&mut self, text: impl AsRef<str>) {
        self.add("warn", text.as_ref());
    }

    pub fn fault(&mut self, error: impl Into<anyhow::Error>) {
        self.faults += 1;
        self.add("FAULT", &Problem::explain(&error.into()));
    }

    /// Writes the report. `outcome` is how the checks ended: an error there is the last fault.
    pub fn finish(mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if error.is::<Halt>() => return Err(error),
            Err(error) => self.fault(error),
            Ok(()) => {}
        }
        output::write_lines(self.lines)?;
        match self.faults {
            0 => Ok(()),
            1 => bail!("doctor found a fault"),
            faults => bail!("doctor found {faults} faults"),
        }
    }
}
