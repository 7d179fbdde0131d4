//! Words to commands.

use super::light::LightChange;
use super::refusal::Refusal;
use super::screen::Setting;
use super::widget::Kind;
use super::words::{self, Word};

/// How a client holds a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// It gets the key while its screen is showing.
    Shared,
    /// It always gets the key, and no other client may ask for it.
    Exclusive,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Hello,
    Bye,
    Noop,
    Info,
    /// It gets `success` and does nothing: a client's name, spare outputs, and menus.
    Acknowledged,
    Backlight(LightChange),
    AddKeys(Claim, &'a [Word]),
    DeleteKeys(&'a [Word]),
    AddScreen(&'a Word),
    DeleteScreen(&'a Word),
    SetScreen(&'a Word, Vec<Result<Setting, Refusal>>),
    EditWidget {
        screen: &'a Word,
        id: &'a Word,
        edit: WidgetEdit<'a>,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub enum WidgetEdit<'a> {
    Add {
        kind: Kind,
        frame: Option<&'a Word>,
    },
    /// What the values mean depends on the kind of the widget.
    Set(&'a [Word]),
    Delete,
}

impl<'a> Command<'a> {
    pub fn parse(name: &[u8], arguments: &'a [Word]) -> Result<Self, Refusal> {
        let is = |word: &Word, option: &str| words::option(word) == option.as_bytes();
        let widget = |screen, id, edit| Self::EditWidget { screen, id, edit };
        Ok(match (name, arguments) {
            (b"hello", _) => Self::Hello,
            (b"bye", _) => Self::Bye,
            (b"noop", _) => Self::Noop,
            (b"info", _) => Self::Info,
            (b"client_set", [option, _]) if is(option, "name") => Self::Acknowledged,
            (b"output", [_]) => Self::Acknowledged,
            (b"menu_add_item" | b"menu_set_item" | b"menu_del_item" | b"menu_set_main" | b"menu_goto", _) => {
                Self::Acknowledged
            }
            (b"backlight", [mode]) => LightChange::parse(mode).map_or(Self::Acknowledged, Self::Backlight),
            (b"client_add_key", [how, keys @ ..]) if is(how, "exclusively") => Self::AddKeys(Claim::Exclusive, keys),
            (b"client_add_key", [how, keys @ ..]) if is(how, "shared") => Self::AddKeys(Claim::Shared, keys),
            (b"client_add_key", [_, ..]) => Self::AddKeys(Claim::Shared, arguments),
            (b"client_del_key", [_, ..]) => Self::DeleteKeys(arguments),
            (b"screen_add", [id]) => Self::AddScreen(id),
            (b"screen_del", [id]) => Self::DeleteScreen(id),
            (b"screen_set", [id, _, ..]) => Self::SetScreen(id, Setting::parse_all(&arguments[1..])),
            (b"widget_add", [screen, id, kind]) => {
                widget(screen, id, WidgetEdit::Add { kind: Kind::parse(kind)?, frame: None })
            }
            (b"widget_add", [screen, id, kind, option, frame]) if is(option, "in") => {
                widget(screen, id, WidgetEdit::Add { kind: Kind::parse(kind)?, frame: Some(frame) })
            }
            (b"widget_set", [screen, id, values @ ..]) => widget(screen, id, WidgetEdit::Set(values)),
            (b"widget_del", [screen, id]) => widget(screen, id, WidgetEdit::Delete),
            _ => return Err(misuse(name)),
        })
    }
}

fn misuse(name: &[u8]) -> Refusal {
    const FORMS: [&str; 11] = [
        "client_set -name NAME",
        "output on|off|NUMBER",
        "backlight on|off|toggle|blink|flash",
        "client_add_key [-shared|-exclusively] KEY...",
        "client_del_key KEY...",
        "screen_add SCREEN",
        "screen_del SCREEN",
        "screen_set SCREEN OPTION VALUE...",
        "widget_add SCREEN WIDGET TYPE [-in FRAME]",
        "widget_set SCREEN WIDGET VALUE...",
        "widget_del SCREEN WIDGET",
    ];
    let name = words::text(name);
    let form = FORMS.into_iter().find(|form| form.split(' ').next() == Some(&name));
    form.map_or_else(|| Refusal::UnknownCommand(name.into_owned()), Refusal::Usage)
}
