//! Where one panel's record is. Nothing that goes wrong here stops a call from drawing.
//!
//! The folders are looked up anew each time, as they may be made, filled or removed while a command runs.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::Result;
use log::{debug, info};

use super::file::{Contents, StateFile};
use super::folder::{self, Folder, Medium};
use super::record::{Encoded, Record};
use super::version_1;
use crate::clock;
use crate::config::Display;
use crate::device::Device;
use crate::panel::trust::Trust;
use crate::screen::{Geometry, Moment, Scene};
use crate::text::Rom;

pub enum Found {
    /// No call has drawn since boot.
    Nothing,
    /// A call has drawn, but its record is damaged.
    Damaged,
    /// A call has drawn under a config with another size, font or ROM.
    Foreign,
    /// A later release of lcdctl has drawn, and its format is unknown to this one.
    Newer,
    Record(Box<Record>),
    /// The record has gone, and this copy of it may lack what running commands have drawn since.
    Backup(Box<Record>),
}

/// Who else sees what a call remembers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sharing {
    Everyone(PathBuf),
    ThisUser(PathBuf),
    Nobody,
}

/// The folders that a record may go to.
#[derive(Clone, Copy)]
enum Home {
    Shared,
    Group,
    Private,
}

const BEST_FIRST: [Home; 3] = [Home::Shared, Home::Group, Home::Private];

pub struct Store {
    /// The device node, whose users share the record.
    node: Option<File>,
    panel: String,
    boot: String,
    geometry: Geometry,
    rom: Rom,
}

/// The file that the next record goes to.
pub struct Draft {
    file: Option<StateFile>,
    pub sharing: Sharing,
}

impl Draft {
    /// Until the next record is saved, whoever reads this one knows not to trust the panel.
    pub fn mark_as_painting(&self) {
        if let Some(Err(error)) = self.file.as_ref().map(|file| file.set_painting(true)) {
            info!("cannot mark the state file: {error}");
        }
    }
}

impl Store {
    pub fn of(device: &Device, display: &Display) -> Result<Self> {
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
        Ok(Self {
            node: device.node().map(|node| node.file.try_clone()).transpose()?,
            panel: device.panel_name()?,
            boot: boot.trim().to_owned(),
            geometry: display.geometry,
            rom: display.rom,
        })
    }

    pub fn blank_record(&self, trust: Trust) -> Record {
        Record { rom: self.rom, scene: Scene::blank(self.geometry, clock::now()), trust, written: Moment::default() }
    }

    fn name(&self) -> String {
        format!("{}.state", self.panel)
    }

    fn device(&self) -> Option<Metadata> {
        self.node.as_ref()?.metadata().ok()
    }

    fn folder(&self, home: Home, medium: Medium, create: bool) -> Option<Folder> {
        match home {
            Home::Shared if medium == Medium::Disk => None,
            Home::Shared => Folder::shared(&self.device()?).ok(),
            Home::Group => Folder::of_group(&self.device()?, medium, create).ok(),
            Home::Private => Folder::private(medium, create).ok(),
        }
    }

    /// The shared folder, if its file system has no room left.
    pub fn full_folder(&self) -> Option<PathBuf> {
        self.folder(Home::Shared, Medium::Memory, false).filter(Folder::is_full).map(|folder| folder.path)
    }

    /// The newest record in any of the folders.
    pub fn load(&self) -> Found {
        let open = |medium| {
            let folders = BEST_FIRST.into_iter().filter_map(move |home| self.folder(home, medium, false));
            folders.filter_map(|folder| StateFile::open(&folder, &self.name(), &self.boot).ok())
        };
        let (mut found, mut changed) = self.newest(open(Medium::Memory));
        if matches!(found, Found::Nothing) {
            (found, changed) = self.newest(open(Medium::Disk).filter(|copy| folder::may_be_backup(&copy.file)));
            found = if let Found::Record(record) = found { Found::Backup(record) } else { Found::Nothing };
        }
        for folder in self.folders_of_version_1() {
            let Some((old, file)) = version_1::load(&folder, &self.panel, &self.boot) else { continue };
            if modified(&file) >= changed {
                (found, changed) = (self.check(old), modified(&file));
            }
        }
        found
    }

    fn folders_of_version_1(&self) -> impl Iterator<Item = Folder> {
        let shared = self.folder(Home::Shared, Medium::Memory, false);
        shared.into_iter().chain(self.folder(Home::Private, Medium::Disk, false))
    }

