//! The ways to name a GPIO chip and a line.

use std::fmt;
use std::path::PathBuf;

use super::document::Value;
use super::pi_header;
use super::values::device_path;
use crate::bus::gpio::Offset;
use crate::problem::{Problem, quoted};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChipName {
    Path(PathBuf),
    Label(String),
}

impl ChipName {
    /// Reads a path, a number or a label.
    pub fn new(text: &str) -> Self {
        device_path("gpiochip", text).map_or_else(|| Self::Label(text.into()), Self::Path)
    }

    pub(super) fn parse(value: &Value) -> Result<Self, Problem> {
        value.parse("a path, a number or a label", |text| Some(Self::new(text)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line {
    /// An offset on the section's chip or, if it names none, on a Pi's header.
    Offset(Offset),
    /// `gpiochip1:3`.
    OnChip { chip: u32, offset: Offset },
    /// What a name means depends on the machine: `PIN_7` is one line on a Pi, and another on a Rock.
    Named(String),
}

impl Line {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        if let Ok(offset) = text.parse() {
            return Ok(Self::Offset(offset));
        }
        let refuse = |hint| Problem::refusal(format!("{} is not a GPIO line", quoted(text))).hint(hint);
        let lower = text.to_lowercase();
        if ["true", "false", "none", "gnd", "ground", "vcc", "5v", "3v3"].contains(&lower.as_str()) {
            return Err(refuse("leave the key out if that pin is not wired to a GPIO"));
        }
        if text.is_empty() || text.contains(char::is_control) || text.parse::<f64>().is_ok() {
            return Err(refuse("give the line's number or its name, which `gpioinfo` lists"));
        }
        let Some(rest) = lower.trim_start_matches("/dev/").strip_prefix("gpiochip") else {
            return Ok(Self::Named(text.to_owned()));
        };
        match rest.split_once(':').map(|(chip, offset)| (chip.trim().parse(), offset.trim().parse())) {
            Some((Ok(chip), Ok(offset))) => Ok(Self::OnChip { chip, offset }),
            _ => Err(refuse("write the chip, a colon and the line's offset, as in \"gpiochip1:3\"")),
        }
    }

    /// Its offset on a Pi's header chip, if it is written as one. The kernel's names vary there, so `GPIOn` is
    /// always line n. A header pin that is no GPIO is refused.
    pub fn try_on_a_pi(&self) -> Result<Option<Offset>, Problem> {
        let name = match self {
            Self::Offset(offset) => return Ok(Some(*offset)),
            Self::OnChip { .. } => return Ok(None),
            Self::Named(name) => name,
        };
        let Some(pin) = pin_number(name) else { return Ok(numbered(name, "gpio").or_else(|| numbered(name, "bcm"))) };
        pi_header::gpio_at(pin).map(Some).map_err(|what| {
            Problem::refusal(format!("{} is {what}", quoted(name)))
                .hint(format!("choose a GPIO pin; if you meant BCM number {pin}, write just {pin}"))
        })
    }

    pub fn on_a_pi(&self) -> Option<Offset> {
        self.try_on_a_pi().ok().flatten()
    }

    /// Whether it is written in a way that is usual on a Pi. `PIN_7` works there too, but is how Rock boards write.
    pub fn looks_like_a_pi_s(&self) -> bool {
        let is_a_rock_s = matches!(self, Self::Named(name) if name.to_lowercase().starts_with("pin_"));
        !is_a_rock_s && !matches!(self.try_on_a_pi(), Ok(None))
    }
}

/// The number in `pin7`, `PIN_7` or `Pin 7`.
pub fn pin_number(name: &str) -> Option<u32> {
    numbered(name, "pin")
}

fn numbered(text: &str, prefix: &str) -> Option<u32> {
    text.to_lowercase().strip_prefix(prefix)?.trim_start_matches([' ', '_', '-']).parse().ok()
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Offset(offset) => write!(f, "GPIO{offset}"),
            Self::OnChip { chip, offset } => write!(f, "gpiochip{chip}:{offset}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}

/// A line, and where the config gave it to a signal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin {
    pub line: Line,
    /// The signal, such as `rs` or `data (DB4)`.
    pub key: String,
    section: &'static str,
    /// The file and line number.
    place: String,
}

impl Pin {
    pub(super) fn parse(value: &Value, section: &'static str, key: &str) -> Result<Self, Problem> {
        let expected = "a line number such as 25, a name such as \"GPIO25\", or a header pin such as \"pin22\"";
        Ok(Self { line: value.try_parse(expected, Line::parse)?, key: key.to_owned(), section, place: value.place() })
    }

    pub fn locate(&self, problem: Problem) -> Problem {
        problem.at(format_args!("{}: {}.{}", self.place, self.section, self.key))
    }

    /// Its line as a Pi's header would number it, where that can be told.
    pub fn as_on_a_pi(&self) -> Result<Line, Problem> {
        let offset = self.line.try_on_a_pi().map_err(|problem| self.locate(problem))?;
        Ok(offset.map_or_else(|| self.line.clone(), Line::Offset))
    }
}

/// Refuses two signals on one line.
pub fn check_distinct<'a, T: PartialEq + fmt::Display>(
    pins: impl IntoIterator<Item = (&'a Pin, T)>,
) -> Result<(), Problem> {
    let mut seen: Vec<(&Pin, T)> = Vec::new();
    for (pin, line) in pins {
        if let Some((first, _)) = seen.iter().find(|(_, taken)| *taken == line) {
            let twice = Problem::refusal(format!("{line} is already used for {}", first.key));
            return Err(pin.locate(twice.hint("give each signal a line of its own")));
        }
        seen.push((pin, line));
    }
    Ok(())
}

/// Refuses what is wrong whatever the machine's chips are. The rest is checked once those are open.
pub fn check_on_paper<'a>(pins: impl IntoIterator<Item = &'a Pin>, is_for_a_pi: bool) -> Result<(), Problem> {
    let mut lines = Vec::new();
    for pin in pins {
        lines.push((pin, if is_for_a_pi { pin.as_on_a_pi()? } else { pin.line.clone() }));
    }
    check_distinct(lines)
}

/// A bare number with no chip means a line of a Pi's header, and so can work nowhere else.
pub fn need_a_pi<'a>(chip: Option<&ChipName>, pins: impl IntoIterator<Item = &'a Pin>) -> bool {
    chip.is_none() && pins.into_iter().any(|pin| matches!(pin.line, Line::Offset(_)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_ways_to_name_one_line() {
        for text in ["25", "GPIO25", "gpio 25", "BCM25", "pin22", "PIN 22"] {
            assert_eq!(Line::parse(text).unwrap().on_a_pi(), Some(25), "{text}");
        }
    }

    #[test]
    fn a_line_may_name_its_own_chip() {
        for text in ["gpiochip1:3", "/dev/gpiochip1:3", "GPIOCHIP1: 3"] {
            assert_eq!(Line::parse(text).unwrap(), Line::OnChip { chip: 1, offset: 3 }, "{text}");
        }
        for text in ["gpiochip1", "gpiochip1:", "gpiochip:3", "gpiochip1:-3", "gpiochip1:PA3", "-1", "2.5", "a\u{1B}b"]
        {
            assert!(Line::parse(text).is_err(), "{text}");
        }
    }
}
