//! A line to words, and what a word means as a number or as text.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;

use super::refusal::Refusal;

/// Ids go back to the client as they came, so a word stays bytes until it is shown.
pub type Word = Vec<u8>;

/// Splits at blanks. Both `"..."` and `{...}` quote: one may open within a word, and closing it ends the word.
pub fn split(line: &[u8]) -> Result<Vec<Word>, Refusal> {
    let mut words = Vec::new();
    let mut word: Option<Word> = None;
    let mut closing_quote = None;
    let mut bytes = line.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte, closing_quote) {
            (b'\\', _) => word.get_or_insert_default().push(escaped(bytes.next().ok_or(Refusal::Unparsable)?)),
            (b' ' | b'\t', None) => words.extend(word.take()),
            (b'"', None) => closing_quote = Some(b'"'),
            (b'{', None) => closing_quote = Some(b'}'),
            _ if closing_quote == Some(byte) => {
                words.push(word.take().unwrap_or_default());
                closing_quote = None;
            }
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.extend(word);
    if closing_quote.is_some() { Err(Refusal::Unparsable) } else { Ok(words) }
}

fn escaped(byte: u8) -> u8 {
    match byte {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        other => other,
    }
}

/// Reads the leading digits, as C's `atoi` does: `1.5` is 1, and `x` is 0. It stops growing at 32 bits,
/// so that no sum or product of two such numbers can overflow.
pub fn number(word: &[u8]) -> i64 {
    let (sign, digits) = match word.trim_ascii_start() {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let mut size = 0;
    for digit in digits.iter().take_while(|byte| byte.is_ascii_digit()) {
        size = (size * 10 + i64::from(digit - b'0')).min(i32::MAX.into());
    }
    sign * size
}

/// A coordinate must begin with a digit.
pub fn coordinate(word: &[u8]) -> Result<i64, Refusal> {
    if word.first().is_some_and(u8::is_ascii_digit) { Ok(number(word)) } else { Err(Refusal::Invalid("coordinates")) }
}

/// A word is UTF-8 if it is valid as that, and else Latin-1. Windows-1252 differs only where Latin-1 has controls.
pub fn text(word: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(word).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(word).0, Cow::Borrowed)
}

/// Options are the same with or without their dash.
pub fn option(word: &[u8]) -> &[u8] {
    word.strip_prefix(b"-").unwrap_or(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_backslashes() {
        let cases: [(&str, &[&str]); 7] = [
            (" a \t b  ", &["a", "b"]),
            (r#""" {} "a {b}" {a "b"}"#, &["", "", "a {b}", "a \"b\""]),
            (r#"a"b c" {a}b"#, &["ab c", "a", "b"]),
            ("{a{b}c}", &["a{b", "c}"]),
            (r#"a\ b "\"\[\n\t" {\}}"#, &["a b", "\"[\n\t", "}"]),
            (r"\\", &["\\"]),
            ("  ", &[]),
        ];
        for (line, words) in cases {
            assert_eq!(split(line.as_bytes()).unwrap(), words.iter().map(|word| word.as_bytes()).collect::<Vec<_>>());
        }
        for line in ["\"open", "{open\"", "end\\"] {
            assert_eq!(split(line.as_bytes()), Err(Refusal::Unparsable));
        }
    }

    #[test]
    fn numbers_are_their_leading_digits() {
        let words = ["1.5", "-3x", "+7", "x", "", "99999999999999999999"];
        assert_eq!(words.map(|word| number(word.as_bytes())), [1, -3, 7, 0, 0, i32::MAX.into()]);
        assert_eq!(["0", "2nd", "-1", ""].map(|word| coordinate(word.as_bytes()).ok()), [Some(0), Some(2), None, None]);
    }

    #[test]
    fn text_is_utf_8_or_else_latin_1() {
        assert_eq!([text("21°C".as_bytes()), text(b"21\xB0C"), text(b"\xC3\xA9\xE9")], ["21°C", "21°C", "Ã©é"]);
    }
}
