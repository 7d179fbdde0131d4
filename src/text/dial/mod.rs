//! A number that keys raise and lower. It counts in whole units of its last decimal, so it never drifts.

mod face;

use std::str::FromStr;

pub use self::face::Face;
use crate::problem::Problem;
use crate::screen::Step;

const MOST_DIGITS: usize = 15;

/// A number exactly as it was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Its digits, without the point.
    units: i128,
    decimals: u32,
}

impl FromStr for Decimal {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let all = format!("{whole}{fraction}");
        if !(1..=MOST_DIGITS).contains(&all.len()) || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err("expected a number of up to 15 digits, such as 20, -5 or 0.5");
        }
        let units = all.bytes().fold(0, |units, digit| units * 10 + i128::from(digit - b'0'));
        Ok(Self { units: if text.starts_with('-') { -units } else { units }, decimals: fraction.len() as u32 })
    }
}

impl Decimal {
    /// The decimals that are left without the zeros at its end.
    fn needed_decimals(self) -> u32 {
        (0..self.decimals).find(|kept| self.units % 10_i128.pow(self.decimals - kept) == 0).unwrap_or(self.decimals)
    }

    fn in_units_of(self, decimals: u32) -> i128 {
        self.units * 10_i128.pow(decimals) / 10_i128.pow(self.decimals)
    }
}

#[derive(Debug)]
pub struct Dial {
    decimals: u32,
    min: i128,
    max: i128,
    step: i128,
    value: i128,
}

impl Dial {
    /// The number has the step's decimals, and more only if a bound or the start needs them to be exact.
    pub fn new(min: Decimal, max: Decimal, step: Decimal, start: Option<Decimal>) -> Result<Self, Problem> {
        let start = start.unwrap_or(min);
        let decimals = [min, max, start].map(Decimal::needed_decimals).into_iter().fold(step.decimals, u32::max);
        let [min, max, step, value] = [min, max, step, start].map(|number| number.in_units_of(decimals));
        let dial = Self { decimals, min, max, step, value };
        let [low, high] = [min, max].map(|end| dial.text_of(end));
        if min >= max {
            Err(Problem::refusal(format!("--max {high} is not above --min {low}"))
                .hint("give the lower number to --min"))
        } else if step <= 0 {
            Err(Problem::refusal("--step must be more than 0").hint("for example: --step 0.5"))
        } else if !(min..=max).contains(&value) {
            let message = format!("--default {} is out of range", dial.text());
            Err(Problem::refusal(message).hint(format!("give a number from --min {low} to --max {high}")))
        } else {
            Ok(dial)
        }
    }

    /// Raises or lowers it, as far as its end. Returns whether it moved.
    pub fn step(&mut self, step: Step) -> bool {
        let moved = (self.value + if step == Step::Forward { self.step } else { -self.step }).clamp(self.min, self.max);
        std::mem::replace(&mut self.value, moved) != moved
    }

    pub fn text(&self) -> String {
        self.text_of(self.value)
    }

    fn text_of(&self, units: i128) -> String {
        let (sign, scale) = (if units < 0 { "-" } else { "" }, 10_u128.pow(self.decimals));
        let (whole, fraction) = (units.unsigned_abs() / scale, units.unsigned_abs() % scale);
        match self.decimals as usize {
            0 => format!("{sign}{whole}"),
            decimals => format!("{sign}{whole}.{fraction:0decimals$}"),
        }
    }

    /// The most characters that its text can have.
    fn width(&self) -> usize {
        self.text_of(self.min).len().max(self.text_of(self.max).len())
    }

    fn percent(&self) -> f64 {
        100.0 * (self.value - self.min) as f64 / (self.max - self.min) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    pub fn dial(numbers: [&str; 4]) -> Result<Dial, Problem> {
        let [min, max, step, start] = numbers.map(|text| text.parse().unwrap());
        Dial::new(min, max, step, Some(start))
    }

    #[test]
    fn it_has_the_step_s_decimals_unless_it_needs_more() {
        let texts =
            [["0", "9", "0.50", "2"], ["0.0", "9.00", "1", "2.0"], ["-1", "1", "1", "-.25"], ["-1", "1", ".1", "-0"]];
        assert_eq!(texts.map(|numbers| dial(numbers).unwrap().text()), ["2.00", "2", "-0.25", "0.0"]);
    }

    #[test]
    fn it_reaches_an_end_that_is_no_whole_step_away() {
        let mut dial = dial(["0", "10", "4", "3"]).unwrap();
        let steps =
            [Step::Forward, Step::Forward, Step::Forward, Step::Back].map(|step| (dial.step(step), dial.text()));
        assert_eq!(
            steps,
            [(true, "7"), (true, "10"), (false, "10"), (true, "6")].map(|(moved, text)| (moved, text.into()))
        );
    }

    #[test]
    fn mistakes_name_their_option() {
        let mistakes = [
            (["5", "1", "1", "5"], "--max 1"),
            (["0", "9", "0.0", "0"], "--step"),
            (["0", "9", "1", "9.5"], "--default 9.5"),
        ];
        for (numbers, option) in mistakes {
            assert!(dial(numbers).unwrap_err().to_string().contains(option), "{option}");
        }
        for text in ["", "-", ".", "1e3", "1,5", "nan", "--1", "1.2.3", "1234567890123456"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
        assert!(dial(["-999999999999999", "999999999999999", ".000000000000001", "0"]).unwrap().step(Step::Back));
    }
}
