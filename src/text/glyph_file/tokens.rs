//! Just enough of C, Python, Rust, JSON and YAML to find lists of numbers and their names.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// Anything that begins like a number, and its value if it is one.
    Number(&'a str, Option<u32>),
    Word(&'a str),
    Mark(char),
    LineEnd,
    BlankLine,
}

/// Decimal, `0x1F`, `0b10101`, Arduino's `B10101`, or five bare binary digits.
pub fn number(text: &str) -> Option<u32> {
    let text = text.to_ascii_lowercase().replace('_', "");
    let text = text.strip_suffix("u8").or(text.strip_suffix('u')).unwrap_or(&text);
    let is_dots = [5, 8].contains(&text.len()) && text.bytes().all(|digit| b"01".contains(&digit));
    let prefixed = [("0x", 16), ("0b", 2), ("b", 2)].into_iter().find(|(prefix, _)| text.starts_with(prefix));
    let (prefix, radix) = prefixed.unwrap_or(("", if is_dots { 2 } else { 10 }));
    u32::from_str_radix(&text[prefix.len()..], radix).ok()
}

/// Tokens with their line numbers. Comments are left out.
pub fn tokens(text: &str) -> Vec<(usize, Token<'_>)> {
    let mut tokens = Vec::new();
    let mut in_comment = false;
    for (number, mut rest) in (1..).zip(text.lines()) {
        let mut push = |token| tokens.push((number, token));
        let end = if rest.trim().is_empty() { Token::BlankLine } else { Token::LineEnd };
        loop {
            if in_comment {
                let Some((_, after)) = rest.split_once("*/") else { break };
                (rest, in_comment) = (after, false);
            }
            rest = rest.trim_start();
            if rest.is_empty() || rest.starts_with('#') || rest.starts_with("//") {
                break;
            }
            match rest.strip_prefix("/*") {
                Some(after) => (rest, in_comment) = (after, true),
                None => rest = take(rest, &mut push),
            }
        }
        push(end);
    }
    without_casts(&tokens)
}

/// Java writes a row as `(byte) 0x1F`.
fn without_casts<'a>(mut tokens: &[(usize, Token<'a>)]) -> Vec<(usize, Token<'a>)> {
    use Token::{Mark, Number, Word};
    let mut kept = Vec::new();
    loop {
        tokens = match tokens {
            [(_, Mark('(')), (_, Word(_)), (_, Mark(')')), (_, Number(..)), ..] => &tokens[3..],
            [token, rest @ ..] => {
                kept.push(*token);
                rest
            }
            [] => return kept,
        };
    }
}

/// Takes what begins `text`, and returns the rest.
fn take<'a>(text: &'a str, push: &mut impl FnMut(Token<'a>)) -> &'a str {
    let mut characters = text.chars();
    let Some(first) = characters.next() else { return text };
    let after = characters.as_str();
    if let Some((inside, rest)) = "\"'".contains(first).then(|| after.split_once(first)).flatten() {
        match inside.strip_prefix("\\x") {
            Some(bytes) => bytes.split("\\x").for_each(|x| push(Token::Number(x, u32::from_str_radix(x, 16).ok()))),
            None => push(word(inside)),
        }
        return rest;
    }
    let is_negative = first == '-' && after.starts_with(|c: char| c.is_ascii_digit());
    if first.is_alphanumeric() || first == '_' || is_negative {
        let length = after.find(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).unwrap_or(after.len());
        let (taken, rest) = text.split_at(first.len_utf8() + length);
        push(word(taken));
        return rest;
    }
    push(Token::Mark(first));
    after
}

fn word(text: &str) -> Token<'_> {
    let value = number(text);
    let is_number = text.starts_with(|c: char| c.is_ascii_digit() || c == '-') && !text.contains(' ');
    // b0 and b1 are more often variables than rows.
    if is_number || (value.is_some() && (text.len() > 2 || text.starts_with('B'))) {
        Token::Number(text, value)
    } else {
        Token::Word(text)
    }
}
