//! Reading a value's file, which may be a device, a pipe, or the first of several.

use std::fs::OpenOptions;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use nix::fcntl::OFlag;

use super::{LONGEST_OUTPUT, too_long};
use crate::input;
use crate::status::values::LONGEST_READING;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    FirstLine,
    Whole,
}

pub fn read(path: &Path, extent: Extent) -> io::Result<Vec<u8>> {
    // A service has no terminal, so a serial port would become its own, and a hang-up would then end it.
    let file = OpenOptions::new().read(true).custom_flags(OFlag::O_NOCTTY.bits()).open(path)?;
    let is_port = file.is_terminal();
    if extent == Extent::Whole && !is_port {
        let whole = input::read_up_to(LONGEST_OUTPUT, file)?;
        return if whole.cut { Err(too_long("it")) } else { Ok(whole.bytes) };
    }
    // A port has no end, so one line is all that there is to pick from. A few bytes more finish a character.
    let (mut bytes, limit) = (Vec::new(), LONGEST_READING + 4);
    BufReader::new(file.take(limit as u64)).read_until(b'\n', &mut bytes)?;
    if is_port && !bytes.ends_with(b"\n") && bytes.len() < limit {
        return Err(io::Error::other("the port hung up"));
    }
    // In UTF-16, half of the line's end may be left.
    bytes.extend(bytes.starts_with(b"\xFF\xFE").then_some(0));
    Ok(bytes)
}

/// Reads a file whose path may have `*` in it. `found` is the match, which is kept for as long as it can be read.
pub fn read_match(pattern: &Path, found: &mut Option<PathBuf>, extent: Extent) -> io::Result<Vec<u8>> {
    let Some(pattern) = pattern.to_str().filter(|pattern| pattern.contains('*')) else { return read(pattern, extent) };
    if let Some(Ok(bytes)) = found.as_ref().map(|path| read(path, extent)) {
        return Ok(bytes);
    }
    *found = first_match(pattern);
    read(found.as_ref().ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "no file matches"))?, extent)
}

/// Only `*` is special, so that a name with `[` or `?` in it means itself.
fn first_match(pattern: &str) -> Option<PathBuf> {
    let mut escaped = pattern.split('*').map(glob::Pattern::escape).collect::<Vec<_>>().join("*");
    while escaped.contains("**") {
        escaped = escaped.replace("**", "*");
    }
    // As in a shell, a hidden file is found only when asked for. It is often an editor's or a half-written one.
    let wants_hidden = Path::new(pattern).file_name().is_some_and(is_hidden);
    glob::glob(&escaped).ok()?.flatten().find(|path| wants_hidden || !path.file_name().is_some_and(is_hidden))
}

fn is_hidden(name: &std::ffi::OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_first_match_is_kept_until_it_fails() {
        let folder = tempfile::tempdir().unwrap();
        let put = |name: &str| fs::write(folder.path().join(name), name).unwrap();
        let mut found = None;
        let mut read = || read_match(&folder.path().join("*[1]**"), &mut found, Extent::Whole).ok();
        assert_eq!(read(), None);
        ["c[1]", "b[1]", ".a[1]", "a1"].into_iter().for_each(put);
        assert_eq!(read().unwrap(), b"b[1]");
        put("a[1]");
        assert_eq!(read().unwrap(), b"b[1]");
        fs::remove_file(folder.path().join("b[1]")).unwrap();
        assert_eq!(read().unwrap(), b"a[1]");
    }

    #[test]
    fn an_endless_file_has_a_first_line_but_no_whole() {
        assert!(read("/dev/zero".as_ref(), Extent::FirstLine).is_ok());
        assert!(read("/dev/zero".as_ref(), Extent::Whole).unwrap_err().to_string().contains("1 MiB"));
    }
}
