//! Bytes to lines of text, as programs and editors really write them.

use std::borrow::Cow;

use anstyle_parse::{Params, Parser, Perform};
use encoding_rs::{Decoder, Encoding, WINDOWS_1252};

/// A whole file: UTF-8 or UTF-16 by its BOM, else as [`line`]. Every line ends in LF.
pub fn file(bytes: &[u8]) -> String {
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding.decode_with_bom_removal(bytes).0,
        None => line(bytes, false),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// UTF-8, or else Windows-1252. `unfinished` says that the last character may be incomplete.
pub fn line(bytes: &[u8], unfinished: bool) -> Cow<'_, str> {
    let error = match std::str::from_utf8(bytes) {
        Ok(text) => return text.into(),
        Err(error) => error,
    };
    let valid = &bytes[..error.valid_up_to()];
    // `cut` and `head -c` slice characters too. What came before shows that it was UTF-8.
    if error.error_len().is_none() && (unfinished || !valid.is_ascii()) {
        return String::from_utf8_lossy(valid);
    }
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

/// The lines of a whole input; `cut` says that more followed. A final line end adds none.
pub fn lines(bytes: &[u8], cut: bool) -> Vec<String> {
    let mut filter = Filter::default();
    let mut plain = filter.feed(bytes);
    plain.extend(filter.finish());
    let mut lines: Vec<&[u8]> = Vec::new();
    for mut chunk in plain.strip_suffix(b"\n").unwrap_or(&plain).split(|&byte| byte == b'\n') {
        // A program behind a pseudo-terminal may end its lines in CR CR LF.
        while let Some(shorter) = chunk.strip_suffix(b"\r") {
            chunk = shorter;
        }
        lines.extend(chunk.split(|&byte| byte == b'\r'));
    }
    let last = lines.len() - 1;
    lines.iter().enumerate().map(|(number, bytes)| line(bytes, cut && number == last).into_owned()).collect()
}

/// Turns a stream into plain bytes: UTF-16 becomes UTF-8, and of all escape sequences
/// and ASCII controls only tab, CR and LF are left. It holds a bounded amount of memory.
#[derive(Default)]
pub struct Filter {
    source: Source,
    escapes: Parser,
}

enum Source {
    /// Holds a first byte that may begin a BOM.
    Undecided(Vec<u8>),
    Utf16(Box<Decoder>),
    Bytes,
}

impl Default for Source {
    fn default() -> Self {
        Self::Undecided(Vec::new())
    }
}

impl Filter {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<u8> {
        match &mut self.source {
            Source::Bytes => self.strip(bytes),
            Source::Utf16(decoder) => {
                let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
                // With that capacity the decoder takes all of the input.
                let _ = decoder.decode_to_string(bytes, &mut text, false);
                self.strip(text.as_bytes())
            }
            Source::Undecided(held) => {
                held.extend(bytes);
                if matches!(held[..], [] | [0xFE | 0xFF]) {
                    return Vec::new();
                }
                let held = std::mem::take(held);
                let (source, bom) = match Encoding::for_bom(&held) {
                    Some((encoding, 2)) => (Source::Utf16(Box::new(encoding.new_decoder_without_bom_handling())), 2),
                    other => (Source::Bytes, other.map_or(0, |(_, length)| length)),
                };
                self.source = source;
                self.feed(&held[bom..])
            }
        }
    }

    /// What was still held at the end of the input.
    pub fn finish(self) -> Vec<u8> {
        if let Source::Undecided(held) = self.source { held } else { Vec::new() }
    }

    fn strip(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut plain = Plain { bytes: Vec::with_capacity(bytes.len()), current: 0, in_sequence: true };
        for &byte in bytes {
            if byte == b'\n' {
                // A sequence that is never closed swallows one line, not all that follow.
                if std::mem::take(&mut plain.in_sequence) {
                    self.escapes = Parser::default();
                }
                plain.bytes.push(byte);
                continue;
            }
            // The encoding is not known yet, so the parser sees a letter for each byte beyond ASCII.
            (plain.current, plain.in_sequence) = (byte, true);
            self.escapes.advance(&mut plain, if byte.is_ascii() { byte } else { b'a' });
        }
        plain.bytes
    }
}

struct Plain {
    bytes: Vec<u8>,
    current: u8,
    /// False when the parser is known to be at rest, which saves making a new one for each line.
    in_sequence: bool,
}

impl Plain {
    /// A byte beyond ASCII is text even where it ends a broken sequence.
    fn end_sequence(&mut self) {
        self.bytes.extend(Some(self.current).filter(|byte| !byte.is_ascii()));
        self.in_sequence = false;
    }
}

impl Perform for Plain {
    fn print(&mut self, _: char) {
        self.bytes.extend(Some(self.current).filter(|byte| !byte.is_ascii_control()));
        self.in_sequence = false;
    }

    fn execute(&mut self, byte: u8) {
        self.bytes.extend(Some(byte).filter(|byte| b"\t\r".contains(byte)));
    }

    fn csi_dispatch(&mut self, _: &Params, _: &[u8], _: bool, _: u8) {
        self.end_sequence();
    }

    fn esc_dispatch(&mut self, _: &[u8], _: bool, _: u8) {
        self.end_sequence();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_and_line_ends_give_the_same_lines() {
        let utf16 = |order: fn(u16) -> [u8; 2]| "\u{FEFF}21°C\r\nüber".encode_utf16().flat_map(order).collect();
        let inputs: [Vec<u8>; 7] = [
            "21°C\nüber\n".into(),
            "\u{FEFF}21°C\r\nüber\r\n".into(),
            "21°C\rüber\r".into(),
            "21°C\r\r\nüber".into(),
            b"21\xB0C\n\xFCber".into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        for input in inputs {
            assert_eq!(lines(&input, false), ["21°C", "über"], "{input:?}");
        }
    }

    #[test]
    fn escape_sequences_and_controls_are_dropped() {
        let coloured = "\x1b[1;31mred\x1b(B\x1b[m\x07 \x1b]8;;file:///é\x1b\\link\x1b]8;;\x07\x7f\n\x1b[0m";
        assert_eq!(lines(coloured.as_bytes(), false), ["red link"]);
        assert_eq!(lines("\x1b]never closed\n\x1bé".as_bytes(), false), ["", "é"]);
    }

    #[test]
    fn a_sliced_character_does_not_turn_the_line_into_windows_1252() {
        assert_eq!(lines(b"Gr\xC3\xBC\xC3", false), ["Grü"]);
        assert_eq!(lines(b"Gr\xC3", true), ["Gr"]);
        assert_eq!(lines(b"caf\xE9", false), ["café"]);
    }

    #[test]
    fn a_stream_may_be_split_anywhere() {
        let bytes: Vec<u8> = "\u{FEFF}\x1b[32mż\x1b]x\n😀".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let mut filter = Filter::default();
        let plain: Vec<u8> = bytes.iter().flat_map(|&byte| filter.feed(&[byte])).collect();
        assert_eq!(plain, "ż\n😀".as_bytes());
    }
}
