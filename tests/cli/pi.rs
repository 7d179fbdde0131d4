//! An emulated Pi with a panel on it, for running the real binary as a user would.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use lcdctl::config::{Config, Connection, Target};
use lcdctl::screen::{Geometry, Glyph, Screen};
use lcdctl::sim::Board;
use lcdctl::sim::lcd::{Counts, Memory};
use tempfile::TempDir;

use crate::machine::{Guard, Kernel, Machine, ROOT_VARIABLE, Shared, c_name};

pub const LCDCTL: &str = env!("CARGO_BIN_EXE_lcdctl");

pub const FOUR_BIT: &str = "[gpio]\nrs = 25\ne = 24\ndata = [23, 17, 18, 22]\n";
pub const EIGHT_BIT: &str = "[gpio]\nrs = 25\ne = 24\ndata = [12, 13, 19, 26, 23, 17, 18, 22]\n";
/// A popular wiring, with E on a line that a Pi pulls up.
pub const PULLED_UP: &str = "[gpio]\nrs = 7\ne = 8\ndata = [25, 24, 23, 18]\n";
pub const BACKPACK: &str = "[i2c]\nallow_read = true\n";
/// To follow one of the GPIO wirings.
pub const READ_BACK: &str = "rw = 27\nallow_read = true\n";

/// Built here too, as a run of only some targets would leave it out or stale.
static EMULATOR: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(LCDCTL).parent().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--offline", "--example", "emulator"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo.arg("--target-dir").arg(folder.parent().unwrap()).args(folder.ends_with("release").then_some("--release"));
    assert!(cargo.status().unwrap().success());
    folder.join("examples/libemulator.so")
});

pub struct Pi {
    root: TempDir,
    shared: Shared,
    pub config: Config,
}

pub struct Outcome {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Pi {
    /// `display` is a size, and any further lines of `[display]`.
    pub fn new(display: &str, bus: &str) -> Self {
        Self::on(Kernel::PLAIN, display, bus)
    }

    pub fn on(kernel: Kernel, display: &str, bus: &str) -> Self {
        let (size, more) = display.split_once('\n').unwrap_or((display, ""));
        Self::with_config(kernel, &format!("[display]\nsize = \"{size}\"\n{more}\n{bus}"))
    }

    /// The panel is wired as the config says, and is exactly as slow as its timing allows.
    pub fn with_config(mut kernel: Kernel, text: &str) -> Self {
        let config = Config::parse(text.as_bytes(), Path::new("test"), Target::Hardware).unwrap();
        let speed = config.display.timing.times();
        let board = match &config.connection {
            Connection::Gpio(gpio) => {
                Board::new(&gpio.wiring.try_map(|pin| pin.line.on_a_pi().ok_or(())).unwrap(), speed)
            }
            Connection::I2c(i2c) => {
                kernel.i2c_hz.get_or_insert(100_000);
                Board::on_i2c(&i2c.board, speed)
            }
            Connection::Simulated => unreachable!(),
        };
        // In memory where possible, as /run is.
        let root = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let shared = Shared::open(root.path(), Some(Machine::new(board, kernel))).unwrap();
        let pi = Self { root, shared, config };
        for folder in ["run/lcdctl", "tmp", "home"] {
            fs::create_dir_all(pi.path(folder)).unwrap();
        }
        for node in ["gpiochip0", if kernel.is_pi5 { "gpiochip4" } else { "gpiochip1" }, "i2c-1"] {
            pi.write(&format!("dev/{node}"), "");
        }
        pi.write("sys/bus/i2c/devices/i2c-1/of_node/clock-frequency", kernel.i2c_hz.unwrap_or(0).to_be_bytes());
        pi.configure(text);
        pi
    }

    /// Where a path of the emulated machine really is.
    pub fn path(&self, path: &str) -> PathBuf {
        self.root.path().join(path)
    }

    /// Returns the file's real path.
    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> String {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path.to_str().unwrap().to_owned()
    }

