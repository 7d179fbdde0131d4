//! The kinds of value that several commands take.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::str::FromStr;

use clap::builder::{OsStringValueParser, TypedValueParser, ValueParserFactory};
use log::warn;

use super::context::Caller;
pub use crate::config::time::{span, time};
use crate::input;
use crate::problem::Problem;
use crate::text::decode;

/// This is put before `-5.5°C`, so that clap does not take it for options. No real argument holds a NUL.
pub const NOT_AN_OPTION: u8 = 0;

/// Prepares a word for clap.
pub fn marked(word: &OsString) -> OsString {
    match word.as_bytes() {
        bytes @ [b'-', b'0'..=b'9', ..] => OsString::from_vec([&[NOT_AN_OPTION], bytes].concat()),
        _ => word.clone(),
    }
}

/// An argument in any encoding, which may start with a minus and a digit.
#[derive(Clone, Debug, PartialEq)]
pub struct Word(pub OsString);

impl ValueParserFactory for Word {
    type Parser = clap::builder::ValueParser;

    fn value_parser() -> Self::Parser {
        let unmarked = |mut bytes: Vec<u8>| {
            bytes.retain(|&byte| byte != NOT_AN_OPTION);
            Self(OsString::from_vec(bytes))
        };
        OsStringValueParser::new().map(move |argument| unmarked(argument.into_vec())).into()
    }
}

impl Word {
    pub fn lines(&self) -> Vec<String> {
        decode::lines(self.0.as_bytes(), false)
    }
}

pub struct Lines {
    pub lines: Vec<String>,
    /// Standard input went on past the limit.
    pub cut: bool,
}

/// The lines of TEXT arguments. `-`, or none at all, stands for standard input, unless that is a batch's.
pub fn lines(words: &[Word], caller: Caller) -> Result<Lines, Problem> {
    if caller != Caller::Shell {
        return Ok(Lines { lines: words.iter().flat_map(Word::lines).collect(), cut: false });
    }
    let stdin = [Word("-".into())];
    let mut all = Lines { lines: Vec::new(), cut: false };
    for word in if words.is_empty() { &stdin } else { words } {
        if word.0 != "-" {
            all.lines.extend(word.lines());
        } else if !all.cut {
            if words.is_empty() && io::stdin().is_terminal() {
                warn!("no text was given, so type it here and end it with Ctrl-D");
            }
            let input = input::stdin_up_to(input::TEXT_LIMIT)?;
            all.lines.extend(decode::lines(&input.bytes, input.cut));
            all.cut = input.cut;
        }
    }
    Ok(all)
}

/// A value that may begin with a minus.
pub fn signed<T: FromStr>(text: &str) -> Result<T, T::Err> {
    text.trim_start_matches(char::from(NOT_AN_OPTION)).parse()
}

/// A count that starts at 1.
pub fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("expected a whole number, 1 or more")
}
