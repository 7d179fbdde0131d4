//! Glyph files: dot art, or numbers as generators and libraries write them.

mod addresses;
mod art;
mod calls;
mod constants;
mod context;
mod copies;
mod doubts;
mod expressions;
mod list;
mod lists;
mod placing;
mod program;
mod stated;
mod statements;
mod tokens;

use std::collections::HashMap;

use log::warn;

use self::doubts::Doubts;
use self::list::List;
pub use self::placing::place;
use self::program::Program;
pub use self::tokens::number;
use super::{decode, filter};
use crate::controller::Font;
use crate::problem::Problem;
use crate::screen::Glyph;

/// This bounds the memory that a file can take.
const MOST_GLYPHS: usize = 5000;

/// One glyph of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: Option<String>,
    pub glyph: Glyph,
    /// The slots that the file puts it in.
    pub slots: Vec<usize>,
    /// It gave so few rows that it may be no glyph, so it does not make a file too large to load.
    is_spare: bool,
    /// In a file of numbers, it came from the list with this index.
    list: usize,
}

impl Entry {
    fn new(name: Option<&str>, glyph: Glyph) -> Self {
        Self { name: name.map(str::to_owned), glyph, slots: Vec::new(), is_spare: false, list: 0 }
    }
}

/// Returns at least one glyph, or a refusal that names the line. It warns of what it may have misread.
pub fn parse(bytes: &[u8], font: Font) -> Result<Vec<Entry>, Problem> {
    const MOST_WARNINGS: usize = 8;
    let (glyphs, doubts) = read(bytes, font)?;
    for (line, doubt) in doubts.iter().take(MOST_WARNINGS) {
        warn!("line {line}: {doubt}");
    }
    if doubts.len() > MOST_WARNINGS {
        warn!("{} more lines are in doubt", doubts.len() - MOST_WARNINGS);
    }
    Ok(glyphs)
}

fn read(bytes: &[u8], font: Font) -> Result<(Vec<Entry>, Doubts), Problem> {
    let text = decode::file(&filter::without_escapes(bytes));
    let has_glyphs = |(glyphs, _): &(Vec<Entry>, Doubts)| !glyphs.is_empty();
    let (glyphs, doubts) = if art::is_art(&text) {
        // A comment's frame of stars may outnumber the lines of a small program.
        let art = art::parse(&text, font).map(|glyphs| (glyphs, Doubts::new()));
        art.or_else(|problem| numbers(&text, font).ok().filter(has_glyphs).ok_or(problem))
    } else {
        match numbers(&text, font) {
            Ok(found) if has_glyphs(&found) => Ok(found),
            nothing => with_strings_opened(&text).map_or(nothing, |text| numbers(&text, font)),
        }
    }?;
    match glyphs.len() {
        0 => Err(Problem::refusal("it holds no glyph")
            .hint("a glyph is 8 rows of art such as ..#.., or a list of 8 numbers from 0 to 31")),
        1..=MOST_GLYPHS => Ok((glyphs, doubts)),
        _ => Err(Problem::refusal(format!("it holds more than {MOST_GLYPHS} glyphs, too many even for --only"))
            .hint("copy those that you want into a file of their own")),
    }
}

/// A string in triple quotes is a comment, unless it is given to a variable and the file has no other glyph.
fn with_strings_opened(text: &str) -> Option<String> {
    let quotes = [r#"""""#, "'''"].into_iter().find(|quotes| text.contains(&format!("= {quotes}")))?;
    Some(text.replace(quotes, " "))
}

/// Takes the lists that a file says are glyphs or, where that leads to none, those that look like glyphs.
fn numbers(text: &str, font: Font) -> Result<(Vec<Entry>, Doubts), Problem> {
    let lists = lists::find(text);
    let program = Program::new(text, &lists);
    let glyphs = match stated::glyphs(text, &program, font) {
        Ok(glyphs) if glyphs.is_empty() => guess(&lists, font),
        Ok(glyphs) => Ok(glyphs),
        Err(problem) => guess(&lists, font).map_err(|_| problem),
    }?;
    let doubts = if glyphs.len() <= MOST_GLYPHS { doubts::find(text, &program, &glyphs) } else { Doubts::new() };
    Ok((glyphs, doubts))
}

fn guess(lists: &[List], font: Font) -> Result<Vec<Entry>, Problem> {
    let mut chosen: Vec<&List> = lists.iter().filter(|list| list.looks_like_glyph()).collect();
    // Beside glyphs in numbers, strings such as "##..." that make no glyph are a spinner's frames.
    if chosen.iter().any(|list| !list.is_drawn()) {
        chosen.retain(|list| !list.is_drawn() || list.glyphs(font, false).is_ok());
    }
    // A lone list is a glyph in any form, or else has its fault told.
    if chosen.is_empty() {
        chosen.extend(lists.iter().rev().filter(|list| list.is_numeric()).max_by_key(|list| list.items.len()));
    }
    let mut glyphs = Vec::new();
    for list in chosen {
        glyphs.extend(list.glyphs(font, false)?);
    }
    number_namesakes(&mut glyphs);
    Ok(glyphs)
}

/// The glyphs of one array `walk` become `walk0`, `walk1` and so on.
fn number_namesakes(glyphs: &mut [Entry]) {
    let mut by_name: HashMap<String, Vec<&mut String>> = HashMap::new();
    for name in glyphs.iter_mut().filter_map(|glyph| glyph.name.as_mut()) {
        by_name.entry(name.clone()).or_default().push(name);
    }
    for names in by_name.into_values().filter(|names| names.len() > 1) {
        names.into_iter().enumerate().for_each(|(number, name)| name.push_str(&number.to_string()));
    }
}

/// Writes a glyph as art that [`parse`] takes.
pub fn format(name: &str, glyph: Glyph, font: Font) -> String {
    (0..font.height()).fold(format!("{name}:\n"), |art, row| art + &glyph.art(row) + "\n")
}

/// These numbers of rows make a glyph. The cursor's row may be left out.
fn heights(font: Font) -> &'static [usize] {
    if font == Font::Dots5x8 { &[7, 8] } else { &[7, 8, 10, 11] }
}

/// Makes a glyph from its rows, wherever they were written.
pub fn from_numbers(rows: &[u32], font: Font) -> Result<Glyph, Problem> {
    if !heights(font).contains(&rows.len()) {
        let height = font.height();
        return Err(Problem::refusal(format!("a glyph has {height} rows, but this one has {}", rows.len()))
            .hint(format!("give {height} rows from the top, or {} to leave the cursor's row blank", height - 1)));
    }
    Ok(Glyph::from_rows(&rows.iter().map(|&row| checked_row(row)).collect::<Result<Vec<_>, _>>()?))
}

fn checked_row(row: u32) -> Result<u8, Problem> {
    u8::try_from(row).ok().filter(|&row| row <= Glyph::FULL_ROW).ok_or_else(|| {
        Problem::refusal(format!("{row} is too large for a row of a glyph")).hint("a row is five dots: 0 to 31")
    })
}

fn at_line(line: u32) -> impl Fn(Problem) -> Problem {
    move |problem| problem.at(format!("line {line}"))
}

#[cfg(test)]
mod tests;
