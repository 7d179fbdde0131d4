//! Just enough of C, Python, their like, JSON, YAML, assembler and BASIC to find lists of numbers and their names.

use std::str::Lines;

use super::art;

/// Words that begin a line of data in assembler or BASIC.
const DIRECTIVES: [&str; 10] = ["byte", "data", "db", "dc", "defb", "dt", "equb", "fcb", "retlw", "byt"];

/// The marks that open and close a comment of several lines. Python's strings in triple quotes are used as such.
const LONG_COMMENTS: [(&str, &str); 6] =
    [("/*", "*/"), (r#"""""#, r#"""""#), ("'''", "'''"), ("--[[", "]]"), ("=begin", "=end"), ("#if 0", "#e")];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// It begins like a number, and has a value if it is one.
    Number(&'a str, Option<u32>),
    Word(&'a str),
    /// It is `DB` or its like.
    Directive,
    Mark(char),
    LineEnd,
    BlankLine,
}

/// Reads decimal; hexadecimal as `0x1F`, `$1F`, `&H1F` or `1FH`; binary as `0b10101`, `B10101`, `%10101`,
/// `&B10101`, `10101B` or five bare digits.
pub fn number(text: &str) -> Option<u32> {
    const PREFIXES: [(&str, u32); 7] = [("0x", 16), ("$", 16), ("&h", 16), ("0b", 2), ("b", 2), ("%", 2), ("&b", 2)];
    let text = text.to_ascii_lowercase().replace('_', "");
    let text = text.strip_suffix("u8").or(text.strip_suffix('u')).unwrap_or(&text);
    let is_dots = |text: &&str| [5, 8].contains(&text.len()) && text.bytes().all(|digit| b"01".contains(&digit));
    let hexadecimal = text.strip_suffix('h').filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let binary = Some(text.strip_suffix('b').unwrap_or(text)).filter(is_dots);
    let prefixed = || PREFIXES.into_iter().find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
    let (digits, radix) = hexadecimal.zip(Some(16)).or(binary.zip(Some(2))).or_else(prefixed).unwrap_or((text, 10));
    u32::from_str_radix(digits, radix).ok()
}

/// A file's tokens, without its comments. A clone looks ahead, so none is ever stored.
#[derive(Clone)]
pub struct Tokens<'a> {
    lines: Lines<'a>,
    /// The last token was on this line, counted from 1.
    pub line: u32,
    /// So many tokens have been taken.
    pub place: usize,
    /// The last token stood in quotes.
    pub was_quoted: bool,
    /// This is what is left of the line, until its end has been given.
    rest: Option<&'a str>,
    /// This is what is left of a string such as `"\x04\x0e"`.
    bytes: &'a str,
    is_blank: bool,
    /// Inside a long comment, this is the mark that ends it.
    comment_end: Option<&'static str>,
    /// On a line of assembler or BASIC, `;` and `'` begin comments.
    after_directive: bool,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.place += 1;
        self.was_quoted = false;
        if !self.bytes.is_empty() {
            return Some(self.take_byte());
        }
        let rest = self.rest.take().or_else(|| self.begin_line())?;
        let rest = self.skip_comments(rest);
        let Some(first) = rest.chars().next() else {
            return Some(if self.is_blank { Token::BlankLine } else { Token::LineEnd });
        };
        let (token, rest) = self.take_token(first, rest);
        self.rest = Some(rest);
        Some(token)
    }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            lines: text.lines(),
            line: 0,
            place: 0,
            was_quoted: false,
            rest: None,
            bytes: "",
            is_blank: false,
            comment_end: None,
            after_directive: false,
        }
    }

    /// Returns the tokens to come, without line ends.
    pub fn ahead(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        self.clone().filter(|token| !matches!(token, Token::LineEnd | Token::BlankLine))
    }

    fn begin_line(&mut self) -> Option<&'a str> {
        let line = self.lines.next()?.trim();
        // Python's manuals show a list after the interpreter's prompt, and YAML's first dashes begin no comment.
        let line = line.strip_prefix("... ").or(line.strip_prefix("--- ")).unwrap_or(line);
        self.line += 1;
        self.is_blank = line.is_empty();
        self.after_directive = line.starts_with(';');
        Some(line)
    }

    fn skip_comments(&mut self, mut rest: &'a str) -> &'a str {
        loop {
            if let Some(end) = self.comment_end {
                let Some((_, after)) = rest.split_once(end) else { return "" };
                (rest, self.comment_end) = (after, None);
            }
            rest = rest.trim_start();
            if self.after_directive && rest.starts_with([';', '\'']) {
                return "";
            }
            let Some((start, end)) = LONG_COMMENTS.into_iter().find(|(start, _)| rest.starts_with(start)) else {
                let is_comment = ["#", "//", "-- "].iter().any(|mark| rest.starts_with(mark));
                return if is_comment { "" } else { without_cast(rest) };
            };
            // BASIC's comments may begin with a row of apostrophes that nothing closes.
            if rest.starts_with("''''") {
                return "";
            }
            (rest, self.comment_end) = (&rest[start.len()..], Some(end));
        }
    }

    /// Takes what begins `text`, and returns it with the rest.
    fn take_token(&mut self, first: char, text: &'a str) -> (Token<'a>, &'a str) {
        let after = &text[first.len_utf8()..];
        if let Some((inside, rest)) = quoted(text) {
            if inside.starts_with("\\x") {
                self.bytes = inside;
                return (self.take_byte(), rest);
            }
            self.was_quoted = true;
            let drawn = art::row(inside).map(|row| Token::Number(inside, Some(row.into())));
            return (drawn.unwrap_or_else(|| word(inside)), rest);
        }
        if let Some(taken) = radix_and_quotes(text) {
            return taken;
        }
        // Two colons part a path, as a dot does, and end no key.
        if let Some(rest) = text.strip_prefix("::") {
            return (Token::Mark('.'), rest);
        }
        let is_negative = first == '-' && after.starts_with(|c: char| c.is_ascii_digit());
        if !is_negative && !first.is_alphanumeric() && !"_$%&".contains(first) {
            return (Token::Mark(first), after);
        }
        let (taken, rest) = text.split_at(first.len_utf8() + word_length(after));
        if "$%&".contains(first) {
            // These marks may also be an operator, or a shell's `$1 $2`.
            let is_parameter = first == '$' && taken.len() == 2 && rest.starts_with(' ') && !self.after_directive;
            return match number(taken).filter(|_| !is_parameter) {
                Some(value) => (Token::Number(taken, Some(value)), rest),
                None => (Token::Mark(first), after),
            };
        }
        if DIRECTIVES.iter().any(|directive| directive.eq_ignore_ascii_case(taken)) {
            let data = rest.strip_prefix(".b").or(rest.strip_prefix(".B")).unwrap_or(rest);
            if data.starts_with([' ', '\t']) && begins_with_number(data.trim_start()) {
                self.after_directive = true;
                return (Token::Directive, data);
            }
        }
        (word(taken), rest)
    }

    fn take_byte(&mut self) -> Token<'a> {
        let (byte, rest) = self.bytes.split_at(self.bytes[1..].find("\\x").map_or(self.bytes.len(), |at| at + 1));
        self.bytes = rest;
        Token::Number(&byte[2..], u32::from_str_radix(&byte[2..], 16).ok())
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).unwrap_or(text.len())
}

