//! The `[display]` section.

use super::Colours;
use super::catalogue::{self, Module};
use super::document::Value;
use crate::controller::{Font, Times, Timing};
use crate::problem::{Problem, quoted};
use crate::screen::Geometry;
use crate::text::Rom;

pub(super) const KEYS: [&str; 6] = ["module", "size", "split", "rom", "font", "timing"];

#[derive(Clone, Copy, Debug)]
pub struct Display {
    pub module: Option<&'static Module>,
    pub geometry: Geometry,
    pub rom: Rom,
    pub timing: Timing,
}

impl Default for Display {
    fn default() -> Self {
        Self { module: None, geometry: Geometry::new(16, 2), rom: Rom::A00, timing: Timing::Fixed(Times::STANDARD) }
    }
}

/// The keys of `[display]` whose default or validity depends on how the panel is connected.
#[derive(Default)]
pub(super) struct Stated<'a> {
    pub timing: Option<Value<'a>>,
    pub has_rom: bool,
}

impl Display {
    pub fn colours(&self) -> Colours {
        self.module.map_or(Colours::WHITE_ON_BLUE, |module| module.colours)
    }

    pub(super) fn parse<'a>(section: &Value<'a>) -> Result<(Self, Stated<'a>), Problem> {
        let [module, size, split, rom, font, timing] = section.fields(KEYS)?;
        let module = module.map(|name| name.try_parse("a name such as \"LC1625\"", catalogue::module)).transpose()?;
        let geometry = match (module, size) {
            (_, Some(size)) => size.try_parse("a size such as \"16x2\"", |text| size_of(module, text))?,
            (Some(module), None) => module.geometry,
            (None, None) => {
                return Err(section.refuse("needs a size or a module", "add a line such as size = \"16x2\""));
            }
        };
        let mut display = Self { module, geometry, ..Self::default() };
        if let Some(split) = split {
            display.geometry.split = split.flag()?;
            if display.geometry.split && (geometry.rows != 1 || geometry.columns % 2 == 1) {
                let hint = "split is for a one-row panel, such as a 16x1, that is addressed as two halves";
                return Err(split.refuse(format!("a {geometry} panel cannot be split"), hint));
            }
        }
        if let Some(font) = font {
            display.geometry.font = font.choice(&[("5x8", Font::Dots5x8), ("5x10", Font::Dots5x10)])?;
            if display.geometry.font == Font::Dots5x10 && (geometry.rows != 1 || display.geometry.split) {
                return Err(font.refuse("5x10 needs a panel of one row that is not split", "use font = \"5x8\""));
            }
        }
        if let Some(rom) = &rom {
            display.rom = rom.choice(Rom::NAMES)?;
        }
        if let Some(timing) = &timing {
            display.timing = parse_timing(timing)?;
        }
        Ok((display, Stated { timing, has_rom: rom.is_some() }))
    }
}

/// Reads COLUMNSxROWS, which must agree with the module if one is named.
pub fn size_of(module: Option<&Module>, text: &str) -> Result<Geometry, Problem> {
    let sides = text.split_once(['x', 'X', '×']).and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok()));
    let geometry = sides.map(|(columns, rows)| Geometry::new(columns, rows));
    let geometry = geometry.filter(|geometry| geometry.is_possible()).ok_or_else(|| {
        Problem::refusal(format!("{} is not a size that this controller can drive", quoted(text)))
            .hint("write the columns first, as in \"16x2\" or \"20x4\": up to four rows and 80 cells, or \"40x4\"")
    })?;
    match module.filter(|module| module.geometry != geometry) {
        Some(module) => Err(Problem::refusal(format!("{} is {}, not {geometry}", module.name, module.geometry))
            .hint("give either the module or the size")),
        None => Ok(geometry),
    }
}

fn parse_timing(value: &Value) -> Result<Timing, Problem> {
    if !value.is_table() {
        let profiles = Times::PROFILES.map(|(name, times)| (name, Timing::Fixed(times)));
        return value.choice(&[&profiles[..], &[("busy-flag", Timing::BusyFlag)]].concat());
    }
    let [instruction, clear] = value.fields(["instruction_us", "clear_us"])?;
    let micros = |value: Option<Value>, most, standard| match value {
        Some(value) => value.number(1..=most).map(|micros| std::time::Duration::from_micros(micros.into())),
        None => Ok(standard),
    };
    let instruction = micros(instruction, 5_000, Times::STANDARD.instruction)?;
    Ok(Timing::Fixed(Times { instruction, clear: micros(clear, 100_000, Times::STANDARD.clear)? }))
}
