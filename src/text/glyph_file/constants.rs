//! The names that a program gives to numbers, as it may to slots, and the sums that it makes of them.
//! Only the simplest forms have a value. Any other is unknown, which leads to a warning.

use std::collections::HashMap;

use super::MOST_GLYPHS;
use super::context::{Bracket, Context};
use super::expressions::without_casts;
use super::tokens::Token::{self, Mark, Number, Word};
use super::tokens::{Tokens, number};

/// What is known of an expression such as `3`, `ARROW` or `i + 1`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value<'a> {
    Fixed(usize),
    /// It is a variable, such as a loop's counter, plus this.
    Counter(&'a str, i64),
    /// It is one slot after another, from this one.
    From(usize),
    Unknown,
}

impl Value<'_> {
    fn fixed(value: i64) -> Self {
        value.try_into().map_or(Self::Unknown, Self::Fixed)
    }

    /// Returns its value in the pass of a loop in which `index` is `element`.
    pub fn when(self, index: Value, element: usize) -> Self {
        match (self, index) {
            (Self::Counter(name, offset), Value::Counter(other, ahead)) if name == other => {
                Self::fixed(element as i64 - ahead + offset)
            }
            (Self::From(first), _) => Self::Fixed(first + element),
            _ => self,
        }
    }
}

/// A name whose value changes, or is computed, has `None`.
pub struct Constants<'a>(HashMap<&'a str, Option<u32>>);

