//! messages.conf: lines of `key = text`, one for each row of a message.

use std::time::Duration;

use super::{Plan, Values};
use crate::config::time;
use crate::problem::{Problem, nearest, quoted};
use crate::screen::Geometry;
use crate::text::decode;

/// On a panel of fewer columns, a row that is cut would say too little.
const WIDE: usize = 16;

const KEYS: [&str; 6] = ["boot", "status", "reboot", "poweroff", "no_ip", "return_after"];

/// Each row's key, in its plain form, and its text.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Messages(Vec<(String, String)>);

/// One message, as a page whose values are the host name and the address.
pub struct MessagePage {
    pub plan: Plan,
    no_ip: String,
}

impl MessagePage {
    /// Of its two values, only the address ever goes missing.
    pub fn text(&self, values: &Values) -> String {
        self.plan.pages.iter().map(|page| page.plain_text(values, &self.no_ip)).collect()
    }
}

/// `Poweroff`, `power-off` and `power_off` are all the same key.
fn plain(key: &str) -> String {
    let key = key.trim().to_ascii_lowercase();
    let (name, ending) = key.split_at(key.find('.').unwrap_or(key.len()));
    let known = KEYS.iter().find(|known| known.replace('_', "") == name.replace(['_', '-', ' '], ""));
    format!("{}{ending}", known.unwrap_or(&name))
}

pub fn is_narrow(geometry: Geometry) -> bool {
    geometry.columns < WIDE
}

impl Messages {
    /// A line of any other form is a comment.
    pub fn parse(bytes: &[u8]) -> Self {
        let entry = |line: &str| {
            let (key, text) = line.split_once('=')?;
            let is_key = !key.trim().is_empty() && key.trim().chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
            (is_key || KEYS.contains(&plain(key).as_str()))
                .then(|| (plain(key), text.strip_prefix(' ').unwrap_or(text).to_owned()))
        };
        Self(decode::file(bytes).lines().filter_map(entry).collect())
    }

    /// A warning for each key that no message uses, and for a time that cannot be read.
    pub fn mistakes(&self) -> Vec<String> {
        const MOST: usize = 10;
        let mut mistakes = Vec::new();
        for (key, _) in &self.0 {
            let name = key.strip_suffix(".narrow").unwrap_or(key);
            if !KEYS.contains(&name) && mistakes.len() < MOST {
                let guess = nearest(name, KEYS).map(|key| format!("did you mean {key}? ")).unwrap_or_default();
                mistakes.push(format!("unknown key {}; {guess}the keys are {}", quoted(key), KEYS.join(", ")));
                mistakes.dedup();
            }
        }
        if self.given_return_after().is_none() && !self.template("return_after").trim().is_empty() {
            mistakes.push("return_after needs a time above zero, such as 30s or 2m".into());
        }
        mistakes
    }

    /// A message as it is written, but for blank rows at its end.
    pub fn template(&self, key: &str) -> String {
        let key = plain(key);
        let rows: Vec<&str> = self.0.iter().filter(|(own, _)| *own == key).map(|(_, text)| text.as_str()).collect();
        rows.join("\n").trim_end_matches('\n').to_owned()
    }

    pub fn page(&self, key: &str) -> Result<MessagePage, Problem> {
        Ok(MessagePage { plan: Plan::of_message(&self.template(key))?, no_ip: self.template("no_ip") })
    }

    /// As [`Self::page`], in the form that suits a panel.
    pub fn page_for(&self, key: &str, geometry: Geometry) -> Result<MessagePage, Problem> {
        let narrow = format!("{key}.narrow");
        self.page(if is_narrow(geometry) && !self.template(&narrow).is_empty() { &narrow } else { key })
    }

    pub fn return_after(&self) -> Duration {
        self.given_return_after().unwrap_or(Duration::from_secs(30))
    }

    /// A text that is no time counts as its first number above zero. That is in seconds, unless a unit follows it.
    fn given_return_after(&self) -> Option<Duration> {
        // In capitals, 2M would be two months.
        let text = self.template("return_after").to_lowercase();
        let bare = text.split(['#', ';', '\n']).next().unwrap_or_default().trim().trim_matches(['"', '\'']);
        let with_unit = || {
            let from_number = text.trim_start_matches(|c: char| !c.is_ascii_digit());
            let after = from_number.trim_start_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
            let unit = after.trim_start().split(|c: char| !c.is_alphabetic()).next().filter(|unit| !unit.is_empty())?;
            time::span(&(from_number[..from_number.len() - after.len()].replace(',', ".") + unit)).ok()
        };
        let mut numbers = text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<u32>().ok());
        let in_seconds = || Some(Duration::from_secs(numbers.find(|&seconds| seconds > 0)?.into()));
        time::span(bare).ok().or_else(with_unit).or_else(in_seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_all_that_follows_the_first_space() {
        let messages = Messages::parse(b"# a = no\r\n  a=one = 1 # $(id)\r\na a = no\nb = other\na =   two \na =\n");
        assert_eq!(messages.template("a"), "one = 1 # $(id)\n  two ");
        assert_eq!(messages.template("c"), "");
    }

    #[test]
    fn only_the_host_and_the_address_are_values() {
        let page = Messages::parse(b"a = {{ip}} {cpu} {ip\na = {ip}{\nno_ip = none").page("a").unwrap();
        assert_eq!(page.text(&Values(vec![vec![Default::default()]])), "{none} {cpu} {ip\nnone{");
    }

    #[test]
    fn a_narrow_panel_prefers_its_own_key() {
        let messages = Messages::parse(b"a = wide\na.narrow = thin\nb = both\nb.narrow =");
        let on = |key, columns| messages.page_for(key, Geometry::new(columns, 2)).unwrap().text(&Values::default());
        assert_eq!([on("a", 16), on("a", 8), on("b", 8)], ["wide", "thin", "both"]);
    }

    #[test]
    fn return_after_is_read_leniently() {
        let seconds =
            |text: &str| Messages::parse(format!("return_after = {text}").as_bytes()).return_after().as_secs();
        assert_eq!(["45", "005 s", "0", "soon", ""].map(seconds), [45, 5, 30, 30, 30]);
        assert_eq!(["2m", "2M", "\"1m 30s\"", "2 minutes # or so", "about 9"].map(seconds), [120, 120, 90, 120, 9]);
        assert_eq!(
            ["2m ; two minutes", "2 mins.", "about 2m or so", "1,5m", "7 ticks"].map(seconds),
            [120, 120, 120, 90, 7]
        );
    }

    #[test]
    fn keys_take_any_case_and_an_unknown_one_is_named() {
        let messages = Messages::parse(
            b"Poweroff = Good\nPOWER-OFF = night\npower off = all\nBoot.Narrow = Hi\nstauts = a\nstauts = b",
        );
        assert_eq!([messages.template("poweroff"), messages.template("boot.narrow")], ["Good\nnight\nall", "Hi"]);
        let mistakes = messages.mistakes();
        assert!(mistakes.len() == 1 && mistakes[0].contains("\"stauts\"; did you mean status?"), "{mistakes:?}");
    }
}
