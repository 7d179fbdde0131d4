//! `adjust`.

use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use anyhow::{Result, bail};

use crate::buttons::{Press, PressKind};
use crate::cli::Context;
use crate::cli::arguments::{self, Word};
use crate::cli::question::{self, OVER_ALL, Timeout};
use crate::config::Key;
use crate::host::{Activity, Edit, Events, Listening, Next, Stdout};
use crate::problem::Problem;
use crate::screen::{Call, Role, Scene, Step};
use crate::stop::Halt;
use crate::text::dial::{Decimal, Dial, Face};

/// Let a number be set with the buttons or a knob, and print it
#[derive(clap::Args)]
#[command(
    after_help = r#"up raises it, down lowers it, and select prints it. left or a signal exits 3, and the timeout 4.

Example:
  lcdctl adjust --title Volume --min 0 --max 100 --step 5 --default 40 --unit %"#
)]
pub struct Adjust {
    /// The lowest number
    #[arg(long, value_name = "N", value_parser = arguments::signed::<Decimal>)]
    min: Decimal,
    /// The highest number
    #[arg(long, value_name = "N", value_parser = arguments::signed::<Decimal>)]
    max: Decimal,
    /// How much each key or click changes it; the number has as many decimals as this
    #[arg(long, value_name = "N", default_value = "1", value_parser = arguments::signed::<Decimal>)]
    step: Decimal,
    /// The number to start at [default: the lowest]
    #[arg(long, value_name = "N", value_parser = arguments::signed::<Decimal>)]
    default: Option<Decimal>,
    /// Text that says what the number is
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<Word>,
    /// Text that follows the number on the panel
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    unit: Option<Word>,
    /// Print each change at once, and nothing more at the end
    #[arg(long)]
    live: bool,
    /// Give up after so long without a key
    #[arg(long, value_name = "TIME", value_parser = arguments::span)]
    timeout: Option<Duration>,
}

impl Adjust {
    pub fn run(self, context: &Context) -> Result<()> {
        let timeout = self.timeout;
        let edit = self.edit(context)?;
        question::check_answerable(context, timeout)?;
        context.host(Stdout::Answers, edit)?.run()
    }

    fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let dial = Dial::new(self.min, self.max, self.step, self.default)?;
        let [title, unit] = [self.title, self.unit]
            .map(|text| text.map_or_else(Vec::new, |text| question::spell(context, text.0.as_bytes())));
        let face = Face::new(&dial, title, unit, context.geometry(), context.alphabet())?;
        Ok(Edit::starting(move |scene, call| {
            scene.pen(&OVER_ALL, call)?.write(&face.patch(&dial));
            Ok(Adjusting { dial, face, is_live: self.live, timeout: Timeout::new(self.timeout, call.now) })
        }))
    }
}

struct Adjusting<'a> {
    dial: Dial,
    face: Face<'a>,
    is_live: bool,
    timeout: Timeout,
}

/// The turn that moves a menu down is the clockwise one, and that raises a number.
fn step_of(press: Press) -> Option<Step> {
    match (press.key, press.kind == PressKind::Detent) {
        (Key::Up, false) | (Key::Down, true) => Some(Step::Forward),
        (Key::Down, false) | (Key::Up, true) => Some(Step::Back),
        _ => None,
    }
}

impl Activity for Adjusting<'_> {
    fn role(&self) -> Option<Role> {
        Some(Role::Notice)
    }

    fn listening(&self) -> Option<Listening> {
        question::listening()
    }

    /// However many keys have come during a slow paint, each counts, and one frame shows them all.
    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        let mut has_moved = false;
        for &press in events.presses {
            if question::cancels(press) {
                bail!(Halt::Stopped);
            }
            let is_chosen = press.key == Key::Select;
            let moves = step_of(press).is_some_and(|step| self.dial.step(step));
            if (moves && self.is_live) || (is_chosen && !self.is_live) {
                events.print(self.dial.text());
            }
            if is_chosen {
                return Ok(Next::Done);
            }
            has_moved |= moves;
        }
        let wait = self.timeout.check(events)?;
        Ok(if has_moved { Next::Frame } else { wait })
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        scene.pen(&OVER_ALL, call)?.write(&self.face.patch(&self.dial));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::tests::{context, parsed};
    use crate::host::rehearsal::Rehearsal;

    const CLOCKWISE: Press = Press { key: Key::Down, kind: PressKind::Detent };
    const DOWN: Press = Press { key: Key::Down, kind: PressKind::Short };
    const SELECT: Press = Press { key: Key::Select, kind: PressKind::Short };

    fn output(options: &str, presses: &[Press]) -> String {
        let context = context(16, 2);
        let mut number = Rehearsal::new(&context.config, parsed::<Adjust>(options).edit(&context).unwrap());
        number.press(presses).unwrap();
        assert!(number.is_done());
        String::from_utf8(number.output).unwrap()
    }

    #[test]
    fn tenths_never_drift() {
        let presses = [vec![CLOCKWISE; 333], vec![DOWN; 30], vec![SELECT]].concat();
        assert_eq!(output("--min -10 --max 90 --step 0.1", &presses), "20.3\n");
    }

    #[test]
    fn live_gives_each_change_and_nothing_at_the_ends() {
        let presses = [DOWN, CLOCKWISE, CLOCKWISE, CLOCKWISE, DOWN, SELECT];
        assert_eq!(output("--min -1 --max 1 --live", &presses), "0\n1\n0\n");
    }

    #[test]
    fn it_times_out_even_with_a_default() {
        let context = context(16, 2);
        let edit = parsed::<Adjust>("--min 0 --max 9 --default 4 --timeout 2s").edit(&context).unwrap();
        let mut number = Rehearsal::new(&context.config, edit);
        number.pass(1999).unwrap();
        assert_eq!(Halt::of(&number.pass(1).unwrap_err()), Some(Halt::TimedOut));
    }
}
