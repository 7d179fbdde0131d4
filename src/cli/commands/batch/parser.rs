//! From one line of a batch to a command. It is the command line's own parser, so both take the same words.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Subcommand};

use crate::cli::commands::ScreenCommand;
use crate::cli::{Cli, arguments, usage};
use crate::problem::{Problem, quoted};

pub enum Request {
    Command(ScreenCommand),
    /// The lines from here to `end` are painted as one frame.
    Begin,
    End,
    Help(String),
}

/// Building clap's tables takes far longer than using them, so they are kept.
pub struct Parser(clap::Command);

impl Parser {
    pub fn new() -> Self {
        let batch = clap::Command::new("lcdctl").no_binary_name(true).subcommand_required(true).max_term_width(100);
        Self(ScreenCommand::augment_subcommands(batch))
    }

    /// Returns `None` for a blank line or a comment.
    pub fn parse(&mut self, line: &[u8]) -> Result<Option<Request>, Problem> {
        let words = words(line)?;
        match &words[..] {
            [] if !line.trim_ascii_start().starts_with(b"[") => return Ok(None),
            [word] if word == "begin" => return Ok(Some(Request::Begin)),
            [word] if word == "end" => return Ok(Some(Request::End)),
            _ => {}
        }
        let matches = self.0.try_get_matches_from_mut(words.iter().map(arguments::marked));
        match matches.and_then(|mut matches| ScreenCommand::from_arg_matches_mut(&mut matches)) {
            Ok(command) => Ok(Some(Request::Command(command))),
            Err(error) if error.kind() == ErrorKind::DisplayHelp => Ok(Some(Request::Help(error.to_string()))),
            Err(error) => Err(refusal(error, &words)),
        }
    }
}

fn words(line: &[u8]) -> Result<Vec<OsString>, Problem> {
    if line.trim_ascii_start().starts_with(b"[") {
        let words: Vec<String> = serde_json::from_slice(line).map_err(|error| {
            let cause = error.to_string().replace(" at line 1 column ", ", at column ");
            Problem::refusal(format!("this is no JSON array of strings: {}", shortened(&cause)))
                .hint(r#"put every word in quotes, numbers too: ["print", "--row", "2", "--", "text"]"#)
        })?;
        return Ok(words.into_iter().map(OsString::from).collect());
    }
    let words = shlex::bytes::split(line).ok_or_else(|| {
        Problem::refusal("a quote is not closed, or the line ends with a backslash")
            .hint(r#"close it, or write the line as JSON: ["print", "--", "it's"]"#)
    })?;
    Ok(words.into_iter().map(OsString::from_vec).collect())
}

fn refusal(error: clap::Error, words: &[OsString]) -> Problem {
    let first = words.first().map(|word| word.to_string_lossy()).unwrap_or_default();
    if first == "lcdctl" {
        return Problem::refusal("a line begins with its command").hint("leave out the word lcdctl");
    }
    if !ScreenCommand::has_subcommand(&first) && Cli::command().find_subcommand(&*first).is_some() {
        return Problem::refusal(format!("a batch cannot run {}", quoted(&first)))
            .hint("start that as a call of its own");
    }
    let is_global = |word: &&OsString| {
        let name = word.to_str().and_then(|word| word.split('=').next()).unwrap_or_default();
        ["--config", "-c", "--sim", "--wait", "--verbose", "-v", "--quiet", "-q"].contains(&name)
    };
    let global = words.iter().take_while(|word| *word != "--").find(is_global);
    if let Some(option) = global.filter(|_| error.kind() == ErrorKind::UnknownArgument) {
        return Problem::refusal(format!("a line cannot have {}", quoted(&option.to_string_lossy())))
            .hint("give it to `lcdctl batch` itself");
    }
    if matches!(error.kind(), ErrorKind::MissingSubcommand | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand) {
        return Problem::refusal("a command is missing").hint(format!("`lcdctl {first} --help` lists them"));
    }

    // clap's message is a paragraph, and then perhaps a tip and the usage.
    let text = usage::improve(error, words).to_string();
    let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    let problem = Problem::refusal(shortened(&message.lines().map(str::trim).collect::<Vec<_>>().join(" ")));
    match text.lines().find_map(|line| line.trim().strip_prefix("tip: ")) {
        Some(tip) => problem.hint(tip),
        None => problem,
    }
}

/// A message may repeat a word of any length.
fn shortened(message: &str) -> String {
    const LONGEST: usize = 300;
    message.char_indices().nth(LONGEST).map_or(message.into(), |(end, _)| format!("{}...", &message[..end]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn refusal_of(line: &str) -> String {
        Problem::explain(&Parser::new().parse(line.as_bytes()).err().unwrap().into())
    }

    #[test]
    fn words_are_split_as_a_shell_does_and_nothing_is_expanded() {
        let line = br#"print "It's" '$(id) "*"' a\ b ~ $HOME # comment"#;
        assert_eq!(words(line).unwrap(), ["print", "It's", "$(id) \"*\"", "a b", "~", "$HOME"]);
        assert_eq!(words(br#" ["print", "a\nb", "\u00e9"]"#).unwrap(), ["print", "a\nb", "é"]);
    }

    #[test]
    fn each_mistake_is_named_with_its_cure() {
        for (line, expected) in [
            ("print 'open", "a quote is not closed"),
            (r#"["print", 5]"#, "numbers too"),
            ("[]", "a command is missing"),
            ("page", "`lcdctl page --help`"),
            ("watch -- date", "a call of its own"),
            ("lcdctl print x", "leave out the word"),
            ("print --sim=20x4 x", "give it to `lcdctl batch`"),
            ("prnt x", "hint: a similar subcommand exists: 'print'"),
            ("bar", "were not provided: <PERCENT>"),
            ("print --row -1 x", "cannot be negative"),
        ] {
            assert!(refusal_of(line).contains(expected), "{line}: {}", refusal_of(line));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn no_line_panics_or_puts_a_control_character_in_its_refusal(
            line in r#"(print|bar|page|glyph|raw|\[")?( |--|-|row|'|"|\\|\x1b|\x00|,|\]|[0-9]|\PC){0,12}"#,
        ) {
            if let Err(problem) = Parser::new().parse(line.as_bytes()) {
                prop_assert!(!Problem::explain(&problem.into()).replace("\nhint: ", "").contains(char::is_control));
            }
        }
    }
}
