//! Numbers as decimal digits, so that rounding and shortening never show a digit that was not there.

use std::fmt;

/// The prefixes for a thousand, a million and so on.
pub const PREFIXES: [char; 6] = ['k', 'M', 'G', 'T', 'P', 'E'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decimal {
    is_negative: bool,
    /// It has at least one digit, and no needless zero in front.
    whole: String,
    fraction: String,
}

impl Decimal {
    /// Both parts must be ASCII digits alone, and either may be empty.
    pub fn new(is_negative: bool, whole: &str, fraction: &str) -> Self {
        let whole = whole.trim_start_matches('0');
        let is_zero = whole.is_empty() && fraction.bytes().all(|digit| digit == b'0');
        let whole = if whole.is_empty() { "0" } else { whole };
        Self { is_negative: is_negative && !is_zero, whole: whole.into(), fraction: fraction.into() }
    }

    /// The shortest digits that give a finite number back.
    pub fn of(number: f64) -> Self {
        let text = number.abs().to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        Self::new(number < 0.0, whole, fraction)
    }

    pub fn is_negative(&self) -> bool {
        self.is_negative
    }

    pub fn decimals(&self) -> usize {
        self.fraction.len()
    }

    /// A half goes away from zero, as at school, and zero has no sign.
    pub fn rounded(&self, decimals: usize) -> Self {
        let kept = self.fraction.chars().chain(std::iter::repeat('0')).take(decimals);
        let mut digits: Vec<char> = ['0'].into_iter().chain(self.whole.chars()).chain(kept).collect();
        if self.fraction.as_bytes().get(decimals).is_some_and(|&next| next >= b'5') {
            for digit in digits.iter_mut().rev() {
                let carries = *digit == '9';
                *digit = if carries { '0' } else { char::from(*digit as u8 + 1) };
                if !carries {
                    break;
                }
            }
        }
        let digits = String::from_iter(digits);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        Self::new(self.is_negative, whole, fraction)
    }

    /// The number in thousands, millions or more, with its prefix: `24k` or `1.2M`. One below a thousand gets none.
    /// Unless `decimals` says otherwise, it keeps two digits, or three if it has so many before the point.
    pub fn shortened(&self, decimals: Option<usize>) -> Option<(Self, Option<char>)> {
        let prefixes = [None].into_iter().chain(PREFIXES.map(Some));
        for (thousands, prefix) in prefixes.enumerate() {
            let divided = self.divided(3 * thousands);
            let rounded = decimals.map_or_else(|| divided.in_two_digits(), |decimals| divided.rounded(decimals));
            if rounded.whole.len() <= 3 {
                return Some((rounded, prefix));
            }
        }
        None
    }

    /// The number divided by ten to this power.
    fn divided(&self, power: usize) -> Self {
        let padded = "0".repeat(power) + &self.whole;
        let (whole, moved) = padded.split_at(self.whole.len());
        Self::new(self.is_negative, whole, &format!("{moved}{}", self.fraction))
    }

    fn in_two_digits(&self) -> Self {
        // 999,999 is 0.999999M, which is to show as 1.0M.
        let tenths = self.rounded(self.decimals().min(1));
        match tenths.whole.as_str() {
            "0" => {
                let zeros = self.fraction.bytes().take_while(|&digit| digit == b'0').count();
                self.rounded(self.decimals().min(zeros + 2))
            }
            whole if whole.len() == 1 => tenths,
            _ => self.rounded(0),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.is_negative { "-" } else { "" };
        let point = if self.fraction.is_empty() { "" } else { "." };
        write!(f, "{sign}{}{point}{}", self.whole, self.fraction)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_round_away_from_zero_and_zero_has_no_sign() {
        let cases = [(2.5, 0), (-2.5, 0), (1.005, 2), (-0.04, 1), (99.96, 1), (3.0, 2)];
        let rounded = cases.map(|(number, decimals)| Decimal::of(number).rounded(decimals).to_string());
        assert_eq!(rounded, ["3", "-3", "1.01", "0.0", "100.0", "3.00"]);
    }

    #[test]
    fn shortening_moves_to_the_next_prefix_when_rounding_carries() {
        let short = |number| {
            let (digits, prefix) = Decimal::of(number).shortened(None)?;
            Some(format!("{digits}{}", String::from_iter(prefix)))
        };
        let numbers = [7.0, 0.00123, 21.5, 999.0, 999.5, 2381.0, 9951.0, -23817.0, 310_000.0, 999_999.0, 1_234_567.0];
        let expected = ["7", "0.0012", "22", "999", "1.0k", "2.4k", "10k", "-24k", "310k", "1.0M", "1.2M"];
        assert_eq!(numbers.map(|number| short(number).unwrap()), expected);
        assert_eq!(short(1e21), None);
    }
}
