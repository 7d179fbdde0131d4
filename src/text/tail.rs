//! The last few lines of an endless stream, as a terminal would show them.

use std::collections::VecDeque;

use super::decode::{self, Filter};

/// Far more than a screen can show, in any encoding.
const LONGEST_LINE: usize = 4096;

/// What the next text does to the current line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Continues,
    Rewrites,
    Follows,
}

pub struct Tail {
    filter: Filter,
    /// Never empty. Lines stay undecoded, as most of a flood is never shown.
    lines: VecDeque<Vec<u8>>,
    capacity: usize,
    next: Next,
    ended: bool,
}

impl Tail {
    pub fn new(capacity: usize) -> Self {
        Self { filter: Filter::default(), lines: [Vec::new()].into(), capacity, next: Next::Continues, ended: false }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.filter.feed(bytes).into_iter().for_each(|byte| self.take(byte));
    }

    pub fn end(&mut self) {
        std::mem::take(&mut self.filter).finish().into_iter().for_each(|byte| self.take(byte));
        self.ended = true;
    }

    pub fn lines(&self) -> Vec<String> {
        let growing = (self.next == Next::Continues && !self.ended).then(|| self.lines.len() - 1);
        let unfinished = |number, line: &[u8]| Some(number) == growing || line.len() == LONGEST_LINE;
        self.lines.iter().enumerate().map(|(n, line)| decode::line(line, unfinished(n, line)).into_owned()).collect()
    }

    fn take(&mut self, byte: u8) {
        if self.next == Next::Follows && byte != b'\r' {
            let mut line = if self.lines.len() >= self.capacity { self.lines.pop_front() } else { None };
            line.iter_mut().for_each(Vec::clear);
            self.lines.push_back(line.unwrap_or_default());
        }
        let Some(line) = self.lines.back_mut() else { return };
        self.next = match (byte, self.next) {
            (b'\n', _) | (b'\r', Next::Follows) => Next::Follows,
            (b'\r', _) => Next::Rewrites,
            (_, next) => {
                if next == Next::Rewrites {
                    line.clear();
                }
                if line.len() < LONGEST_LINE {
                    line.push(byte);
                }
                Next::Continues
            }
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(input: &[u8]) -> Vec<String> {
        let mut tail = Tail::new(2);
        tail.feed(input);
        tail.lines()
    }

    #[test]
    fn lines_scroll_up_only_when_the_next_one_begins() {
        assert_eq!(shown(b"1\n"), ["1"]);
        assert_eq!(shown(b"1\r\n2\r\n\x1b[0m"), ["1", "2"]);
        assert_eq!(shown(b"1\n2\n3"), ["2", "3"]);
        assert_eq!(shown(b"1\n2\n\n"), ["2", ""]);
    }

    #[test]
    fn a_lone_carriage_return_rewrites_the_line() {
        assert_eq!(shown(b"copy\n100 files\r9%"), ["copy", "9%"]);
        assert_eq!(shown(b"copy\n\r55%\r"), ["copy", "55%"]);
    }

    #[test]
    fn half_a_character_waits_for_its_other_half() {
        assert_eq!(shown(b"21\xC2"), ["21"]);
    }
}
