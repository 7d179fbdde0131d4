//! What the user is told about values: why one is missing, and how each came about.

use std::io;

use super::{Source, Supply};
use crate::problem::{quoted, reason};
use crate::status::values::{Definition, Finding, Missing, MissingKind, Value};

/// Why a value shows `--`, or may show a wrong number.
pub struct Failure {
    pub message: String,
    /// Whether it is nobody's mistake, like a machine with no sensor or a document with no such key.
    pub is_expected: bool,
}

/// Says which source failed and why, with the cure for the mistakes that people make most.
pub fn missing(supply: &Supply, error: &io::Error) -> Missing {
    let origin = match &supply.source {
        Source::File(path) | Source::Disk(path) => format!(" from {}", path.to_string_lossy().escape_debug()),
        Source::Run { program, .. } | Source::Stream(program) => format!(" from {}", quoted(&program.name)),
        Source::Address(Some(interface)) => format!(" from {}", quoted(interface)),
        _ => String::new(),
    };
    let cure = match &supply.source {
        Source::Run { .. } if error.to_string().starts_with("no answer") => "; if it keeps running, make it a stream",
        _ if error.kind() != io::ErrorKind::NotFound => "",
        Source::File(path) | Source::Disk(path) if path.starts_with("~") => "; write the path out, with no ~",
        Source::Run { program, .. } | Source::Stream(program) if program.name.contains(' ') => {
            "; give each argument its own quotes"
        }
        _ => "",
    };
    let message = format!("cannot get {}{origin}: {}{cure}", supply.feed.0[0].name, reason(error));
    if supply.is_built_in { Missing::absent(message) } else { Missing::failed(message) }
}

impl Failure {
    pub fn of(missing: &Missing) -> Self {
        Self { message: missing.reason.clone(), is_expected: missing.kind != MissingKind::Failed }
    }

    /// What there is to say about a finding, if anything.
    pub fn in_finding(finding: &Finding, definition: &Definition) -> Option<Self> {
        match &finding.reading {
            Err(missing) => Some(Self::of(missing)),
            Ok(_) if finding.has_guessed => {
                let message = format!(
                    "{} has a number like 1,013, whose comma is taken for a decimal one; \
                     give the value decimal = \",\" if that is right, or decimal = \".\" if it parts thousands",
                    definition.name
                );
                Some(Self { message, is_expected: false })
            }
            Ok(_) => None,
        }
    }
}

/// One line that follows a value from its output to what the pages get.
pub fn explain(definition: &Definition, value: &Value) -> String {
    let name = &definition.name;
    let Some(finding) = value.latest() else { return format!("{name}: is -- because no reading has come yet") };
    let mut steps = Vec::new();
    steps.extend(finding.given.as_ref().map(|given| format!("got {given:?}")));
    steps.extend(finding.picked.as_ref().map(|picked| format!("picked {}", quoted(picked))));
    steps.push(match &finding.reading {
        Err(missing) => format!("is -- ({})", missing.reason),
        Ok(reading) if definition.needs_number && reading.number.is_none() => {
            format!("is {}, which does not hold exactly one number", quoted(&reading.text))
        }
        Ok(reading) => format!("is {}", quoted(&reading.text)),
    });
    format!("{name}: {}", steps.join(", "))
}
