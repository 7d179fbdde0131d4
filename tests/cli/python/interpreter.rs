//! A Python on the emulated Pi, which runs the statements that it is given. The benchmark uses it too.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, Stdio};
use std::sync::LazyLock;

use crate::pi::{Pi, Process};

const PACKAGE_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python");
pub const TESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python/tests");

/// The one on the PATH may be a wrapper, which would not work in the Pi's bare environment.
pub static PYTHON: LazyLock<PathBuf> = LazyLock::new(|| {
    let found = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
    String::from_utf8(found.expect("the tests need python3, 3.9 or later").stdout).unwrap().trim_end().into()
});

/// Python, with the package of this checkout.
pub fn command(pi: &Pi) -> Command {
    command_for(&PYTHON, pi)
}

/// A shell script that runs a program with the package of this checkout.
pub fn as_shell_script(program: &str) -> String {
    format!("PYTHONPATH='{PACKAGE_FOLDER}' '{}' -B -X utf8 <<'END'\n{program}END", PYTHON.display())
}

fn command_for(python: &Path, pi: &Pi) -> Command {
    let mut command = pi.program(python);
    command.env("PYTHONPATH", PACKAGE_FOLDER).env("PYTHONDONTWRITEBYTECODE", "1").env("PYTHONUTF8", "1");
    // Off a Pi, the GPIO library under RPLCD has to be told which one it is on.
    command.env("RPI_LGPIO_REVISION", "c03114").env("RPI_LGPIO_CHIP", "0");
    command
}

pub struct Python {
    pub process: Process,
    answers: BufReader<ChildStdout>,
}

impl Python {
    /// `opening` holds its first statements.
    #[track_caller]
    pub fn start(pi: &Pi, opening: &str) -> Self {
        Self::start_this(&PYTHON, pi, opening)
    }

    #[track_caller]
    pub fn start_this(python: &Path, pi: &Pi, opening: &str) -> Self {
        let mut command = command_for(python, pi);
        command.arg(format!("{TESTS}/serve.py")).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        let mut python = Self { process: Process(child), answers };
        python.run(opening);
        python
    }

    /// Returns without waiting for them.
    pub fn begin(&mut self, statements: &str) {
        self.process.send(serde_json::to_string(statements).unwrap() + "\n");
    }

    /// What the statements printed, and then the type and the message of any exception.
    pub fn answer(&mut self) -> (String, Option<(String, String)>) {
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        serde_json::from_str(&line).expect("Python has ended")
    }

    /// Runs statements that must raise nothing, and returns what they printed.
    #[track_caller]
    pub fn run(&mut self, statements: &str) -> String {
        self.begin(statements);
        self.output()
    }

    #[track_caller]
    pub fn output(&mut self) -> String {
        let (output, exception) = self.answer();
        assert_eq!(exception, None);
        output.trim_end().to_owned()
    }

    /// Lets the program come to its end.
    #[track_caller]
    pub fn end(mut self) {
        drop(self.process.0.stdin.take());
        self.process.assert_succeeds();
    }
}