    /// Returns the newest record in some files, and when its file was changed.
    fn newest(&self, files: impl Iterator<Item = StateFile>) -> (Found, Option<SystemTime>) {
        let (mut found, mut changed) = (Found::Nothing, None);
        for file in files {
            let other = match file.read() {
                Contents::Empty => continue,
                Contents::Damaged => self.check(None),
                Contents::Newer => Found::Newer,
                Contents::Record(encoded) => self.check(Record::decode(&encoded)),
            };
            let is_newer = match (&found, &other) {
                (Found::Record(first), Found::Record(second)) => second.written > first.written,
                _ => modified(&file.file) > changed,
            };
            if is_newer {
                (found, changed) = (other, modified(&file.file));
            }
        }
        (found, changed)
    }

    fn check(&self, record: Option<Record>) -> Found {
        match record {
            Some(record) if record.rom != self.rom || record.scene.geometry() != self.geometry => Found::Foreign,
            Some(record) if record.is_sound(self.geometry) => Found::Record(record.into()),
            _ => {
                debug!("the record of {} is damaged", self.panel);
                Found::Damaged
            }
        }
    }

    /// Whether a later release has left a file in any of the folders.
    pub fn has_newer_format(&self) -> bool {
        let folders = BEST_FIRST.into_iter().filter_map(|home| self.folder(home, Medium::Memory, false));
        let mut files = folders.filter_map(|folder| StateFile::open(&folder, &self.name(), &self.boot).ok());
        files.next().is_some_and(|file| file.is_newer())
    }

    /// The best file that has room for any record. Failing that, it is the best that has room for some.
    pub fn draft(&self) -> Draft {
        let mut cramped = None;
        for home in BEST_FIRST {
            let Some(folder) = self.folder(home, Medium::Memory, true) else { continue };
            let Ok(file) = self.file_in(&folder).inspect_err(|error| info!("{}: {error}", folder.path.display()))
            else {
                continue;
            };
            let has_room = file.reserve().is_ok();
            let sharing = if matches!(home, Home::Private) { Sharing::ThisUser } else { Sharing::Everyone };
            let draft = Draft { file: Some(file), sharing: sharing(folder.path) };
            match home {
                // Sharing with other users matters more than room that a small scene never needs.
                Home::Private => return cramped.unwrap_or(draft),
                _ if has_room => return draft,
                _ => cramped = cramped.or(Some(draft)),
            }
        }
        cramped.unwrap_or(Draft { file: None, sharing: Sharing::Nobody })
    }

    fn file_in(&self, folder: &Folder) -> io::Result<StateFile> {
        let found = StateFile::open_to_write(folder, &self.name(), &self.boot);
        found.map_or_else(|| StateFile::create(folder, &self.name(), &self.boot), Ok)
    }

    /// Writes a record, and returns where it went.
    pub fn save(&self, draft: Draft, record: &Record) -> Sharing {
        let Ok(encoded) = record.encode() else { return Sharing::Nobody };
        match draft.file.map(|file| file.write(&encoded)) {
            Some(Ok(())) => draft.sharing,
            _ => self.write_to(Home::Private, Medium::Memory, &encoded).map_or(Sharing::Nobody, Sharing::ThisUser),
        }
    }

    fn write_to(&self, home: Home, medium: Medium, encoded: &Encoded) -> Option<PathBuf> {
        let folder = self.folder(home, medium, true)?;
        let written = self.file_in(&folder).and_then(|file| file.write(encoded));
        written.inspect_err(|error| info!("cannot remember the screen: {error}")).ok().map(|()| folder.path)
    }

    /// Copies a record to the disk if it went to a folder that the user's logging out would empty.
    pub fn back_up(&self, record: &Record, sharing: &Sharing) {
        let (home, path) = match sharing {
            Sharing::Everyone(path) => (Home::Group, path),
            Sharing::ThisUser(path) => (Home::Private, path),
            Sharing::Nobody => return,
        };
        if let Some(Ok(encoded)) = folder::is_emptied_at_logout(path).then(|| record.encode()) {
            self.write_to(home, Medium::Disk, &encoded);
        }
    }

    /// Removes the records that one in `sharing` replaces, so that none comes back if that is lost.
    pub fn retire_others(&self, sharing: &Sharing) {
        self.folders_of_version_1().for_each(|folder| version_1::retire(&folder, &self.panel, &self.boot));
        let Sharing::Everyone(current) = sharing else { return };
        let keeps_backup = folder::is_emptied_at_logout(current);
        for medium in [Medium::Memory].into_iter().chain((!keeps_backup).then_some(Medium::Disk)) {
            let others = [Home::Group, Home::Private].into_iter().filter_map(|home| self.folder(home, medium, false));
            others.filter(|folder| folder.path != *current).for_each(|folder| drop(folder.remove(&self.name())));
        }
    }
}

fn modified(file: &File) -> Option<SystemTime> {
    file.metadata().and_then(|found| found.modified()).ok()
}
