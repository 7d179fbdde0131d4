//! Glyphs as dot art, parted by blank lines, each under an optional `NAME:` line.

use super::{Entry, MOST_GLYPHS, at_line, from_numbers};
use crate::controller::Font;
use crate::problem::{Problem, quoted};
use crate::screen::{Glyph, NamedGlyph};

/// Returns the lines that are not comments, trimmed and numbered from 1.
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    let is_comment = |line: &str| line.starts_with("//") || line.split_whitespace().next() == Some("#");
    (1..).zip(text.lines().map(str::trim)).filter(move |(_, line)| !is_comment(line))
}

/// Source code has a line of `#####` here and there. Art has little else.
pub fn is_art(text: &str) -> bool {
    let filled = || lines(text).map(|(_, line)| line).filter(|line| !line.is_empty());
    let drawn = filled().filter(|line| line.len() <= 8 && line.chars().all(|c| "#Xx*._".contains(c))).count();
    drawn * 2 > filled().count()
}

pub fn row(art: &str) -> Option<u8> {
    (art.len() == Glyph::WIDTH).then(|| Glyph::parse_row(&art.replace('*', "#")))?
}

struct Draft<'a> {
    first_line: u32,
    name: Option<&'a str>,
    rows: Vec<u32>,
}

pub fn parse(text: &str, font: Font) -> Result<Vec<Entry>, Problem> {
    let mut drafts: Vec<Draft> = Vec::new();
    let mut after_blank = true;
    for (number, line) in lines(text) {
        if line.is_empty() {
            after_blank = true;
            continue;
        }
        if let Some(name) = line.strip_suffix(':').map(str::trim_end).filter(|name| NamedGlyph::is_name(name)) {
            drafts.push(Draft { first_line: number, name: Some(name), rows: Vec::new() });
        } else {
            let row = row(line).ok_or_else(|| {
                at_line(number)(Problem::refusal(format!("{} is not a row of five dots", quoted(line))))
                    .hint("draw lit dots as #, X or * and the others as . or _")
            })?;
            match drafts.last_mut().filter(|draft| !after_blank || draft.rows.is_empty()) {
                Some(draft) => draft.rows.push(row.into()),
                None => drafts.push(Draft { first_line: number, name: None, rows: vec![row.into()] }),
            }
        }
        after_blank = false;
        if drafts.len() > MOST_GLYPHS + 1 {
            drafts.pop();
            break;
        }
    }
    let finish = |Draft { first_line, name, rows }| {
        Ok(Entry::new(name, from_numbers(&rows, font).map_err(at_line(first_line))?))
    };
    drafts.into_iter().map(finish).collect()
}
