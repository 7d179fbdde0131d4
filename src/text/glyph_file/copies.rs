//! Glyphs that reach their statement under another name: through a buffer, or as a loop's variable.

use super::tokens::Token::{self, Mark, Word};
use super::tokens::Tokens;

/// A copy is looked for in so many tokens, which is enough for two casts and two indices.
const LONGEST_COPY: usize = 24;

/// No expression that holds this is taken to be understood.
const UNKNOWN: Token = Mark('?');

pub struct Copied<'a> {
    name: &'a str,
    /// It was copied from this expression.
    source: Vec<Token<'a>>,
}

impl<'a> Copied<'a> {
    /// Returns the copy that begins at a token, if one does.
    pub fn at(token: Token<'a>, rest: &Tokens<'a>) -> Option<Self> {
        let Word(first) = token else { return None };
        if first != "for" && !first.starts_with("memcpy") && rest.clone().next() != Some(Mark('[')) {
            return None;
        }
        let is_end = |token: &Token| matches!(token, Mark(';' | ':') | Token::LineEnd);
        let ahead: Vec<Token> = rest.clone().take_while(|token| !is_end(token)).take(LONGEST_COPY).collect();
        match ahead[..] {
            // buffer[row] = pgm_read_byte(&font[i][row])
            [Mark('['), row @ Word(_), Mark(']'), Mark('='), ref source @ ..] if source.contains(&row) => {
                let is_same_row =
                    |index: &[Token]| matches!(*index, [Mark('[' | '+'), name, Mark(']' | ')')] if name == row);
                let doubt = (!source.windows(3).any(is_same_row)).then_some(UNKNOWN);
                Some(Self { name: first, source: doubt.into_iter().chain(source.iter().copied()).collect() })
            }
            // memcpy_P(buffer, font[i], 8)
            [Mark('('), Word(name), Mark(','), ref arguments @ ..] => {
                Some(Self { name, source: arguments.split(|&token| token == Mark(',')).next()?.to_vec() })
            }
            // for i, glyph in enumerate(font, 1), which makes it font[i - 1]
            [counter, Mark(','), Word(name), Word("in"), Word("enumerate"), ref arguments @ ..] => {
                let mut arguments = arguments.split(|token| matches!(token, Mark(',' | ')')));
                let mut source = arguments.next()?.to_vec();
                source.extend([Mark('['), counter]);
                match arguments.next().unwrap_or_default() {
                    [] => {}
                    [start] | [Word("start"), Mark('='), start] => source.extend([Mark('-'), *start]),
                    _ => source.push(UNKNOWN),
                }
                Some(Self { name, source })
            }
            _ => None,
        }
    }

    /// Adds the source to an argument that names the copy. An argument's last array is the one that counts.
    pub fn trace(&self, argument: &mut Vec<Token<'a>>) {
        if argument.contains(&Word(self.name)) {
            argument.push(Mark(';'));
            argument.extend(&self.source);
        }
    }
}