    pub fn configure(&self, text: impl AsRef<[u8]>) {
        self.write("etc/lcdctl/config.toml", text);
    }

    pub fn reconfigure(&self, old: &str, new: &str) {
        let text = fs::read_to_string(self.path("etc/lcdctl/config.toml")).unwrap();
        assert!(text.contains(old), "the config has no {old}");
        self.configure(text.replacen(old, new, 1));
    }

    /// Any program, on this machine and in a bare environment.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        // A script's background job ignores SIGINT, and the program would inherit that from the tests.
        // SAFETY: the default action runs no code of ours.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        let mut command = Command::new(program);
        let path =
            format!("{}:{}:/usr/bin:/bin", self.path("bin").display(), Path::new(LCDCTL).parent().unwrap().display());
        command.env_clear().env("LD_PRELOAD", &*EMULATOR).env(ROOT_VARIABLE, self.root.path()).env("PATH", path);
        command.env("HOME", self.path("home")).env("TMPDIR", self.path("tmp")).current_dir(self.path("home"));
        command.stdin(Stdio::null());
        command
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(LCDCTL);
        command.args(arguments);
        command
    }

    pub fn attempt(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        outcome(&mut self.command(arguments), input.as_ref())
    }

    /// Runs a call that must succeed with nothing on stderr. Returns its output.
    #[track_caller]
    pub fn feed(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> String {
        let outcome = self.attempt(arguments, input);
        assert_eq!((outcome.code, outcome.err.as_str()), (Some(0), ""), "{arguments:?}: {}", outcome.out);
        outcome.out
    }

    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> String {
        self.feed(arguments, "")
    }

    /// Runs a call that must fail with `code`, say all of `words`, and send the panel nothing.
    #[track_caller]
    pub fn assert_refuses(&self, arguments: &[&str], code: i32, words: &[&str]) {
        let (counts, outcome) = (self.counts(), self.attempt(arguments, ""));
        assert_eq!(outcome.code, Some(code), "{arguments:?}: {}", outcome.err);
        assert!(words.iter().all(|word| outcome.err.contains(word)), "{words:?} are not all in: {}", outcome.err);
        assert_eq!(self.counts(), counts, "{arguments:?} reached the panel");
    }

    pub fn start(&self, arguments: &[&str]) -> Process {
        Process(self.command(arguments).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap())
    }

    /// As a shell starts a job: it can be suspended, and its output is kept.
    pub fn start_job(&self, arguments: &[&str]) -> Process {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Process(command.process_group(0).spawn().unwrap())
    }

    pub fn machine(&self) -> Guard<'_> {
        let mut machine = self.shared.lock();
        machine.release_closed();
        machine
    }

    /// Until [`Self::plug_in`], nothing answers on the I2C bus.
    pub fn unplug(&self) {
        self.machine().board.i2c.as_mut().unwrap().is_plugged_in = false;
    }

    /// The board comes back as after a power cut.
    pub fn plug_in(&self) {
        let mut machine = self.machine();
        machine.lose_power(0);
        machine.board.i2c.as_mut().unwrap().is_plugged_in = true;
    }

    /// Another program holds a line for as long as the result lives.
    pub fn occupy(&self, line: u32, consumer: &str) -> File {
        self.machine().claim(&[line], c_name(consumer))
    }

    pub fn memory(&self) -> Memory {
        self.machine().board.lcds[0].memory
    }

    pub fn counts(&self) -> Counts {
        self.machine().board.lcds[0].counts
    }

    pub fn geometry(&self) -> Geometry {
        self.config.display.geometry
    }

    /// What a person would read off the glass, without trailing blanks.
    pub fn rows(&self) -> Vec<String> {
        let rows = self.machine().board.rows(&Screen::blank(self.geometry()), &self.config.alphabet);
        let mut rows: Vec<String> = rows.iter().map(|row| row.trim_end().to_owned()).collect();
        rows.truncate(rows.iter().rposition(|row| !row.is_empty()).map_or(0, |last| last + 1));
        rows
    }

