//! All the values that one source gives: its own, and those that are taken from it by `from` or by a path.

use std::rc::Rc;
use std::time::Duration;

use super::{HISTORY, Mark, Missing, MissingKind, Path, Reading, Recipe};
use crate::text::decode;

/// So many characters of an output are kept, to show a person what a value was given.
const EXCERPT: usize = 300;

/// What a source gives.
#[derive(Clone, Debug)]
pub enum Output {
    /// A figure that needs no parsing, such as the processor's temperature.
    Reading(Reading),
    Bytes(Vec<u8>),
    /// Lines of a stream, each of which is an output of its own.
    Lines(Vec<u8>),
}

/// The ends of a bar or a graph, where they are known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Limits {
    pub const PERCENT: Self = Self { min: Some(0.0), max: Some(100.0) };

    /// These limits, with those of `others` for any that they lack.
    pub fn or(self, others: Self) -> Self {
        Self { min: self.min.or(others.min), max: self.max.or(others.max) }
    }

    /// A bar runs from 0 to 100, unless it is told otherwise.
    pub fn of_bar(self) -> (f64, f64) {
        (self.min.unwrap_or(0.0), self.max.unwrap_or(100.0))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Definition {
    pub name: String,
    /// The place in the feed of the value that it is taken from. Only a feed's first value has none.
    pub parent: Option<usize>,
    pub path: Path,
    pub recipe: Recipe,
    pub limits: Limits,
    pub expire: Option<Duration>,
    /// Whether a page rounds it, draws it or compares it with a number.
    pub needs_number: bool,
}

/// Each value comes after the one that it is taken from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Feed(pub Vec<Definition>);

/// What one value made of one output.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// The beginning of the text that it was given.
    pub given: Option<String>,
    /// What it picked from that, before converting.
    pub picked: Option<String>,
    /// Whether it had to guess at a comma, as in `1,013`.
    pub has_guessed: bool,
    pub reading: Result<Reading, Missing>,
}

impl Finding {
    pub fn of(missing: Missing) -> Self {
        Self { given: None, picked: None, has_guessed: false, reading: Err(missing) }
    }
}

/// For each value of a feed, its new findings, oldest first.
pub type Findings = Vec<Vec<Finding>>;

/// A text on its way from a source to a value, or from one value to another.
#[derive(Clone)]
struct Passed {
    text: Rc<str>,
    /// Its reading, where more is known than the text would tell.
    known: Option<Reading>,
}

impl Passed {
    fn text(text: &str) -> Self {
        Self { text: text.into(), known: None }
    }

    fn reading(reading: Reading) -> Self {
        Self { text: reading.text.as_str().into(), known: Some(reading) }
    }

    /// Escape sequences are dropped a line at a time, as a list of a million empty lines would be large.
    fn bytes(bytes: &[u8]) -> Self {
        let mut text = String::new();
        for line in decode::file(bytes).lines() {
            match line.contains(|c: char| c.is_ascii_control()) {
                true => text += &decode::lines(line.as_bytes(), false).concat(),
                false => text += line,
            }
            text.push('\n');
        }
        Self::text(text.strip_suffix('\n').unwrap_or(&text))
    }

    fn json(json: &str, recipe: &Recipe) -> Self {
        match json.as_bytes().first() {
            Some(b'"') => Self::text(&serde_json::from_str::<String>(json).unwrap_or_default()),
            Some(b'[' | b'{') if recipe.picks() => Self::text(json),
            // A list or an object holds no number, though [21,5] looks like one.
            Some(b'[' | b'{') => {
                let text: String = json.lines().map(str::trim).collect();
                Self { known: Some(Reading { number: None, ..recipe.read(&text) }), text: text.into() }
            }
            // A number in JSON has a decimal point, whatever `decimal` says of the strings beside it.
            _ => {
                let reading = Recipe { decimal: Some(Mark::Point), ..Recipe::default() }.read(json);
                Self::reading(Reading { is_false: json == "false", ..reading })
            }
        }
    }
}

/// What a value has for those that are taken from it.
struct Offer {
    whole: Result<Passed, Missing>,
    /// This is its reading, or else `whole` again if it neither picks nor converts.
    result: Result<Passed, Missing>,
}

impl Feed {
    /// Otherwise the first line of the output is enough.
    pub fn needs_whole_output(&self) -> bool {
        self.0.iter().any(|value| value.recipe.picks() || !value.path.is_empty())
    }

    /// Whether [`Self::evaluate`] is sure to be quick, so that it needs no thread.
    pub fn is_quick(&self, output: &Output) -> bool {
        const SMALL: usize = 128 << 10;
        let length = match output {
            Output::Reading(reading) => reading.text.len(),
            Output::Bytes(bytes) => bytes.len(),
            // With no pattern, no line is passed over, so only the newest are looked at.
            Output::Lines(lines) => newest_first(lines).take(HISTORY).map(<[u8]>::len).sum(),
        };
        length * self.0.len() <= SMALL && self.0.iter().all(|value| value.recipe.pattern.is_none())
    }

