//! `setup`.

mod board;
mod lines;
mod questions;
mod template;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use nix::unistd::geteuid;

use self::board::BoardOptions;
pub use self::board::bus_option;
use self::lines::Lines;
use self::template::{Link, Plan};
use crate::config::catalogue;
use crate::config::{self, Config, Display, SYSTEM_PATH};
use crate::output;
use crate::problem::{Problem, reason};

/// Write a commented config, from these options or, on a terminal, from questions
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sudo lcdctl setup --size 16x2 --wiring adafruit
  sudo lcdctl setup --size 16x2 --rs 22 --e 17 --data 5,6,13,26
  sudo lcdctl setup --size 20x4 --i2c
  sudo lcdctl setup --board adafruit-plate
  sudo lcdctl setup --i2c --bus 3
  sudo lcdctl setup --chip 0 --rs PA12 --e PA11 --data PA6,PA1,PA0,PA3")]
pub struct Setup {
    /// LC0821, LC1625, LC2041, DEM08201 or SC802B
    #[arg(long, value_name = "NAME")]
    module: Option<String>,
    /// COLUMNSxROWS, for any other module [default: 16x2]
    #[arg(long)]
    size: Option<String>,
    /// Where to write; `-` is standard output [default: the file that --config or $LCDCTL_CONFIG names; else
    /// /etc/lcdctl/config.toml for root, and ~/.config/lcdctl/config.toml for others]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace a file that exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    lines: Lines,
    #[command(flatten)]
    board: BoardOptions,
}

impl Setup {
    pub fn run(self, config_option: Option<&Path>) -> Result<()> {
        let own = || config::user_path().filter(|_| !geteuid().is_root());
        let path = self.output.clone().or_else(|| config::named_path(config_option)).or_else(own);
        let path = path.unwrap_or(SYSTEM_PATH.into());
        let to_stdout = path == Path::new("-");
        if !to_stdout && !self.force && path.symlink_metadata().is_ok() {
            bail!(Problem::refusal(format!("{} already exists", path.display())).hint("add --force to replace it"));
        }
        let is_told = self.module.is_some()
            || self.size.is_some()
            || self.lines != Lines::default()
            || self.board != BoardOptions::default();
        let has_person = io::stdin().is_terminal() && io::stderr().is_terminal();
        let plan = if is_told || !has_person { self.plan()? } else { questions::ask_plan()? };
        plan.check_lines()?;
        let text = plan.text()?;
        if to_stdout {
            return output::write(text);
        }
        save(&path, &text).map_err(|error| {
            Problem::failure(format!("cannot write {}: {}", path.display(), reason(&error)))
                .hint("run it with sudo, or choose another file with --output")
        })?;
        if has_person && log::log_enabled!(log::Level::Warn) {
            for caution in plan.cautions()? {
                writeln!(io::stderr(), "{}\n", output::paragraph(&caution, "", ""))?;
            }
            let option = self
                .output
                .as_deref()
                .or(config_option)
                .map(|path| format!(" -c {}", path.display()))
                .unwrap_or_default();
            let next = format!("`lcdctl{option} wiring`, then `lcdctl{option} doctor --pattern`");
            writeln!(io::stderr(), "Wrote {}. Next: {next}.", path.display())?;
        }
        Ok(())
    }

    fn plan(&self) -> Result<Plan, Problem> {
        let module = self.module.as_deref().map(catalogue::module).transpose()?;
        let geometry = match &self.size {
            Some(size) => config::size_of(module, size)?,
            None => module.map_or(Display::default().geometry, |module| module.geometry),
        };
        let link = match self.board.resolve(geometry)? {
            Some(fitted) => Link::I2c(fitted),
            None => Link::Gpio(self.lines.resolve(module, geometry)?),
        };
        Ok(Plan { module, geometry, link })
    }
}

/// The config that `setup` writes when it is told nothing.
pub fn default_config() -> Result<Config, Problem> {
    let geometry = Display::default().geometry;
    Plan { module: None, geometry, link: Link::Gpio(Lines::default().resolve(None, geometry)?) }.config()
}

/// A full disk must not cost the old config, so the new one is complete before it takes its place.
fn save(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    path.parent().map(fs::create_dir_all).transpose()?;
    let draft = path.with_extension(format!("new-{}", std::process::id()));
    let mut file = File::create_new(&draft)?;
    let written = file
        .write_all(text.as_bytes())
        .and_then(|()| old.map_or(Ok(()), |old| file.set_permissions(old.permissions())));
    written
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}
