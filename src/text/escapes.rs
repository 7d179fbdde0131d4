//! The backslash escapes of `-e`.

use super::{Alphabet, Piece, Text, font};
use crate::problem::{Problem, nearest, quoted};
use crate::screen::{Slots, Symbol};

impl Text {
    /// Spells text that has escapes. `slots` has the pinned glyphs that `\g{NAME}` may name.
    pub fn escaped(lines: &[String], alphabet: &Alphabet, slots: &Slots) -> Result<Self, Problem> {
        let mut text = Self::default();
        for line in lines {
            text.lines.push(Vec::new());
            let mut rest = line.as_str();
            while let Some((plain, escape)) = rest.split_once('\\') {
                text.append(plain, alphabet);
                rest = text.escape(escape, alphabet, slots)?;
            }
            text.append(rest, alphabet);
            // As with a real line end, a final one adds no row.
            if rest.is_empty() && line.ends_with("\\n") && text.lines.last().is_some_and(Vec::is_empty) {
                text.lines.pop();
            }
        }
        Ok(text)
    }

    /// Takes the escape at the start of `escape`, and returns what follows it.
    fn escape<'a>(&mut self, escape: &'a str, alphabet: &Alphabet, slots: &Slots) -> Result<&'a str, Problem> {
        let unknown = || {
            let shown: String = escape.chars().take(8).collect();
            Problem::refusal(format!("cannot understand the escape \\{shown}"))
                .hint(r"-e knows \n, \t, \\, \xNN and \g{NAME}")
        };
        let (kind, rest) = escape.split_at_checked(1).ok_or_else(unknown)?;
        match kind {
            "n" => self.lines.push(Vec::new()),
            "t" => self.append("\t", alphabet),
            "\\" => self.append("\\", alphabet),
            "x" => {
                let (digits, rest) = rest.split_at_checked(2).filter(|_| !rest.starts_with('+')).ok_or_else(unknown)?;
                self.append_code(u8::from_str_radix(digits, 16).map_err(|_| unknown())?);
                return Ok(rest);
            }
            "g" => {
                let (name, rest) = rest.strip_prefix('{').and_then(|rest| rest.split_once('}')).ok_or_else(unknown)?;
                match (slots.code_named(name), font::named(name)) {
                    (Some(code), _) => self.append_code(code),
                    (None, Some(icon)) => self.append(&icon.to_string(), alphabet),
                    (None, None) => return Err(no_such_glyph(name, slots)),
                }
                return Ok(rest);
            }
            _ => return Err(unknown()),
        }
        Ok(rest)
    }

    fn append_code(&mut self, code: u8) {
        if let Some(line) = self.lines.last_mut() {
            line.push(Piece::Cell(Symbol::code(code)));
        }
    }
}

fn no_such_glyph(name: &str, slots: &Slots) -> Problem {
    let mut known: Vec<&str> = slots.iter().filter_map(|slot| slot.name.as_deref()).collect();
    for entry in font::entries() {
        known.extend(entry.names().map(|name| name as &str));
    }
    let guess = nearest(name, known).map(|guess| format!("did you mean \\g{{{guess}}}? ")).unwrap_or_default();
    Problem::refusal(format!("no glyph is named {}", quoted(name)))
        .hint(format!("{guess}`lcdctl glyph list` shows the loaded glyphs, and with --built-in the icons"))
}
