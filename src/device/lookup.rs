//! From a line as the config writes it to a chip and an offset.

use std::rc::Rc;
use std::slice;

use super::chips::{Chips, OpenChip, inventory};
use crate::bus::gpio::{ChipInfo, Offset};
use crate::bus::platform::Platform;
use crate::config::ChipName;
use crate::config::catalogue::list;
use crate::config::line_names::{self, AllwinnerChip, without_remark};
use crate::config::pin::{Line, pin_number};
use crate::problem::{Kind, Problem, quoted};

/// An Allwinner's chip for the ports from L on has at most three ports, and its main one has more.
const MOST_LINES_FROM_PORT_L: u32 = 96;
const MOST_SUGGESTIONS: usize = 6;

pub type Place = (Rc<OpenChip>, Offset);

/// Where one section of the config looks for its lines.
pub struct Scope {
    /// The chip that bare numbers are on, and where names are looked for first.
    home: Option<Rc<OpenChip>>,
    /// Whether the config names that chip, which is otherwise a Pi's header or the one that the panel was found on.
    is_home_named: bool,
    /// Whether a name that the home chip lacks is looked for on the others.
    searches_others: bool,
    /// What kind of problem a name that no chip has is. While a call waits for its device, the chip may yet come.
    missing: Kind,
}

impl Scope {
    /// Looks up the lines of a section whose `chip` key says this.
    pub fn new(chip: Option<&ChipName>, chips: &mut Chips) -> Result<Self, Problem> {
        let home = match chip {
            Some(name) => Some(chips.named(name)?),
            None => chips.find(ChipInfo::is_pi_header),
        };
        Ok(Self { home, is_home_named: chip.is_some(), searches_others: chip.is_none(), missing: Kind::Refusal })
    }

    /// Looks up buttons that name no chip of their own. `panel_chip` is the chip that all the panel's lines are on.
    pub fn beside_panel(self, panel_chip: Option<Rc<OpenChip>>) -> Self {
        Self { home: self.home.or(panel_chip), searches_others: true, ..self }
    }

    pub fn patiently(self, is_patient: bool) -> Self {
        Self { missing: if is_patient && self.searches_others { Kind::Unavailable } else { Kind::Refusal }, ..self }
    }

    pub fn find(&self, line: &Line, chips: &mut Chips) -> Result<Place, Problem> {
        let (chip, offset) = match (line, &self.home) {
            (&Line::OnChip { chip, offset }, _) => (chips.at(format!("/dev/gpiochip{chip}").as_ref())?, offset),
            (&Line::Offset(offset), Some(home)) => (home.clone(), offset),
            (Line::Offset(_), None) => return Err(chips.denial_or(no_header())),
            (Line::Named(name), _) => self.find_name(line, name, chips)?,
        };
        let lines = chip.info().lines;
        if offset >= lines {
            let hint = format!("its lines are 0 to {}", lines.saturating_sub(1));
            return Err(Problem::refusal(format!("{chip} has no line {offset}")).hint(hint));
        }
        Ok((chip, offset))
    }

    fn find_name(&self, line: &Line, name: &str, chips: &mut Chips) -> Result<Place, Problem> {
        if let Some(home) = &self.home {
            let on_header = if home.info().is_pi_header() { line.try_on_a_pi()? } else { None };
            if let Some(offset) = on_header {
                return Ok((home.clone(), offset));
            }
            if let Some(offset) = home.names()?.iter().position(|own| own.eq_ignore_ascii_case(name)) {
                return Ok((home.clone(), offset as Offset));
            }
            if let Some(place) = only_line_named(name, slice::from_ref(home))? {
                return Ok(place);
            }
        }
        let searched = if self.searches_others { chips.all() } else { self.home.iter().cloned().collect() };
        if let Some(place) = only_line_named(name, &searched)? {
            return Ok(place);
        }
        match self.work_out(name, chips)? {
            Some(place) => Ok(place),
            None => Err(self.not_found(line, name, &searched, chips)),
        }
    }

    /// Finds a line that the kernel does not name by its maker's scheme.
    fn work_out(&self, name: &str, chips: &mut Chips) -> Result<Option<Place>, Problem> {
        if let Some((label, offset)) = line_names::rockchip(name) {
            return Ok(Some((chips.named(&ChipName::Label(label))?, offset)));
        }
        let Some((wanted, offset)) = line_names::allwinner(name) else { return Ok(None) };
        let home = self.home.as_ref().filter(|home| self.is_home_named && !home.info().is_pi_header());
        Ok(home.and_then(|home| allwinner_chip(home, wanted, chips)).map(|chip| (chip, offset)))
    }

