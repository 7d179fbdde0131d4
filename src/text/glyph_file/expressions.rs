//! The few forms of expression that leave a number, or a list of rows, as it is.

use super::tokens::Token::{self, Mark, Number, Word};

const NUMBER_TYPES: &str = "const unsigned byte char chr int uint8 uint8_t u8 as";
/// These calls change only the type of a list, or fetch it from flash.
const CONVERSIONS: &str = "bytes bytearray list tuple array Array Uint8Array from copy clone data LCDBitmap \
    listOf arrayOf byteArrayOf intArrayOf toByteArray to_vec as_ref as_slice memoryview const \
    pgm_read_byte pgm_read_byte_near pgm_read_word pgm_read_word_near pgm_read_dword pgm_read_ptr";

/// Whether a word is among some that are parted by spaces.
pub fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Drops the casts and the round brackets from a number's expression.
pub fn without_casts<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let tokens = match tokens {
        [Mark('('), Word(_), Mark(')'), Word(_), ..] => &tokens[3..],
        _ => tokens,
    };
    let is_cast = |token: &Token| match token {
        Word(word) => is_among(NUMBER_TYPES, word),
        _ => matches!(token, Mark('(' | ')')),
    };
    tokens.iter().copied().filter(|token| !is_cast(token)).collect()
}

/// Returns the name in `i * 8`, which is where a glyph begins among glyphs that lie end to end.
pub fn times_eight<'a>(tokens: &[Token<'a>]) -> Option<Token<'a>> {
    match without_casts(tokens)[..] {
        [name @ Word(_), Mark('*'), Number(_, Some(8))]
        | [Number(_, Some(8)), Mark('*'), name @ Word(_)]
        | [name @ Word(_), Mark('<'), Mark('<'), Number(_, Some(3))]
        | [name @ Word(_), Mark('&'), Number(_, Some(7)), Mark('<'), Mark('<'), Number(_, Some(3))] => Some(name),
        _ => None,
    }
}

/// Whether an argument gives rows just as they are written: in place, or else in a variable.
/// It may cast, convert and index them. `is_list` tells the names of lists.
pub fn is_plain(tokens: &[Token], is_in_place: bool, is_list: impl Fn(&str) -> bool) -> bool {
    let (mut rest, mut previous) = (tokens, Mark(';'));
    while let [token, after @ ..] = rest {
        rest = after;
        let is_known = match (previous, *token) {
            (_, Word("for" | "if" | "and" | "or")) => false,
            (Word(function), Mark('(')) => is_among(CONVERSIONS, function),
            (_, Number(..) | Mark(',' | '[' | ']' | '{' | '}' | '!')) if is_in_place => true,
            (Mark(']'), Mark('*')) => is_in_place,
            (Word(_) | Mark(']' | ')'), Mark('[')) => {
                let (index, after) = rest.split_at(rest.iter().position(|&end| end == Mark(']')).unwrap_or(rest.len()));
                rest = after;
                // Of slices, only `[:]` and `[i * 8:...]` begin and end with a glyph.
                let colon = index.iter().position(|&token| token == Mark(':'));
                colon.is_none_or(|colon| index.len() == 1 || times_eight(&index[..colon]).is_some())
            }
            // What is added to a pointer is its index.
            (Word(_), Mark('+')) => {
                let is_rows = |token: &Token| *token == Mark('[') || matches!(token, Word(name) if is_list(name));
                return !is_in_place && !rest.iter().any(is_rows);
            }
            (Mark(']'), Mark(mark)) => ").;".contains(mark),
            (_, Mark(mark)) => "()].&*<>=:;".contains(mark),
            (_, token) => matches!(token, Word(_)),
        };
        if !is_known {
            return false;
        }
        previous = *token;
    }
    true
}
