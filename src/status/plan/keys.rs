//! The programs that keys run: `[keys]`, and a page's own `keys`.

use super::value::program;
use crate::config::Key;
use crate::config::document::Value;
use crate::problem::Problem;
use crate::status::sources::Program;

/// These are in the order of [`Key::ALL`], first for presses and then for holds.
const NAMES: [&str; 10] =
    ["up", "down", "select", "left", "right", "up-long", "down-long", "select-long", "left-long", "right-long"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    /// The key as the file names it, such as `select-long`.
    pub name: &'static str,
    pub key: Key,
    pub is_long: bool,
    pub program: Program,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bindings(pub Vec<Binding>);

impl Bindings {
    pub fn parse(table: Option<&Value>) -> Result<Self, Problem> {
        let Some(table) = table else { return Ok(Self::default()) };
        if !table.is_table() {
            return Err(table.refuse("needs keys and their programs", r#"write keys = { select = ["mpc", "toggle"] }"#));
        }
        let mut bindings = Vec::new();
        for (number, list) in table.fields(NAMES)?.into_iter().enumerate() {
            let Some(list) = list else { continue };
            let (key, is_long) = (Key::ALL[number % Key::ALL.len()], number >= Key::ALL.len());
            bindings.push(Binding { name: NAMES[number], key, is_long, program: program(&list)? });
        }
        Ok(Self(bindings))
    }
}
