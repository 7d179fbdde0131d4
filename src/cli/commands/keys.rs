//! `keys`.

use std::time::Duration;

use anyhow::Result;

use crate::buttons::Gestures;
use crate::cli::question::Timeout;
use crate::cli::{Context, arguments};
use crate::config::Key;
use crate::host::{self, Activity, Edit, Events, Listening, Next, Stdout};

/// Print the name of each button that is pressed
#[derive(clap::Args)]
#[command(
    after_help = r#"The names are up, down, select, left and right. With --sim they are the arrow keys and Enter.
The newest command that listens gets the keys.

Example:
  lcdctl keys | while read -r key; do [ "$key" = select ] && mpc toggle; done"#
)]
pub struct Keys {
    /// Stop after this many
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    count: Option<usize>,
    /// Print select-long and the like for a key that is held this long, and other keys at their release
    #[arg(long, value_name = "TIME", value_parser = arguments::span, conflicts_with = "repeat")]
    long: Option<Duration>,
    /// Repeat a key that is held, after 0.5 s, ten times a second
    #[arg(long)]
    repeat: bool,
    /// Exit with code 4 after so long without a key
    #[arg(long, value_name = "TIME", value_parser = arguments::span)]
    timeout: Option<Duration>,
}

impl Keys {
    pub fn run(self, context: &Context) -> Result<()> {
        host::require_keys(&context.config)?;
        let all_if = |is_wanted: bool| if is_wanted { Key::ALL.to_vec() } else { Vec::new() };
        let gestures = Gestures {
            long: all_if(self.long.is_some()),
            long_after: self.long.unwrap_or_default(),
            repeat: all_if(self.repeat),
        };
        let edit = Edit::starting(|_, call| {
            Ok(Printing { gestures, left: self.count, timeout: Timeout::new(self.timeout, call.now) })
        });
        context.host(Stdout::Stream, edit)?.run()
    }
}

struct Printing {
    gestures: Gestures,
    /// How many keys are still to be printed.
    left: Option<usize>,
    timeout: Timeout,
}

impl Activity for Printing {
    fn listening(&self) -> Option<Listening> {
        Some(Listening::needed(self.gestures.clone()))
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        for press in events.presses.iter().take(self.left.unwrap_or(usize::MAX)) {
            events.print(press.name());
            self.left = self.left.map(|left| left - 1);
        }
        if self.left == Some(0) { Ok(Next::Done) } else { Ok(self.timeout.check(events)?) }
    }
}
