//! `scroll`.

use std::time::Duration;

use anyhow::Result;

use crate::cli::arguments::{self, Word};
use crate::cli::place::{Destination, OnPageOrNotice};
use crate::cli::row::{RowField, RowOptions};
use crate::cli::{Context, format};
use crate::host::{Activity, Edit, Effect, Events, Next};
use crate::input::TEXT_LIMIT;
use crate::problem::Problem;
use crate::screen::{Call, Patch, Pen, Place, Role, Scene, Slots};
use crate::text::marquee::{Marquee, Pace, Stopwatch};
use crate::text::trim_end;

/// Run a long text through one row
#[derive(clap::Args, Clone, PartialEq)]
#[command(after_help = r#"It runs until it is stopped, or until a newer call takes its cells.

Examples:
  lcdctl scroll --row 2 "$(uptime)" &
  mpc current | lcdctl scroll --label "♪ " --pause 2s &"#)]
pub struct Scroll {
    /// The text, with lines and arguments joined by spaces; none, or `-`, reads standard input
    text: Vec<Word>,
    #[command(flatten)]
    row: RowOptions,
    /// Cells a second
    #[arg(long, value_name = "N", default_value = "4", value_parser = step_time)]
    speed: Duration,
    /// Rest this long each time the beginning shows
    #[arg(long, value_name = "TIME", value_parser = arguments::time)]
    pause: Option<Duration>,
    /// Stop after this many passes
    #[arg(long, value_name = "N", value_parser = arguments::count)]
    count: Option<usize>,
    /// Go back and forth instead of round
    #[arg(long)]
    bounce: bool,
    /// Use the controller's display shift: it moves every row, and the text must fit a DDRAM line
    #[arg(long, conflicts_with_all = ["col", "width", "label", "page", "expire", "time"])]
    hardware: bool,
    /// Understand escapes, as print does
    #[arg(short, long)]
    escapes: bool,
    #[command(flatten)]
    on: OnPageOrNotice,
}

fn step_time(speed: &str) -> Result<Duration, &'static str> {
    let speed = speed.parse::<f64>().ok().filter(|speed| (0.01..=1000.0).contains(speed));
    speed.map(|speed| Duration::from_secs_f64(speed.recip())).ok_or("expected cells a second, from 0.01 to 1000")
}

impl Scroll {
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        // The options are checked before any input is waited for.
        self.row.columns(context.geometry())?;
        let (to, lines) = (self.destination()?, self.lines(context)?);
        if !self.escapes {
            return self.spelled(context, to, &lines, &Slots::empty(context.geometry().font));
        }
        // An escape may name a pinned glyph, and only the scene knows those.
        Ok(Edit::new(move |scene, call| self.spelled(context, to, &lines, &scene.slots.clone())?.apply(scene, call)))
    }

    pub fn destination(&self) -> Result<Destination, Problem> {
        if self.hardware { Ok(Place::main().into()) } else { self.on.destination() }
    }

    fn lines(&self, context: &Context) -> Result<Vec<String>, Problem> {
        let input = arguments::lines(&self.text, context.caller)?;
        // Standard input was measured before it was decoded, which may have made it longer.
        if input.cut || self.text.iter().map(|word| word.0.len()).sum::<usize>() > TEXT_LIMIT {
            return Err(Problem::refusal("the text is longer than 64 KiB").hint("shorten it, or use `lcdctl follow`"));
        }
        Ok(input.lines)
    }

    fn spelled<'a>(
        &self,
        context: &Context,
        to: Destination,
        lines: &[String],
        slots: &Slots,
    ) -> Result<Edit<'a>, Problem> {
        let spell = |lines: &[String]| format::text(lines, self.escapes, context.alphabet(), slots);
        let field = self.row.field(context, "text", spell)?;
        let text = field.passing(&spell(lines)?, slots, context.alphabet());
        if trim_end(&text).len() <= field.room() {
            return Ok(to.write(move |_| Ok(field.patch(text))));
        }
        let ring_length = self.hardware.then(|| context.geometry().line_length());
        if let Some(length) = ring_length.filter(|&length| text.len() > length) {
            return Err(Problem::refusal(format!(
                "the text has {} cells, but a DDRAM line holds {length}",
                text.len()
            ))
            .hint("leave out --hardware to scroll a text of any length"));
        }
        let pace = Pace { step: self.speed, pause: self.pause.unwrap_or_default() };
        let marquee = Marquee::new(text, field.room(), self.bounce, ring_length, pace);
        let scrolling = Scrolling {
            place: to.place.clone(),
            end: self.count.map(|count| marquee.pass().saturating_mul(count as u64)),
            marquee,
            field,
            is_hardware: self.hardware,
            step_time: self.speed,
            stopwatch: Stopwatch::default(),
            step: 0,
        };
        Ok(Edit::new(move |scene, call| {
            scrolling.draw(&mut to.first_pen(scene, call)?);
            Ok(Effect::running(scrolling))
        }))
    }
}

