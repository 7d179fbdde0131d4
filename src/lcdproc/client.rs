//! All that one client has made, within its limits, and what it has yet to be told.

use std::collections::BTreeMap;
use std::fmt;

use super::command::{Claim, WidgetEdit};
use super::display::Display;
use super::light::Light;
use super::lines::Lines;
use super::refusal::{DEEPEST_FRAME, MOST_CHARACTERS, MOST_KEYS, MOST_SCREENS, MOST_WIDGETS, Refusal};
use super::screen::{Screen, Serial};
use super::widget::{self, Kind, Shape, Widget};
use super::words::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClientId(pub u64);

pub type Clients = BTreeMap<ClientId, Client>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    BeforeHello,
    Greeted,
    /// It has nothing left but its last replies, and whatever else it sends is ignored.
    Leaving,
}

#[derive(Default)]
pub struct Client {
    pub stage: Stage,
    pub lines: Lines,
    /// These are whole lines that are still to be sent.
    pub output: Vec<u8>,
    pub light: Option<Light>,
    pub screens: Vec<Screen>,
    pub keys: BTreeMap<Word, Claim>,
    usage: Usage,
}

impl Client {
    pub fn tell(&mut self, line: impl fmt::Display) {
        self.output.extend(format!("{line}\n").bytes());
    }

    /// Sends `listen` or `ignore` with a screen's id.
    pub fn tell_of_screen(&mut self, event: &str, index: usize) {
        self.output.extend(event.bytes().chain([b' ']));
        for &byte in &self.screens[index].id {
            match byte {
                b'\n' => self.output.extend(br"\n"),
                b'\r' => self.output.extend(br"\r"),
                _ => self.output.push(byte),
            }
        }
        self.output.push(b'\n');
    }

    /// Gives up all that it has, but for the replies that are still to be sent.
    pub fn leave(&mut self) {
        *self = Self { stage: Stage::Leaving, output: std::mem::take(&mut self.output), ..Self::default() };
    }

    pub fn find_screen(&self, id: &[u8]) -> Result<usize, Refusal> {
        self.screens.iter().position(|screen| screen.id == id).ok_or(Refusal::UnknownScreen)
    }

    pub fn add_screen(&mut self, id: &Word, serial: Serial) -> Result<(), Refusal> {
        if self.find_screen(id).is_ok() {
            return Err(Refusal::ScreenExists);
        }
        if self.screens.len() == MOST_SCREENS {
            return Err(Refusal::TooManyScreens);
        }
        self.usage.exchange(0, id.len())?;
        self.screens.push(Screen::new(id.clone(), serial));
        Ok(())
    }

    pub fn delete_screen(&mut self, index: usize) {
        let screen = self.screens.remove(index);
        self.usage.characters -= screen.id.len();
        screen.widgets.iter().for_each(|widget| self.usage.release(widget));
    }

    pub fn edit_widget(
        &mut self,
        screen: usize,
        id: &Word,
        edit: WidgetEdit,
        display: &Display,
    ) -> Result<(), Refusal> {
        let widgets = &mut self.screens[screen].widgets;
        match edit {
            WidgetEdit::Add { kind, frame } => {
                let (siblings, depth) = match frame {
                    Some(frame) => inside(widgets, frame)?,
                    None => (widgets, 0),
                };
                if kind == Kind::Frame && depth == DEEPEST_FRAME {
                    return Err(Refusal::FramesTooDeep);
                }
                self.usage.add_widget(id)?;
                siblings.push(Widget::new(id.clone(), kind));
            }
            WidgetEdit::Set(values) => {
                let found = widget::find(widgets, id).ok_or(Refusal::UnknownWidget)?;
                let widget = &mut found.siblings[found.index];
                let shape = Shape::parse(widget.kind, values, display)?;
                self.usage.exchange(widget.shape.characters(), shape.characters())?;
                widget.shape = shape;
            }
            WidgetEdit::Delete => {
                let found = widget::find(widgets, id).ok_or(Refusal::UnknownWidget)?;
                self.usage.release(&found.siblings.remove(found.index));
            }
        }
        Ok(())
    }

    /// Takes all of the keys or none.
    pub fn add_keys(&mut self, claim: Claim, names: &[Word]) -> Result<(), Refusal> {
        let asked: BTreeMap<Word, Claim> = names.iter().map(|name| (name.clone(), claim)).collect();
        let new = asked.keys().filter(|name| !self.keys.contains_key(*name));
        if self.keys.len() + new.clone().count() > MOST_KEYS {
            return Err(Refusal::TooManyKeys);
        }
        self.usage.exchange(0, new.map(Word::len).sum())?;
        self.keys.extend(asked);
        Ok(())
    }

    pub fn delete_keys(&mut self, names: &[Word]) {
        for name in names {
            if self.keys.remove(name).is_some() {
                self.usage.characters -= name.len();
            }
        }
    }
}

/// Returns the children of a frame, and the number of frames around them.
fn inside<'a>(widgets: &'a mut Vec<Widget>, frame: &[u8]) -> Result<(&'a mut Vec<Widget>, usize), Refusal> {
    let found = widget::find(widgets, frame).ok_or(Refusal::UnknownFrame)?;
    let frame = &mut found.siblings[found.index];
    if frame.kind == Kind::Frame { Ok((&mut frame.children, found.depth + 1)) } else { Err(Refusal::UnknownFrame) }
}

/// How much of its limits a client has used.
#[derive(Default)]
struct Usage {
    widgets: usize,
    characters: usize,
}

impl Usage {
    fn exchange(&mut self, old_characters: usize, new_characters: usize) -> Result<(), Refusal> {
        let characters = self.characters - old_characters + new_characters;
        if characters > MOST_CHARACTERS {
            return Err(Refusal::TooMuchText);
        }
        self.characters = characters;
        Ok(())
    }

    fn add_widget(&mut self, id: &[u8]) -> Result<(), Refusal> {
        if self.widgets == MOST_WIDGETS {
            return Err(Refusal::TooManyWidgets);
        }
        self.exchange(0, id.len())?;
        self.widgets += 1;
        Ok(())
    }

    fn release(&mut self, widget: &Widget) {
        self.widgets -= 1;
        self.characters -= widget.id.len() + widget.shape.characters();
        widget.children.iter().for_each(|child| self.release(child));
    }
}
