//! Asking a person at a terminal what they have.

use std::io::{self, Write};

use anyhow::{Result, bail};

use super::board::{Fitted, bus, choices, supply};
use super::lines::{Lines, Wired, data_lines, in_section, line};
use super::template::{Link, Plan};
use crate::bus::platform::Platform;
use crate::cli::commands::wiring::header::Section;
use crate::config::boards::{self, Chip};
use crate::config::catalogue::{self, MODULES, Module, folded, list};
use crate::config::guides::GUIDES;
use crate::config::{PI_BUS, size_of};
use crate::output;
use crate::problem::Problem;
use crate::screen::Geometry;

pub fn ask_plan() -> Result<Plan> {
    let question = format!("Which panel? A size, or one of {}", list(MODULES.iter().map(|module| module.name)));
    let (module, geometry) = ask(&question, "16x2", |answer| {
        if answer.starts_with(|c: char| c.is_ascii_digit()) {
            size_of(None, answer).map(|geometry| (None, geometry))
        } else {
            catalogue::module(answer).map(|module| (Some(module), module.geometry))
        }
    })?;
    let yes_or_no = |answer: &str| match answer.to_lowercase().as_str() {
        "y" | "yes" => Ok(true),
        "n" | "no" => Ok(false),
        _ => Err(Problem::refusal("answer yes or no")),
    };
    let platform = Platform::assumed();
    let link = if geometry.units() == 1
        && ask("Is it on I2C: a backpack, a plate, or a module with four wires?", "no", yes_or_no)?
    {
        Link::I2c(ask_board(platform)?)
    } else {
        Link::Gpio(ask_wiring(module, geometry, platform)?)
    };
    Ok(Plan { module, geometry, link })
}

fn ask_board(platform: Platform) -> Result<Fitted> {
    let board = ask(&format!("{}.\nWhich board?", choices()), "common", boards::board)?;
    let mut fitted = Fitted { board, bus: PI_BUS.into(), address: board.address, supply: None };
    if platform == Platform::Other {
        fitted.bus = ask("On which bus? `i2cdetect -l` lists them", "1", bus)?;
    }
    match board.chip {
        Chip::Expander(..) => {
            let question = "At which address? If unsure, `lcdctl doctor --probe` finds it later";
            fitted.address = ask(question, &format!("{:#04x}", board.address), |text| board.parse_address(text))?;
        }
        Chip::St7032 => fitted.supply = Some(ask("How many volts does it get, 3.3 or 5?", "3.3", supply)?),
        Chip::Aip31068 => {}
    }
    Ok(fitted)
}

fn ask_wiring(module: Option<&'static Module>, geometry: Geometry, platform: Platform) -> Result<Wired> {
    if platform == Platform::Pi {
        if let Some(wired) = ask_guide(module, geometry)? {
            return Ok(wired);
        }
    }
    let how = platform.choose(
        "Give each line as a BCM number such as 25, or as a header pin such as pin22.",
        "Give each line by its name in your board's pin-out or in `gpioinfo`, or as in gpiochip1:3.",
    );
    writeln!(io::stderr(), "{}", output::paragraph(how, "", ""))?;
    loop {
        let checked = ask_lines(module, geometry, platform)?
            .resolve(module, geometry)
            .and_then(|wired| Plan { module, geometry, link: Link::Gpio(wired.clone()) }.check_lines().map(|()| wired));
        match checked {
            Ok(wired) => return Ok(wired),
            Err(problem) => complain(problem)?,
        }
    }
}

/// `None` if the wiring is the user's own.
fn ask_guide(module: Option<&Module>, geometry: Geometry) -> Result<Option<Wired>> {
    let others = list(GUIDES[1..].iter().map(|guide| guide.names[0]));
    let question = format!(
        "The wirings of these guides are known: {others}. For one of your own, say own.\n\
         Which wiring? If it is not wired yet, take the default"
    );
    ask(&question, "default", |name| match folded(name).as_str() {
        "own" => Ok(None),
        _ => Lines { wiring: Some(name.into()), ..Lines::default() }.resolve(module, geometry).map(Some),
    })
}

fn ask_lines(module: Option<&Module>, geometry: Geometry, platform: Platform) -> Result<Lines> {
    let chip = match platform {
        Platform::Pi => None,
        Platform::Other => {
            let question = "Which chip are they on? Only numbers, and an Allwinner's names such as PA12, need one";
            ask(question, "none", |answer| Ok((folded(answer) != "none").then(|| answer.to_owned())))?
        }
    };
    let section = Section::new(platform, None);
    let one = |answer: &str| in_section(&line(answer)?, section);
    let one_or_ground = |answer: &str| match folded(answer).as_str() {
        "ground" | "gnd" | "none" | "no" => Ok(None),
        _ => one(answer).map(Some),
    };
    let data = |answer: &str| {
        data_lines(answer, module)?.iter().try_for_each(|line| in_section(line, section).map(drop))?;
        Ok(answer.to_owned())
    };
    // Only a Pi has a usual wiring to offer.
    let (guide, usual) = (&GUIDES[0], |lines: String| platform.choose(lines, String::new()));
    Ok(Lines {
        wiring: None,
        chip,
        rs: Some(ask("RS", &usual(guide.rs.to_string()), one)?),
        e: Some(ask("E", &usual(guide.e.to_string()), one)?),
        e2: if geometry.units() > 1 { Some(ask("The second E", &usual("16".into()), one)?) } else { None },
        rw: ask("R/W", "ground", one_or_ground)?,
        data: Some(ask("DB4 to DB7, or DB0 to DB7", &usual(list(guide.data)), data)?),
    })
}

/// Asks until the answer will do.
fn ask<T>(question: &str, default: &str, parse: impl Fn(&str) -> Result<T, Problem>) -> Result<T> {
    loop {
        let prompt = if default.is_empty() { format!("{question}:") } else { format!("{question} [{default}]:") };
        write!(io::stderr(), "{} ", output::paragraph(&prompt, "", ""))?;
        let mut answer = String::new();
        if io::stdin().read_line(&mut answer)? == 0 {
            bail!(Problem::refusal("no answer, so nothing was written").hint("`lcdctl setup --help` shows the flags"));
        }
        match parse(Some(answer.trim()).filter(|answer| !answer.is_empty()).unwrap_or(default)) {
            Ok(value) => return Ok(value),
            Err(problem) => complain(problem)?,
        }
    }
}

fn complain(problem: Problem) -> io::Result<()> {
    writeln!(io::stderr(), "{}", Problem::explain(&problem.into()))
}
