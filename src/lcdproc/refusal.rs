//! The limits, and the reasons that follow `huh?`.

use std::fmt;

use crate::problem::quoted;

pub const MOST_CLIENTS: usize = 64;
pub const LONGEST_LINE: usize = 8 * 1024;
/// A client that leaves this many bytes of replies unread is dropped.
pub const MOST_UNREAD: usize = 64 * 1024;
pub const DEEPEST_FRAME: usize = 8;

// Each client has these to itself.
pub const MOST_SCREENS: usize = 256;
pub const MOST_WIDGETS: usize = 4096;
pub const MOST_KEYS: usize = 256;
/// Without this, a client that gave each of its widgets a whole line would take hundreds of megabytes.
pub const MOST_CHARACTERS: usize = 128 * MOST_WIDGETS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Unparsable,
    UnknownCommand(String),
    BeforeHello(String),
    /// It holds the form that the command should have had.
    Usage(&'static str),
    WrongNumberOfArguments,
    /// It holds the name of what was wrong, such as `coordinates`.
    Invalid(&'static str),
    UnknownScreen,
    UnknownWidget,
    UnknownFrame,
    ScreenExists,
    KeyTaken(String),
    TooManyClients,
    LineTooLong,
    TooManyScreens,
    TooManyWidgets,
    TooManyKeys,
    TooMuchText,
    FramesTooDeep,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("huh? ")?;
        match self {
            Self::Unparsable => write!(f, "Could not parse command"),
            Self::UnknownCommand(name) => write!(f, "Invalid command {}", quoted(name)),
            Self::BeforeHello(name) => write!(f, "Function returned error {}", quoted(name)),
            Self::Usage(form) => write!(f, "Usage: {form}"),
            Self::WrongNumberOfArguments => write!(f, "Wrong number of arguments"),
            Self::Invalid(what) => write!(f, "Invalid {what}"),
            Self::UnknownScreen => write!(f, "Unknown screen id"),
            Self::UnknownWidget => write!(f, "Unknown widget id"),
            Self::UnknownFrame => write!(f, "Unknown frame id"),
            Self::ScreenExists => write!(f, "Screen already exists"),
            Self::KeyTaken(name) => write!(f, "Another client has the key {}", quoted(name)),
            Self::TooManyClients => write!(f, "The limit is {MOST_CLIENTS} clients"),
            Self::LineTooLong => write!(f, "The limit is {} KiB a line", LONGEST_LINE / 1024),
            Self::TooManyScreens => write!(f, "The limit is {MOST_SCREENS} screens a client"),
            Self::TooManyWidgets => write!(f, "The limit is {MOST_WIDGETS} widgets a client"),
            Self::TooManyKeys => write!(f, "The limit is {MOST_KEYS} keys a client"),
            Self::TooMuchText => write!(f, "The limit is {MOST_CHARACTERS} characters of text and ids a client"),
            Self::FramesTooDeep => write!(f, "The limit is frames {DEEPEST_FRAME} deep"),
        }
    }
}
