//! Choosing the lines of a panel on GPIO.

use crate::bus::Active;
use crate::bus::gpio::Offset;
use crate::bus::parallel::Wiring;
use crate::bus::platform::Platform;
use crate::cli::commands::wiring::header::{Section, platform_of_lines};
use crate::config::ChipName;
use crate::config::catalogue::Module;
use crate::config::guides::{self, GUIDES, Guide};
use crate::config::pi_header::header_pin;
use crate::config::pin::Line;
use crate::problem::{Problem, quoted};
use crate::screen::Geometry;

/// The lines that are suggested first are those that a Pi has no other job for. GPIO12 is kept for PWM.
const SPARES: [Offset; 27] =
    [16, 27, 5, 6, 13, 26, 22, 23, 24, 25, 17, 4, 20, 21, 19, 18, 9, 10, 11, 7, 8, 14, 15, 2, 3, 0, 1];

/// The lines of a Pi's header that are not among `taken`.
pub fn spares<'a>(taken: impl Iterator<Item = &'a Line>) -> std::vec::IntoIter<Line> {
    let taken: Vec<&Line> = taken.collect();
    SPARES.into_iter().map(Line::Offset).filter(|line| !taken.contains(&line)).collect::<Vec<_>>().into_iter()
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "A panel on GPIO lines")]
#[group(conflicts_with_all = ["i2c", "board", "bus"])]
pub struct Lines {
    /// The guide that it was wired from: default, adafruit, circuitpython, adafruit-charlcd, sunfounder,
    /// raspberrypi-spy, lcdproc, rplcd or overlay. The options below replace its lines
    #[arg(long, value_name = "NAME")]
    pub wiring: Option<String>,
    /// The GPIO chip of the lines: a number, a path or a label [default: a Pi's header, or any chip that has the name]
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub chip: Option<String>,
    /// The line of RS: a number such as 25, a name such as pin22, P8_45 or PA12, or a place such as gpiochip1:3
    #[arg(long, value_name = "LINE", value_parser = line_option)]
    pub rs: Option<Line>,
    /// The line of E
    #[arg(long, value_name = "LINE", value_parser = line_option)]
    pub e: Option<Line>,
    /// The line of a 40x4's second E
    #[arg(long, value_name = "LINE", value_parser = line_option)]
    pub e2: Option<Line>,
    /// The line of R/W, unless that is tied to ground
    #[arg(long, value_name = "LINE", value_parser = line_option)]
    pub rw: Option<Line>,
    /// The lines of DB4 to DB7, or of DB0 to DB7, as in 5,6,13,26
    #[arg(long, value_name = "LINES")]
    pub data: Option<String>,
}

#[derive(Clone)]
pub struct Wired {
    pub chip: Option<String>,
    /// The lines that are on a Pi's header are all given by their BCM numbers.
    pub wiring: Wiring<Line>,
    pub section: Section,
}

impl Lines {
    pub fn resolve(&self, module: Option<&Module>, geometry: Geometry) -> Result<Wired, Problem> {
        let written = self.over(self.guide()?, module)?;
        let chip = self.chip.as_deref().map(ChipName::new);
        let section = Section::new(platform_of_lines(chip.as_ref(), written.lines()), chip.as_ref());
        if chip.is_some() && !section.is_on_header() && self.wiring.is_none() && self.rs.is_none() {
            return Err(Problem::refusal("that chip has no usual wiring").hint("give --rs, --e and --data too"));
        }
        let mut wiring = written.try_map(|line| in_section(line, section))?;
        match (geometry.units(), wiring.enables.len()) {
            (1, 2) => {
                return Err(Problem::refusal(format!("a {geometry} panel has only one E")).hint("--e2 is for a 40x4"));
            }
            (2, 1) if section.is_on_header() || self.rs.is_none() => {
                let spare = spares(wiring.lines()).next();
                wiring.enables.extend(spare);
            }
            (2, 1) => return Err(Problem::refusal(format!("a {geometry} panel has a second E")).hint("give --e2 too")),
            _ => {}
        }
        let lines: Vec<&Line> = wiring.lines().collect();
        if let Some(twice) = (1..lines.len()).find(|&index| lines[..index].contains(&lines[index])) {
            return Err(Problem::refusal(format!("{} would carry two signals", lines[twice]))
                .hint("give each signal a line of its own"));
        }
        Ok(Wired { chip: self.chip.clone(), wiring, section })
    }

