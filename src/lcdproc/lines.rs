//! A client's bytes to lines, however the network has cut them.

use super::refusal::LONGEST_LINE;

#[derive(Debug, PartialEq, Eq)]
pub enum Line {
    Whole(Vec<u8>),
    /// This comes as soon as the limit is passed. The rest of the line is skipped.
    TooLong,
    /// A web page can make a browser send any lines to a local port, but only after a request of its own.
    WebRequest,
}

#[derive(Default)]
pub struct Lines {
    unfinished: Vec<u8>,
    is_skipping: bool,
    has_given_one: bool,
}

impl Lines {
    /// Returns the lines that these bytes complete, without the empty ones.
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Line> {
        let mut lines = Vec::new();
        for &byte in bytes {
            // MMDVM's display driver ends each command with a NUL alone.
            if matches!(byte, b'\n' | b'\r' | 0) {
                self.is_skipping = false;
                if !self.unfinished.is_empty() {
                    lines.push(self.take(Line::Whole));
                }
            } else if self.unfinished.len() == LONGEST_LINE {
                self.is_skipping = true;
                lines.push(self.take(|_| Line::TooLong));
            } else if !self.is_skipping {
                self.unfinished.push(byte);
            }
        }
        lines
    }

    fn take(&mut self, as_line: fn(Vec<u8>) -> Line) -> Line {
        let bytes = std::mem::take(&mut self.unfinished);
        let is_first = !std::mem::replace(&mut self.has_given_one, true);
        if is_first && is_web_request(&bytes) { Line::WebRequest } else { as_line(bytes) }
    }
}

/// The beginning decides, because a long address can push `HTTP/1.1` past the limit of a line.
fn is_web_request(line: &[u8]) -> bool {
    const TLS_HANDSHAKE: &[u8] = b"\x16\x03";
    let method = line.iter().take_while(|byte| byte.is_ascii_uppercase()).count();
    line.starts_with(TLS_HANDSHAKE) || (method >= "GET".len() && line.get(method) == Some(&b' '))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn whole(text: &str) -> Line {
        Line::Whole(text.into())
    }

    #[test]
    fn a_line_ends_at_lf_cr_or_nul_and_may_come_in_pieces() {
        let mut lines = Lines::default();
        assert_eq!(lines.push(b"a\nb\r\n\nc\0d"), ["a", "b", "c"].map(whole));
        assert_eq!(lines.push(b"e\r"), [whole("de")]);
    }

    #[test]
    fn a_long_line_is_refused_once_and_at_once() {
        let (mut lines, longest) = (Lines::default(), "x".repeat(LONGEST_LINE));
        assert_eq!(lines.push(format!("{longest}\n{longest}").as_bytes()), [whole(&longest)]);
        assert_eq!(lines.push(b"x"), [Line::TooLong]);
        assert_eq!(lines.push(format!("{longest}{longest}\nnoop\n").as_bytes()), [whole("noop")]);
    }

    #[test]
    fn only_a_first_line_is_taken_for_a_web_request() {
        let long = format!("POST /{}", "x".repeat(LONGEST_LINE));
        for request in ["GET / HTTP/1.1\r\n", "\r\nOPTIONS * HTTP/1.1\r\n", "\x16\x03\x01\x02\0", &long] {
            assert_eq!(Lines::default().push(request.as_bytes()), [Line::WebRequest]);
        }
        assert_eq!(Lines::default().push(b"HELLO\nGET /\n"), ["HELLO", "GET /"].map(whole));
    }
}
