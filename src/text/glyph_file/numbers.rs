//! Glyphs as lists of numbers, alone or inside a program that has other numbers too.

use std::collections::HashMap;

use super::tokens::{Token, tokens};
use super::{at_line, checked_row, from_numbers, heights};
use crate::controller::Font;
use crate::problem::{Problem, quoted};
use crate::screen::{Glyph, NamedGlyph};

#[derive(Clone, Copy)]
struct Number<'a> {
    line: usize,
    text: &'a str,
    value: Option<u32>,
}

/// Numbers with nothing but separators between them.
struct Run<'a> {
    numbers: Vec<Number<'a>>,
    /// The variable or key that it was given to.
    name: Option<&'a str>,
    /// As in `LiquidCrystal lcd(12, 11, 10, 5, 4, 3, 2)`.
    is_arguments: bool,
}

impl<'a> Run<'a> {
    /// Whether it was meant as a glyph. One that is a row or two short must be reported, not skipped.
    fn is_glyph(&self) -> bool {
        let is_binary = |number: &Number| number.text.to_lowercase().trim_start_matches('0').starts_with('b');
        let is_pins = self
            .name
            .is_some_and(|name| name.contains("Pins") || name.split('_').any(|part| part.eq_ignore_ascii_case("pins")));
        let is_long = self.numbers.len() >= 5 || (self.numbers.len() > 1 && self.numbers.iter().all(is_binary));
        // Such as a tune's frequencies.
        let large = self.numbers.iter().filter(|number| number.value > Some(u8::MAX.into())).count();
        is_long && !is_pins && !self.is_arguments && 2 * large <= self.numbers.len()
    }

    /// Lines such as `0 1 0 1 0` are rows of dots.
    fn join_dots(&mut self) {
        let row = |dots: &[Number<'a>]| {
            let value = dots.iter().try_fold(0, |row, dot| Some(row << 1 | dot.value.filter(|&dot| dot <= 1)?))?;
            (dots.len() == Glyph::WIDTH).then_some(Number { value: Some(value), ..dots[0] })
        };
        let rows: Option<Vec<Number>> = self.numbers.chunk_by(|a, b| a.line == b.line).map(row).collect();
        if let Some(rows) = rows.filter(|rows| rows.len() > 1) {
            self.numbers = rows;
        }
    }

    /// One glyph, a glyph a line, or glyphs of full height end to end.
    fn glyphs(&self, font: Font) -> Vec<&[Number<'_>]> {
        let fits = |numbers: &[Number]| heights(font).contains(&numbers.len());
        let lines: Vec<_> = self.numbers.chunk_by(|a, b| a.line == b.line).collect();
        // One line of a glyph's length among long lines shows that each line was meant as one.
        let is_by_line = lines.iter().any(|line| fits(line)) && lines.iter().all(|line| line.len() >= 5);
        if is_by_line {
            lines
        } else if self.numbers.len() % font.height() == 0 {
            self.numbers.chunks(font.height()).collect()
        } else {
            vec![&self.numbers]
        }
    }
}

pub fn parse(text: &str, font: Font) -> Result<Vec<NamedGlyph>, Problem> {
    let (mut chosen, others): (Vec<Run>, Vec<Run>) = runs(text).into_iter().partition(Run::is_glyph);
    if chosen.is_empty() {
        chosen.extend(others.into_iter().rev().max_by_key(|run| run.numbers.len()));
    }
    let mut glyphs = Vec::new();
    for run in &chosen {
        for numbers in run.glyphs(font) {
            let rows: Vec<u32> = numbers.iter().map(row).collect::<Result<_, _>>()?;
            let glyph = from_numbers(&rows, font).map_err(at_line(numbers[0].line))?;
            glyphs.push(NamedGlyph { name: run.name.map(str::to_owned), glyph });
        }
    }
    number_namesakes(&mut glyphs);
    Ok(glyphs)
}

fn row(number: &Number) -> Result<u32, Problem> {
    let value = number.value.ok_or_else(|| {
        Problem::refusal(format!("{} is not a number", quoted(number.text))).hint("write a row as 28, 0x1C or 0b11100")
    });
    value.and_then(checked_row).map(u32::from).map_err(at_line(number.line))
}

/// The glyphs of one array `walk` become `walk0`, `walk1` and so on.
fn number_namesakes(glyphs: &mut [NamedGlyph]) {
    let mut by_name: HashMap<String, Vec<&mut String>> = HashMap::new();
    for name in glyphs.iter_mut().filter_map(|glyph| glyph.name.as_mut()) {
        by_name.entry(name.clone()).or_default().push(name);
    }
    for names in by_name.into_values().filter(|names| names.len() > 1) {
        names.into_iter().enumerate().for_each(|(number, name)| name.push_str(&number.to_string()));
    }
}

