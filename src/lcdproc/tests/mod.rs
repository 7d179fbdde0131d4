//! The server without its sockets, on a made-up clock.

mod conversation;
mod properties;
mod rotation;
mod widgets;

use super::client::ClientId;
use super::{Display, Server, Tick};
use crate::controller::Font;
use crate::screen::Symbol;
use crate::text::{Alphabet, Rom};

struct Bench {
    server: Server,
    now: Tick,
}

impl Bench {
    fn new(columns: usize, rows: usize) -> Self {
        let display = Display { columns, rows, font: Font::Dots5x8, alphabet: Alphabet::new(Rom::A00) };
        Self { server: Server::new(display), now: Tick(0) }
    }

    /// Connects a client that has said hello.
    fn client(&mut self) -> ClientId {
        let id = self.server.connect().unwrap();
        self.ask(id, "hello");
        id
    }

    /// Returns all that the client has been sent since it last looked.
    fn heard(&mut self, id: ClientId) -> Vec<String> {
        let output = String::from_utf8_lossy(self.server.output(id)).into_owned();
        self.server.mark_sent(id, self.server.output(id).len());
        output.lines().map(String::from).collect()
    }

    fn ask(&mut self, id: ClientId, lines: impl AsRef<[u8]>) -> Vec<String> {
        self.server.receive(id, &[lines.as_ref(), b"\n"].concat(), self.now);
        self.heard(id)
    }

    /// Sends commands that must all succeed.
    #[track_caller]
    fn run(&mut self, id: ClientId, lines: &str) {
        let replies = self.ask(id, lines);
        assert!(!replies.iter().any(|reply| reply.starts_with("huh?")), "{lines}: {replies:?}");
    }

    /// Adds a screen that shows its own name.
    fn screen(&mut self, id: ClientId, name: &str, options: &str) {
        self.run(id, &format!("screen_add {name}\nscreen_set {name} {options}"));
        self.run(id, &format!("widget_add {name} w string\nwidget_set {name} w 1 1 {name}"));
    }

    /// Lets time pass, and advances the server only when it asks for that.
    fn wait(&mut self, ticks: u64) {
        for _ in 0..ticks {
            self.now = self.now.plus(1);
            if self.server.due().is_some_and(|due| due <= self.now) {
                self.server.advance(self.now);
            }
        }
    }

    fn rows(&self) -> Vec<String> {
        let character = |symbol: &Symbol| symbol.ascii().or(symbol.text).unwrap();
        let row = |row: &Vec<Symbol>| row.iter().map(character).collect::<String>().trim_end().to_owned();
        self.server.frame(self.now).iter().flat_map(|frame| &frame.rows).map(row).collect()
    }

    /// Returns the first row after each of so many ticks, parted by `|`.
    fn film(&mut self, ticks: u64) -> String {
        let mut film = Vec::new();
        for _ in 0..ticks {
            self.wait(1);
            film.push(self.rows().first().cloned().unwrap_or_default());
        }
        film.join("|")
    }
}
