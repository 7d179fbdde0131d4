//! Errors that say what failed, why, and what to do about it.

use std::{fmt, io};

const HINT: &str = "\nhint: ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Bad usage, config or input. Nothing was changed.
    Refusal,
    /// A device that is missing or not permitted, as it may be for a moment during boot.
    Unavailable,
    /// A panel that does not answer as it should, which resynchronising may cure.
    Unresponsive,
    /// Any other failure of a device or the system.
    Failure,
}

#[derive(Debug)]
pub struct Problem {
    kind: Kind,
    message: String,
    /// Further lines of the message. A line break in one of these would be shown as an escape.
    more: Vec<String>,
    hint: Option<String>,
}

impl Problem {
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), more: Vec::new(), hint: None }
    }

    pub fn refusal(message: impl Into<String>) -> Self {
        Self::new(Kind::Refusal, message)
    }

    pub fn failure(message: impl Into<String>) -> Self {
        Self::new(Kind::Failure, message)
    }

    /// Adds further faults of the same kind, each on a line of its own.
    pub fn also(self, more: impl IntoIterator<Item = String>) -> Self {
        Self { more: more.into_iter().collect(), ..self }
    }

    /// Adds the cure.
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Adds where it was found, such as a file and line.
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn kind_of(error: &anyhow::Error) -> Kind {
        error.downcast_ref().map_or(Kind::Failure, Self::kind)
    }

    /// Any error with its causes, and its hint on a line of its own. It is safe to show on a terminal.
    pub fn explain(error: &anyhow::Error) -> String {
        let (first, problem) = (format!("{error:#}"), error.downcast_ref::<Self>());
        let lines = [&first].into_iter().chain(problem.iter().flat_map(|problem| &problem.more));
        let message = lines.map(|line| printable(line)).collect::<Vec<_>>().join("\n");
        match problem.and_then(|problem| problem.hint.as_ref()) {
            Some(hint) => format!("{message}{HINT}{}", hint.lines().map(printable).collect::<Vec<_>>().join("\n")),
            None => message,
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

/// The system's reason, without its error number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

/// Shows each control character as an escape, so that a terminal cannot take it for a command.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    shown
}

/// Does the same to a message for the log, which may have a hint on a line of its own.
pub fn printable_message(message: &str) -> String {
    message.split(HINT).map(printable).collect::<Vec<_>>().join(HINT)
}

/// A user's text in quotes, short enough for a message and harmless to a terminal.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take(LONGEST).collect();
    let more = if shown.len() < text.len() { "..." } else { "" };
    format!("{shown:?}{more}")
}

/// The word among `known` that `typed` is most likely a slip for.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(40).collect();
    let scored = known.into_iter().map(|word| (strsim::jaro_winkler(&typed, &word.to_lowercase()), word));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, word)| word)
}
