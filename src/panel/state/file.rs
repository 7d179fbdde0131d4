//! The state file, version 2. Its room is reserved once, and each thing in it has two places, which are written
//! in turn and have a checksum. So neither a full disk nor a kill loses the last whole record.
//!
//! | offset | holds |
//! |---|---|
//! | 0 | [`MAGIC`], then a byte that is 1 while the panel is being painted |
//! | the two places of [`RECORD`] | a [`Header`], then the record |
//! | the two places of [`ANNEX`] | a [`Header`], then the annex. Release 0.2.0 neither reads nor writes these |

use std::fs::File;
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt};

use nix::fcntl::posix_fallocate;

use super::folder::Folder;
use super::record::Encoded;
use crate::clock;
use crate::screen::Moment;

const MAGIC: &[u8; 15] = b"lcdctl state 2\n";
const VERSION: u32 = 2;

/// Two places of one size, side by side.
#[derive(Clone, Copy)]
struct Pair {
    start: u64,
    room: u64,
}

/// There is room for the most pages and notices that there can be, on the largest panel.
const RECORD: Pair = Pair { start: 16, room: 512 << 10 };
const ANNEX: Pair = Pair { start: RECORD.start + 2 * RECORD.room, room: 8 << 10 };
const SIZE: u64 = ANNEX.start + 2 * ANNEX.room;
/// Release 0.2.0 made files of this size, and let them grow.
const SHORTEST: u64 = RECORD.start + RECORD.room + (64 << 10);

#[derive(Clone, Copy)]
struct Header {
    written: Moment,
    /// A checksum of the boot's ID, since the clock starts again at each boot.
    boot: u32,
    length: u32,
    checksum: u32,
}

impl Header {
    const SIZE: usize = 20;

    fn to_bytes(self) -> Vec<u8> {
        let words = [self.boot, self.length, self.checksum].map(u32::to_le_bytes);
        [&self.written.0.to_le_bytes(), words.as_flattened()].concat()
    }

    fn from_bytes(bytes: [u8; Self::SIZE]) -> Self {
        let word = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        let written = Moment(u64::from(word(0)) | u64::from(word(4)) << 32);
        Self { written, boot: word(8), length: word(12), checksum: word(16) }
    }
}

pub enum Contents {
    /// It holds nothing from this boot.
    Empty,
    Damaged,
    /// A later release of lcdctl has written it, in a format that this one cannot read.
    Newer,
    Record(Encoded),
}

/// What the first bytes of a file say.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    Ours { is_painting: bool },
    Newer,
    Other,
}

pub struct StateFile {
    pub file: File,
    boot: u32,
}

impl StateFile {
    pub fn open(folder: &Folder, name: &str, boot: &str) -> io::Result<Self> {
        Ok(Self::new(folder.open(name)?, boot))
    }

    /// Returns `None` if there is no file that can be written as it is.
    pub fn open_to_write(folder: &Folder, name: &str, boot: &str) -> Option<Self> {
        let found = Self::new(folder.open_to_write(name).ok()?, boot);
        matches!(found.opening(), Opening::Ours { .. }).then_some(found)
    }

    /// Makes an empty file in place of whatever has the name.
    pub fn create(folder: &Folder, name: &str, boot: &str) -> io::Result<Self> {
        let _ = folder.remove(name);
        let new = Self::new(folder.create(name)?, boot);
        let made = new.file.set_len(SIZE).and_then(|()| new.file.write_all_at(MAGIC, 0));
        made.map(|()| new).inspect_err(|_| drop(folder.remove(name)))
    }

    fn new(file: File, boot: &str) -> Self {
        Self { file, boot: crc32fast::hash(boot.as_bytes()) }
    }

    /// Takes all the room that the file can ever need, unless it has that already.
    pub fn reserve(&self) -> io::Result<()> {
        if self.file.metadata()?.blocks() * 512 < SIZE {
            posix_fallocate(&self.file, 0, SIZE as _)?;
        }
        Ok(())
    }

    fn opening(&self) -> Opening {
        let mut start = [0; MAGIC.len() + 1];
        if self.file.read_at(&mut start, 0).is_err() {
            return Opening::Other;
        }
        if start.starts_with(MAGIC) && self.file.metadata().is_ok_and(|found| found.len() >= SHORTEST) {
            return Opening::Ours { is_painting: start[MAGIC.len()] != 0 };
        }
        let digits =
            start.strip_prefix(b"lcdctl state ").unwrap_or_default().iter().take_while(|it| it.is_ascii_digit());
        let version = digits.fold(0, |number, digit| number * 10 + u32::from(digit - b'0'));
        if version > VERSION { Opening::Newer } else { Opening::Other }
    }

    pub fn is_newer(&self) -> bool {
        self.opening() == Opening::Newer
    }

    pub fn set_painting(&self, is_painting: bool) -> io::Result<()> {
        self.file.write_all_at(&[is_painting.into()], MAGIC.len() as u64)
    }

    pub fn read(&self) -> Contents {
        let is_painting = match self.opening() {
            Opening::Ours { is_painting } => is_painting,
            Opening::Newer => return Contents::Newer,
            Opening::Other => return Contents::Damaged,
        };
        match self.newest(RECORD) {
            Some((written, record)) => Contents::Record(Encoded { record, annex: self.annex(), is_painting, written }),
            None if self.places(RECORD).iter().all(|(_, header)| header.is_none()) => Contents::Empty,
            None => Contents::Damaged,
        }
    }

    pub fn write(&self, encoded: &Encoded) -> io::Result<()> {
        if self.annex() != encoded.annex {
            self.write_older(ANNEX, &encoded.annex, encoded.written)?;
        }
        self.write_older(RECORD, &encoded.record, encoded.written)?;
        self.set_painting(encoded.is_painting)
    }

    fn annex(&self) -> Vec<u8> {
        self.newest(ANNEX).map(|(_, bytes)| bytes).unwrap_or_default()
    }

    /// The newer of a pair's contents that is whole, and when it was written.
    fn newest(&self, pair: Pair) -> Option<(Moment, Vec<u8>)> {
        self.places(pair).into_iter().rev().find_map(|(start, header)| {
            let header = header?;
            let mut bytes = vec![0; u64::from(header.length).min(pair.room) as usize];
            self.file.read_exact_at(&mut bytes, start + Header::SIZE as u64).ok()?;
            (crc32fast::hash(&bytes) == header.checksum).then_some((header.written, bytes))
        })
    }

    fn write_older(&self, pair: Pair, bytes: &[u8], written: Moment) -> io::Result<()> {
        if (Header::SIZE + bytes.len()) as u64 > pair.room {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let header = Header { written, boot: self.boot, length: bytes.len() as u32, checksum: crc32fast::hash(bytes) };
        let [(older, _), _] = self.places(pair);
        self.file.write_all_at(&[&header.to_bytes(), bytes].concat(), older)
    }

    /// The offset and header of each place, the older first. A header counts only if it is from this boot's past.
    fn places(&self, pair: Pair) -> [(u64, Option<Header>); 2] {
        let header = |start: u64| {
            let mut bytes = [0; Header::SIZE];
            self.file.read_exact_at(&mut bytes, start).ok()?;
            let header = Header::from_bytes(bytes);
            (header.boot == self.boot && (Moment(1)..=clock::now()).contains(&header.written)).then_some(header)
        };
        let mut places = [pair.start, pair.start + pair.room].map(|start| (start, header(start)));
        places.sort_by_key(|(_, header)| header.map(|header| header.written));
        places
    }
}
