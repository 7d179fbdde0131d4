//! Drawing a simulated panel on standard output: as dots on a terminal, else as plain rows.

use std::env;
use std::io::{self, IsTerminal};

use anyhow::Result;
use terminal_size::{Width, terminal_size};

use super::output;
use crate::config::Config;
use crate::screen::Screen;
use crate::sim::terminal::{self, Palette};
use crate::sim::{Board, Picture};

pub struct Viewer<'a> {
    config: &'a Config,
    is_terminal: bool,
    lines: Vec<String>,
}

pub fn picture(config: &Config, board: &Board) -> Picture {
    Picture::of(board, config.display.geometry, config.display.rom, config.display.colours())
}

impl<'a> Viewer<'a> {
    pub fn new(config: &'a Config) -> Self {
        Self { config, is_terminal: io::stdout().is_terminal(), lines: Vec::new() }
    }

    pub fn show(config: &'a Config, board: &Board, screen: &Screen) -> Result<()> {
        let mut viewer = Self::new(config);
        viewer.update(board, screen)?;
        viewer.finish()
    }

    /// On a terminal, draws over the last frame.
    pub fn update(&mut self, board: &Board, screen: &Screen) -> Result<()> {
        if !self.is_terminal {
            self.lines = board.rows(screen, &self.config.alphabet);
            return Ok(());
        }
        let columns = terminal_size().map_or(80, |(Width(columns), _)| columns.into());
        let lines = terminal::draw(&picture(self.config, board), columns, palette());
        if lines != self.lines {
            let up = if self.lines.is_empty() { String::new() } else { format!("\r\x1b[{}A", self.lines.len()) };
            output::write(up + &lines.join("\n") + "\n")?;
            self.lines = lines;
        }
        Ok(())
    }

    /// Anywhere else, only the last frame is written.
    pub fn finish(self) -> Result<()> {
        if self.is_terminal { Ok(()) } else { output::write_lines(self.lines) }
    }
}

fn palette() -> Palette {
    let variable = |name| env::var(name).unwrap_or_default();
    if !variable("NO_COLOR").is_empty() || variable("TERM") == "dumb" {
        Palette::None
    } else if ["truecolor", "24bit"].contains(&variable("COLORTERM").as_str()) {
        Palette::TrueColour
    } else {
        Palette::Colours256
    }
}