    /// The guide's wiring, with the options' lines in place of its own.
    fn over(&self, guide: &Guide, module: Option<&Module>) -> Result<Wiring<Line>, Problem> {
        let e = self.e.clone().unwrap_or(Line::Offset(guide.e));
        Ok(Wiring {
            rs: self.rs.clone().unwrap_or(Line::Offset(guide.rs)),
            rw: self.rw.clone().or(guide.rw.map(Line::Offset)),
            enables: [e].into_iter().chain(self.e2.clone()).collect(),
            data: match &self.data {
                Some(text) => data_lines(text, module)?,
                None => guide.data.map(Line::Offset).into(),
            },
            backlight: guide.backlight.map(|(line, _)| Line::Offset(line)),
            backlight_active: guide.backlight.map_or(Active::High, |(_, active)| active),
        })
    }

    fn guide(&self) -> Result<&'static Guide, Problem> {
        let given = [self.rs.is_some(), self.e.is_some(), self.data.is_some()];
        match &self.wiring {
            Some(name) => guides::guide_named(name),
            // Filling in the rest would drive pins that the user never named.
            None if given.contains(&true) && given.contains(&false) => {
                Err(Problem::refusal("a wiring of your own needs --rs, --e and --data")
                    .hint("give all three, or add `--wiring default` to take the others from there"))
            }
            None => Ok(&GUIDES[0]),
        }
    }
}

/// On a Pi's header, a line becomes its BCM number, and one that the header lacks is refused.
pub fn in_section(line: &Line, section: Section) -> Result<Line, Problem> {
    if !section.is_on_header() || matches!(line, Line::OnChip { .. }) {
        return Ok(line.clone());
    }
    match line.try_on_a_pi()? {
        Some(gpio) if header_pin(gpio).is_some() => Ok(Line::Offset(gpio)),
        // A Pi that is at hand can say whether one of its chips has that name.
        None if Platform::detect().is_some() => Ok(line.clone()),
        _ => Err(Problem::refusal(format!("{} is not a line of a Raspberry Pi's header", quoted(&line.to_string())))
            .hint("give a BCM number from 0 to 27, or a header pin as in pin22. For another chip, add --chip")),
    }
}

pub fn line(text: &str) -> Result<Line, Problem> {
    Line::parse(text.trim().trim_matches('"'))
}

fn line_option(text: &str) -> Result<Line, String> {
    line(text).map_err(|problem| Problem::explain(&problem.into()))
}

pub fn data_lines(text: &str, module: Option<&Module>) -> Result<Vec<Line>, Problem> {
    let separator = if text.contains(',') { ',' } else { ' ' };
    let text = text.strip_prefix('[').map_or(text, |list| list.strip_suffix(']').unwrap_or(list));
    let lines =
        text.split(separator).filter(|item| !item.trim().is_empty()).map(line).collect::<Result<Vec<_>, _>>()?;
    match (lines.len(), module) {
        (8, Some(module)) if !module.has_eight_data_pins() => {
            Err(Problem::refusal(format!("{} has no 8-bit bus", module.name)).hint("list only four lines, DB4 to DB7"))
        }
        (4 | 8, _) => Ok(lines),
        (count, _) => Err(Problem::refusal(format!("the data bus needs four or eight lines, not {count}"))
            .hint("list DB4 to DB7, as in 5,6,13,26, or DB0 to DB7")),
    }
}
