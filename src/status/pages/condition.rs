//! A page's `when`: tests of values, joined by `and` and `or`.

use std::cmp::Ordering;

use super::template::Scope;
use crate::problem::{Problem, quoted};
use crate::status::values::{Mark, Reading, ValueId, Values};

const EXAMPLES: &str = r#"write it like song, not song, temp > 70 or state == "printing", joined by `and` or `or`"#;
const LONGEST: usize = 4 << 10;

/// The longer ones come first, so that `>=` is not taken for `>`.
const OPERATORS: [(&str, Operator); 6] = [
    (">=", Operator::AtLeast),
    ("<=", Operator::AtMost),
    ("==", Operator::Equal),
    ("!=", Operator::Unequal),
    (">", Operator::Above),
    ("<", Operator::Below),
];

/// It holds if all the tests of any one group do. So `and` binds more tightly than `or`.
#[derive(Debug, PartialEq)]
pub struct Condition(Vec<Vec<Test>>);

#[derive(Debug, PartialEq)]
struct Test {
    is_negated: bool,
    left: Operand,
    comparison: Option<(Operator, Operand)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Above,
    AtLeast,
    Below,
    AtMost,
    Equal,
    Unequal,
}

#[derive(Debug, PartialEq)]
enum Operand {
    Value(ValueId),
    Constant(Reading),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    /// A name in braces, which may then hold spaces or be a word such as `not`.
    Braced(&'a str),
    Quoted(&'a str),
    Operator(Operator),
}

impl Token<'_> {
    fn is(self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }
}

fn refusal(message: impl Into<String>) -> Problem {
    Problem::refusal(message).hint(EXAMPLES)
}

impl Condition {
    pub fn parse(text: &str, scope: &mut impl Scope) -> Result<Self, Problem> {
        if text.len() > LONGEST {
            return Err(Problem::refusal("a condition is at most 4 KiB").hint("shorten it"));
        }
        let mut tokens = tokens(text)?;
        // One word alone is a name, even if it is `or` or `5`.
        if let [Token::Word(name)] = tokens[..] {
            tokens = vec![Token::Braced(name)];
        }
        let mut groups = Vec::new();
        for group in tokens.split(|token| token.is("or")) {
            let tests = group.split(|token| token.is("and")).map(|test| Test::parse(test, text, scope));
            groups.push(tests.collect::<Result<_, _>>()?);
        }
        Ok(Self(groups))
    }

    pub fn holds(&self, values: &Values) -> bool {
        self.0.iter().any(|group| group.iter().all(|test| test.holds(values)))
    }
}

fn tokens(text: &str) -> Result<Vec<Token<'_>>, Problem> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let enclosed = |end: char| {
            rest[1..].split_once(end).ok_or_else(|| refusal(format!("a {first} has no partner in {}", quoted(text))))
        };
        let operator = OPERATORS.iter().find_map(|&(sign, operator)| Some((operator, rest.strip_prefix(sign)?)));
        let (token, after) = match (first, operator) {
            (_, Some((operator, after))) => (Token::Operator(operator), after),
            ('"' | '\'', _) => enclosed(first).map(|(inside, after)| (Token::Quoted(inside), after))?,
            ('{', _) => enclosed('}').map(|(inside, after)| (Token::Braced(inside.trim()), after))?,
            ('=', _) => return Err(Problem::refusal("cannot use = alone").hint("compare with ==, >= or <=")),
            ('!' | '&' | '|', _) => return Err(refusal(format!("cannot use {first}: the words are not, and and or"))),
            ('(' | ')', _) => {
                return Err(Problem::refusal("a condition takes no brackets")
                    .hint("`and` binds more tightly than `or`, so write a and c or b and c"));
            }
            _ => {
                let end = rest.find(|c: char| c.is_whitespace() || "<>=!&|".contains(c)).unwrap_or(rest.len());
                (Token::Word(&rest[..end]), &rest[end..])
            }
        };
        tokens.push(token);
        rest = after.trim_start();
    }
    Ok(tokens)
}

