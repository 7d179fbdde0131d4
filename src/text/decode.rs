//! Bytes to lines of text, as programs and editors really write them.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::filter;

/// What bytes without a BOM are taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Windows1252,
    Utf8,
}

impl Charset {
    /// Windows-1252 hardly ever forms a valid UTF-8 sequence by chance, so one such sequence decides.
    pub fn of(bytes: &[u8]) -> Self {
        if bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) { Self::Windows1252 } else { Self::Utf8 }
    }

    /// `unfinished` says that the last character may be incomplete.
    pub fn decode(self, bytes: &[u8], unfinished: bool) -> String {
        let ends_early = || std::str::from_utf8(bytes).is_err_and(|error| error.error_len().is_none());
        if self == Self::Utf8 || unfinished && ends_early() {
            // `cut` and `head -c` slice characters. What is left of one is dropped.
            bytes.utf8_chunks().map(|chunk| chunk.valid()).collect()
        } else {
            WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
        }
    }
}

/// Decodes a whole file as UTF-8 or UTF-16 by its BOM, or else by its [`Charset`]. Every line ends in LF.
pub fn file(bytes: &[u8]) -> String {
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding.decode_with_bom_removal(bytes).0.into_owned(),
        None => Charset::of(bytes).decode(bytes, false),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Returns the lines of a whole input; `cut` says that more followed. A final line end adds none.
pub fn lines(bytes: &[u8], cut: bool) -> Vec<String> {
    let plain = filter::without_escapes(bytes);
    let text = Charset::of(&plain).decode(&plain, cut);
    // A program behind a pseudo-terminal may end its lines in CR CR LF.
    let lines = text.strip_suffix('\n').unwrap_or(&text).split('\n').map(|line| line.trim_end_matches('\r'));
    lines.flat_map(|line| line.split('\r')).map(str::to_owned).collect()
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
    fn in_utf_8_a_stray_byte_costs_only_itself() {
        assert_eq!(lines(b"Mot\xC3 21\xC2\xB0C", false), ["Mot 21°C"]);
        assert_eq!(lines(b"Mot\xC3\n\xB6\xFF21\xC2\xB0C\xE2\x82", false), ["Mot", "21°C"]);
        assert_eq!(file(b"# K\xFCche\n\"\xC3\xA9\""), "# Kche\n\"é\"");
    }
}
