//! Finds where a file says that something is a glyph: `createChar(3, up)`, `Deflcdchar 3, ...`, `position: 3`.

use std::ops::Range;

use super::MOST_GLYPHS;
use super::calls::defines_glyph;
use super::copies::Copied;
use super::tokens::{Token, Tokens};

/// This is enough for a display's handle, a slot and a glyph.
const MOST_ARGUMENTS: usize = 3;
/// This is enough for eight rows and what stands around them.
const LONGEST_ARGUMENT: usize = 32;

pub struct Argument<'a> {
    /// Only the first few are kept.
    pub tokens: Vec<Token<'a>>,
    pub places: Range<usize>,
    /// This is set if the argument is a word in quotes.
    pub string: Option<&'a str>,
}

impl<'a> Argument<'a> {
    fn new(tokens: Vec<Token<'a>>, places: Range<usize>) -> Self {
        Self { tokens, places, string: None }
    }
}

/// A call. A record with a `position` is told as a call with two arguments: that number, and the record.
pub struct Statement<'a> {
    pub function: &'a str,
    pub line: u32,
    pub arguments: Vec<Argument<'a>>,
}

/// Finds the calls that are not known to define a glyph.
pub fn unknown_calls(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut tokens = Tokens::new(text);
    let next = move || {
        while let Some(token) = tokens.next() {
            let Token::Word(name) = token else { continue };
            if tokens.clone().next() == Some(Token::Mark('(')) && !defines_glyph(name) {
                return call(name, &mut tokens);
            }
        }
        None
    };
    std::iter::from_fn(next).take(MOST_GLYPHS)
}

/// Finds the statements that define a glyph, in the file's order.
pub fn find(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut tokens = Tokens::new(text);
    let mut record = Record::default();
    let mut previous = Token::LineEnd;
    let mut copied: Option<Copied> = None;
    let next = move || {
        while let Some(token) = tokens.next() {
            let before = std::mem::replace(&mut previous, token);
            if let Some(newer) = Copied::at(token, &tokens) {
                copied = Some(newer);
            }
            let statement = match token {
                // In BASIC an apostrophe begins a comment.
                Token::Word(name) if defines_glyph(name) && before != Token::Mark('\'') => call(name, &mut tokens),
                _ => record.follow(before, token, &tokens),
            };
            if let Some(mut statement) = statement {
                if let Some(copied) = &copied {
                    statement.arguments.iter_mut().for_each(|argument| copied.trace(&mut argument.tokens));
                }
                return Some(statement);
            }
        }
        record.end(tokens.place)
    };
    std::iter::from_fn(next).take(MOST_GLYPHS + 1)
}

/// Takes the arguments that follow a function's name: in brackets, or else up to the end of the line.
fn call<'a>(name: &'a str, tokens: &mut Tokens<'a>) -> Option<Statement<'a>> {
    let line = tokens.line;
    let has_brackets = match tokens.clone().next()? {
        Token::Mark('(') => tokens.next().is_some(),
        Token::Number(..) => false,
        _ if name.eq_ignore_ascii_case("deflcdchar") => false,
        _ => return None,
    };
    let mut arguments = Vec::new();
    let mut argument = Argument::new(Vec::new(), tokens.place + 1..tokens.place + 1);
    let mut depth = 0;
    while let Some(token) = tokens.next() {
        argument.places.end = tokens.place;
        match token {
            Token::LineEnd | Token::BlankLine if has_brackets => continue,
            Token::LineEnd | Token::BlankLine => break,
            Token::Mark(')' | ']' | '}' | ';') if depth == 0 => break,
            Token::Mark(',') if depth == 0 && arguments.len() < MOST_ARGUMENTS => {
                let next = Argument::new(Vec::new(), tokens.place..tokens.place);
                arguments.push(std::mem::replace(&mut argument, next));
                continue;
            }
            Token::Word(word) if tokens.was_quoted && argument.tokens.is_empty() => argument.string = Some(word),
            Token::Mark('(' | '[' | '{') => depth += 1,
            Token::Mark(')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        if argument.tokens.len() < LONGEST_ARGUMENT {
            argument.tokens.push(token);
        }
    }
    arguments.push(argument);
    Some(Statement { function: name, line, arguments })
}

/// The mapping of YAML or JSON that is being read. Its keys may come in any order.
#[derive(Default)]
struct Record<'a> {
    start: usize,
    position: Option<Token<'a>>,
}

impl<'a> Record<'a> {
    /// Returns a record with a position once it has ended.
    fn follow(&mut self, before: Token, token: Token<'a>, tokens: &Tokens<'a>) -> Option<Statement<'a>> {
        let mut ahead = tokens.clone();
        match (before, token) {
            (Token::Word("position" | "slot"), Token::Mark(':')) => {
                let ended = self.position.and_then(|_| self.end(tokens.place));
                self.position = ahead.next().filter(|next| matches!(next, Token::Number(..)));
                ended
            }
            (Token::Mark('-'), Token::Word(_)) | (_, Token::Mark('{' | '}')) => self.end(tokens.place),
            _ => None,
        }
    }

    fn end(&mut self, place: usize) -> Option<Statement<'a>> {
        let Self { start, position } = std::mem::replace(self, Self { start: place, position: None });
        let slot = Argument::new(vec![position?], start..start);
        Some(Statement {
            function: "position",
            line: 0,
            arguments: vec![slot, Argument::new(Vec::new(), start..place)],
        })
    }
}
