//! The machine's GPIO chips, each opened once.

use std::cell::OnceCell;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fmt, fs, io};

use nix::libc;

use super::node::cannot_open;
use crate::bus::gpio::{self, Chip, ChipInfo, LineInfo, Offset};
use crate::config::ChipName;
use crate::config::catalogue::list;
use crate::problem::{Kind, Problem, quoted, reason};

pub struct OpenChip {
    pub path: PathBuf,
    pub chip: Rc<dyn Chip>,
    names: OnceCell<Vec<String>>,
}

impl OpenChip {
    fn open(path: &Path) -> Result<Self, Problem> {
        let not_a_chip = || {
            Problem::failure(format!("{} is not a GPIO chip", path.display()))
                .hint("correct chip in the config: `gpiodetect` lists the chips")
        };
        // Opening a pipe that was named by mistake would hang the call.
        if !path.starts_with("/dev") && fs::metadata(path).is_ok_and(|found| found.file_type().is_fifo()) {
            return Err(not_a_chip());
        }
        let chip = gpio::open(path).map_err(|error| match error.raw_os_error() {
            Some(libc::ENOTTY) => not_a_chip(),
            _ => cannot_open(path, &error, "gpio", || format!("correct the chip in the config; {}", inventory())),
        })?;
        Ok(Self { path: path.to_owned(), chip, names: OnceCell::new() })
    }

    pub fn info(&self) -> &ChipInfo {
        self.chip.info()
    }

    pub fn line(&self, offset: Offset) -> Result<LineInfo, Problem> {
        let failed =
            |error: io::Error| Problem::failure(format!("cannot use {}: {}", self.path.display(), reason(&error)));
        self.chip.line(offset).map_err(failed)
    }

    /// The kernel's name for each line, by offset. A line with no name has an empty one.
    pub fn names(&self) -> Result<&[String], Problem> {
        if let Some(names) = self.names.get() {
            return Ok(names);
        }
        let names = (0..self.info().lines).map(|offset| Ok(self.line(offset)?.name)).collect::<Result<_, Problem>>()?;
        Ok(self.names.get_or_init(|| names))
    }
}

impl fmt::Display for OpenChip {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ({})", self.path.display(), self.info().label)
    }
}

/// Chips are opened only as they are needed, and then kept, because closing a node wakes every running command.
#[derive(Default)]
pub struct Chips {
    open: Vec<Rc<OpenChip>>,
    /// The paths that a search has yet to try, the last first. This is `None` until the first search.
    untried: Option<Vec<PathBuf>>,
    /// The first chip that a search was not allowed to open.
    denied: Option<PathBuf>,
}

impl Chips {
    pub fn named(&mut self, name: &ChipName) -> Result<Rc<OpenChip>, Problem> {
        match name {
            ChipName::Path(path) => self.at(path),
            ChipName::Label(label) => self.find(|info| info.label.eq_ignore_ascii_case(label)).ok_or_else(|| {
                let message = format!("no GPIO chip has the label {}", quoted(label));
                self.denial_or(Problem::new(Kind::Unavailable, message).hint(inventory()))
            }),
        }
    }

    pub fn at(&mut self, path: &Path) -> Result<Rc<OpenChip>, Problem> {
        if let Some(known) = self.open.iter().find(|known| known.path == path) {
            return Ok(known.clone());
        }
        let chip = OpenChip::open(path)?;
        // A Pi 5's header chip can have a second path, which is a link to the first.
        if let Some(known) = self.open.iter().find(|known| known.info().name == chip.info().name) {
            return Ok(known.clone());
        }
        let chip = Rc::new(chip);
        self.open.push(chip.clone());
        Ok(chip)
    }

    /// The first chip that fits, of those that can be opened.
    pub fn find(&mut self, fits: impl Fn(&ChipInfo) -> bool) -> Option<Rc<OpenChip>> {
        loop {
            if let Some(found) = self.open.iter().find(|chip| fits(chip.info())) {
                return Some(found.clone());
            }
            let path = self.untried.get_or_insert_with(|| gpio::paths().into_iter().rev().collect()).pop()?;
            if self.at(&path).is_err_and(|problem| problem.kind() == Kind::Unavailable) && path.exists() {
                self.denied.get_or_insert(path);
            }
        }
    }

    /// Every chip that can be opened.
    pub fn all(&mut self) -> Vec<Rc<OpenChip>> {
        self.find(|_| false);
        self.open.clone()
    }

    /// What a search did not find may be on a chip that it was not allowed to open, and then that is the thing to say.
    pub fn denial_or(&self, problem: Problem) -> Problem {
        self.denied.as_ref().and_then(|path| OpenChip::open(path).err()).unwrap_or(problem)
    }
}

/// Tells someone who has named the wrong chip which ones there are.
pub fn inventory() -> String {
    let describe = |path: &PathBuf| match gpio::open(path) {
        Ok(chip) => format!("{} ({}, {} lines)", path.display(), chip.info().label, chip.info().lines),
        Err(_) => path.display().to_string(),
    };
    let paths = gpio::paths();
    let chips = if paths.is_empty() { "no GPIO chips".into() } else { list(paths.iter().map(describe)) };
    format!("this machine has {chips}")
}
