//! One list of numbers: whether it looks like a glyph, and which glyphs it makes.

use std::collections::HashSet;

use super::context::Name;
use super::{Entry, MOST_GLYPHS, art, at_line, checked_row, from_numbers, heights};
use crate::controller::{CGRAM_SIZE, Font};
use crate::problem::{Problem, quoted};
use crate::screen::Glyph;

/// A shorter list is no glyph, unless the file says so.
const FEWEST_ROWS: usize = 5;

#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub line: u32,
    pub text: &'a str,
    /// A name or a slip has none. The greatest value stands for all beyond it, as no row comes near that.
    pub value: Option<u16>,
}

impl Item<'_> {
    fn is_binary(&self) -> bool {
        self.text.trim_start_matches('0').starts_with(['b', 'B'])
    }

    /// Returns what C makes of a row such as `012`, if it has been read as a different, decimal number.
    fn octal(&self) -> Option<u16> {
        let is_decimal = self.text.starts_with('0') && self.text.parse().ok() == self.value;
        u16::from_str_radix(self.text, 8).ok().filter(|&octal| is_decimal && Some(octal) != self.value)
    }

    fn row(&self, is_masked: bool) -> Result<u32, Problem> {
        let row = match self.value {
            Some(byte @ ..=0xFF) if is_masked => Ok(byte as u8 & Glyph::FULL_ROW),
            Some(value) => checked_row(value.into()),
            None => Err(Problem::refusal(format!("{} is not a number", quoted(self.text)))
                .hint("write a row as 28, 0x1C or 0b11100")),
        };
        row.map(u32::from).map_err(at_line(self.line))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// It has no brackets, or is only part of what is in them, as beside `1 << 2`.
    Loose,
    /// It is given to a call, as in `LiquidCrystal lcd(12, 11, 10, 5, 4, 3, 2)`.
    Arguments,
    /// It follows `DB` or its like.
    Directive,
    /// It is all that is between two brackets.
    Whole,
    /// It is whole, and in an array declared with eight elements.
    Eight,
    /// It is one row for all, as in `[31] * 8`.
    Repeated,
}

/// Numbers with nothing but separators between them.
pub struct List<'a> {
    /// There is at least one.
    pub items: Vec<Item<'a>>,
    pub name: Option<Name<'a>>,
    pub form: Form,
    /// It began like a whole list, but goes on as in `[1, 2] + [3]` or `{1, 2 << 1}`.
    pub is_in_expression: bool,
    pub is_c_array: bool,
    /// This is the place of its first token.
    pub place: usize,
    /// This is its index among the file's lists.
    pub index: usize,
}

impl<'a> List<'a> {
    fn count(&self, is_counted: impl Fn(&Item) -> bool) -> usize {
        self.items.iter().filter(|item| is_counted(item)).count()
    }

    fn is_mostly(&self, is_counted: impl Fn(&Item) -> bool) -> bool {
        2 * self.count(is_counted) > self.items.len()
    }

    /// Whether it is a list of numbers rather than of names.
    pub fn is_numeric(&self) -> bool {
        self.is_mostly(|item| item.value.is_some() || item.text.starts_with(char::is_numeric))
    }

    pub fn is_binary(&self) -> bool {
        self.items.len() > 1 && self.items.iter().all(Item::is_binary)
    }

    /// Whether its rows are strings of art.
    pub fn is_drawn(&self) -> bool {
        self.is_mostly(|item| art::row(item.text).is_some())
    }

    /// Whether it is a lone number, as in `x = 5` or the size in `up[8]`.
    pub fn is_scalar(&self) -> bool {
        self.items.len() == 1 && matches!(self.form, Form::Loose | Form::Arguments)
    }

    pub fn is_short(&self) -> bool {
        self.items.len() < FEWEST_ROWS && !self.is_binary()
    }

    /// Whether it was meant as a glyph, in a file that does not say. One that is a row or two short
    /// must be reported, not skipped.
    pub fn looks_like_glyph(&self) -> bool {
        let name = self.name.map_or("", |name| name.text);
        if self.is_pins(name) || self.form == Form::Arguments || !self.is_numeric() {
            return false;
        }
        let exceeds = |most: u8| self.is_mostly(|item| item.value > Some(most.into()));
        if self.form == Form::Eight {
            let is_buffer = self.is_short() && self.count(|item| item.value != Some(0)) == 0;
            let is_address = name.to_lowercase().contains("addr") && exceeds(Glyph::FULL_ROW);
            let is_other_data = self.is_short() && self.count(|item| !matches!(item.value, Some(..=0xFF))) > 0;
            return !is_buffer && !is_address && !is_other_data && !exceeds(u8::MAX);
        }
        // Large numbers are such as a tune's frequencies, a MAC address, or the instructions that start a panel.
        let has_large = self.count(|item| item.value > Some(Glyph::FULL_ROW.into())) > 0;
        let is_other_data = exceeds(Glyph::FULL_ROW) || has_large && self.items.len() < 7;
        !self.is_short() && (!is_other_data || self.fills_spare_bits())
    }

