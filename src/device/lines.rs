//! The lines of a panel and its buttons, found on their chips.

use std::fmt;
use std::rc::Rc;

use super::chips::{Chips, OpenChip};
use super::lookup::Scope;
use crate::bus::gpio::Offset;
use crate::bus::line_group::ChipLine;
use crate::bus::parallel::Wiring;
use crate::config::pin::{Pin, check_distinct};
use crate::config::{ButtonLines, Connection, Gpio};
use crate::problem::{Kind, Problem};

pub struct FoundLine<'a> {
    pub pin: &'a Pin,
    pub chip: Rc<OpenChip>,
    pub offset: Offset,
}

impl<'a> FoundLine<'a> {
    fn find(pin: &'a Pin, scope: &Scope, chips: &mut Chips) -> Result<Self, Problem> {
        match scope.find(&pin.line, chips) {
            Ok((chip, offset)) => Ok(Self { pin, chip, offset }),
            Err(problem) if problem.kind() == Kind::Refusal => Err(pin.locate(problem)),
            Err(problem) => Err(problem),
        }
    }

    pub fn for_bus(&self) -> ChipLine {
        ChipLine { chip: self.chip.chip.clone(), offset: self.offset }
    }
}

impl PartialEq for FoundLine<'_> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.chip, &other.chip) && self.offset == other.offset
    }
}

/// A line of a Pi's header goes by its BCM number, and any other by the name that the config gives it.
impl fmt::Display for FoundLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.chip.info().is_pi_header() { write!(f, "GPIO{}", self.offset) } else { self.pin.line.fmt(f) }
    }
}

/// The chips that these lines are on, each once.
pub fn chips_of<'a, 'b: 'a>(lines: impl IntoIterator<Item = &'a FoundLine<'b>>) -> Vec<Rc<OpenChip>> {
    let mut chips: Vec<Rc<OpenChip>> = Vec::new();
    for line in lines {
        if !chips.iter().any(|chip| Rc::ptr_eq(chip, &line.chip)) {
            chips.push(line.chip.clone());
        }
    }
    chips
}

/// For a caller that `is_patient`, a name that no chip has is only unavailable, as its chip may be yet to come.
pub fn panel_lines(gpio: &Gpio, is_patient: bool) -> Result<Wiring<FoundLine<'_>>, Problem> {
    find_panel(gpio, is_patient, &mut Chips::default())
}

fn find_panel<'a>(gpio: &'a Gpio, is_patient: bool, chips: &mut Chips) -> Result<Wiring<FoundLine<'a>>, Problem> {
    let scope = Scope::new(gpio.chip.as_ref(), chips)?.patiently(is_patient);
    let wiring = gpio.wiring.try_map(|pin| FoundLine::find(pin, &scope, chips))?;
    check_distinct(wiring.lines().map(|line| (line.pin, line)))?;
    Ok(wiring)
}

/// The lines are in the order of [`ButtonLines::pins`].
pub fn button_lines<'a>(buttons: &'a ButtonLines, connection: &Connection) -> Result<Vec<FoundLine<'a>>, Problem> {
    // What is wrong with the panel is reported when the panel is opened, and need not stop the buttons.
    let mut chips = Chips::default();
    let panel = connection.gpio().and_then(|gpio| find_panel(gpio, false, &mut chips).ok());
    let panel: Vec<&FoundLine> = panel.iter().flat_map(Wiring::lines).collect();

    let mut scope = Scope::new(buttons.chip.as_ref(), &mut chips)?;
    if !buttons.has_own_chip {
        let mut panel_chips = chips_of(panel.iter().copied());
        scope = scope.beside_panel(panel_chips.pop().filter(|_| panel_chips.is_empty()));
    }
    let lines = buttons.pins().map(|pin| FoundLine::find(pin, &scope, &mut chips)).collect::<Result<Vec<_>, _>>()?;
    check_distinct(panel.into_iter().chain(&lines).map(|line| (line.pin, line)))?;
    Ok(lines)
}
