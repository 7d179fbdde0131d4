//! The `[buttons]` section.

use super::document::Value;
use super::gpio::Gpio;
use super::pin::{self, ChipName, Pin};
use super::values;
use crate::bus::Active;
use crate::problem::Problem;

pub(super) const KEYS: [&str; 10] =
    ["up", "down", "select", "left", "right", "encoder", "encoder2", "edges_per_detent", "active", "chip"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Up,
    Down,
    Select,
    Left,
    Right,
}

impl Key {
    pub const ALL: [Self; 5] = [Self::Up, Self::Down, Self::Select, Self::Left, Self::Right];

    pub fn name(self) -> &'static str {
        KEYS[self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Knob {
    /// The knob that gives up and down.
    First,
    /// The knob that gives left and right.
    Second,
}

impl Knob {
    /// The key that names its lines in the config.
    pub fn name(self) -> &'static str {
        match self {
            Self::First => "encoder",
            Self::Second => "encoder2",
        }
    }
}

/// How often an encoder's contacts change from one click to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgesPerDetent {
    One,
    Two,
    Four,
}

const EDGES_PER_DETENT: [(&str, EdgesPerDetent); 3] =
    [("4", EdgesPerDetent::Four), ("2", EdgesPerDetent::Two), ("1", EdgesPerDetent::One)];

/// Switches on GPIO lines.
#[derive(Clone, Debug)]
pub struct ButtonLines {
    /// The chip that this section names, or else the one that `[gpio]` does.
    pub chip: Option<ChipName>,
    /// Without a chip of the section's own, a name that the panel's chip lacks is looked for on the others.
    pub has_own_chip: bool,
    pub buttons: Vec<(Key, Pin)>,
    pub encoders: Vec<(Knob, [Pin; 2])>,
    pub edges_per_detent: EdgesPerDetent,
    /// The level that a closed switch gives its line.
    pub active: Active,
}

impl ButtonLines {
    pub fn pins(&self) -> impl Iterator<Item = &Pin> {
        self.buttons.iter().map(|(_, pin)| pin).chain(self.encoders.iter().flat_map(|(_, pins)| pins))
    }

    pub(super) fn parse(section: &Value, panel: Option<&Gpio>) -> Result<Self, Problem> {
        let [switches @ .., encoder, encoder2, edges_per_detent, active, chip] = section.fields(KEYS)?;
        let has_own_chip = chip.is_some();
        let chip = chip.as_ref().map(ChipName::parse).transpose()?.or_else(|| panel?.chip.clone());
        let mut buttons = Vec::new();
        for (key, value) in Key::ALL.into_iter().zip(switches) {
            if let Some(value) = value {
                buttons.push((key, pin(&value, key.name())?));
            }
        }
        let mut encoders = Vec::new();
        for (knob, value) in [(Knob::First, encoder), (Knob::Second, encoder2)] {
            if let Some(value) = value {
                encoders.push((knob, encoder_pins(&value, knob)?));
            }
        }
        let lines = Self {
            chip,
            has_own_chip,
            buttons,
            encoders,
            edges_per_detent: edges_per_detent
                .map_or(Ok(EdgesPerDetent::Four), |edges| edges.choice(&EDGES_PER_DETENT))?,
            active: active.as_ref().map_or(Ok(Active::Low), values::level)?,
        };
        if lines.pins().next().is_none() {
            return Err(section.refuse("names no button", "add a line such as select = 13, or remove the section"));
        }
        let panel_pins = panel.filter(|gpio| gpio.chip == lines.chip).into_iter().flat_map(|gpio| gpio.wiring.lines());
        // Beside a panel whose lines have names, a button's number can be one on the panel's chip.
        let is_for_a_pi = match panel {
            Some(_) => pin::need_a_pi(lines.chip.as_ref(), panel_pins.clone()),
            None => pin::need_a_pi(lines.chip.as_ref(), lines.pins()),
        };
        pin::check_on_paper(panel_pins.chain(lines.pins()), is_for_a_pi)?;
        Ok(lines)
    }
}

fn pin(value: &Value, key: &str) -> Result<Pin, Problem> {
    Pin::parse(value, "buttons", key)
}

fn encoder_pins(value: &Value, knob: Knob) -> Result<[Pin; 2], Problem> {
    let items = value.items().unwrap_or_default();
    if items.len() == 4 || items.iter().any(|item| item.items().is_some()) {
        let hint = "a second knob has a key of its own: write encoder = [20, 21], and below it encoder2 = [5, 6]";
        return Err(value.refuse("takes the two lines of one knob", hint));
    }
    match &items[..] {
        [first, second] => Ok([pin(first, knob.name())?, pin(second, knob.name())?]),
        _ => Err(value.refuse("needs a list of two lines", format!("for example: {} = [20, 21]", knob.name()))),
    }
}
