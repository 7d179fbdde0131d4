//! A file's lists by name, and which of them a statement points to.

use std::collections::HashMap;
use std::ops::Range;

use super::constants::{Constants, Value};
use super::list::{Form, List};
use super::statements::{Argument, Statement};
use super::tokens::Token;

pub struct Program<'a> {
    pub lists: &'a [List<'a>],
    /// This is kept for each list, because many statements may ask about a long one.
    pub is_numeric: Vec<bool>,
    /// For each name, these are the lists of each assignment to it.
    pub variables: HashMap<&'a str, Vec<Range<usize>>>,
    constants: Constants<'a>,
}

/// The rows that a statement is given.
pub enum Rows {
    /// They stand in the statement itself, as this list.
    InPlace(usize),
    Variable {
        lists: Range<usize>,
        index: Value,
    },
}

impl Rows {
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
    Slot(Value),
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

    /// A display's handle, which comes first, may be a list of pins. So the last argument with a glyph's rows wins.
    pub fn read(&self, statement: &Statement<'a>) -> Option<(Rows, Target<'a>)> {
        let arguments = &statement.arguments;
        let candidates = (0..arguments.len()).rev().filter_map(|at| Some((at, self.rows_in(&arguments[at])?)));
        // `rows = listOf(...)` may be a glyph, but `lcd = CharLCD(25, 24, ...)` is only what that call returns.
        let is_handle = |(at, rows): &(usize, Rows)| {
            let is_call = self.lists[rows.lists().start].form == Form::Arguments;
            *at == 0 && is_call && matches!(rows, Rows::Variable { .. })
        };
        let candidates = candidates.filter(|candidate| !is_handle(candidate));
        let (at, rows) = candidates.min_by_key(|(_, rows)| self.lists[rows.lists().start].items.len() < 7)?;
        // If the rows are the arguments, what follows the first is no slot.
        let are_arguments = at == 0 && matches!(rows, Rows::InPlace(_)) && arguments[0].tokens.len() == 1;
        let target = match arguments.get(if at > 0 { at - 1 } else { 1 }).filter(|_| !are_arguments) {
            Some(Argument { string: Some(name), .. }) => Target::Name(name),
            Some(beside) => Target::Slot(self.constants.value(&beside.tokens)),
            None => Target::Unsaid,
        };
        Some((rows, target))
    }

    fn rows_in(&self, argument: &Argument) -> Option<Rows> {
        if let Some(list) = self.list_within(&argument.places) {
            return Some(Rows::InPlace(list));
        }
        for (at, token) in argument.tokens.iter().enumerate().rev() {
            let Token::Word(name) = token else { continue };
            let Some(lists) = self.variable(name, argument.places.start) else { continue };
            let index = match &argument.tokens[at + 1..] {
                [Token::Mark('[' | '+'), index @ ..] => {
                    let end = index.iter().position(|&token| token == Token::Mark(']'));
                    self.constants.value(&index[..end.unwrap_or(index.len())])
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