    fn not_found(&self, line: &Line, name: &str, searched: &[Rc<OpenChip>], chips: &Chips) -> Problem {
        let similar = similar_names(name, searched);
        if self.home.is_none() && (searched.is_empty() || (similar.is_empty() && line.looks_like_a_pi_s())) {
            let no_chips = Problem::new(Kind::Unavailable, format!("cannot find a line named {}", quoted(name)));
            return chips.denial_or(if line.looks_like_a_pi_s() { no_header() } else { no_chips.hint(inventory()) });
        }
        let message = match searched {
            [only] => format!("{only} has no line named {}", quoted(name)),
            _ => format!("this machine has no line named {}", quoted(name)),
        };
        let mut hint = if !similar.is_empty() {
            format!("the nearest names are {}. `gpioinfo` lists them all", list(similar))
        } else if line_names::allwinner(name).is_some() && !self.is_home_named {
            "for an Allwinner's names, set chip to the label that ends in .pinctrl".into()
        } else {
            "`gpioinfo` lists the names".into()
        };
        if !self.searches_others {
            hint += ". Without chip, a name is looked for on every chip";
        }
        let hint = format!("{hint}. A line can also be written as in \"gpiochip1:3\": {}", inventory());
        let problem = Problem::new(self.missing, message).hint(hint);
        if self.searches_others { chips.denial_or(problem) } else { problem }
    }
}

fn no_header() -> Problem {
    let message = match Platform::assumed() {
        Platform::Pi => "cannot find a Raspberry Pi's GPIO header",
        Platform::Other => "on this machine a line's number means nothing without its chip",
    };
    Problem::new(Kind::Unavailable, message).hint(format!(
        "name a chip in the config, write each line by its name or as in \"gpiochip1:3\", or add --sim; {}",
        inventory()
    ))
}

/// Guessing between two lines could drive a pin that something else is wired to, so that is refused.
fn only_line_named(name: &str, chips: &[Rc<OpenChip>]) -> Result<Option<Place>, Problem> {
    let (mut places, mut candidates) = (Vec::new(), Vec::new());
    for chip in chips {
        for (offset, own) in (0..).zip(chip.names()?).filter(|(_, own)| line_names::matches(name, own)) {
            places.push((chip.clone(), offset));
            candidates.push(format!("\"{}:{offset}\" ({} on {})", chip.info().name, quoted(own), chip.info().label));
        }
    }
    if places.len() > 1 {
        let more = if candidates.len() > MOST_SUGGESTIONS { ", and more" } else { "" };
        candidates.truncate(MOST_SUGGESTIONS);
        return Err(Problem::refusal(format!("{} lines are named {}", places.len(), quoted(name)))
            .hint(format!("write the one that you mean: {}{more}", list(candidates))));
    }
    Ok(places.pop())
}

/// The kernel's names that `name` may be a slip for, the likeliest first.
fn similar_names(name: &str, chips: &[Rc<OpenChip>]) -> Vec<String> {
    let written: String = name.to_lowercase().chars().take(40).collect();
    let mut scored = Vec::new();
    for own in chips.iter().flat_map(|chip| chip.names().unwrap_or_default()).map(|own| without_remark(own)) {
        let score = strsim::jaro_winkler(&written, &own.to_lowercase());
        if score > 0.7 || (pin_number(name).is_some() && pin_number(own).is_some()) {
            scored.push((score, own));
        }
    }
    scored.sort_by(|first, second| second.0.total_cmp(&first.0));
    scored.into_iter().take(MOST_SUGGESTIONS).map(|(_, own)| quoted(own)).collect()
}

/// Finds the one of an Allwinner's two chips that has a port, whichever of them the config names.
fn allwinner_chip(home: &Rc<OpenChip>, wanted: AllwinnerChip, chips: &mut Chips) -> Option<Rc<OpenChip>> {
    // Each is labelled with its address, as in `1c20800.pinctrl`, and the main one's is the lower.
    let address = |chip: &OpenChip| u64::from_str_radix(chip.info().label.strip_suffix(".pinctrl")?, 16).ok();
    let mut pair = if address(home).is_some() { chips.all() } else { Vec::new() };
    pair.retain(|chip| address(chip).is_some());
    pair.sort_by_key(|chip| address(chip));
    match (&pair[..], wanted) {
        ([main, _], AllwinnerChip::Main) => Some(main.clone()),
        ([_, second], AllwinnerChip::FromPortL) => Some(second.clone()),
        (_, AllwinnerChip::Main) => Some(home.clone()),
        (_, AllwinnerChip::FromPortL) => (home.info().lines <= MOST_LINES_FROM_PORT_L).then(|| home.clone()),
    }
}
