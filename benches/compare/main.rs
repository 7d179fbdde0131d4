//! `cargo bench`: lcdctl beside other programs, and against its own goals. docs/performance.md has the method.

mod batch;
mod boards;
mod dashboard;
#[allow(dead_code)]
#[path = "../../tests/cli/python/interpreter.rs"]
mod interpreter;
mod lcdproc;
#[allow(dead_code)]
#[path = "../../tests/emulator/machine.rs"]
mod machine;
mod meter;
mod peers;
#[allow(dead_code)]
#[path = "../../tests/cli/pi.rs"]
mod pi;
mod python;
mod sharing;
mod speed;
mod table;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use clap::{Parser, ValueEnum};
use lcdctl::config::{self, Config, Connection};
use lcdctl::device::GpioPanel;

use self::machine::Kernel;
use self::peers::{Peer, Target};
use self::pi::{FOUR_BIT, Pi};

const PEERS: [Peer; 3] = [Peer::Lcdctl, Peer::Crate, Peer::Rplcd];
const ROWS: [&str; 4] =
    ["The quick brown fox,", "who jumps over dogs,", "0123456789 +-*/ ()[]", "Pack my box: 5 dozen"];
const PI_4: Kernel = Kernel { call_time: Duration::from_nanos(1500), ..Kernel::PLAIN };

#[derive(Parser)]
struct Arguments {
    /// The config of a real panel on a 4-bit bus, with R/W grounded
    #[arg(long)]
    config: Option<PathBuf>,
    /// The parts to run [default: all]
    #[arg(conflicts_with = "config")]
    parts: Vec<Part>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Peers,
    Speed,
    Boards,
    Sharing,
    Batch,
    Dashboard,
    Lcdproc,
    Python,
}

impl Part {
    fn run(self) -> Result<()> {
        match self {
            Self::Peers => on_the_emulator(),
            Self::Speed => speed::run(),
            Self::Boards => boards::run(),
            Self::Batch => batch::run(),
            Self::Sharing => sharing::run(),
            Self::Dashboard => dashboard::run(),
            Self::Lcdproc => lcdproc::run(),
            Self::Python => python::run(),
        }
    }
}

fn main() -> Result<()> {
    let words: Vec<String> = env::args().skip(1).collect();
    if words.first().is_some_and(|word| word == peers::AS_CRATE) {
        return peers::run_crate(&words[1..]);
    }
    let arguments = Arguments::parse();
    match arguments.config {
        // `cargo test --all-targets` runs this too, on a debug build whose times would mean nothing.
        _ if !arguments.bench => Ok(()),
        Some(path) => on_a_real_panel(path),
        None => {
            let parts = if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts };
            // A goal that is missed does not keep the later parts from running.
            let outcomes: Vec<Result<()>> = parts.iter().map(|part| part.run()).collect();
            outcomes.into_iter().collect()
        }
    }
}

fn on_the_emulator() -> Result<()> {
    println!("An emulated Pi whose GPIO calls take 1.5 µs, with a 20x4 panel at the slowest oscillator.\n");
    let target = Target {
        config: None,
        chip: "/dev/gpiochip0".into(),
        lines: vec![25, 24, 23, 17, 18, 22],
        rows: ROWS.map(String::from).into(),
    };
    compare(|peer| {
        let pi = Pi::on(PI_4, "20x4", FOUR_BIT);
        let times = measure(peer, &target, &|program| pi.program(program))?;
        ensure!(pi.rows() == ROWS, "{} drew {:?}", peer.name(), pi.rows());
        let fault = pi.machine().board.fault;
        Ok((times, fault.map_or("right".into(), |fault| format!("right, but broke a limit: {fault:?}"))))
    })
}

fn on_a_real_panel(path: PathBuf) -> Result<()> {
    let config = Config::load(Some(&path), config::Target::Hardware)?;
    let Connection::Gpio(gpio) = &config.connection else { bail!("the comparison needs a panel on GPIO lines") };
    let (panel, geometry) = (GpioPanel::find(gpio, false)?, config.display.geometry);
    let (node, wiring) = (&panel.node, panel.free_lines()?.map(|line| line.offset));
    ensure!(panel.lines.lines().all(|line| line.chip.path == node.path), "the comparison needs all lines on one chip");
    ensure!(wiring.data.len() == 4 && wiring.rw.is_none(), "the comparison needs a 4-bit bus with R/W grounded");
    ensure!(
        [2, 4].contains(&geometry.rows) && geometry.units() == 1,
        "the comparison needs two or four rows, and one E"
    );
    let rows = ROWS.iter().take(geometry.rows).map(|row| row.repeat(2)[..geometry.columns].to_owned()).collect();
    let lines = [wiring.rs].into_iter().chain(wiring.enables).chain(wiring.data).collect();
    let target = Target { config: Some(path), chip: node.path.clone(), lines, rows };
    println!(
        "A {geometry} panel on {}. Each program should leave it showing {:?}.\n",
        node.path.display(),
        target.rows
    );
    compare(|peer| Ok((measure(peer, &target, &|program| Command::new(program))?, "look at the panel".into())))
}

struct Times {
    call: Duration,
    character: Duration,
}

fn compare(run: impl Fn(Peer) -> Result<(Times, String)>) -> Result<()> {
    println!("{:<24} {:>22} {:>22}  screen", "", "a whole call", "a character");
    let mut ours = None;
    for peer in PEERS {
        let (Times { call, character }, verdict) = run(peer)?;
        let (our_call, our_character) = *ours.get_or_insert((call, character));
        let call = format!("{:.1} ms ({:.1}x)", call.as_secs_f64() * 1e3, call.div_duration_f64(our_call));
        let character =
            format!("{:.0} µs ({:.1}x)", character.as_secs_f64() * 1e6, character.div_duration_f64(our_character));
        println!("{:<24} {call:>22} {character:>22}  {verdict}", peer.name());
    }
    Ok(())
}

/// A character's time is what further screenfuls add to a call, which needs no view of the pins.
fn measure(peer: Peer, target: &Target, program: &dyn Fn(&Path) -> Command) -> Result<Times> {
    const MORE: usize = 10;
    let call = median_time(11, &mut peer.command(target, 1, program)?)?;
    let longer = median_time(5, &mut peer.command(target, 1 + MORE, program)?)?;
    Ok(Times { call, character: longer.saturating_sub(call) / (MORE * target.rows.concat().len()) as u32 })
}

/// From start to exit.
fn median_time(runs: usize, command: &mut Command) -> Result<Duration> {
    let time = |_| {
        let began = Instant::now();
        let status = command.status().with_context(|| format!("cannot run {:?}", command.get_program()))?;
        ensure!(status.success(), "{:?} failed", command.get_program());
        Ok(began.elapsed())
    };
    Ok(median((0..runs).map(time).collect::<Result<_>>()?))
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}
