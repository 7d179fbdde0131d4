//! `glyph` and its subcommands.

use std::path::{Path, PathBuf};
use std::slice;

use anyhow::Result;

use crate::cli::Context;
use crate::cli::context::Action;
use crate::controller::Font;
use crate::host::Edit;
use crate::input;
use crate::problem::Problem;
use crate::screen::{self, NamedGlyph, Screen, Slots};
use crate::text::font;
use crate::text::glyph_file::{self, Entry};

/// Load characters of your own
#[derive(clap::Subcommand)]
#[command(after_help = "`print -e` shows them as \\g{NAME}, or as \\x00 to \\x07.")]
pub enum Glyph {
    /// Pin a file's glyphs, in the slots that it states or else in order
    #[command(after_help = "A file holds art (rows such as .###. with a blank line between glyphs, each under \
        an optional NAME: line) or lists of numbers, as glyph generators and Arduino or Python programs have them.")]
    Load {
        /// The glyph file; `-` reads standard input
        file: PathBuf,
        /// Use consecutive slots from this one, whatever the file states
        #[arg(long, value_name = "N")]
        slot: Option<usize>,
        /// Take only these, in this order, by the names or numbers that `glyph list FILE` shows
        #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
        only: Vec<String>,
    },
    /// Pin one glyph, given as a number for each row
    #[command(after_help = "Example:\n  lcdctl glyph set 0 0 10 31 31 14 4 0 0")]
    Set {
        /// From 0 to 7
        slot: usize,
        /// Seven or eight rows from the top, each 0 to 31: 28, 0x1C or 0b11100
        #[arg(value_name = "ROW", required = true, value_delimiter = ',', value_parser = row)]
        rows: Vec<u32>,
    },
    List(List),
    /// Free pinned slots for text to use
    Unload {
        /// The number of the slot to free [default: all]
        slot: Option<usize>,
    },
}

/// Draw what each slot holds, or a file's glyphs
#[derive(clap::Args)]
pub struct List {
    /// A glyph file; `-` reads standard input
    #[arg(conflicts_with = "built_in")]
    file: Option<PathBuf>,
    /// Draw the built-in icons instead, with their names
    #[arg(long)]
    built_in: bool,
}

fn row(text: &str) -> Result<u32, &'static str> {
    glyph_file::number(text.trim()).ok_or("expected a number such as 28, 0x1C or 0b11100")
}

impl Glyph {
    pub fn action(self, context: &Context) -> Result<Action<'_>> {
        let font = context.geometry().font;
        Ok(match self {
            Self::Load { file, slot, only } => {
                let entries = read(&file, Some(context))?;
                pin(glyph_file::place(&entries, &only, slot, font).map_err(|problem| problem.at(name(&file)))?)
            }
            Self::Set { slot, rows } => {
                pin(vec![(slot, NamedGlyph { name: None, glyph: glyph_file::from_numbers(&rows, font)? })])
            }
            Self::List(list) if list.needs_panel() => {
                Action::Query(Box::new(|scene, screen| Ok(slots(&scene.slots, screen).into_bytes())))
            }
            Self::List(list) => Action::Query(Box::new(move |_, _| Ok(list.catalogue(Some(context))?.into_bytes()))),
            Self::Unload { slot } => Action::Edit(Edit::once(move |scene, _| {
                let all = 0..scene.slots.len();
                scene.slots.unpin(slot.map_or(Ok(all), |slot| scene.slots.range(slot, 1))?);
                Ok(())
            })),
        })
    }
}

impl List {
    pub fn needs_panel(&self) -> bool {
        self.file.is_none() && !self.built_in
    }

    /// Draws a file's glyphs, or the icons. Neither needs a config.
    pub fn catalogue(&self, context: Option<&Context>) -> Result<String, Problem> {
        self.file.as_ref().map_or_else(|| Ok(icons()), |file| Ok(entries(&read(file, context)?, font_of(context))))
    }
}

fn pin<'a>(glyphs: Vec<(usize, NamedGlyph)>) -> Action<'a> {
    Action::Edit(Edit::once(move |scene, _| {
        glyphs.iter().try_for_each(|(slot, glyph)| scene.slots.pin(*slot, slice::from_ref(glyph)))
    }))
}

fn font_of(context: Option<&Context>) -> Font {
    context.map_or(Font::Dots5x8, |context| context.geometry().font)
}

fn read(file: &Path, context: Option<&Context>) -> Result<Vec<Entry>, Problem> {
    let is_stream = file == Path::new("-") || file.starts_with("/dev/stdin") || (file.exists() && !file.is_file());
    if let Some(context) = context.filter(|_| is_stream) {
        context.refuse_in_batch("read glyphs from a stream", "give the name of a file, or use `glyph set`")?;
    }
    glyph_file::parse(&input::file("the glyph file", file)?, font_of(context)).map_err(|problem| problem.at(name(file)))
}

fn name(file: &Path) -> String {
    if file == Path::new("-") { "standard input".into() } else { file.display().to_string() }
}

/// A glyph under two lines of heading.
type Column = ([String; 2], screen::Glyph);

fn slots(slots: &Slots, screen: &Screen) -> String {
    let font = screen.geometry.font;
    let mut columns: Vec<Column> = Vec::new();
    for (number, (slot, glyph)) in slots.iter().zip(&screen.glyphs).enumerate() {
        let drawn =
            screen.cells.iter().filter(|cell| font.slot_of(cell.code) == Some(number)).find_map(|cell| cell.text);
        let state = match (slot.pinned, glyph) {
            (true, _) => "pinned",
            (false, Some(_)) => "in use",
            (false, None) => "free",
        };
        let name = slot.name.clone().or(drawn.map(String::from)).unwrap_or_default();
        columns.push(([format!("{number} {state}"), name], glyph.unwrap_or_default()));
    }
    side_by_side(&columns, font.height())
}

fn icons() -> String {
    let column = |entry: &crate::text::sheet::Entry| {
        let (name, character) = (entry.names().next()?, entry.characters().next()?);
        Some(([name.to_owned(), format!("U+{:04X}", u32::from(character))], entry.glyph))
    };
    let columns: Vec<Column> = font::entries().iter().filter_map(column).collect();
    in_blocks(&columns, 8)
}

fn entries(entries: &[Entry], font: Font) -> String {
    let mut columns: Vec<Column> = Vec::new();
    for (number, entry) in entries.iter().enumerate() {
        let slot = entry.slots.first().map(|slot| format!(" (slot {slot})")).unwrap_or_default();
        columns.push(([format!("{number}{slot}"), entry.name.clone().unwrap_or_default()], entry.glyph));
    }
    in_blocks(&columns, font.height())
}

/// Puts as many side by side as a terminal of 80 columns takes.
fn in_blocks(columns: &[Column], height: usize) -> String {
    let across = (80 / (width(columns) + 2)).max(1);
    columns.chunks(across).map(|columns| side_by_side(columns, height)).collect::<Vec<_>>().join("\n")
}

fn width(columns: &[Column]) -> usize {
    let headings = columns.iter().flat_map(|(heading, _)| heading);
    headings.map(|line| line.chars().count()).fold(screen::Glyph::WIDTH, usize::max)
}

fn side_by_side(columns: &[Column], height: usize) -> String {
    let width = width(columns);
    let line = |row: usize| {
        let part = |(heading, glyph): &Column| heading.get(row).cloned().unwrap_or_else(|| glyph.art(row - 2));
        columns.iter().map(|column| format!("{:width$}  ", part(column))).collect::<String>().trim_end().to_owned()
            + "\n"
    };
    (0..height + 2).map(line).collect()
}
