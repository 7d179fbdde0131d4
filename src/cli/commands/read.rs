//! `read`.

use anyhow::{Result, bail};
use serde::Serialize;

use crate::cli::Context;
use crate::cli::context::Action;
use crate::controller::{DDRAM_SIZE, Dump, Font};
use crate::device::Painter;
use crate::output::joined;
use crate::panel::Panel;
use crate::problem::Problem;
use crate::screen::geometry::address_of;
use crate::screen::{Glyph, Image, Position, Screen, Slots};
use crate::text::{Reading, glyph_file};

/// Read the panel's own memory through R/W, before any repaint
#[derive(clap::Args)]
#[command(after_help = "This needs rw and allow_read = true in the config. A 5 V panel drives 5 V when it is read, \
    which damages a Pi. `lcdctl show` needs neither.")]
pub struct Read {
    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text, ignore_case = true)]
    format: Format,
    /// Write the glyph slots instead, as art that `glyph load` accepts
    #[arg(long)]
    cgram: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The visible rows
    Text,
    /// Every byte, with addresses
    Hex,
    /// rows, ddram, cgram, address and busy
    Json,
}

/// With two units, `ddram` and `cgram` hold one after the other, and the status is the cursor's unit's.
#[derive(Serialize)]
struct Json {
    rows: Vec<String>,
    ddram: Vec<u8>,
    cgram: Vec<u8>,
    address: u8,
    busy: bool,
}

impl Read {
    pub fn action(self, context: &Context) -> Result<Action<'_>> {
        if let Some(reason) = context.config.connection.why_unreadable() {
            bail!(Problem::refusal(reason).hint("`lcdctl show` gives what lcdctl last drew, without reading"));
        }
        if !context.config.connection.can_read() {
            let message = "reading the panel needs allow_read = true in the config, and on GPIO lines rw too";
            let hint = "a 5 V panel drives 5 V when it is read, which damages a Pi's pins: allow it only through a \
                level shifter, or with a panel that is sold for 3.3 V. `lcdctl show` gives what lcdctl last drew";
            bail!(Problem::refusal(message).hint(hint));
        }
        Ok(Action::Inspection(Box::new(move |panel| self.answer(context, panel))))
    }

    fn answer(&self, context: &Context, panel: &mut Panel) -> Result<Vec<u8>> {
        let (dumps, screen) = panel.take_turn()?.inspect(|painter, known| {
            let screen = known.cloned().unwrap_or_else(|| Screen::blank(context.geometry()));
            let dumps = dump(painter)?;
            for (unit, dump) in dumps.iter().enumerate() {
                let image =
                    known.map_or_else(|| Image::found_in(dump, screen.registers.mode), |known| known.image(unit));
                // A display that is off after a loss of power has nothing right to show yet.
                painter.paint(unit, Image { control: None, ..image.without_ram() }, screen.registers.mode)?;
            }
            Ok((dumps, screen))
        })?;

        let font = context.geometry().font;
        let ddram: Vec<u8> = dumps.iter().flat_map(|dump| dump.ddram.clone()).collect();
        let glyph_at = |position: Position, slot| glyph(&dumps[context.geometry().unit_of(position.row)], font, slot);
        let rows =
            Reading::new(&screen, context.alphabet()).rows(|position| ddram[screen.index_at(position)], glyph_at);
        let cgram: Vec<u8> = dumps.iter().flat_map(|dump| dump.cgram.clone()).collect();
        Ok(match (self.format, self.cgram) {
            (Format::Text, false) => joined(rows),
            (Format::Text, true) => art(&dumps[0], font, &panel.scene().slots).into_bytes(),
            (Format::Hex, false) => {
                joined(hex(&ddram, 20, |index| address_of(screen.registers.mode, index % DDRAM_SIZE)))
            }
            (Format::Hex, true) => joined(hex(&cgram, 8, |index| (index % 64) as u8)),
            (Format::Json, _) => {
                let status = dumps[screen.registers.unit].status;
                let json = Json { rows, ddram, cgram, address: status.address, busy: status.busy };
                joined([serde_json::to_string(&json)?])
            }
        })
    }
}

pub fn dump(painter: &mut Painter) -> Result<Vec<Dump>> {
    painter.controller.units().map(|unit| painter.controller.dump(unit)).collect()
}

fn glyph(dump: &Dump, font: Font, slot: usize) -> Glyph {
    Glyph::from_rows(&dump.cgram[slot * font.stride()..][..font.height()])
}

fn art(dump: &Dump, font: Font, slots: &Slots) -> String {
    let one = |slot: usize| {
        let (glyph, known) = (glyph(dump, font, slot), &slots[slot]);
        let name = known.name.clone().filter(|_| known.glyph == glyph).unwrap_or_else(|| format!("slot{slot}"));
        glyph_file::format(&name, glyph, font)
    };
    (0..font.slots()).map(one).collect::<Vec<_>>().join("\n")
}

fn hex(bytes: &[u8], per_line: usize, address: impl Fn(usize) -> u8) -> Vec<String> {
    let line = |(number, bytes): (usize, &[u8])| {
        bytes.iter().fold(format!("{:02X}:", address(number * per_line)), |line, byte| format!("{line} {byte:02X}"))
    };
    bytes.chunks(per_line).enumerate().map(line).collect()
}
