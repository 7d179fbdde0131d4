//! The modules that are known by name.

use std::fmt;

use super::Colours;
use crate::problem::{Problem, quoted};
use crate::screen::Geometry;

/// The pins of nearly every module, from pin 1.
pub const USUAL_PINS: &str = "VSS VDD VO RS R/W E DB0 DB1 DB2 DB3 DB4 DB5 DB6 DB7 A K";

/// All of these have the A00 ROM.
#[derive(Debug, PartialEq, Eq)]
pub struct Module {
    pub name: &'static str,
    pub part_number: &'static str,
    pub geometry: Geometry,
    pub pins: &'static str,
    pub colours: Colours,
    /// What the backlight's LEDs need.
    pub backlight: &'static str,
    pub warning: Option<&'static str>,
}

impl Module {
    pub fn has_eight_data_pins(&self) -> bool {
        self.pins.contains("DB0")
    }
}

pub static MODULES: [Module; 5] = [
    Module {
        name: "LC0821",
        part_number: "LC0821-SFLYH6-DH3",
        geometry: Geometry::new(8, 2),
        pins: USUAL_PINS,
        colours: Colours::BLUE_ON_GREEN,
        backlight: "4.1 V, 60 mA",
        warning: None,
    },
    Module {
        name: "LC1625",
        part_number: "LC1625-BMDWH6-D",
        geometry: Geometry::new(16, 2),
        pins: "VDD VSS VO RS R/W E DB0 DB1 DB2 DB3 DB4 DB5 DB6 DB7 A K",
        colours: Colours::WHITE_ON_BLUE,
        backlight: "2.9 V, 18 mA",
        warning: Some("Pins 1 and 2 are swapped: wired from a tutorial, or to a backpack, it gets reversed power."),
    },
    Module {
        name: "LC2041",
        part_number: "LC2041-SMLYH6-D",
        geometry: Geometry::new(20, 4),
        pins: USUAL_PINS,
        colours: Colours::BLUE_ON_GREEN,
        backlight: "4.1 V, 220 mA",
        warning: None,
    },
    Module {
        name: "DEM08201",
        part_number: "DEM 08201 SGH-LY",
        geometry: Geometry::new(8, 2),
        pins: "R/W E RS VO VDD VSS A K DB0 DB7 DB1 DB6 DB2 DB5 DB3 DB4",
        colours: Colours::DARK_ON_GREY_GREEN,
        backlight: "4.2 V, 60 mA",
        warning: Some("Its pin order differs from the usual one throughout, and it is specified at 5 V only."),
    },
    Module {
        name: "SC802B",
        part_number: "SC802B",
        geometry: Geometry::new(8, 2),
        pins: "DB6 DB7 DB4 DB5 R/W E VO RS VSS VDD A K",
        // Its datasheet gives no colours.
        colours: Colours::BLUE_ON_GREEN,
        backlight: "4.2 V",
        warning: Some("Its pin order differs from the usual one throughout, and it has a 4-bit bus only."),
    },
];

/// A name without case, spaces or punctuation.
pub fn folded(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn list<T: fmt::Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub(super) fn unknown(what: &str, name: &str, known: impl IntoIterator<Item = &'static str>) -> Problem {
    Problem::refusal(format!("{} is not a known {what}", quoted(name))).hint(format!("choose from {}", list(known)))
}

/// Finds a module by its name, or by any part number that begins with that.
pub fn module(name: &str) -> Result<&'static Module, Problem> {
    let is_it = |module: &&Module| {
        let variant = folded(name).strip_prefix(&folded(module.name)).map(str::to_owned);
        variant.is_some_and(|variant| !variant.starts_with(|c: char| c.is_ascii_digit()))
    };
    let known = MODULES.iter().map(|module| module.name).chain(["or give the size instead"]);
    MODULES.iter().find(is_it).ok_or_else(|| unknown("module", name, known))
}

pub(super) fn is_among(names: &[&str], name: &str) -> bool {
    names.iter().any(|own| folded(own) == folded(name))
}