impl<'a> Constants<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut constants = Self(HashMap::new());
        for definition in text.lines().filter_map(|line| line.trim_start().strip_prefix("#define")) {
            let mut tokens = Tokens::new(definition);
            if let Some(Word(name)) = tokens.next() {
                constants.assign(name, lone_number(tokens));
            }
        }
        constants.read_assignments(text);
        constants
    }

    /// Works out a sum of numbers, constants and at most one variable.
    pub fn value(&self, tokens: &[Token<'a>]) -> Value<'a> {
        self.sum(tokens).unwrap_or(Value::Unknown)
    }

    fn sum(&self, tokens: &[Token<'a>]) -> Option<Value<'a>> {
        let tokens = match tokens {
            [] => return None,
            _ if tokens.windows(2).any(|pair| pair == [Mark('-'), Mark('(')]) => return None,
            // These are an argument's keyword, and the brackets of `Deflcdchar [4]`.
            [Word(_), Mark('=' | ':'), value @ ..] | [Mark('['), value @ .., Mark(']')] => without_casts(value),
            _ => without_casts(tokens),
        };
        let (mut sum, mut sign, mut variable) = (0, 1, None);
        for signed in tokens.split_inclusive(|token| matches!(token, Mark('+' | '-'))) {
            let mut term = signed;
            while let [Word(_), Mark('.'), member @ ..] = term {
                term = member;
            }
            match *term {
                [Number(_, value)] | [Number(_, value), Mark('+' | '-')] => sum += sign * i64::from(value?),
                [Word(word)] | [Word(word), Mark('+' | '-')] => {
                    // A word may hold hyphens, so `i-1` is one token.
                    let (name, less) = word.split_once('-').unwrap_or((word, "0"));
                    sum -= i64::from(number(less)?);
                    match self.0.get(name).copied().flatten() {
                        Some(value) => sum += sign * i64::from(value),
                        None if sign > 0 && variable.is_none() => variable = Some(name),
                        None => return None,
                    }
                }
                _ => return None,
            }
            sign = if signed.last() == Some(&Mark('-')) { -1 } else { 1 };
        }
        let is_whole = matches!(tokens.last()?, Number(..) | Word(_));
        is_whole.then(|| variable.map_or(Value::fixed(sum), |name| Value::Counter(name, sum)))
    }

    fn read_assignments(&mut self, text: &'a str) {
        let (mut tokens, mut context, mut before) = (Tokens::new(text), Context::default(), [Token::LineEnd; 2]);
        let mut is_in_signature = false;
        while let Some(token) = tokens.next() {
            let is_in_call = context.bracket() == Some(Bracket::Call);
            is_in_signature = before[0] == Word("def") || is_in_signature && is_in_call;
            match token {
                Word("enum") => self.read_enum(&mut tokens),
                // A parameter hides a constant of the same name.
                Word(name) if is_in_signature && matches!(before[1], Mark('(' | ',')) => self.assign(name, None),
                Word(name) => self.read_use(before, name, tokens.clone(), is_in_call),
                _ => {}
            }
            // The brackets of Go's `const (...)` are no call's.
            context.follow(if token == Word("const") { Mark(' ') } else { token }, tokens.place);
            before = [before[1], token];
        }
    }

    /// Notes what is done to a name between these tokens.
    fn read_use(&mut self, before: [Token; 2], name: &'a str, mut after: Tokens<'a>, is_in_call: bool) {
        let ahead: Vec<Token> = after.clone().take(16).collect();
        let is_changed = match (before, &ahead[..]) {
            (_, [Mark('='), Mark('='), ..]) => false,
            // A word may hold hyphens, so `n--` is one token, as is the `n-` of `n-=2`.
            _ if name.ends_with("--") => true,
            ([Mark('+'), Mark('+')] | [Mark('-'), Mark('-')] | [_, Word("for")], _) => true,
            (_, [Mark('='), ..] | [Mark(':'), Word(_), Mark('='), ..]) => {
                after.find(|&token| token == Mark('='));
                // In a call's brackets it is a default, a keyword or a loop's start.
                let value = lone_number(after).filter(|_| !is_in_call && !name.ends_with('-'));
                return self.assign(name.trim_end_matches('-'), value);
            }
            (_, [Mark('+'), Mark('+'), ..] | [Mark('-'), Mark('-'), ..]) => true,
            (_, [Mark(operator), Mark('='), ..]) => "+-*/%&|^:".contains(*operator),
            (_, [Mark(first), Mark(second), Mark('='), ..]) if first == second => "<>*".contains(*first),
            (_, [Word("in" | "of"), ..] | [Mark(','), _, Word("in"), ..]) => true,
            // It is a parameter with its type.
            ([_, Word(_)], [Mark(',' | ')' | ':'), ..]) if is_in_call => true,
            (_, [Mark(','), ..]) if !is_in_call && before[1] != Mark('=') => {
                // Several names are given values at once, as in `a, b = 3, 5`.
                let count = ahead.chunks(2).take_while(|pair| matches!(pair, [Mark(','), Word(_)])).count();
                let is_assigned = ahead.get(2 * count) == Some(&Mark('='));
                if let (true, Some(&Word(last))) = (is_assigned, ahead[..2 * count].last()) {
                    self.assign(last, None);
                }
                is_assigned
            }
            _ => false,
        };
        if is_changed {
            self.assign(name.trim_end_matches('-'), None);
        }
    }

    fn read_enum(&mut self, tokens: &mut Tokens<'a>) {
        // Python's `import enum` has no brace after it.
        if tokens.ahead().take(6).find(|token| matches!(token, Mark('{' | ';' | '='))) != Some(Mark('{')) {
            return;
        }
        tokens.find(|&token| token == Mark('{'));
        let (mut member, mut value) = (None, Some(0));
        while let Some(token) = tokens.next() {
            match token {
                Word(name) if member.is_none() => member = Some(name),
                Mark('=') => value = lone_number(tokens.clone()),
                Mark(mark @ (',' | '}')) => {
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
        if self.0.len() < MOST_GLYPHS || self.0.contains_key(name) {
            self.0.entry(name).and_modify(|known| *known = known.filter(|_| *known == value)).or_insert(value);
        }
    }
}

/// Returns the value that begins here, if it is one number and nothing more.
fn lone_number(tokens: Tokens) -> Option<u32> {
    let is_end = |token: &Token| matches!(token, Mark(';' | ',' | '}' | '\'') | Token::LineEnd);
    let value: Vec<Token> = tokens.take_while(|token| !is_end(token)).take(16).collect();
    match without_casts(&value)[..] {
        [Number(_, value)] => value,
        _ => None,
    }
}
