//! Drawing a simulated panel: as dots on a terminal, else as plain rows.

use std::env;
use std::time::Duration;

use anyhow::Result;
use terminal_size::{Width, terminal_size_of};

use crate::config::Config;
use crate::output::{self, Stream};
use crate::screen::{Moment, Scene, Screen};
use crate::sim::Picture;
use crate::sim::terminal::{self, Palette};
use crate::{clock, device, input};

/// Other commands' frames wake nobody, so a terminal is kept current by looking.
const REDRAW: Duration = Duration::from_millis(80);

pub fn picture(config: &Config, screen: &Screen) -> Result<Picture> {
    let display = &config.display;
    Ok(Picture::of(&device::replica(display, screen)?, display.geometry, display.rom, display.colours()))
}

pub fn rows(config: &Config, screen: &Screen) -> Result<Vec<String>> {
    Ok(device::replica(&config.display, screen)?.rows(screen, &config.alphabet))
}

/// The lines that draw a screen as dots, as wide as the terminal behind `stream` allows.
pub fn dots(config: &Config, screen: &Screen, stream: Stream) -> Result<Vec<String>> {
    let columns = terminal_size_of(stream.fd()).map_or(80, |(Width(columns), _)| columns.into());
    Ok(terminal::draw(&picture(config, screen)?, columns, palette()))
}

/// Keeps a picture current on a terminal. On any other standard output, it writes one frame at the end.
pub(super) struct Viewer<'a> {
    config: &'a Config,
    stream: Stream,
    /// The screen that was last drawn, and how many lines that took above the terminal's cursor.
    drawn: Option<(Screen, usize)>,
    last_event: Moment,
    /// The last screen while the command had a notice.
    notice: Option<Screen>,
}

impl<'a> Viewer<'a> {
    pub fn new(config: &'a Config, stream: Stream) -> Self {
        Self { config, stream, drawn: None, last_event: Moment::default(), notice: None }
    }

    /// On a terminal, draws the screen if it has changed. Returns when to look again.
    pub fn update(&mut self, scene: &Scene, screen: &Screen, has_notice: bool) -> Result<Option<Moment>> {
        if !self.stream.is_terminal() {
            self.notice = has_notice.then(|| screen.clone()).or(self.notice.take());
            return Ok(None);
        }
        // Another call may have written on this terminal, so that our last picture is out of reach.
        if std::mem::replace(&mut self.last_event, scene.last_event) != scene.last_event
            && self.stream == Stream::Stdout
        {
            self.drawn = None;
        }
        self.draw(screen).map(|()| Some(clock::now() + REDRAW))
    }

    /// Notes an event that this process has caused itself, and that has left the terminal alone.
    pub fn note_own_event(&mut self, event: Moment) {
        self.last_event = event;
    }

    /// Notes that this process has written below the picture.
    pub fn lose_place(&mut self) {
        self.drawn = None;
    }

    /// The one frame that is written without a terminal is the last or, of a notice, the last that showed it.
    pub fn finish(mut self, screen: &Screen) -> Result<()> {
        match self.stream {
            Stream::Stdout if !self.stream.is_terminal() => {
                output::write_lines(rows(self.config, self.notice.as_ref().unwrap_or(screen))?)
            }
            // A single call has drawn nothing yet, and its picture needs no codes that move the cursor.
            Stream::Stdout if self.last_event == Moment::default() => {
                output::write_lines(dots(self.config, screen, self.stream)?)
            }
            _ if self.stream.is_terminal() => self.draw(screen),
            _ => Ok(()),
        }
    }

    fn draw(&mut self, screen: &Screen) -> Result<()> {
        if self.drawn.as_ref().is_some_and(|(drawn, _)| drawn == screen) {
            return Ok(());
        }
        let lines = dots(self.config, screen, self.stream)?;
        let picture = lines.join("\x1b[K\n");
        let (text, height) = match self.drawn.take().map_or(0, |(_, height)| height) {
            // The cursor is the shell's, so the picture goes in the top corner.
            _ if input::is_in_background(self.stream.fd()) => (format!("\x1b7\x1b[H{picture}\x1b[K\x1b8"), 0),
            0 => (format!("\r{picture}\x1b[K\n"), lines.len()),
            height => (format!("\r\x1b[{height}A{picture}\x1b[K\n"), lines.len()),
        };
        self.drawn = Some((screen.clone(), height));
        Ok(self.stream.offer(text.as_bytes()).map(drop)?)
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