/// Returns the inside of a string that begins `text`, and what follows it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.split_once(quote))
}

/// Returns a PIC assembler's `b'10101'` or `h'1F'`, and what follows it.
fn radix_and_quotes(text: &str) -> Option<(Token<'_>, &str)> {
    let radix = match text.as_bytes() {
        [b'b' | b'B', b'\'', ..] => 2,
        [b'h' | b'H', b'\'', ..] => 16,
        _ => return None,
    };
    let (digits, rest) = quoted(&text[1..])?;
    Some((Token::Number(&text[..digits.len() + 3], Some(u32::from_str_radix(digits, radix).ok()?)), rest))
}

fn begins_with_number(text: &str) -> bool {
    let sign = usize::from(text.starts_with(['$', '%', '&']));
    let is_number = matches!(word(&text[..sign + word_length(&text[sign..])]), Token::Number(..));
    is_number || radix_and_quotes(text).is_some()
}

/// Java writes a row as `(byte) 0x1F`.
fn without_cast(text: &str) -> &str {
    let after_cast = || {
        let inside = text.strip_prefix('(')?.trim_start();
        let (kind, rest) = inside.split_at(word_length(inside));
        let rest = rest.trim_start().strip_prefix(')')?.trim_start();
        (!kind.is_empty() && !begins_with_number(kind) && begins_with_number(rest)).then_some(rest)
    };
    after_cast().unwrap_or(text)
}

fn word(text: &str) -> Token<'_> {
    let value = number(text);
    let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '-') && !text.contains(' ');
    // b0 and b1 are more often variables than rows.
    if is_number || (value.is_some() && (text.len() > 2 || !text.starts_with('b'))) {
        Token::Number(text, value)
    } else {
        Token::Word(text)
    }
}