    /// Whether it would make a glyph just as it stands.
    pub fn has_rows_of_glyph(&self) -> bool {
        (7..=8).contains(&self.items.len())
            && self.looks_like_glyph()
            && self.count(|item| item.row(false).is_err()) == 0
    }

    /// A glyph may well be called `pin` or `mapPin`, but hardly has its rows in decimal and all different.
    fn is_pins(&self, name: &str) -> bool {
        let has_word = |word: &str| name.contains(word) || name.split('_').any(|part| part.eq_ignore_ascii_case(word));
        let mut seen = HashSet::new();
        let is_new_pin = |item: &Item| item.text.parse::<u8>().is_ok_and(|pin| seen.insert(pin));
        has_word("Pins") || (has_word("Pin") || name.starts_with("pin")) && self.items.iter().all(is_new_pin)
    }

    /// Returns the slot and the rows in `$FE, $48, ...`, which is how BASIC and serial panels spell Set CGRAM Address.
    pub fn after_cgram_address(&self, font: Font) -> Option<(usize, Self)> {
        let [escape, instruction, rows @ ..] = &self.items[..] else { return None };
        let address = usize::from(instruction.value?).checked_sub(0x40)?;
        let slot_size = CGRAM_SIZE / font.slots();
        let is_slot = escape.value == Some(0xFE) && address < CGRAM_SIZE && address % slot_size == 0;
        let are_rows = (7..=CGRAM_SIZE).contains(&rows.len()) && rows.iter().all(|item| item.row(false).is_ok());
        (is_slot && are_rows).then(|| (address / slot_size, Self { items: rows.to_vec(), ..*self }))
    }

    /// Whether it is eight rows such as 255, in which the three bits that the controller ignores are all alike.
    fn fills_spare_bits(&self) -> bool {
        let rows = self.count(|item| matches!(item.value, Some(..=0x1F | 0xE0..=0xFF)));
        self.form != Form::Loose && (rows, self.items.len()) == (8, 8)
    }

    fn lines(&self) -> impl Iterator<Item = &[Item<'a>]> {
        self.items.chunk_by(|a, b| a.line == b.line)
    }

    /// Returns the first row that may be octal. A row such as `018` shows that the zeros only pad decimal numbers.
    pub fn octal_row(&self) -> Option<&Item<'a>> {
        let is_padded = |item: &Item| {
            item.text.starts_with('0') && item.text.ends_with(['8', '9']) && item.text.parse::<u8>().is_ok()
        };
        self.items.iter().find(|item| item.octal().is_some()).filter(|_| self.count(is_padded) == 0)
    }

    /// In C, a number that begins with a zero is octal.
    pub fn read_octal(&mut self) {
        if self.is_c_array && self.octal_row().is_some() {
            self.items.iter_mut().for_each(|item| item.value = item.octal().or(item.value));
        }
    }

    /// Lines such as `0 1 0 1 0` are rows of dots.
    pub fn join_dots(&mut self) {
        let row = |dots: &[Item<'a>]| {
            let dots: &[Item; Glyph::WIDTH] = dots.try_into().ok()?;
            let value = dots.iter().try_fold(0, |row, dot| Some(row << 1 | dot.value.filter(|&dot| dot <= 1)?))?;
            Some(Item { value: Some(value), ..dots[0] })
        };
        let rows: Option<Vec<Item>> = self.lines().map(row).collect();
        if let Some(rows) = rows.filter(|rows| rows.len() > 1) {
            self.items = rows;
        }
    }

    /// A list is one glyph, a glyph a line, or glyphs of full height end to end.
    fn parts(&self, font: Font) -> Vec<&[Item<'a>]> {
        // One line of a glyph's length among long lines shows that each line was meant as one.
        let is_by_line = self.lines().any(|line| heights(font).contains(&line.len()))
            && self.lines().all(|line| line.len() >= FEWEST_ROWS);
        if is_by_line {
            self.lines().collect()
        } else if self.items.len() % font.height() == 0 {
            self.items.chunks(font.height()).collect()
        } else {
            vec![&self.items]
        }
    }

    /// If the file has stated that it is a glyph, it is read as the controller would take it.
    pub fn glyphs(&self, font: Font, is_stated: bool) -> Result<Vec<Entry>, Problem> {
        let is_masked = is_stated || self.form == Form::Eight || self.fills_spare_bits();
        let mut glyphs = Vec::new();
        for part in self.parts(font).into_iter().take(MOST_GLYPHS + 1) {
            let mut rows: Vec<u32> = part.iter().map(|item| item.row(is_masked)).collect::<Result<_, _>>()?;
            let may_be_short = self.form == Form::Eight || is_stated && self.form == Form::Whole;
            if self.form == Form::Repeated {
                rows = vec![rows[0]; 8];
            } else if may_be_short && self.items.len() < 8 {
                rows.resize(8, 0);
            }
            let glyph = from_numbers(&rows, font).map_err(at_line(part[0].line))?;
            glyphs.push(Entry {
                is_spare: self.is_short(),
                list: self.index,
                ..Entry::new(self.name.map(|name| name.text), glyph)
            });
        }
        Ok(glyphs)
    }
}
