//! The arrow keys and Enter of a terminal, as a simulated panel's buttons.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use nix::fcntl::{Flock, FlockArg};
use nix::libc;
use nix::sys::termios::{LocalFlags, SetArg, SpecialCharacterIndices, Termios, tcgetattr, tcsetattr};

use crate::config::Key;
use crate::input;

const ESCAPE: u8 = 0x1B;

/// Standard input, if that is a terminal.
pub fn on_stdin() -> Option<&'static Path> {
    io::stdin().is_terminal().then(|| Path::new("/proc/self/fd/0"))
}

/// The person's terminal, even in a pipeline.
pub fn anywhere() -> Option<&'static Path> {
    on_stdin().or_else(|| io::stderr().is_terminal().then(|| Path::new("/proc/self/fd/2")))
}

/// Dropping it gives the terminal its settings back.
pub struct Keyboard {
    /// It is locked, because a second listener would take our settings for the ones to give back.
    terminal: Flock<File>,
    settings: Termios,
    is_in_sequence: bool,
}

impl Keyboard {
    /// Returns `None` while another job has the terminal.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        let flags = libc::O_NOCTTY | libc::O_NONBLOCK;
        let file = OpenOptions::new().read(true).custom_flags(flags).open(path).context("cannot open the terminal")?;
        if input::is_in_background(&file) {
            return Ok(None);
        }
        let terminal = Flock::lock(file, FlockArg::LockExclusiveNonblock)
            .map_err(|_| anyhow!("another program is reading the terminal's keys"))?;
        let settings = tcgetattr(&*terminal)?;
        let mut key_by_key = settings.clone();
        key_by_key.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO);
        key_by_key.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
        tcsetattr(&*terminal, SetArg::TCSANOW, &key_by_key)?;
        Ok(Some(Self { terminal, settings, is_in_sequence: false }))
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        self.terminal.as_fd()
    }

    pub fn read(&mut self) -> Result<Vec<Key>> {
        let mut bytes = [0; 256];
        match self.terminal.read(&mut bytes) {
            Ok(0) => bail!("the terminal has closed"),
            Ok(count) => Ok(keys(&bytes[..count], &mut self.is_in_sequence)),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(Vec::new()),
            Err(error) => Err(error).context("cannot read the terminal"),
        }
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        if !input::is_in_background(&*self.terminal) {
            let _ = tcsetattr(&*self.terminal, SetArg::TCSANOW, &self.settings);
        }
    }
}

/// An arrow is ESC, `[` or `O`, perhaps numbers, and a letter.
fn keys(bytes: &[u8], is_in_sequence: &mut bool) -> Vec<Key> {
    let mut keys = Vec::new();
    for &byte in bytes {
        match byte {
            b'\r' | b'\n' => keys.push(Key::Select),
            b'A'..=b'D' if *is_in_sequence => {
                keys.push([Key::Up, Key::Down, Key::Right, Key::Left][usize::from(byte - b'A')]);
            }
            _ => {}
        }
        *is_in_sequence = byte == ESCAPE || (*is_in_sequence && matches!(byte, b'[' | b'O' | b'0'..=b'9' | b';'));
    }
    keys
}

#[test]
fn arrows_count_however_they_are_sent_and_letters_do_not() {
    let mut is_in_sequence = false;
    let chunks: [&[u8]; 3] = [b"ABC\x1b[A\x1bOB\x1b", b"[1;5C\x1b[3~D", b"\x1b[D\n"];
    let read: Vec<Key> = chunks.iter().flat_map(|chunk| keys(chunk, &mut is_in_sequence)).collect();
    assert_eq!(read, [Key::Up, Key::Down, Key::Right, Key::Left, Key::Select]);
}
