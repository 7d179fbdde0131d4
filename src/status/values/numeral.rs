//! Finds the numerals in a text, and says what each is worth and where the text may be cut.

use std::net::Ipv4Addr;
use std::ops::Range;

use super::decimal::{Decimal, PREFIXES};

pub const MINUSES: [char; 9] = ['-', '−', '‐', '‑', '‒', '–', '—', '﹣', '－'];
const CURRENCIES: [char; 8] = ['$', '€', '£', '¥', '₹', '₽', '₩', '₺'];
/// Some locales part thousands with one of these.
const THIN_GAPS: [char; 5] = ['\u{A0}', '\u{2009}', '\u{202F}', '\'', '’'];

/// The character that comes before a number's decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    /// The other one, which then parts the thousands.
    pub fn grouping(self) -> char {
        if self == Self::Point { ',' } else { '.' }
    }
}

/// A run of digits and the marks between them. It need not be a number: it may be an address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numeral<'a> {
    /// Where all of it stands in the text, in bytes.
    pub span: Range<usize>,
    /// What leads the digits, such as `+` or `-$`.
    pub sign: &'a str,
    digits: &'a str,
    /// An ending such as `e-3`, or nothing.
    exponent: &'a str,
    /// Whether it is part of a word that begins with a letter, as in `eth0` or `PM2.5`.
    pub is_in_name: bool,
}

pub fn find_all(text: &str) -> Vec<Numeral<'_>> {
    scan(text, &THIN_GAPS)
}

/// The greatest length up to `length` at which a cut leaves each number whole or not there at all.
pub fn safe_cut(text: &str, length: usize) -> usize {
    // A reader would take the 1 of `1 013` for a number, and so too the 24 of `24k`.
    for numeral in scan(text, &[' ', '\'']) {
        if numeral.span.start < length && length < numeral.span.end + multiplier_length(&text[numeral.span.end..]) {
            let after_last_mark = text[numeral.span.start..length].rfind(['.', ',']).map_or(0, |mark| mark + 1);
            return numeral.span.start + if numeral.is_list() { after_last_mark } else { 0 };
        }
    }
    length
}

/// Whether a text begins with a letter such as the `k` of `24k`.
pub fn begins_with_prefix(text: &str) -> bool {
    text.starts_with(|first| PREFIXES.contains(&first) || first == 'K')
}

/// How much of the text after a number tells its size, as `k` and ` million` do.
fn multiplier_length(after: &str) -> usize {
    let word = after.strip_prefix(' ').and_then(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
    let multiplies = |word: &&str| {
        (word.len() == 1 && begins_with_prefix(word))
            || ["thousand", "million", "billion"].contains(&&*word.to_lowercase())
    };
    word.filter(multiplies).map_or(begins_with_prefix(after).into(), |word| 1 + word.len())
}

fn scan<'a>(text: &'a str, gaps: &[char]) -> Vec<Numeral<'a>> {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let (mut numerals, mut at) = (Vec::<Numeral>::new(), 0);
    while let Some(distance) = text[at..].find(|c: char| c.is_ascii_digit()) {
        let between = &text[at..at + distance];
        // Whether a word ends after this much of what lies between the last numeral and this one.
        let ends_word = |part: &str| part.chars().next_back().map_or(at > 0, is_in_word);
        // The point of `.5` belongs to the number, but not that of `No.5` or `...5`.
        let lead = between.strip_suffix('.').filter(|lead| !ends_word(lead) && !lead.ends_with('.')).unwrap_or(between);
        let unsigned = lead.strip_suffix(CURRENCIES).unwrap_or(lead).strip_suffix(|c| c == '+' || MINUSES.contains(&c));
        let is_in_name = if at > 0 && between.chars().all(is_in_word) {
            numerals.last().is_some_and(|last| last.is_in_name)
        } else {
            // In `DHT-22` and `T-5` nobody can tell whether the dash is a minus.
            let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_';
            unsigned.unwrap_or(lead).ends_with(is_letter)
        };
        let start = at + unsigned.filter(|before| !ends_word(before)).unwrap_or(lead).len();
        let (first_digit, digits_end) = (at + lead.len(), end_of_digits(text, at + distance, gaps));
        at = digits_end + exponent_length(&text[digits_end..]);
        let (sign, digits, exponent) =
            (&text[start..first_digit], &text[first_digit..digits_end], &text[digits_end..at]);
        numerals.push(Numeral { span: start..at, sign, digits, exponent, is_in_name });
    }
    numerals
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn end_of_digits(text: &str, start: usize, gaps: &[char]) -> usize {
    let mut end = start + leading_digits(&text[start..]);
    let (mut may_have_gap, mut rest) = (end - start <= 3, text[end..].chars());
    while let Some(mark) = rest.next() {
        let count = leading_digits(rest.as_str());
        match mark {
            '.' | ',' if count > 0 => may_have_gap = false,
            _ if may_have_gap && count == 3 && gaps.contains(&mark) => {}
            _ => break,
        }
        end += mark.len_utf8() + count;
        rest = text[end..].chars();
    }
    end
}

fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return 0 };
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match leading_digits(digits) {
        0 => 0,
        count => text.len() - digits.len() + count,
    }
}

impl Numeral<'_> {
    /// The mark that its digits suggest. One comma alone is taken for a decimal comma.
    pub fn likely_mark(&self) -> Mark {
        let is_comma_last = self.digits.rfind(',') > self.digits.rfind('.');
        if is_comma_last && self.digits.matches(',').count() == 1 { Mark::Comma } else { Mark::Point }
    }

    /// Whether it is like `1,013`, which is a thousand in English and about one in German.
    pub fn is_ambiguous(&self) -> bool {
        self.likely_mark() == Mark::Comma && self.digits_with(Mark::Point).is_some()
    }

    /// Its exact digits and its value, if it is a finite number when read with this mark.
    pub fn number(&self, mark: Mark) -> Option<(Decimal, f64)> {
        let digits = self.digits_with(mark)?;
        let value = format!("{digits}{}", self.exponent).parse().ok().filter(|value: &f64| value.is_finite())?;
        Some((if self.exponent.is_empty() { digits } else { Decimal::of(value) }, value))
    }

    fn digits_with(&self, mark: Mark) -> Option<Decimal> {
        let (whole, fraction) = self.digits.split_once(mark.character()).unwrap_or((self.digits, ""));
        let groups: Vec<&str> = whole.split(|c: char| !c.is_ascii_digit()).collect();
        let is_well_grouped = match groups[..] {
            // India writes 12,34,567.
            [first, ref middle @ .., last] => {
                let is_regular = |width| middle.iter().all(|group| group.len() == width);
                let begins_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
                begins_well && (is_regular(3) || is_regular(2) && mark == Mark::Point) && last.len() == 3
            }
            _ => true,
        };
        let is_valid = is_well_grouped && leading_digits(fraction) == fraction.len();
        is_valid.then(|| Decimal::new(self.sign.starts_with(MINUSES), &groups.concat(), fraction))
    }

    /// Whether it is an IPv4 address, whose dots could pass for those of a German number.
    pub fn is_address(&self) -> bool {
        self.digits.parse::<Ipv4Addr>().is_ok()
    }

    /// Whether it is several numbers, as an address, a version or a line of CSV is.
    fn is_list(&self) -> bool {
        let has_four_parts = self.digits.matches('.').count() == 3 && !self.digits.contains(',');
        has_four_parts || [Mark::Point, Mark::Comma].iter().all(|&mark| self.digits_with(mark).is_none())
    }
}
