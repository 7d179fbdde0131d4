//! Help, and what to say when a call's words are wrong.

use std::error::Error;
use std::ffi::OsString;
use std::fmt::Write;

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Command, CommandFactory};

use super::Cli;
use super::arguments::NOT_AN_OPTION;
use crate::problem::printable;

const GROUPS: [(&str, &[&str]); 7] = [
    ("Set up a panel", &["setup", "wiring", "doctor"]),
    ("Show text", &["print", "clear", "scroll", "bar", "big", "page", "glyph"]),
    ("Keep it current", &["status", "watch", "follow", "hold", "message"]),
    ("Use buttons and knobs", &["choose", "adjust", "keys"]),
    ("Serve programs", &["batch", "lcdproc"]),
    (
        "Set the light and the controller",
        &["backlight", "contrast", "display", "cursor", "shift", "home", "raw", "init"],
    ),
    ("Look, and get help", &["show", "read", "completions", "help"]),
];

/// Words that people try, and the commands that they mean.
const SYNONYMS: [(&str, &str); 10] = [
    ("menu", "choose"),
    ("select", "choose"),
    ("write", "print"),
    ("text", "print"),
    ("echo", "print"),
    ("marquee", "scroll"),
    ("light", "backlight"),
    ("brightness", "backlight"),
    ("dashboard", "status"),
    ("buttons", "keys"),
];

/// These take text, which may begin with a dash.
const TEXT_COMMANDS: [&str; 4] = ["print", "scroll", "big", "choose"];

/// These take numbers that may be negative.
const SIGNED: [&str; 5] = ["--min", "--max", "--step", "--default", "<PERCENT>"];

/// The command line, with a help that lists the commands in groups.
pub fn with_groups() -> Command {
    let mut built = Cli::command();
    built.build();
    let (heading, name) = (*built.get_styles().get_header(), *built.get_styles().get_literal());
    let mut template = StyledStr::from("{about}\n\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS {
        let _ = write!(template, "\n{heading}{title}:{heading:#}\n");
        for command in names.iter().filter_map(|name| built.find_subcommand(name)) {
            let about = command.get_about().map(ToString::to_string).unwrap_or_default();
            let _ = writeln!(template, "  {name}{:<12}{name:#} {about}", command.get_name());
        }
    }
    let _ = write!(template, "\n{heading}Options for every command:{heading:#}\n{{options}}{{after-help}}");
    Cli::command().help_template(template)
}

/// Makes clap's error about some words more helpful, and safe to show on a terminal.
pub fn improve(mut error: clap::Error, words: &[OsString]) -> clap::Error {
    let text = |error: &clap::Error, kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let (argument, value) = (text(&error, ContextKind::InvalidArg), text(&error, ContextKind::InvalidValue));
    if let Some(value) =
        value.strip_prefix(char::from(NOT_AN_OPTION)).filter(|_| error.kind() != ErrorKind::TooManyValues)
    {
        let cause = error.source().filter(|_| SIGNED.iter().any(|name| argument.starts_with(name)));
        let cause = cause.map_or("it cannot be negative".into(), ToString::to_string);
        let message = format!("invalid value '{}' for '{argument}': {cause}", printable(value));
        return Cli::command().error(ErrorKind::InvalidValue, message);
    }

    // clap's own tips repeat part of an argument, and take any unknown option for text.
    error.remove(ContextKind::Suggested);
    let command = text(&error, ContextKind::InvalidSubcommand);
    if let Some(tip) = tip(error.kind(), &argument, &command, words) {
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    if let Some((_, meant)) = SYNONYMS.iter().find(|(word, _)| word.eq_ignore_ascii_case(&command)) {
        error.insert(ContextKind::SuggestedSubcommand, ContextValue::String((*meant).into()));
    }
    for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand] {
        if let Some(ContextValue::String(typed)) = error.get(kind) {
            let shown = printable(typed.trim_start_matches(char::from(NOT_AN_OPTION)));
            error.insert(kind, ContextValue::String(shown));
        }
    }
    error
}

fn tip(kind: ErrorKind, argument: &str, command: &str, words: &[OsString]) -> Option<String> {
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let is_long_option = argument.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
    if kind == ErrorKind::UnknownArgument
        && argument.starts_with('-')
        && !is_long_option
        && TEXT_COMMANDS.into_iter().any(has)
    {
        return Some("if this is text, put -- before it, and any options before that".into());
    }
    let is_size = command.starts_with(|first: char| first.is_ascii_digit()) && has("--sim");
    is_size.then(|| format!("the simulator's size needs an equals sign: --sim={}", printable(command)))
}

#[test]
fn every_command_is_in_one_group() {
    let mut built = Cli::command();
    built.build();
    for command in built.get_subcommands() {
        let groups = GROUPS.iter().filter(|(_, names)| names.contains(&command.get_name()));
        assert_eq!(groups.count(), 1, "{}", command.get_name());
    }
}
