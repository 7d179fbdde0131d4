//! Looking for a board at every address that one can have.

use std::collections::BTreeSet;
use std::path::Path;

use super::report::Report;
use crate::bus::backpack::Expander;
use crate::bus::platform::Platform;
use crate::bus::st7032;
use crate::config::I2c;
use crate::config::boards::{BOARDS, Board, Chip};
use crate::config::catalogue::list;
use crate::device::{self, Node};

/// Each address that answers, with the boards that could be there.
pub struct Survey(Vec<(u8, Vec<&'static Board>)>);

impl Survey {
    pub fn of(node: &Node) -> Self {
        // An address that a kernel driver has claimed gives an error, and cannot be a board's.
        let answers = |address: u8| device::answers(node, address).unwrap_or(false);
        let addresses: BTreeSet<u8> =
            BOARDS.iter().flat_map(|board| board.chip.addresses()).cloned().flatten().collect();
        let mut found = Vec::new();
        for address in addresses.into_iter().filter(|&address| answers(address)) {
            let mut boards = candidates(address, answers);
            if boards.iter().any(|board| is_mcp(board)) && device::has_registers(node, address).unwrap_or(false) {
                boards.retain(|board| is_mcp(board));
            }
            found.push((address, boards));
        }
        Self(found)
    }

    pub fn describe(&self, report: &mut Report) {
        for (address, boards) in &self.0 {
            report.note(format!("something answers at {address:#04x}, which fits board = {}", names(boards)));
        }
    }

    /// Whether what answers at the config's address is plainly another board.
    pub fn contradicts(&self, i2c: &I2c) -> bool {
        self.0.iter().any(|&(address, _)| address == i2c.address) && !self.places_for(i2c).contains(&i2c.address)
    }

    /// The addresses at which the config's board could be.
    fn places_for(&self, i2c: &I2c) -> Vec<u8> {
        let fits = |boards: &[&Board]| boards.iter().any(|board| is_alike(board, &i2c.board));
        self.0.iter().filter(|(_, boards)| fits(boards)).map(|&(address, _)| address).collect()
    }

    /// What to change now that the config's board has failed, unless its own error says more.
    pub fn cure(&self, i2c: &I2c) -> Option<String> {
        if self.0.is_empty() {
            let usual = "nothing answers at any other address either: check SDA, SCL and power";
            return Some(match i2c.board.chip {
                Chip::St7032 => format!("{usual}. {}", st7032::weak_answer(Platform::assumed())),
                _ => usual.into(),
            });
        }
        let places = self.places_for(i2c);
        let change = if places.is_empty() {
            "a board and an address that are noted above".into()
        } else if !places.contains(&i2c.address) {
            format!("address = {}", list(places.iter().map(|address| format!("{address:#04x}"))))
        } else if i2c.board.pins().is_some() && is_within(&Chip::Aip31068, i2c.address) {
            // It takes a write but not a read, as a controller with I2C of its own does.
            "board = \"grove\" or \"st7032\"".into()
        } else {
            return None;
        };
        Some(format!("under [i2c] in the config, try {change}"))
    }
}

/// Probes a bus that is not the config's. It changes nothing in any board, so it need not wait for other calls.
pub fn other_bus(bus: &Path, report: &mut Report) {
    match Node::i2c_bus(bus).map(|node| Survey::of(&node)) {
        Err(problem) => report.fault(problem),
        Ok(survey) if survey.0.is_empty() => report.note(format!("no board answers on {}", bus.display())),
        Ok(survey) => {
            survey.describe(report);
            let path = bus.to_string_lossy();
            let bus = path.strip_prefix("/dev/i2c-").map_or_else(|| format!("{path:?}"), String::from);
            report.note(format!("to use {path}, set bus = {bus} under [i2c], or run `lcdctl setup --bus {bus}`"));
        }
    }
}

fn is_mcp(board: &Board) -> bool {
    matches!(board.chip, Chip::Expander(Expander::Mcp23008 | Expander::Mcp23017, _))
}

fn is_within(chip: &Chip, address: u8) -> bool {
    chip.addresses().iter().any(|range| range.contains(&address))
}

/// Whether nothing on the bus tells these two boards apart.
fn is_alike(first: &Board, second: &Board) -> bool {
    first.chip.name() == second.chip.name() && first.lights == second.lights
}

/// A module gives itself away by the chip of its backlight.
fn candidates(address: u8, answers: impl Fn(u8) -> bool) -> Vec<&'static Board> {
    let (mut plain, mut lit) = (Vec::new(), Vec::new());
    for board in BOARDS.iter().filter(|board| is_within(&board.chip, address)) {
        if board.lights.is_empty() {
            plain.push(board);
        } else if address == board.address && board.lights.iter().any(|&(_, light)| answers(light)) {
            lit.push(board);
        }
    }
    if lit.is_empty() { plain } else { lit }
}

fn names(boards: &[&Board]) -> String {
    list(boards.iter().map(|board| format!("\"{}\"", board.names[0])))
}
