//! Runs the command line, and turns its outcome into an exit code. Nothing else ends the process.

use std::process::{self, ExitCode};

use lcdctl::cli::Cli;
use lcdctl::output::Stream;
use lcdctl::problem::{Kind, Problem};
use lcdctl::stop::{self, Halt};

const FAILED: u8 = 1;
const REFUSED: u8 = 2;
const CANCELLED: u8 = 3;
const TIMED_OUT: u8 = 4;

fn main() -> ExitCode {
    let cli = Cli::from_arguments().unwrap_or_else(|usage| usage.exit());
    // A script must not take a question that was cut short for one that was answered.
    let stopped = if cli.asks_a_question() { CANCELLED } else { 0 };
    let outcome = stop::install(move || process::exit(stopped.into())).and_then(|()| cli.run());
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    ExitCode::from(match Halt::of(&error) {
        Some(Halt::Stopped | Halt::Replaced | Halt::OtherConfig | Halt::Outdated) => stopped,
        Some(Halt::TimedOut) => TIMED_OUT,
        Some(Halt::Reported(kind)) => code_of(kind),
        None => {
            // With stderr closed or full, the exit code is all that is left to tell.
            let _ = Stream::Stderr.offer(format!("lcdctl: {}\n", Problem::explain(&error)).as_bytes());
            code_of(Problem::kind_of(&error))
        }
    })
}

fn code_of(kind: Kind) -> u8 {
    if kind == Kind::Refusal { REFUSED } else { FAILED }
}
