//! Writes the man pages, from the same text as `--help`: `cargo run --example manpages -- FOLDER`.

use anyhow::{Context, Result};
use clap::CommandFactory;

fn main() -> Result<()> {
    let folder = std::env::args_os().nth(1).context("usage: manpages FOLDER")?;
    std::fs::create_dir_all(&folder)?;
    Ok(clap_mangen::generate_to(lcdctl::cli::Cli::command(), folder)?)
}
