//! How one value gets its reading from a text: it picks a part, and then converts it.

use regex_lite::{Regex, RegexBuilder};

use super::{Decimal, Mark, Reading};
use crate::problem::{Problem, quoted};
use crate::text::decode;

/// A reading is cut to this many bytes.
pub const LONGEST_READING: usize = 4 << 10;

/// Why a value has no reading. The reason never quotes the data, so that it is the same each time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Missing {
    pub kind: MissingKind,
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MissingKind {
    /// Something is wrong, and the user should hear of it.
    Failed,
    /// The output has no such part, which may be just what a `when` is looking for.
    Absent,
    /// The pattern does not match. A stream's value passes over such a line.
    Unmatched,
}

impl Missing {
    pub fn failed(reason: impl Into<String>) -> Self {
        Self { kind: MissingKind::Failed, reason: reason.into() }
    }

    pub fn absent(reason: impl Into<String>) -> Self {
        Self { kind: MissingKind::Absent, reason: reason.into() }
    }
}

/// A regular expression. The engine takes linear time, and the limits here bound its factor and its memory.
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Pattern {
    pub fn new(text: &str) -> Result<Self, Problem> {
        const LONGEST: usize = 1 << 10;
        const LARGEST_COMPILED: usize = 32 << 10;
        const MOST_GROUPS: usize = 32;
        let refusal = |why: &str| Problem::refusal(format!("cannot use the pattern {}: {why}", quoted(text)));
        if text.len() > LONGEST {
            return Err(refusal("it is longer than 1 KiB").hint("match only what is next to the value"));
        }
        let regex = RegexBuilder::new(text).multi_line(true).size_limit(LARGEST_COMPILED).build().map_err(|error| {
            refusal(&error.to_string())
                .hint(r"write a regular expression in single quotes, as in match = 't=(-?\d+)'; a plain ( is \(")
        })?;
        if regex.captures_len() > MOST_GROUPS + 1 {
            let why = format!("it has more than {MOST_GROUPS} groups");
            return Err(refusal(&why).hint("write those that are not the value as (?:...)"));
        }
        Ok(Self(regex))
    }

    /// The first group that took part in the first match, or else the whole match.
    fn find<'a>(&self, text: &'a str) -> Option<&'a str> {
        // Only a pattern that asks for it sees a line's end, so that `\s*` cannot stray into the next line.
        let spans_lines = [r"\n", "\n", "(?s"].iter().any(|sign| self.0.as_str().contains(sign));
        // A copy shares the compiled pattern, and frees its far larger working memory afterwards.
        let regex = self.0.clone();
        let groups = match spans_lines {
            true => regex.captures(text)?,
            false => text.split('\n').find_map(|line| regex.captures(line))?,
        };
        Some(groups.iter().skip(1).flatten().next().or(groups.get(0))?.as_str())
    }
}

/// The fields are in the order in which they apply.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recipe {
    /// Lines and fields count from 1, or back from -1.
    pub line: Option<i32>,
    pub pattern: Option<Pattern>,
    pub field: Option<i32>,
    pub decimal: Option<Mark>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    pub map: Vec<(String, String)>,
}

impl Recipe {
    pub fn picks(&self) -> bool {
        self.line.is_some() || self.pattern.is_some() || self.field.is_some()
    }

    pub fn calculates(&self) -> bool {
        self.scale.is_some() || self.offset.is_some()
    }

    pub fn converts(&self) -> bool {
        self.calculates() || !self.map.is_empty()
    }

    /// The part of a text that the value is about. With nothing to pick, that is all of it.
    pub fn pick<'a>(&self, mut text: &'a str) -> Result<&'a str, Missing> {
        if let Some(number) = self.line {
            text = nth(text.lines(), number).ok_or_else(|| Missing::absent(format!("it has no line {number}")))?;
        }
        if let Some(pattern) = &self.pattern {
            let reason = || format!("nothing matches {}", quoted(pattern.0.as_str()));
            text = pattern.find(text).ok_or_else(|| Missing { kind: MissingKind::Unmatched, reason: reason() })?;
        }
        if let Some(number) = self.field {
            let words = text.lines().next().unwrap_or_default().split_whitespace();
            text = nth(words, number).ok_or_else(|| Missing::absent(format!("it has no field {number}")))?;
        }
        Ok(text)
    }

    /// The first line of a text, without escape sequences or outer spaces.
    pub fn read(&self, text: &str) -> Reading {
        let kept = &text.as_bytes()[..text.len().min(LONGEST_READING)];
        // The limit must not fall inside a number.
        let is_in_number = |byte: &&u8| byte.is_ascii_digit() || b".,".contains(byte);
        let goes_on = text.as_bytes().get(LONGEST_READING).filter(is_in_number).is_some();
        let kept = &kept[..kept.len() - kept.iter().rev().take_while(|byte| goes_on && is_in_number(byte)).count()];
        let first = kept.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let lines = decode::lines(first, kept.len() < text.len());
        Reading::of_text(lines.first().map_or("", |line| line.trim()), self.decimal)
    }

    pub fn convert(&self, reading: Reading) -> Result<Reading, Missing> {
        let mapped = |reading: &Reading| {
            let (_, text) = self.map.iter().find(|(key, _)| *key == reading.text)?;
            Some(Reading::of_text(text, self.decimal))
        };
        let reading = match reading.amount() {
            _ if !self.calculates() => reading,
            Some(amount) => self.calculate(amount).ok_or_else(|| Missing::failed("scale makes it too large"))?,
            // A sensor that says "unavailable" may have a word for that in the map.
            None => return mapped(&reading).ok_or_else(|| Missing::failed("it gave no number to scale")),
        };
        Ok(mapped(&reading).unwrap_or(reading))
    }

    /// Keeping twelve digits hides the noise of binary fractions, as in 0.1 times 3.
    fn calculate(&self, amount: f64) -> Option<Reading> {
        let (product, offset) = (amount * self.scale.unwrap_or(1.0), self.offset.unwrap_or(0.0));
        // They count from the larger term, as its noise is still there after a subtraction.
        // A logarithm would give its power of ten too, but would make every call load the C maths library.
        let power: i32 = format!("{:e}", product.abs().max(offset.abs())).split_once('e')?.1.parse().ok()?;
        let decimals = usize::try_from(11 - power).unwrap_or(0);
        let result = format!("{:.decimals$}", product + offset).parse().ok().filter(|sum: &f64| sum.is_finite())?;
        Some(Reading::of_text(&Decimal::of(result).to_string(), Some(Mark::Point)))
    }
}

fn nth<'a>(mut items: impl DoubleEndedIterator<Item = &'a str>, number: i32) -> Option<&'a str> {
    let skipped = number.unsigned_abs().checked_sub(1)? as usize;
    if number < 0 { items.nth_back(skipped) } else { items.nth(skipped) }
}