impl Test {
    fn parse(tokens: &[Token], whole: &str, scope: &mut impl Scope) -> Result<Self, Problem> {
        let nots = tokens.iter().take_while(|token| token.is("not")).count();
        let (left, comparison) = match tokens[nots..] {
            [only] => (Operand::parse(only, scope)?, None),
            [left, Token::Operator(operator), right] => {
                let left = Operand::parse(left, scope)?;
                let right = Operand::parse(right, scope).map_err(|problem| match right {
                    Token::Word(word) if !word.contains('.') => problem
                        .hint(r#"put a text in quotes, as in when = 'state == "printing"', and give a number no unit"#),
                    _ => problem,
                })?;
                (left, Some((operator, right)))
            }
            _ => return Err(refusal(format!("cannot understand {}", quoted(whole)))),
        };
        let test = Self { is_negated: nots % 2 == 1, left, comparison };
        test.check(whole, scope)?;
        Ok(test)
    }

    /// Refuses a test that could never change, and says which values must be numbers.
    fn check(&self, whole: &str, scope: &mut impl Scope) -> Result<(), Problem> {
        let (operator, right) = self.comparison.as_ref().map(|(operator, right)| (*operator, right)).unzip();
        let (mut ids, mut constants) = (Vec::new(), Vec::new());
        for operand in [&self.left].into_iter().chain(right) {
            match operand {
                Operand::Value(id) => ids.push(*id),
                Operand::Constant(constant) => constants.push(constant),
            }
        }
        if ids.is_empty() {
            return Err(refusal(format!("a part of {} names no value", quoted(whole))));
        }
        let is_ordering = operator.is_some_and(|operator| !matches!(operator, Operator::Equal | Operator::Unequal));
        if let Some(text) = constants.iter().find(|constant| is_ordering && constant.number.is_none()) {
            return Err(Problem::refusal(format!("nothing is above or below the text {}", quoted(&text.text)))
                .hint("compare a text with == or !=, and write a number without quotes"));
        }
        if is_ordering || constants.iter().any(|constant| constant.number.is_some()) {
            for id in ids {
                scope.need_number(id);
            }
        }
        Ok(())
    }

    fn holds(&self, values: &Values) -> bool {
        let holds = match (self.left.reading(values), &self.comparison) {
            (None, _) => false,
            (Some(left), None) => left.holds(),
            (Some(left), Some((operator, right))) => {
                right.reading(values).is_some_and(|right| operator.holds(left, right))
            }
        };
        holds != self.is_negated
    }
}

impl Operand {
    fn parse(token: Token, scope: &mut impl Scope) -> Result<Self, Problem> {
        let name = match token {
            Token::Operator(_) => return Err(refusal("a comparison needs something on each side")),
            Token::Quoted(text) => return Ok(Self::Constant(Reading::words(text))),
            Token::Word(word) if token.is("true") || token.is("false") => {
                return Ok(Self::Constant(Reading::words(&word.to_lowercase())));
            }
            Token::Word(word) if word.trim_end_matches('%').parse().is_ok_and(f64::is_finite) => {
                return Ok(Self::Constant(Reading::of_text(word, Some(Mark::Point))));
            }
            Token::Word(name) | Token::Braced(name) => name,
        };
        if ["time", "fill"].contains(&name) {
            return Err(Problem::refusal("that is never empty").hint("name a value that comes and goes"));
        }
        scope.find(name).map(Self::Value)
    }

    fn reading<'a>(&'a self, values: &'a Values) -> Option<&'a Reading> {
        match self {
            Self::Value(id) => values.reading(*id),
            Self::Constant(constant) => Some(constant),
        }
    }
}

impl Operator {
    fn holds(self, left: &Reading, right: &Reading) -> bool {
        let order = left.amount().zip(right.amount()).and_then(|(left, right)| left.partial_cmp(&right));
        // Two texts that each have a number in them, such as "track 1" and "disc 1", are not the same for that.
        let is_of_numbers = [left, right].iter().any(|side| side.shown_amount().is_some());
        let is_equal = left.text == right.text || is_of_numbers && order == Some(Ordering::Equal);
        match self {
            Self::Above => order.is_some_and(Ordering::is_gt),
            Self::AtLeast => order.is_some_and(Ordering::is_ge),
            Self::Below => order.is_some_and(Ordering::is_lt),
            Self::AtMost => order.is_some_and(Ordering::is_le),
            Self::Equal => is_equal,
            Self::Unequal => !is_equal,
        }
    }
}
