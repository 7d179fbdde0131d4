//! The text of a TOML file, made fit for the parser: mended, and small enough to parse on a Pi Zero.
//!
//! The parser keeps about 100 bytes for each token, blank lines included, and 1,000 for each table.

use std::borrow::Cow;

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use crate::problem::{Problem, quoted};
use crate::text::decode;

/// A file in another encoding can grow threefold as it is decoded.
const MOST_BYTES: usize = 1 << 20;
const MOST_TOKENS: usize = 150_000;
const MOST_TABLES: usize = 4_000;

const SYNTAX: &str = "each [section] and key comes once, and comments start with #. Values are written 7 (with no \
    leading zero), true, [23, 17, 18, 22], or \"16x2\" in straight quotes";

pub struct Source {
    pub name: String,
    /// This is the text as it was typed.
    text: String,
    /// What the parser is given: no comments, blank lines or indentation.
    bare: String,
    lines: Vec<LineStart>,
}

struct LineStart {
    /// This counts in the bare text.
    offset: usize,
    /// This counts in the file, from 1.
    number: usize,
}

impl Source {
    pub fn new(name: String, bytes: &[u8]) -> Result<Self, Problem> {
        let text = with_plain_spaces(decode::file(bytes));
        let (mut bare, mut lines) = (String::new(), Vec::new());
        let (mut number, mut tokens, mut tables) = (1, 0, 0);
        let mut last = TokenKind::Newline;
        for (kind, token) in lex(&text) {
            if is_needed(kind, last) {
                if last == TokenKind::Newline {
                    lines.push(LineStart { offset: bare.len(), number });
                }
                bare += &if kind == TokenKind::Atom { in_toml_s_case(token) } else { token.into() };
                tokens += 1;
                tables += usize::from(may_open_table(kind, last));
                check_size(bare.len(), tokens, tables)
                    .map_err(|problem| problem.at(format_args!("{name}:{number}")))?;
                last = kind;
            }
            number += token.matches('\n').count();
        }
        Ok(Self { name, text, bare, lines })
    }

    /// The whole document, as the value of no key.
    pub fn parse(&self) -> Result<Spanned<DeValue<'_>>, Problem> {
        let table = DeTable::parse(&self.bare).map_err(|error| {
            let start = error.span().map_or(0, |span| span.start);
            let line = self.text.lines().nth(self.line_number(start) - 1).unwrap_or_default();
            Problem::refusal(format!("{}, in {}", error.message(), quoted(line.trim())))
                .at(self.place(start))
                .hint(SYNTAX)
        })?;
        Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
    }

    /// The file and line of an offset that the parser gave.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line_number(offset))
    }

    fn line_number(&self, offset: usize) -> usize {
        let begun = self.lines.partition_point(|line| line.offset <= offset);
        let Some(line) = self.lines[..begun].last() else { return 1 };
        // A string may run over several lines.
        let before = self.bare.bytes().take(offset).skip(line.offset);
        line.number + before.filter(|&byte| byte == b'\n').count()
    }
}

fn lex(text: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    let tokens = toml_parser::Source::new(text).lex();
    tokens.map(|token| (token.kind(), &text[token.span().start()..token.span().end()]))
}

/// A paste from the web has no-break spaces. Where they are only inside strings and comments, they are meant.
fn with_plain_spaces(text: String) -> String {
    let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
    let is_pasted = lex(&text).any(|(kind, token)| kind == TokenKind::Atom && token.contains(is_odd_space));
    if is_pasted { text.replace(is_odd_space, " ") } else { text }
}

/// TOML objects to `TRUE` and `0X27`, which can only mean one thing.
fn in_toml_s_case(word: &str) -> Cow<'_, str> {
    let lower = word.to_ascii_lowercase();
    let is_meant = ["true", "false"].contains(&lower.as_str()) || lower.starts_with("0x") || lower.starts_with("0b");
    if is_meant { lower.into() } else { word.into() }
}

fn is_needed(kind: TokenKind, last: TokenKind) -> bool {
    match kind {
        TokenKind::Comment | TokenKind::Eof => false,
        TokenKind::Newline => last != TokenKind::Newline,
        TokenKind::Whitespace => !matches!(last, TokenKind::Newline | TokenKind::Comma | TokenKind::Equals),
        _ => true,
    }
}

fn may_open_table(kind: TokenKind, last: TokenKind) -> bool {
    match kind {
        TokenKind::Dot | TokenKind::LeftCurlyBracket => true,
        TokenKind::LeftSquareBracket => last != TokenKind::Equals,
        _ => false,
    }
}

fn check_size(bytes: usize, tokens: usize, tables: usize) -> Result<(), Problem> {
    let limit = if bytes > MOST_BYTES {
        "1 MiB, as UTF-8".into()
    } else if tokens > MOST_TOKENS {
        format!("{MOST_TOKENS} keys, values and punctuation marks")
    } else if tables > MOST_TABLES {
        format!("{MOST_TABLES} sections, nested lists and dotted names")
    } else {
        return Ok(());
    };
    Err(Problem::refusal(format!("the file passes the limit of {limit}"))
        .hint("check that this is the file you meant, or remove what it does not need"))
}