    /// The dots of a cell, counted from 0.
    pub fn dots(&self, row: usize, column: usize) -> Glyph {
        self.machine().board.shape_at(self.geometry(), row, column, self.config.display.rom)
    }

    /// Also that no limit was broken, and that the bus was left free and at rest.
    #[track_caller]
    pub fn assert_shows(&self, rows: &[&str]) {
        assert_eq!(self.rows(), rows);
        // A running command may be repairing the screen just now.
        eventually(|| self.unrest().is_none(), || self.unrest().unwrap_or_default().into());
        assert_eq!(self.machine().board.fault, None);
    }

    /// Says in what way the bus is not free and at rest.
    fn unrest(&self) -> Option<&'static str> {
        let machine = self.machine();
        let lcd = machine.board.lcds[0];
        if machine.consumers.contains(&Some(c_name("lcdctl"))) {
            Some("lines are still held")
        } else if !machine.kernel.floats && (lcd.pins().e || lcd.pins().rw) {
            Some("E or R/W was left high")
        } else {
            lcd.first_nibble.map(|_| "stopped inside a byte")
        }
    }

    #[track_caller]
    pub fn await_light(&self, is_lit: bool) {
        eventually(|| self.machine().board.is_lit() == is_lit, || format!("the light is not {is_lit}"));
    }

    #[track_caller]
    pub fn await_rows(&self, rows: &[&str]) {
        eventually(|| self.rows() == rows, || format!("shows {:?}, not {rows:?}", self.rows()));
    }
}

pub fn outcome(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // A call need not read all of its input.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Outcome { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
}

/// The limit only ends a test that has failed, so it is far beyond any promise.
#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool, failure: impl FnOnce() -> String) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < Duration::from_secs(60), "{}", failure());
        thread::sleep(Duration::from_millis(3));
    }
}

/// Killed when dropped, so that a failed test leaves nothing running.
pub struct Process(pub Child);

impl Process {
    pub fn send(&mut self, input: impl AsRef<[u8]>) {
        self.0.stdin.as_mut().unwrap().write_all(input.as_ref()).unwrap();
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: kill has no preconditions.
        assert_eq!(unsafe { libc::kill(self.0.id() as i32, signal) }, 0);
    }

    pub fn is_running(&mut self) -> bool {
        self.0.try_wait().unwrap().is_none()
    }

    /// A field of /proc/PID/status.
    pub fn status_of(&self, field: &str) -> String {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':')).unwrap().trim().to_owned()
    }

    pub fn is_suspended(&self) -> bool {
        self.status_of("State").starts_with('T')
    }

    pub fn open_files(&self) -> Vec<PathBuf> {
        let descriptors = fs::read_dir(format!("/proc/{}/fd", self.0.id())).into_iter().flatten().flatten();
        descriptors.filter_map(|descriptor| fs::read_link(descriptor.path()).ok()).collect()
    }

    /// The exit code and the output of a job, once it has ended.
    #[track_caller]
    pub fn finish(mut self) -> (Option<i32>, String) {
        eventually(|| !self.is_running(), || "still running".into());
        (self.0.wait().unwrap().code(), io::read_to_string(self.0.stdout.take().unwrap()).unwrap())
    }

    /// Waits for a line of a job's stderr.
    pub fn next_warning(&mut self) -> String {
        let (stderr, mut line, mut byte) = (self.0.stderr.as_mut().unwrap(), Vec::new(), [0]);
        while stderr.read(&mut byte).unwrap() == 1 && byte != *b"\n" {
            line.extend(byte);
        }
        String::from_utf8(line).unwrap()
    }

    #[track_caller]
    pub fn assert_succeeds(mut self) {
        eventually(|| !self.is_running(), || "still running".into());
        assert_eq!(self.0.wait().unwrap().code(), Some(0));
    }

    #[track_caller]
    pub fn stop(mut self) {
        assert!(self.is_running(), "it had already ended");
        self.signal(libc::SIGTERM);
        self.assert_succeeds();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