fn runs(text: &str) -> Vec<Run<'_>> {
    let mut runs: Vec<Run> = Vec::new();
    let mut context = Context::default();
    let mut in_run = false;
    let tokens = tokens(text);
    for (index, &(line, token)) in tokens.iter().enumerate() {
        // A name or a slip among the rows must be reported: skipping it would shift the picture.
        let token = match token {
            Token::Word(word) if context.begins_item() && ends_item(&tokens[index + 1..]) => Token::Number(word, None),
            other => other,
        };
        match token {
            Token::Number(text, value) => {
                if !std::mem::replace(&mut in_run, true) {
                    let is_arguments = context.brackets.last() == Some(&Bracket::Call);
                    runs.push(Run { numbers: Vec::new(), name: context.name, is_arguments });
                }
                runs.last_mut().into_iter().for_each(|run| run.numbers.push(Number { line, text, value }));
            }
            Token::Mark(',' | '-') | Token::LineEnd => {}
            Token::BlankLine if !context.brackets.is_empty() => {}
            _ => in_run = false,
        }
        context.follow(token);
    }
    // A list of mostly words is something else.
    let is_numeric = |number: &&Number| number.value.is_some() || number.text.starts_with(char::is_numeric);
    runs.retain(|run| 2 * run.numbers.iter().filter(is_numeric).count() > run.numbers.len());
    runs.iter_mut().for_each(Run::join_dots);
    runs
}

fn ends_item(rest: &[(usize, Token)]) -> bool {
    let next = rest.iter().find(|(_, token)| !matches!(token, Token::LineEnd | Token::BlankLine));
    matches!(next, Some((_, Token::Mark(',' | ')' | ']' | '}'))))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Call,
    /// Straight after a name: `up[ROWS]`.
    Size,
    List,
}

/// Where in a program the next token stands.
#[derive(Default)]
struct Context<'a> {
    brackets: Vec<Bracket>,
    previous: Option<Token<'a>>,
    /// What an `=` would assign to.
    target: Option<&'a str>,
    /// This line has had its `name:`, so words are now its type or value.
    after_colon: bool,
    name: Option<&'a str>,
    /// The value of a `name:` key, for the `data:` key beside it.
    label: Option<&'a str>,
}

impl<'a> Context<'a> {
    fn begins_item(&self) -> bool {
        self.brackets.last() == Some(&Bracket::List)
            && matches!(self.previous, Some(Token::Mark(',' | '(' | '[' | '{')))
    }

    fn follow(&mut self, token: Token<'a>) {
        let after_word = matches!(self.previous, Some(Token::Word(_)));
        match token {
            Token::Word(word) if self.after_colon && self.name == Some("name") => {
                (self.label, self.name, self.after_colon) = (Some(word), None, false);
            }
            Token::Word(word) => {
                let is_variable =
                    !self.after_colon && word != "PROGMEM" && self.brackets.last() != Some(&Bracket::Size);
                self.target = if is_variable { Some(word) } else { self.target };
            }
            Token::Mark(mark @ ('=' | ':')) => {
                let is_anonymous = self.target.is_some_and(|key| ["data", "rows"].contains(&key));
                let name = if is_anonymous { self.label.take() } else { self.target };
                // Short enough to take a number.
                self.name = name.filter(|name| NamedGlyph::is_name(name) && name.len() <= 48);
                self.after_colon = mark == ':';
            }
            Token::Mark('(') if after_word => self.brackets.push(Bracket::Call),
            Token::Mark('[') if after_word => self.brackets.push(Bracket::Size),
            Token::Mark('(' | '[' | '{') => {
                self.after_colon &= token != Token::Mark('{');
                self.brackets.push(Bracket::List);
            }
            Token::Mark(')' | ']' | '}') => drop(self.brackets.pop()),
            Token::Mark(',') => self.after_colon = false,
            Token::LineEnd | Token::BlankLine => {
                self.after_colon = false;
                let goes_on = matches!(self.previous, Some(Token::Mark('=' | ':' | ',' | '(' | '[' | '{')) | None);
                self.name = self.name.filter(|_| goes_on);
                return;
            }
            Token::Mark(_) | Token::Number(..) => {}
        }
        self.previous = Some(token);
    }
}
