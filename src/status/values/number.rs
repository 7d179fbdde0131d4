//! A reading, and the one number that it may hold.

use std::ops::Range;

use super::decimal::Decimal;
use super::numeral::{self, MINUSES, Mark};

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub text: String,
    pub number: Option<Number>,
    /// Whether it is JSON's `false`, rather than a text with those letters.
    pub is_false: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Number {
    /// It may be finer than the text: the temperature 48.7 has the text `49`.
    pub value: f64,
    pub digits: Decimal,
    /// Where it stands in the text, with its sign.
    span: Range<usize>,
    sign: String,
    mark: Mark,
    /// Whether the text is this number alone, but for a percent sign.
    pub is_bare: bool,
    /// Whether it is like `1,013`, and nothing said what its comma means.
    pub is_ambiguous: bool,
}

impl Reading {
    /// `mark` is the decimal mark, if the file names it.
    pub fn of_text(text: &str, mark: Option<Mark>) -> Self {
        Self { number: Number::find(text, mark), ..Self::words(text) }
    }

    /// A text whose digits are no quantity, such as an address.
    pub fn words(text: &str) -> Self {
        Self { text: text.to_owned(), number: None, is_false: false }
    }

    /// A finite number, which shows as `shown` rounded to a whole one.
    pub fn whole(value: f64, shown: f64) -> Self {
        let mut reading = Self::of_text(&Decimal::of(shown).rounded(0).to_string(), None);
        if let Some(number) = &mut reading.number {
            (number.value, number.digits) = (value, Decimal::of(value));
        }
        reading
    }

    pub fn amount(&self) -> Option<f64> {
        self.number.as_ref().map(|number| number.value)
    }

    /// The number as a person reads it off the panel, if the text is nothing else.
    pub fn shown_amount(&self) -> Option<f64> {
        let number = self.number.as_ref().filter(|number| number.is_bare)?;
        Number::find(&self.text, Some(number.mark)).map(|shown| shown.value)
    }

    /// Whether it is not empty, 0 or JSON's `false`.
    pub fn holds(&self) -> bool {
        !self.text.is_empty() && !self.is_false && self.shown_amount() != Some(0.0)
    }
}

impl Number {
    /// A text with several numbers holds none, as there is no telling which is meant.
    fn find(text: &str, given: Option<Mark>) -> Option<Self> {
        let mut numerals = numeral::find_all(text).into_iter().filter(|numeral| !numeral.is_in_name);
        let numeral = numerals.next().filter(|_| numerals.next().is_none())?;
        let (before, after) = (&text[..numeral.span.start], &text[numeral.span.end..]);
        // Neither 0xFF nor the end of ,5 is the number that it seems to be.
        if text[numeral.span.start..].starts_with("0x") || before.trim_start_matches(['+', '-']) == "," {
            return Self::with_leading_comma(text).filter(|_| given != Some(Mark::Point));
        }
        if numeral.is_address() || has_stray_mark(before, after) {
            return None;
        }
        let mark = given.unwrap_or(numeral.likely_mark());
        let (digits, value) = numeral.number(mark)?;
        let ending = after.strip_suffix('%').unwrap_or(after).trim();
        Some(Self {
            value,
            digits,
            sign: numeral.sign.to_owned(),
            mark,
            is_bare: before.is_empty() && numeral.sign.chars().count() <= 1 && ["", ".", ","].contains(&ending),
            is_ambiguous: given.is_none() && numeral.is_ambiguous(),
            span: numeral.span,
        })
    }

    fn with_leading_comma(text: &str) -> Option<Self> {
        let has_one = text.trim_start_matches(['+', '-']).starts_with(',');
        has_one.then(|| Self::find(&text.replacen(',', ".", 1), Some(Mark::Point)))?
    }

    /// Whether its text gives it a prefix already, as in `1500kB`.
    pub fn has_prefix(&self, text: &str) -> bool {
        numeral::begins_with_prefix(&text[self.span.end..])
    }

    /// The text that this number was found in, with other digits and perhaps a prefix such as `k` in its place.
    pub fn replaced(&self, text: &str, digits: &Decimal, prefix: Option<char>) -> String {
        let sign = if digits.is_negative() { &self.sign } else { self.sign.trim_start_matches(MINUSES) };
        let digits = digits.to_string().replace('-', "").replace('.', self.mark.character().encode_utf8(&mut [0; 4]));
        let (before, after) = (&text[..self.span.start], &text[self.span.end..]);
        format!("{before}{sign}{digits}{}{after}", String::from_iter(prefix))
    }
}

/// Whether a minus or a comma near a number may belong to it, as in `- 5`, `-CHF 5`, `5-` and `t=,55`.
/// No number is better than one that has lost its sign or its place.
fn has_stray_mark(before: &str, after: &str) -> bool {
    let lead = before.rsplit(['=', ':']).next().unwrap_or(before).trim();
    let has_trailing_minus = after.strip_prefix(MINUSES).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric));
    lead.starts_with(MINUSES) || (lead == "," && before.ends_with(',')) || has_trailing_minus
}
