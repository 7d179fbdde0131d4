//! The names that a program gives to numbers, as it may to slots, and the sums that it makes of them.

use std::collections::HashMap;

use super::MOST_GLYPHS;
use super::tokens::{Token, Tokens, number};

/// What is known of an expression such as `3`, `ARROW` or `i + 1`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Fixed(usize),
    /// It is a loop's counter plus this.
    Counter(i64),
    Unknown,
}

impl Value {
    fn fixed(value: i64) -> Self {
        value.try_into().map_or(Self::Unknown, Self::Fixed)
    }

    /// Returns its value in the pass of a loop in which `index` is `element`.
    pub fn when(self, index: Self, element: usize) -> Self {
        match (self, index) {
            (Self::Counter(offset), Self::Counter(ahead)) => Self::fixed(element as i64 - ahead + offset),
            (Self::Counter(offset), Self::Unknown) => Self::fixed(element as i64 + offset),
            _ => self,
        }
    }
}

/// A name whose value changes has `None`.
pub struct Constants<'a>(HashMap<&'a str, Option<u32>>);

impl<'a> Constants<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut constants = Self(HashMap::new());
        for line in text.lines() {
            let mut words = line.split_whitespace();
            if let (Some("#define"), Some(name), Some(value)) = (words.next(), words.next(), words.next()) {
                constants.assign(name, number(value.trim_matches(['(', ')'])));
            }
        }
        constants.read_assignments(text);
        constants
    }

    /// Works out a sum, in which casts, keywords and qualifiers are ignored.
    pub fn value(&self, tokens: &[Token]) -> Value {
        let (mut sum, mut sign, mut varies) = (0, 1, false);
        for term in tokens.split_inclusive(|token| matches!(token, Token::Mark('+' | '-'))) {
            if term.iter().any(|token| matches!(token, Token::Mark(mark) if !"+-()[].:=".contains(*mark))) {
                return Value::Unknown;
            }
            match term.iter().rfind(|token| matches!(token, Token::Number(..) | Token::Word(_))) {
                Some(&Token::Number(_, Some(value))) => sum += sign * i64::from(value),
                Some(&Token::Word(word)) => {
                    // A word may hold hyphens, so `i-1` is one token.
                    let (name, less) = word.split_once('-').unwrap_or((word, "0"));
                    let Some(less) = number(less) else { return Value::Unknown };
                    sum -= i64::from(less);
                    match self.0.get(name).copied().flatten() {
                        Some(value) => sum += sign * i64::from(value),
                        None if sign > 0 => varies = true,
                        None => return Value::Unknown,
                    }
                }
                _ => return Value::Unknown,
            }
            sign = if term.last() == Some(&Token::Mark('-')) { -1 } else { 1 };
        }
        match tokens {
            [] => Value::Unknown,
            _ if varies => Value::Counter(sum),
            _ => Value::fixed(sum),
        }
    }

    fn read_assignments(&mut self, text: &'a str) {
        use Token::{Mark, Number, Word};
        let mut tokens = Tokens::new(text);
        while let Some(token) = tokens.next() {
            let Word(name) = token else { continue };
            let mut ahead = tokens.clone();
            match [ahead.next(), ahead.next(), ahead.next(), ahead.next()] {
                _ if name == "enum" => self.read_enum(&mut tokens),
                [Some(Mark('=')), Some(Number(_, value)), ..]
                | [Some(Mark('=')), Some(Word("const")), Some(Mark('(')), Some(Number(_, value))]
                | [Some(Mark(':')), Some(Word(_)), Some(Mark('=')), Some(Number(_, value))] => self.assign(name, value),
                [Some(Mark('=')), Some(Mark('=')), ..] => {}
                // The name is a counter, or something computed.
                [Some(Mark('=' | '+' | '<') | Word("in")), ..] | [Some(Mark(',')), _, Some(Word("in")), _] => {
                    self.assign(name, None);
                }
                _ => {}
            }
        }
    }

    fn read_enum(&mut self, tokens: &mut Tokens<'a>) {
        if tokens.find(|token| matches!(token, Token::Mark('{' | ';'))) != Some(Token::Mark('{')) {
            return;
        }
        let (mut member, mut value) = (None, Some(0));
        for token in tokens {
            match token {
                Token::Word(name) if member.is_none() => member = Some(name),
                Token::Word(_) => value = None,
                Token::Number(_, given) => value = given,
                Token::Mark(mark @ (',' | '}')) => {
                    member.take().into_iter().for_each(|name| self.assign(name, value));
                    value = value.and_then(|value| value.checked_add(1));
                    if mark == '}' {
                        return;
                    }
                }
                _ => {}
            }
        }
    }

    fn assign(&mut self, name: &'a str, value: Option<u32>) {
        if self.0.len() < MOST_GLYPHS {
            self.0.entry(name).and_modify(|known| *known = known.filter(|_| *known == value)).or_insert(value);
        }
    }
}
