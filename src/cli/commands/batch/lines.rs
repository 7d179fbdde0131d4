//! From a batch's input, in whatever portions it comes, to numbered lines.

use encoding_rs::{Decoder, Encoding, UTF_8};

pub const LONGEST: usize = 256 << 10;
const BOM: &[u8] = "\u{FEFF}".as_bytes();

#[derive(Debug, PartialEq, Eq)]
pub struct Line<'a> {
    pub number: u64,
    /// This is `None` for a line that is too long.
    pub bytes: Option<&'a [u8]>,
}

#[derive(Default)]
pub struct Lines {
    buffer: Vec<u8>,
    /// How much of the buffer has been given out, and how much is known to hold no further line break.
    taken: usize,
    searched: usize,
    count: u64,
    has_begun: bool,
    has_ended: bool,
    /// The rest of a line that was too long is being dropped.
    is_skipping: bool,
    /// Input that begins with the mark of UTF-16, as PowerShell writes it, goes through this.
    utf16: Option<Decoder>,
}

impl Lines {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.buffer.drain(..self.taken);
        (self.searched, self.taken) = (self.searched - self.taken, 0);
        if !std::mem::replace(&mut self.has_begun, true) {
            let encoding = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
            self.utf16 = encoding.filter(|&encoding| encoding != UTF_8).map(Encoding::new_decoder);
        }
        match &mut self.utf16 {
            None => self.buffer.extend(bytes),
            Some(decoder) => {
                let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
                let _ = decoder.decode_to_string(bytes, &mut text, false);
                self.buffer.extend(text.as_bytes());
            }
        }
    }

    /// A last line needs no line break.
    pub fn end(&mut self) {
        self.has_ended = true;
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The next line, if it has come whole. One that is too long is reported as soon as that is known.
    pub fn next(&mut self) -> Option<Line<'_>> {
        loop {
            let start = self.taken;
            let line_break = self.buffer[self.searched..].iter().position(|&byte| byte == b'\n');
            let end = line_break.map_or(self.buffer.len(), |at| self.searched + at);
            let is_whole = line_break.is_some() || (self.has_ended && end > start);
            let length = self.buffer[start..end].strip_suffix(b"\r").map_or(end - start, <[u8]>::len);
            self.searched = (end + 1).min(self.buffer.len());
            if is_whole || self.is_skipping || length > LONGEST {
                self.taken = self.searched;
            }
            if std::mem::replace(&mut self.is_skipping, false) {
                self.is_skipping = !is_whole;
                if is_whole {
                    continue;
                }
                return None;
            }
            if !is_whole && length <= LONGEST {
                return None;
            }
            (self.count, self.is_skipping) = (self.count + 1, !is_whole);
            let bytes = &self.buffer[start..start + length];
            let bytes = (length <= LONGEST).then(|| bytes.strip_prefix(BOM).unwrap_or(bytes));
            return Some(Line { number: self.count, bytes });
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn read<'a>(portions: impl IntoIterator<Item = &'a [u8]>) -> Vec<(u64, Option<Vec<u8>>)> {
        let (mut lines, mut all) = (Lines::default(), Vec::new());
        for portion in portions.into_iter().map(Some).chain([None]) {
            match portion {
                Some(bytes) => lines.feed(bytes),
                None => lines.end(),
            }
            assert!(lines.buffer.len() <= LONGEST + (65 << 10));
            while let Some(line) = lines.next() {
                all.push((line.number, line.bytes.map(Vec::from)));
            }
        }
        all
    }

    #[test]
    fn files_from_windows_give_the_same_lines() {
        let utf16: Vec<u8> = "\u{FEFF}é\r\n\r\nb".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let plain = read(["é\n\nb\n".as_bytes()]);
        assert_eq!(plain, [(1, Some("é".into())), (2, Some("".into())), (3, Some("b".into()))]);
        assert_eq!([read(["\u{FEFF}é\r\n\r\nb".as_bytes()]), read(utf16.chunks(3))], [plain.clone(), plain]);
    }

    #[test]
    fn a_line_that_is_too_long_costs_only_itself_and_no_memory() {
        let (longest, longer) = ("x".repeat(LONGEST), "x".repeat(LONGEST + 1));
        let input = format!("{longest}\r\n{longer}\n{}\nlast", longer.repeat(9));
        let expected = [(1, Some(longest.into())), (2, None), (3, None), (4, Some("last".into()))];
        assert_eq!(read(input.as_bytes().chunks(64 << 10)), expected);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn the_portions_make_no_difference(portions in vec("[a\r\n]{1,6}", 0..9)) {
            prop_assert_eq!(read(portions.iter().map(String::as_bytes)), read([portions.concat().as_bytes()]));
        }
    }
}
