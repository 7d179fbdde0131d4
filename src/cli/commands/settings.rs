//! The commands that change one thing about the screen.

use clap::ValueEnum;

use crate::cli::Context;
use crate::cli::place::OnPage;
use crate::controller::Side;
use crate::device::Start;
use crate::host::{Edit, Effect};
use crate::problem::Problem;
use crate::screen::{PageName, Patch, Place, Position, Registers};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

pub fn init<'a>() -> Edit<'a> {
    Edit::new(|scene, call| {
        scene.initialise(call.now);
        Ok(Effect::after(Start::Initialise))
    })
}

pub fn display<'a>(state: Switch) -> Edit<'a> {
    Edit::once(move |scene, _| {
        scene.registers.control.display = state == Switch::On;
        Ok(())
    })
}

pub fn home<'a>() -> Edit<'a> {
    on_main(Registers::home)
}

/// Changes the registers of `main`, and puts it up.
fn on_main<'a>(change: impl FnOnce(&mut Registers) + 'a) -> Edit<'a> {
    Edit::once(|scene, call| {
        change(&mut scene.registers);
        scene.choose(&PageName::main(), call.now)
    })
}

/// Blank the screen and end its notices, or blank one row or a page
#[derive(clap::Args)]
pub struct Clear {
    /// Blank only this row
    #[arg(long, value_name = "N")]
    row: Option<usize>,
    #[command(flatten)]
    on: OnPage,
}

impl Clear {
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let (geometry, to) = (context.geometry(), self.on.destination()?);
        let row = self.row.map(|number| geometry.row(number)).transpose()?;
        let rows = row.map_or(geometry.all_rows(), |row| row..row + 1);
        Ok(Edit::new(move |scene, call| {
            to.first_pen(scene, call)?.write(&Patch::blank(rows));
            if row.is_some() || to.place != Place::main() {
                return Ok(Effect::after(Start::Heal));
            }
            scene.end_notices();
            Ok(Effect::after(Start::Clear))
        }))
    }
}

/// Choose the cursor's look, and move it
#[derive(clap::Args)]
pub struct Cursor {
    look: Look,
    /// Move it to this row
    #[arg(long, value_name = "N")]
    row: Option<usize>,
    /// Move it to this column
    #[arg(long, alias = "column", value_name = "N")]
    col: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Look {
    Off,
    /// A line under the character
    Line,
    /// A blinking block
    Block,
    Both,
}

impl Cursor {
    pub fn edit(self, context: &Context) -> Result<Edit<'_>, Problem> {
        let geometry = context.geometry();
        let row = self.row.map(|number| geometry.row(number)).transpose()?;
        let column = self.col.map(|number| geometry.column(number)).transpose()?;
        Ok(on_main(move |registers| {
            let was = registers.cursor(geometry).unwrap_or(Position { row: 0, column: 0 });
            let position = Position { row: row.unwrap_or(was.row), column: column.unwrap_or(was.column) };
            registers.move_cursor(geometry, position);
            registers.control.cursor = matches!(self.look, Look::Line | Look::Both);
            registers.control.blink = matches!(self.look, Look::Block | Look::Both);
        }))
    }
}

/// Shift all rows sideways, until text is next written
#[derive(clap::Args)]
pub struct Shift {
    towards: Towards,
    /// How many cells
    #[arg(value_name = "N", default_value_t = 1)]
    cells: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Towards {
    Left,
    Right,
}

impl Shift {
    pub fn edit<'a>(self) -> Edit<'a> {
        let side = if self.towards == Towards::Left { Side::Left } else { Side::Right };
        on_main(move |registers| registers.shift_by(side, self.cells))
    }
}
