//! A file's lists by name, and which of them a statement points to.

use std::collections::HashMap;
use std::ops::Range;

use super::constants::{Constants, Value};
use super::expressions::{is_plain, times_eight};
use super::list::{Form, List};
use super::statements::{Argument, Statement};
use super::tokens::Token;

pub struct Program<'a> {
    pub lists: &'a [List<'a>],
    /// This is kept for each list, because many statements may ask about a long one.
    pub is_numeric: Vec<bool>,
    /// For each name, these are the lists of each assignment to it.
    pub variables: HashMap<&'a str, Vec<Range<usize>>>,
    pub constants: Constants<'a>,
}

/// The rows that a statement is given.
pub enum Rows<'a> {
    /// They stand in the statement itself, as this list.
    InPlace(usize),
    Variable {
        lists: Range<usize>,
        index: Value<'a>,
    },
}

impl Rows<'_> {
    pub fn lists(&self) -> Range<usize> {
        match self {
            Self::InPlace(list) => *list..list + 1,
            Self::Variable { lists, .. } => lists.clone(),
        }
    }
}

/// What a statement says of its rows in the argument beside them.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Slot(Value<'a>),
    Name(&'a str),
    Unsaid,
}

impl<'a> Program<'a> {
    pub fn new(text: &'a str, lists: &'a [List<'a>]) -> Self {
        let mut variables: HashMap<&str, Vec<Range<usize>>> = HashMap::new();
        let mut start = 0;
        for group in lists.chunk_by(|a, b| a.name == b.name) {
            // Go gives the size after the name: `up := [8]byte{...}`.
            let scalars = group.iter().take_while(|list| list.is_scalar()).count();
            if let Some(name) = group[0].name.filter(|_| scalars < group.len()) {
                variables.entry(name.text).or_default().push(start + scalars..start + group.len());
            }
            start += group.len();
        }
        Self {
            lists,
            is_numeric: lists.iter().map(List::is_numeric).collect(),
            variables,
            constants: Constants::of(text),
        }
    }

    pub fn read(&self, statement: &Statement<'a>) -> Option<(Rows<'a>, Target<'a>)> {
        let arguments = &statement.arguments;
        let (at, rows) = self.find_rows(statement)?;
        // If the rows are the arguments, what follows the first is no slot.
        let are_arguments = at == 0 && matches!(rows, Rows::InPlace(_)) && arguments[0].tokens.len() == 1;
        let target = match arguments.get(if at > 0 { at - 1 } else { 1 }).filter(|_| !are_arguments) {
            Some(Argument { string: Some(name), .. }) => Target::Name(name),
            Some(beside) => Target::Slot(self.constants.value(&beside.tokens)),
            None => Target::Unsaid,
        };
        Some((rows, target))
    }

    /// Whether a statement does something to its rows, as in `heart[1:]` or `on ? heart : up`.
    pub fn computes_rows(&self, statement: &Statement<'a>) -> bool {
        let Some((at, rows)) = self.find_rows(statement) else { return false };
        let first = rows.lists().start;
        let is_one_glyph = rows.lists().len() == 1 && self.is_numeric[first] && self.lists[first].items.len() <= 8;
        let begins_inside = is_one_glyph && matches!(rows, Rows::Variable { index: Value::Fixed(1..), .. });
        let is_list = |name: &str| self.variables.contains_key(name);
        begins_inside || !is_plain(&statement.arguments[at].tokens, matches!(rows, Rows::InPlace(_)), is_list)
    }

    /// A display's handle, which comes first, may be a list of pins. So the last argument with a glyph's rows wins.
    fn find_rows(&self, statement: &Statement<'a>) -> Option<(usize, Rows<'a>)> {
        let arguments = &statement.arguments;
        let candidates = (0..arguments.len()).rev().filter_map(|at| Some((at, self.rows_in(&arguments[at])?)));
        // `rows = listOf(...)` may be a glyph, but `lcd = CharLCD(25, 24, ...)` is only what that call returns.
        let is_handle = |(at, rows): &(usize, Rows)| {
            let is_call = self.lists[rows.lists().start].form == Form::Arguments;
            *at == 0 && is_call && matches!(rows, Rows::Variable { .. })
        };
        let candidates = candidates.filter(|candidate| !is_handle(candidate));
        candidates.min_by_key(|(_, rows)| self.lists[rows.lists().start].items.len() < 7)
    }

    fn rows_in(&self, argument: &Argument<'a>) -> Option<Rows<'a>> {
        // A list's length may follow it, as in `sizeof(heart)`.
        if matches!(argument.tokens[..], [Token::Word("sizeof" | "len"), ..]) {
            return None;
        }
        if let Some(list) = self.list_within(&argument.places) {
            return Some(Rows::InPlace(list));
        }
        for (at, token) in argument.tokens.iter().enumerate().rev() {
            let Token::Word(name) = token else { continue };
            let Some(lists) = self.variable(name, argument.places.start) else { continue };
            let index = match &argument.tokens[at + 1..] {
                [Token::Mark('[' | '+'), index @ ..] => {
                    let end = index.iter().position(|token| matches!(token, Token::Mark(']' | ':')));
                    let index = &index[..end.unwrap_or(index.len())];
                    match times_eight(index).filter(|_| lists.len() == 1).map(|name| self.constants.value(&[name])) {
                        Some(Value::Fixed(glyph)) => Value::Fixed(glyph.saturating_mul(8)),
                        Some(counter) => counter,
                        None => self.constants.value(index),
                    }
                }
                _ => Value::Unknown,
            };
            return Some(Rows::Variable { lists, index });
        }
        None
    }

    /// Finds the first list of rows that begins in these places.
    fn list_within(&self, places: &Range<usize>) -> Option<usize> {
        let first = self.lists.partition_point(|list| list.place < places.start);
        let mut within = self.lists[first..].iter().take_while(|list| list.place < places.end);
        let is_rows = |list: &List| match list.form {
            Form::Whole => list.items.len() > 1,
            Form::Repeated => true,
            _ => list.items.len() >= 7,
        };
        within.position(|list| list.is_numeric() && is_rows(list)).map(|offset| first + offset)
    }

    /// Finds the last assignment before a place or, as a function may stand above it, the first after.
    pub fn variable(&self, name: &str, place: usize) -> Option<Range<usize>> {
        let assignments = self.variables.get(name)?;
        let before = assignments.partition_point(|lists| self.lists[lists.start].place < place);
        assignments.get(before.saturating_sub(1)).cloned()
    }
}
