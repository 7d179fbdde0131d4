//! `choose`.

use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use anyhow::{Result, bail};
use encoding_rs::Encoding;

use crate::cli::Context;
use crate::cli::arguments::{self, Word};
use crate::cli::question::{self, OVER_ALL, Timeout, spell};
use crate::config::Key;
use crate::host::{Activity, Edit, Events, Listening, Next, Stdout};
use crate::input;
use crate::problem::{Problem, quoted};
use crate::screen::{Call, Moment, Role, Scene, Step};
use crate::stop::Halt;
use crate::text::decode;
use crate::text::menu::Menu;

const MOST_ITEMS: usize = 1000;

/// Show a menu, and print the item that is chosen with the buttons
#[derive(clap::Args)]
#[command(
    after_help = r#"up and down move, and select chooses. left or a signal exits 3, and a timeout with no default exits 4.

Example:
  [ "$(lcdctl choose --title Reboot? --timeout 10s No Yes)" = Yes ] && sudo reboot"#
)]
pub struct Choose {
    /// The items, at most 1,000 [default: the lines of standard input]
    #[arg(value_name = "ITEM")]
    items: Vec<Word>,
    /// Text that stands above the items
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<Word>,
    /// Start at this item, and choose it at the timeout
    #[arg(long, value_name = "ITEM", allow_hyphen_values = true)]
    default: Option<Word>,
    /// Give up after so long without a key
    #[arg(long, value_name = "TIME", value_parser = arguments::span)]
    timeout: Option<Duration>,
}

impl Choose {
    pub fn run(self, context: &Context) -> Result<()> {
        question::check_answerable(context, self.timeout)?;
        context.host(Stdout::Answers, self.edit(context)?)?.run()
    }

    fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let items = self.items()?;
        let default = self.default.as_ref().map(|default| position(&items, default.0.as_bytes())).transpose()?;
        let title = self.title.as_ref().map_or_else(Vec::new, |title| spell(context, title.0.as_bytes()));
        let spelled = items.iter().map(|item| spell(context, item)).collect();
        let menu = Menu::new(context.geometry(), title, spelled, default.unwrap_or(0));
        Ok(Edit::starting(move |scene, call| {
            let timeout = Timeout::new(self.timeout, call.now);
            let mut choosing = Choosing { menu, items, default, timeout, next_frame: None };
            choosing.draw(scene, call)?;
            Ok(choosing)
        }))
    }

    /// The items are kept as they were given, since that is how the chosen one is printed.
    fn items(&self) -> Result<Vec<Vec<u8>>, Problem> {
        let (mut items, mut is_cut) = (Vec::from_iter(self.items.iter().map(|word| word.0.as_bytes().to_vec())), false);
        if items.is_empty() && !io::stdin().is_terminal() {
            let input = input::stdin_up_to(input::FILE_LIMIT)?;
            // A file from Windows gives its items in UTF-8.
            let has_bom = Encoding::for_bom(&input.bytes).is_some();
            let bytes = if has_bom { decode::file(&input.bytes).into_bytes() } else { input.bytes };
            let lines = bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
            items = lines.filter(|line| !line.trim_ascii().is_empty()).take(MOST_ITEMS + 1).map(Vec::from).collect();
            is_cut = input.cut;
        }
        if is_cut || items.len() > MOST_ITEMS {
            return Err(Problem::refusal("a menu has at most 1,000 items, and 1 MiB of them")
                .hint("pick from fewer, as with `head -n 1000`"));
        }
        if items.is_empty() {
            return Err(Problem::refusal("the menu has no items").hint("give them as arguments, or as lines of input"));
        }
        Ok(items)
    }
}

struct Choosing {
    menu: Menu,
    items: Vec<Vec<u8>>,
    default: Option<usize>,
    timeout: Timeout,
    /// When a long item next moves.
    next_frame: Option<Moment>,
}

impl Choosing {
    fn draw(&mut self, scene: &mut Scene, call: Call) -> Result<(), Problem> {
        let (patch, moves) = self.menu.frame(call.now.since(self.timeout.last_key));
        self.next_frame = moves.map(|moves| self.timeout.last_key + moves);
        scene.pen(&OVER_ALL, call).map(|mut pen| pen.write(&patch))
    }

    fn answer(&self, index: usize, events: &mut Events) -> Result<Next> {
        events.print(&self.items[index]);
        Ok(Next::Done)
    }
}

impl Activity for Choosing {
    fn role(&self) -> Option<Role> {
        Some(Role::Notice)
    }

    fn listening(&self) -> Option<Listening> {
        question::listening()
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        for &press in events.presses {
            match press.key {
                _ if question::cancels(press) => bail!(Halt::Stopped),
                Key::Select => return self.answer(self.menu.current(), events),
                Key::Up => self.menu.step(Step::Back),
                Key::Down => self.menu.step(Step::Forward),
                Key::Left | Key::Right => {}
            }
            self.next_frame = Some(events.call.now);
        }
        match (self.timeout.check(events), self.default) {
            (Err(_), Some(default)) => self.answer(default, events),
            (wait, _) => Ok(wait?.or(Next::frame_at(self.next_frame, events.call.now))),
        }
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        Ok(self.draw(scene, call)?)
    }
}

fn position(items: &[Vec<u8>], default: &[u8]) -> Result<usize, Problem> {
    items.iter().position(|item| item == default).ok_or_else(|| {
        Problem::refusal(format!("the default {} is not one of the items", quoted(&String::from_utf8_lossy(default))))
            .hint("give it exactly as it stands in the menu")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::buttons::{Press, PressKind};
    use crate::cli::tests::{context, parsed};
    use crate::host::rehearsal::Rehearsal;

    #[test]
    fn each_key_starts_the_timeout_again_and_a_second_knob_never_cancels() {
        let context = context(8, 2);
        let edit = parsed::<Choose>("--timeout 5s --default no yes no").edit(&context).unwrap();
        let mut menu = Rehearsal::new(&context.config, edit);
        menu.pass(4000).unwrap();
        let (up, brush) =
            (Press { key: Key::Up, kind: PressKind::Short }, Press { key: Key::Left, kind: PressKind::SecondDetent });
        menu.press(&[up, brush]).unwrap();
        menu.pass(4999).unwrap();
        assert_eq!((menu.rows(), menu.is_done()), (vec![">yes    ".into(), " no     ".into()], false));
        menu.pass(1).unwrap();
        assert_eq!((menu.is_done(), menu.output), (true, b"no\n".into()));
    }
}
