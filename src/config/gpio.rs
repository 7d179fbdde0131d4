//! The `[gpio]` section.

use super::display::Display;
use super::document::Value;
use super::pin::{self, ChipName, Pin};
use super::values;
use crate::bus::Active;
use crate::bus::dimmer::Dimmer;
use crate::bus::parallel::Wiring;
use crate::problem::Problem;

pub(super) const KEYS: [&str; 9] =
    ["chip", "rs", "rw", "e", "e2", "data", "backlight", "backlight_active", "allow_read"];

#[derive(Clone, Debug)]
pub struct Gpio {
    /// Without it, numbers are on a Pi's header, and names are looked for on every chip.
    pub chip: Option<ChipName>,
    pub wiring: Wiring<Pin>,
    pub allow_read: bool,
    pub dimmer: Option<Dimmer>,
}

fn pin(value: &Value, key: &str) -> Result<Pin, Problem> {
    Pin::parse(value, "gpio", key)
}

impl Gpio {
    pub(super) fn parse(section: &Value, display: &Display, dimmer: Option<Dimmer>) -> Result<Self, Problem> {
        let [chip, rs, rw, e, e2, data, backlight, backlight_active, allow_read] = section.fields(KEYS)?;
        let missing =
            |key: &str, example| section.refuse(format!("{key} is missing"), format!("add {key} = {example}"));
        let optional = |value: Option<Value>, key| value.map(|value| pin(&value, key)).transpose();

        let chip = chip.as_ref().map(ChipName::parse).transpose()?;
        let mut enables = vec![pin(&e.ok_or_else(|| missing("e", "24"))?, "e")?];
        match (e2, display.geometry.units()) {
            (None, 1) => {}
            (Some(e2), 1) => {
                return Err(e2.refuse(format!("a {} panel has only one E", display.geometry), "e2 is for a 40x4"));
            }
            (Some(e2), _) => enables.push(pin(&e2, "e2")?),
            (None, _) => return Err(missing("e2", &format!("16, for the lower half of this {}", display.geometry))),
        }
        let wiring = Wiring {
            rs: pin(&rs.ok_or_else(|| missing("rs", "25"))?, "rs")?,
            rw: optional(rw, "rw")?,
            enables,
            data: data_pins(&data.ok_or_else(|| missing("data", "[23, 17, 18, 22]"))?, display)?,
            backlight: optional(backlight, "backlight")?,
            backlight_active: backlight_active.as_ref().map_or(Ok(Active::High), values::level)?,
        };
        pin::check_on_paper(wiring.lines(), pin::need_a_pi(chip.as_ref(), wiring.lines()))?;
        Ok(Self { chip, wiring, allow_read: values::flag(allow_read)?, dimmer })
    }
}

fn data_pins(data: &Value, display: &Display) -> Result<Vec<Pin>, Problem> {
    let items = data.items().filter(|items| [4, 8].contains(&items.len())).ok_or_else(|| {
        data.refuse("needs a list of four or eight lines", "list DB4 to DB7, as in [23, 17, 18, 22], or DB0 to DB7")
    })?;
    if let Some(module) = display.module.filter(|module| items.len() == 8 && !module.has_eight_data_pins()) {
        return Err(data.refuse(format!("{} has no 8-bit bus", module.name), "list only four lines, DB4 to DB7"));
    }
    (8 - items.len()..).zip(&items).map(|(bit, item)| pin(item, &format!("data (DB{bit})"))).collect()
}
