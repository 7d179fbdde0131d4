//! The last few lines of an endless stream, as a terminal would show them.

use std::collections::VecDeque;

use super::decode::Charset;
use super::filter::{Edit, Event, Filter};

/// This counts characters. It is far more than a screen can show, and it bounds the work of one edit.
const LONGEST_LINE: usize = 1024;

/// The bytes of one character, padded with zeros.
type Cell = [u8; 4];

const BLANK: Cell = [b' ', 0, 0, 0];

pub struct Tail {
    filter: Filter,
    lines: Lines,
}

impl Tail {
    pub fn new(capacity: usize) -> Self {
        Self { filter: Filter::default(), lines: Lines::new(capacity) }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.filter.feed(bytes, &mut |event| self.lines.take(event));
    }

    pub fn end(&mut self) {
        std::mem::take(&mut self.filter).finish(&mut |event| self.lines.take(event));
        self.lines.is_mid_character = false;
    }

    pub fn lines(&self) -> Vec<String> {
        let Lines { kept, charset, .. } = &self.lines;
        let decode = |(number, line): (usize, &Vec<Cell>)| {
            let bytes: Vec<u8> = line.iter().flatten().copied().filter(|&byte| byte != 0).collect();
            charset.decode(&bytes, number == self.lines.row && self.lines.is_mid_character)
        };
        kept.iter().enumerate().map(decode).collect()
    }
}

/// The bytes stay undecoded, as most of a flood is never shown.
#[derive(Default)]
struct Lines {
    kept: VecDeque<Vec<Cell>>,
    capacity: usize,
    /// This is the cursor's line. A line begins only when it gets text, so this may be just below the last.
    row: usize,
    column: usize,
    saved_column: usize,
    /// After a lone CR, text replaces the whole line.
    is_rewriting: bool,
    /// The cell before the cursor holds the start of a UTF-8 sequence, and may get more of it.
    is_mid_character: bool,
    charset: Charset,
}

impl Lines {
    fn new(capacity: usize) -> Self {
        Self { kept: [Vec::new()].into(), capacity, ..Self::default() }
    }

    fn take(&mut self, event: Event) {
        let was_mid_character = std::mem::take(&mut self.is_mid_character);
        match event {
            Event::Byte(byte @ 0x80..=0xBF) if was_mid_character => self.continue_character(byte),
            Event::Byte(b'\r') => (self.column, self.is_rewriting) = (0, true),
            Event::Byte(b'\n') => {
                self.begin_line();
                (self.row, self.column, self.is_rewriting) = (self.row + 1, 0, false);
            }
            Event::Byte(byte) => self.put(byte),
            Event::Edit(edit) => self.edit(edit),
        }
    }

    /// Makes sure that the cursor is on a line. The oldest gives way, and its memory is used again.
    fn begin_line(&mut self) {
        if self.row == self.kept.len() {
            let oldest = if self.kept.len() >= self.capacity { self.kept.pop_front() } else { None };
            let mut line = oldest.unwrap_or_default();
            line.clear();
            self.row = self.kept.len();
            self.kept.push_back(line);
        }
    }

    fn put(&mut self, byte: u8) {
        self.begin_line();
        let line = &mut self.kept[self.row];
        if std::mem::take(&mut self.is_rewriting) {
            line.clear();
        }
        if self.column < LONGEST_LINE {
            while line.len() <= self.column {
                line.push(BLANK);
            }
            line[self.column] = [byte, 0, 0, 0];
            self.column += 1;
            self.is_mid_character = (0xC2..=0xF4).contains(&byte);
        }
    }

    fn continue_character(&mut self, byte: u8) {
        let cell = &mut self.kept[self.row][self.column - 1];
        let length = cell.iter().take_while(|&&byte| byte != 0).count() + 1;
        cell[length - 1] = byte;
        self.is_mid_character = length < cell[0].leading_ones() as usize;
        if self.charset != Charset::Utf8 {
            self.charset = Charset::of(cell);
        }
    }

    fn edit(&mut self, edit: Edit) {
        let (row, column) = (self.row, self.column);
        match (edit, self.kept.get_mut(row)) {
            (Edit::Left(cells), _) => self.column = column.saturating_sub(cells),
            (Edit::Right(cells), _) => self.column = LONGEST_LINE.min(column + cells),
            (Edit::ToColumn(column), _) => self.column = LONGEST_LINE.min(column),
            (Edit::Up(rows), _) => self.row = row.saturating_sub(rows),
            (Edit::Down(rows), _) => self.row = self.kept.len().min(row + rows),
            (Edit::SaveColumn, _) => self.saved_column = column,
            (Edit::RestoreColumn, _) => self.column = self.saved_column,
            // The line that the cursor is on has not begun, and is blank.
            (_, None) => {}
            (Edit::EraseToEnd, Some(line)) => line.truncate(column),
            (Edit::EraseBelow, Some(line)) => {
                line.truncate(column);
                self.kept.truncate(row + 1);
            }
            (Edit::EraseToStart, Some(line)) => line.iter_mut().take(column + 1).for_each(|cell| *cell = BLANK),
            (Edit::EraseLine, Some(line)) => line.clear(),
        }
        // A meter that steps over part of its line means to keep it.
        self.is_rewriting &= self.column == 0;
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

    #[test]
    fn a_meter_edits_its_line_as_on_a_terminal() {
        let meters = [
            ("10%\x08\x08\x0820%", "20%"),
            ("ждём…°\x08\x08!", "ждём!°"),
            ("ab\x08\x08\x08\x08c", "cb"),
            ("step 1 of 9\x1b[2K\x1b[Gstep 2", "step 2"),
            ("step 1 of 9\x1b[6G2", "step 2 of 9"),
            ("step 1 of 9\x1b[5D\x1b[K", "step 1"),
            ("step 1\x1b[3D\x1b[1K", "     1"),
            ("step 1\r\x1b[5C2", "step 2"),
            ("step 1\r\x1b[K", ""),
            ("a\x1b[4Gb", "a  b"),
            ("at \x1b[s10%\x1b[u20%", "at 20%"),
            ("at \x1b710%\x1b820%", "at 20%"),
            ("\x1b[01;31m\x1b[Kfound\x1b[m\x1b[K\n\x1b[2K\x1b[G", "found"),
        ];
        for (input, line) in meters {
            assert_eq!(shown(input.as_bytes()), [line], "{input:?}");
        }
        assert_eq!(shown(b"21\xB0\x08\xB1\n\x1b[3Gb"), ["21±", "  b"]);
    }

    #[test]
    fn a_meter_of_several_lines_moves_among_those_on_show() {
        assert_eq!(shown(b"copy\n10%\n\x1b[A\x1b[2K9%\n"), ["copy", "9%"]);
        assert_eq!(shown(b"a 1\nb 1\n\x1b[2A\ra 2\r\x1b[2Bdone"), ["b 1", "done"]);
        assert_eq!(shown(b"a 1\nb 1\nc 1\n\x1b[3Aa 2\nb 2\nc 2\n"), ["b 2", "c 2"]);
        assert_eq!(shown(b"a 1\nb 1\n\x1b[2A\x1b[Jdone\n"), ["done"]);
        assert_eq!(shown(b"\x1b[Aa 1\n\x1b[Aa 2\n"), ["a 2"]);
    }

    #[test]
    fn a_stream_that_has_shown_utf_8_stays_so() {
        assert_eq!(shown(b"21\xC2\xB0C\nMot\xC3\n\xB6r"), ["Mot", "r"]);
    }
}
