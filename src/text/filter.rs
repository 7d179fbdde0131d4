//! A stream without its escape sequences.

use anstyle_parse::{Params, Parser, Perform};
use encoding_rs::{Decoder, Encoding};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// This is text, a tab, CR or LF. UTF-16 has become UTF-8.
    Byte(u8),
    Edit(Edit),
}

/// What a progress meter asks a terminal to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Left(usize),
    Right(usize),
    /// The column counts from 0.
    ToColumn(usize),
    Up(usize),
    Down(usize),
    SaveColumn,
    RestoreColumn,
    EraseToEnd,
    /// This erases the rest of the line, and the lines below it.
    EraseBelow,
    EraseToStart,
    EraseLine,
}

/// The text of a whole input, with no edits obeyed.
pub fn without_escapes(bytes: &[u8]) -> Vec<u8> {
    let (mut filter, mut plain) = (Filter::default(), Vec::new());
    let mut keep_text = |event| {
        if let Event::Byte(byte) = event {
            plain.push(byte);
        }
    };
    filter.feed(bytes, &mut keep_text);
    filter.finish(&mut keep_text);
    plain
}

/// Drops all other sequences and ASCII controls. It holds a bounded amount of memory.
#[derive(Default)]
pub struct Filter {
    source: Source,
    escapes: Parser,
    /// This is false when the parser is known to be at rest, so that plain text can pass it by.
    in_sequence: bool,
}

enum Source {
    /// The first bytes are held here while they may begin a BOM.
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
    pub fn feed(&mut self, bytes: &[u8], take: &mut impl FnMut(Event)) {
        match &mut self.source {
            Source::Bytes => self.strip(bytes, take),
            Source::Utf16(decoder) => {
                let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
                // With that capacity the decoder takes all of the input.
                let _ = decoder.decode_to_string(bytes, &mut text, false);
                self.strip(text.as_bytes(), take);
            }
            Source::Undecided(held) => {
                held.extend(bytes);
                if matches!(held[..], [] | [0xFE | 0xFF]) {
                    return;
                }
                let held = std::mem::take(held);
                let (source, bom) = match Encoding::for_bom(&held) {
                    Some((encoding, 2)) => (Source::Utf16(Box::new(encoding.new_decoder_without_bom_handling())), 2),
                    other => (Source::Bytes, other.map_or(0, |(_, length)| length)),
                };
                self.source = source;
                self.feed(&held[bom..], take);
            }
        }
    }

    /// Gives what was still held at the end of the input.
    pub fn finish(self, take: &mut impl FnMut(Event)) {
        if let Source::Undecided(held) = self.source {
            held.into_iter().map(Event::Byte).for_each(take);
        }
    }

    fn strip(&mut self, bytes: &[u8], take: &mut impl FnMut(Event)) {
        for &byte in bytes {
            if byte == b'\n' {
                // A sequence that is never closed swallows one line, not all that follow.
                if std::mem::take(&mut self.in_sequence) {
                    self.escapes = Parser::default();
                }
                take(Event::Byte(byte));
            } else if !self.in_sequence && !byte.is_ascii_control() {
                take(Event::Byte(byte));
            } else {
                // The encoding is not known yet, so the parser sees a letter for each byte beyond ASCII.
                let mut step = Step { byte, event: None, is_at_rest: false };
                self.escapes.advance(&mut step, if byte.is_ascii() { byte } else { b'a' });
                self.in_sequence = !step.is_at_rest;
                step.event.into_iter().for_each(&mut *take);
            }
        }
    }
}

/// What the parser makes of one byte.
struct Step {
    byte: u8,
    event: Option<Event>,
    is_at_rest: bool,
}

impl Step {
    /// A byte beyond ASCII is text even where it ends a broken sequence.
    fn end_sequence(&mut self, edit: Option<Edit>) {
        self.event = if self.byte.is_ascii() { edit.map(Event::Edit) } else { Some(Event::Byte(self.byte)) };
        self.is_at_rest = true;
    }
}

impl Perform for Step {
    fn print(&mut self, _: char) {
        self.event = (!self.byte.is_ascii_control()).then_some(Event::Byte(self.byte));
        self.is_at_rest = true;
    }

    fn execute(&mut self, byte: u8) {
        self.event = match byte {
            b'\t' | b'\r' => Some(Event::Byte(byte)),
            b'\x08' => Some(Event::Edit(Edit::Left(1))),
            _ => None,
        };
    }

    fn csi_dispatch(&mut self, parameters: &Params, intermediates: &[u8], _: bool, action: u8) {
        let number = parameters.iter().flatten().next().map_or(0, |&number| usize::from(number));
        let edit = match (action, number) {
            (b'A', _) => Some(Edit::Up(number.max(1))),
            (b'B', _) => Some(Edit::Down(number.max(1))),
            (b'C', _) => Some(Edit::Right(number.max(1))),
            (b'D', _) => Some(Edit::Left(number.max(1))),
            (b'G' | b'`', _) => Some(Edit::ToColumn(number.saturating_sub(1))),
            (b's', 0) => Some(Edit::SaveColumn),
            (b'u', 0) => Some(Edit::RestoreColumn),
            (b'J', 0) => Some(Edit::EraseBelow),
            (b'K', 0) => Some(Edit::EraseToEnd),
            (b'K', 1) => Some(Edit::EraseToStart),
            (b'K', 2) => Some(Edit::EraseLine),
            _ => None,
        };
        self.end_sequence(edit.filter(|_| intermediates.is_empty()));
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], _: bool, action: u8) {
        self.end_sequence(match (intermediates, action) {
            ([], b'7') => Some(Edit::SaveColumn),
            ([], b'8') => Some(Edit::RestoreColumn),
            _ => None,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_may_be_split_anywhere() {
        let bytes = "\u{FEFF}\x1b[32mż\x1b]x\n😀".encode_utf16().flat_map(u16::to_le_bytes);
        let (mut filter, mut events) = (Filter::default(), Vec::new());
        bytes.for_each(|byte| filter.feed(&[byte], &mut |event| events.push(event)));
        assert_eq!(events, "ż\n😀".bytes().map(Event::Byte).collect::<Vec<_>>());
    }
}