    pub fn evaluate(&self, output: Result<Output, Missing>) -> Findings {
        let passed = match output {
            Ok(Output::Lines(lines)) => return self.evaluate_lines(&lines),
            Ok(Output::Reading(reading)) => Ok(Passed::reading(reading)),
            Ok(Output::Bytes(bytes)) => Ok(Passed::bytes(&bytes)),
            Err(missing) => Err(missing),
        };
        self.evaluate_one(passed).into_iter().map(|finding| vec![finding]).collect()
    }

    /// This goes back from the newest line, and stops once older ones could not even show in a graph.
    fn evaluate_lines(&self, lines: &[u8]) -> Findings {
        let mut all = vec![Vec::new(); self.0.len()];
        for line in newest_first(lines) {
            for (findings, finding) in all.iter_mut().zip(self.evaluate_one(Ok(Passed::bytes(line)))) {
                let is_for_others = finding.reading.as_ref().is_err_and(|it| it.kind == MissingKind::Unmatched);
                if !is_for_others && findings.len() < HISTORY {
                    findings.push(finding);
                }
            }
            if all.iter().all(|findings| findings.len() == HISTORY) {
                break;
            }
        }
        all.iter_mut().for_each(|findings| findings.reverse());
        all
    }

    fn evaluate_one(&self, output: Result<Passed, Missing>) -> Vec<Finding> {
        let (mut findings, mut offers) = (Vec::new(), Vec::<Offer>::new());
        for value in &self.0 {
            let whole = match value.parent {
                Some(parent) => value.take_from(&offers[parent], &self.0[parent]),
                None => output.clone(),
            };
            let (finding, result) = match &whole {
                Ok(passed) => value.evaluate(passed),
                Err(missing) => (Finding::of(missing.clone()), Err(missing.clone())),
            };
            findings.push(finding);
            offers.push(Offer { whole, result });
        }
        findings
    }
}

fn newest_first(lines: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines.strip_suffix(b"\n").unwrap_or(lines).rsplit(|&byte| byte == b'\n')
}

impl Definition {
    /// A path leads into what the parent picked, if that is a document, and else into its whole output.
    fn take_from(&self, offer: &Offer, parent: &Self) -> Result<Passed, Missing> {
        if self.path.is_empty() {
            return offer.result.clone();
        }
        let is_document = |passed: &Result<Passed, Missing>| {
            passed.as_ref().is_ok_and(|passed| passed.text.trim_start().starts_with(['{', '[']))
        };
        let prefers_whole = !is_document(&offer.result) && is_document(&offer.whole);
        let document = if prefers_whole { offer.whole.clone()? } else { offer.result.clone()? };
        if document.text.trim().is_empty() {
            return Err(Missing::absent(format!("{} is empty", parent.name)));
        }
        match self.path.follow(&document.text) {
            Ok(Some(json)) => Ok(Passed::json(json, &self.recipe)),
            Ok(None) => Err(Missing::absent(format!("there is nothing at {}{}", parent.name, self.path))),
            Err(flaw) => Err(Missing::failed(format!("cannot follow a path into {}: it {flaw}", parent.name))),
        }
    }

    /// Returns the finding, and what the value passes on to others.
    fn evaluate(&self, passed: &Passed) -> (Finding, Result<Passed, Missing>) {
        let named =
            |missing: Missing| Missing { reason: format!("cannot get {}: {}", self.name, missing.reason), ..missing };
        let (recipe, given) = (&self.recipe, Some(passed.text.chars().take(EXCERPT).collect()));
        let part = match recipe.pick(&passed.text).map_err(named) {
            Ok(part) => part,
            Err(missing) => return (Finding { given, ..Finding::of(missing.clone()) }, Err(missing)),
        };
        let plain = passed.known.clone().filter(|_| part == &*passed.text).unwrap_or_else(|| recipe.read(part));
        let picked = recipe.picks().then(|| plain.text.clone());
        let is_ambiguous = plain.number.as_ref().is_some_and(|number| number.is_ambiguous);
        let reading = recipe.convert(plain).map_err(named);
        let result = match (recipe.picks(), recipe.converts()) {
            (_, true) => reading.clone().map(Passed::reading),
            (true, false) => Ok(Passed::text(part)),
            (false, false) => Ok(passed.clone()),
        };
        let has_guessed = is_ambiguous && (self.needs_number || recipe.calculates());
        (Finding { given, picked, has_guessed, reading }, result)
    }
}
