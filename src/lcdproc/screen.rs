//! A client's screen, and the options that `screen_set` gives it.

use super::display::Display;
use super::light::{Light, LightChange};
use super::refusal::Refusal;
use super::widget::{Point, Widget};
use super::words::{self, Word, number};

/// The highest class that has a screen is the one that shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Hidden,
    Background,
    Info,
    Foreground,
    Alert,
    Input,
}

impl Priority {
    fn parse(word: &[u8]) -> Result<Self, Refusal> {
        Ok(match (word, number(word)) {
            (b"hidden", _) => Self::Hidden,
            (b"background", _) | (_, 192..) => Self::Background,
            (b"info", _) | (_, 65..) => Self::Info,
            (b"foreground", _) | (_, 1..) => Self::Foreground,
            (b"alert", _) => Self::Alert,
            (b"input", _) => Self::Input,
            _ => return Err(Refusal::Invalid("priority")),
        })
    }

    /// Whether the screens of this class show one after another.
    pub fn rotates(self) -> bool {
        matches!(self, Self::Info | Self::Foreground)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cursor {
    Off,
    Underline,
    Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Priority(Priority),
    Duration(u64),
    Timeout(u64),
    Light(LightChange),
    Cursor(Cursor),
    CursorX(i64),
    CursorY(i64),
    /// LCDd answers `success`, and nothing on the panel depends on it.
    Ignored,
}

impl Setting {
    /// Gives one result for each option and for each unknown word, because each gets a reply of its own.
    pub fn parse_all(options: &[Word]) -> Vec<Result<Self, Refusal>> {
        let mut settings = Vec::new();
        let mut rest = options;
        while let [name, after @ ..] = rest {
            let value = after.first();
            let Some(setting) = Self::parse(words::option(name), value.map_or(&[], Vec::as_slice)) else {
                settings.push(Err(Refusal::Invalid("parameter")));
                rest = after;
                continue;
            };
            settings.push(if value.is_some() { setting } else { Err(Refusal::WrongNumberOfArguments) });
            rest = after.get(1..).unwrap_or_default();
        }
        settings
    }

    /// Returns `None` if the name is no option.
    fn parse(name: &[u8], value: &[u8]) -> Option<Result<Self, Refusal>> {
        let ticks = u64::try_from(number(value)).ok().filter(|&ticks| ticks > 0);
        Some(Ok(match (name, value) {
            (b"priority", _) => return Some(Priority::parse(value).map(Self::Priority)),
            (b"duration", _) => ticks.map_or(Self::Ignored, Self::Duration),
            (b"timeout", _) => ticks.map_or(Self::Ignored, Self::Timeout),
            (b"backlight", _) => LightChange::parse(value).map_or(Self::Ignored, Self::Light),
            (b"cursor", b"off") => Self::Cursor(Cursor::Off),
            (b"cursor", b"under") => Self::Cursor(Cursor::Underline),
            (b"cursor", b"on" | b"block") => Self::Cursor(Cursor::Block),
            (b"cursor_x", _) => Self::CursorX(number(value)),
            (b"cursor_y", _) => Self::CursorY(number(value)),
            (b"cursor" | b"name" | b"heartbeat" | b"wid" | b"hgt", _) => Self::Ignored,
            _ => return None,
        }))
    }
}

/// Screens are numbered across all clients as they are added, and rotate in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Serial(pub u64);

pub struct Screen {
    pub id: Word,
    pub serial: Serial,
    pub priority: Priority,
    /// It shows for so many ticks before the next of its class.
    pub duration: u64,
    /// It is deleted once it has shown for so many more ticks.
    pub ticks_left: Option<u64>,
    pub light: Option<Light>,
    pub cursor: Cursor,
    pub cursor_at: Point,
    pub widgets: Vec<Widget>,
}

impl Screen {
    pub fn new(id: Word, serial: Serial) -> Self {
        Self {
            id,
            serial,
            priority: Priority::Info,
            duration: 32,
            ticks_left: None,
            light: None,
            cursor: Cursor::Off,
            cursor_at: Point { x: 1, y: 1 },
            widgets: Vec::new(),
        }
    }

    pub fn set(&mut self, setting: Setting, display: &Display) -> Result<(), Refusal> {
        match setting {
            Setting::Priority(priority) => self.priority = priority,
            Setting::Duration(ticks) => self.duration = ticks,
            Setting::Timeout(ticks) => self.ticks_left = Some(ticks),
            Setting::Light(change) => self.light = change.applied_to(self.light),
            Setting::Cursor(cursor) => self.cursor = cursor,
            Setting::CursorX(x) if (1..=display.columns as i64).contains(&x) => self.cursor_at.x = x,
            Setting::CursorY(y) if (1..=display.rows as i64).contains(&y) => self.cursor_at.y = y,
            Setting::CursorX(_) | Setting::CursorY(_) => return Err(Refusal::Invalid("coordinates")),
            Setting::Ignored => {}
        }
        Ok(())
    }
}