/// A marquee that is running. The clock says which step is due, so a late frame never delays the next.
struct Scrolling {
    place: Place,
    marquee: Marquee,
    field: RowField,
    is_hardware: bool,
    step_time: Duration,
    stopwatch: Stopwatch,
    /// The step that is drawn, and the one at which it ends.
    step: u64,
    end: Option<u64>,
}

impl Scrolling {
    fn draw(&self, pen: &mut Pen) {
        if self.is_hardware {
            pen.claim(&Patch::blank(pen.geometry().all_rows()));
            pen.write(&self.marquee.in_ddram(pen.geometry(), self.field.row));
            pen.shift_to(self.marquee.offset(self.step));
        } else {
            pen.write(&self.field.patch(self.marquee.window(self.step)));
        }
    }

    /// A marquee has no new text to bring back a page that has expired, so it goes with that.
    fn has_lost_page(&self, scene: &Scene, call: Call) -> bool {
        let Place::Page(name) = &self.place else { return false };
        scene.find(name).is_none_or(|page| page.cells_of(call.owner).next().is_none())
    }
}

impl Activity for Scrolling {
    fn role(&self) -> Option<Role> {
        Some(self.place.role())
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        let now = events.call.now;
        let is_on_show = !matches!(&self.place, Place::Page(name) if name != events.scene.up());
        self.stopwatch.set_running(is_on_show, now, self.step_time);
        let step = self.marquee.step_at(self.stopwatch.elapsed(now));
        if self.end.is_some_and(|end| step >= end) || self.has_lost_page(events.scene, events.call) {
            return Ok(Next::Done);
        }
        if std::mem::replace(&mut self.step, step) != step {
            return Ok(Next::Frame);
        }
        Ok(Next::Wait(self.stopwatch.moment_of(self.marquee.time_of(step + 1))))
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        if !self.has_lost_page(scene, call) {
            self.draw(&mut scene.pen(&self.place, call)?);
        }
        Ok(())
    }

    fn last_frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        self.step = 0;
        self.frame(scene, call)
    }

    fn is_finite(&self) -> bool {
        self.end.is_some() || matches!(self.place, Place::Notice(_))
    }
}

#[cfg(test)]
mod tests {
    use crate::cli::tests::{context, parsed};
    use crate::host::rehearsal::Rehearsal;

    #[test]
    fn a_counted_marquee_rests_moves_waits_while_hidden_and_ends_at_its_beginning() {
        let context = context(8, 1);
        let scroll: super::Scroll = parsed("--count 1 --pause 1s abcdefghij");
        let mut marquee = Rehearsal::new(&context.config, scroll.edit(&context).unwrap());
        marquee.pass(1249).unwrap();
        assert_eq!(marquee.rows(), ["abcdefgh"]);
        marquee.pass(251).unwrap();
        assert_eq!(marquee.rows(), ["cdefghij"]);

        marquee.show_page("other");
        marquee.pass(60_000).unwrap();
        marquee.show_page("main");
        assert_eq!((marquee.rows(), marquee.is_done()), (vec!["cdefghij".into()], false));
        marquee.pass(3000).unwrap();
        assert_eq!((marquee.rows(), marquee.is_done()), (vec!["abcdefgh".into()], true));
    }
}
