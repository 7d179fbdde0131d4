//! Where remembered screens are kept. Others may write to these folders, so each is
//! opened once, and nothing in it is ever reached through a symlink.

use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::{env, io};

use nix::fcntl::{OFlag, open, openat};
use nix::libc;
use nix::sys::stat::{Mode, mkdirat};
use nix::sys::statvfs::fstatvfs;
use nix::unistd::{AccessFlags, UnlinkatFlags, access, geteuid, unlinkat};

use crate::device::group_name;

pub const SHARED: &str = "/run/lcdctl";
const IN_MEMORY: &str = "/dev/shm";
const ON_DISK: &str = "/tmp";

const SAFELY: OFlag = OFlag::O_NOFOLLOW.union(OFlag::O_CLOEXEC).union(OFlag::O_NONBLOCK);
const AS_FOLDER: OFlag = SAFELY.union(OFlag::O_DIRECTORY);

/// Without the shared folder, a record is kept in memory and backed up on the disk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Memory,
    Disk,
}

pub struct Folder {
    pub handle: File,
    pub path: PathBuf,
}

impl Folder {
    /// The folder of everyone who may open `device`. Root makes it, and keeps its permissions in step.
    pub fn shared(device: &Metadata) -> io::Result<Self> {
        let top = Self::at(Path::new(SHARED), geteuid().is_root())?;
        let group = top.handle.metadata()?.gid();
        let only_root_may_open = device.uid() == 0 && device.mode() & 0o066 == 0;
        let folder = match group {
            _ if group == device.gid() => top,
            // Early in a boot only root may open it, until udev gives it to its group.
            _ if only_root_may_open => return Ok(top),
            0 => top,
            // A second kind of device, such as I2C beside GPIO, has other users.
            _ => top.for_group(device.gid())?,
        };
        if geteuid().is_root() {
            // This fails on a read-only file system, where the folder can still be read.
            let _ = folder.admit_users_of(device);
        }
        Ok(folder)
    }

    /// Stands in for [`Self::shared`] while root has made none. Any of the device's users can make this one, and
    /// its group proves that one of them did: nobody can give a folder to a group that they are not in.
    pub fn of_group(device: &Metadata, medium: Medium, create: bool) -> io::Result<Self> {
        let (writers, gid) = (writers_of(device), device.gid());
        if writers == 0 || tmpdir().is_some() {
            return Err(io::ErrorKind::NotFound.into());
        }
        let top = if medium == Medium::Memory { IN_MEMORY } else { ON_DISK };
        let (path, is_for_all) = (Path::new(top).join(format!("lcdctl-group-{gid}")), writers & 0o002 != 0);
        let is_new = create && DirBuilder::new().mode(0o700).create(&path).is_ok();
        let folder = Self::at(&path, false)?;
        if is_new {
            // A service's sandbox may forbid the setgid bit. A half-made folder would then shut the others out.
            let given = if is_for_all { Ok(()) } else { fchown(&folder.handle, None, Some(gid)) };
            let opened = given.and_then(|()| folder.handle.set_permissions(Permissions::from_mode(0o2755 | writers)));
            opened.inspect_err(|_| drop(fs::remove_dir(&path)))?;
        }
        let found = folder.handle.metadata()?;
        if !is_for_all && (found.gid() != gid || found.mode() & 0o002 != 0) {
            return Err(io::Error::other(format!("others can write to {}", path.display())));
        }
        Ok(folder)
    }

    /// The user's own folder. TMPDIR overrides the medium. XDG_RUNTIME_DIR would not do, as cron has none.
    pub fn private(medium: Medium, create: bool) -> io::Result<Self> {
        let is_in_memory = medium == Medium::Memory && tmpdir().is_none();
        match is_in_memory.then(|| Self::private_in(Path::new(IN_MEMORY), create)) {
            Some(Ok(folder)) => Ok(folder),
            // It could be made, so what is on the disk is only its backup.
            Some(Err(error)) if !create && error.kind() == io::ErrorKind::NotFound && can_write_in_memory() => {
                Err(error)
            }
            _ => Self::private_in(&tmpdir().unwrap_or(ON_DISK.into()), create),
        }
    }

    fn private_in(top: &Path, create: bool) -> io::Result<Self> {
        let folder = Self::at(&top.join(format!("lcdctl-{}", geteuid())), create)?;
        let found = folder.handle.metadata()?;
        if found.uid() != geteuid().as_raw() || found.mode() & 0o022 != 0 {
            return Err(io::Error::other(format!("others can write to {}", folder.path.display())));
        }
        Ok(folder)
    }

    fn at(path: &Path, create: bool) -> io::Result<Self> {
        // If this fails, the folder is either there already or about to be reported.
        let created = create && DirBuilder::new().mode(0o700).create(path).is_ok();
        let handle = File::from(open(path, AS_FOLDER, Mode::empty())?);
        if created {
            handle.set_permissions(Permissions::from_mode(0o700))?;
        }
        Ok(Self { handle, path: path.to_owned() })
    }

    fn for_group(&self, gid: u32) -> io::Result<Self> {
        let name = group_name(gid);
        if geteuid().is_root() {
            let _ = mkdirat(&self.handle, name.as_str(), Mode::S_IRWXU);
        }
        let handle = openat(&self.handle, name.as_str(), AS_FOLDER, Mode::empty())?.into();
        Ok(Self { handle, path: self.path.join(name) })
    }

    /// Lets exactly those write here who may open the device.
    fn admit_users_of(&self, device: &Metadata) -> io::Result<()> {
        let (mode, found) = (0o2755 | writers_of(device), self.handle.metadata()?);
        if (found.uid(), found.gid(), found.mode() & 0o7777) != (device.uid(), device.gid(), mode) {
            fchown(&self.handle, Some(device.uid()), Some(device.gid()))?;
            self.handle.set_permissions(Permissions::from_mode(mode))?;
        }
        Ok(())
    }

    pub fn is_full(&self) -> bool {
        fstatvfs(&self.handle).is_ok_and(|found| found.blocks() > 0 && found.blocks_available() == 0)
    }

    pub fn open(&self, name: &str) -> io::Result<File> {
        Ok(openat(&self.handle, name, SAFELY, Mode::empty())?.into())
    }

    fn open_or_create(&self, name: &str) -> io::Result<File> {
        Ok(openat(&self.handle, name, SAFELY | OFlag::O_CREAT, Mode::S_IRUSR | Mode::S_IWUSR)?.into())
    }

    /// Opens only a file that is as [`Self::create`] makes them.
    /// Any other could be a link to something else, or shut others out.
    pub fn open_to_write(&self, name: &str) -> io::Result<File> {
        let file = File::from(openat(&self.handle, name, SAFELY | OFlag::O_RDWR, Mode::empty())?);
        let (found, folder) = (file.metadata()?, self.handle.metadata()?);
        let has_group = folder.mode() & libc::S_ISGID == 0 || found.gid() == folder.gid();
        let is_ours = found.is_file() && found.nlink() == 1 && found.mode() & 0o7777 == file_mode(&folder) && has_group;
        if is_ours { Ok(file) } else { Err(io::Error::other(format!("{name} is not as lcdctl made it"))) }
    }

    /// Makes a new file. All can read it, and those who may write here can write it, whatever the umask.
    pub fn create(&self, name: &str) -> io::Result<File> {
        let flags = SAFELY | OFlag::O_RDWR | OFlag::O_CREAT | OFlag::O_EXCL;
        let file = File::from(openat(&self.handle, name, flags, Mode::S_IRUSR)?);
        file.set_permissions(Permissions::from_mode(file_mode(&self.handle.metadata()?)))?;
        Ok(file)
    }

    pub fn remove(&self, name: &str) -> io::Result<()> {
        Ok(unlinkat(&self.handle, name, UnlinkatFlags::NoRemoveDir)?)
    }
}

/// The simulator has no device node, so its calls take turns on this file.
pub fn simulator_lock() -> io::Result<(File, PathBuf)> {
    const NAME: &str = "simulator.lock";
    let folder = Folder::private(Medium::Memory, true)?;
    Ok((folder.open_or_create(NAME)?, folder.path.join(NAME)))
}

/// systemd-logind deletes a user's files in /dev/shm once their last login has ended.
pub fn is_emptied_at_logout(folder: &Path) -> bool {
    folder.starts_with(IN_MEMORY) && tmpdir().is_none()
}

/// A file that is older than /dev/shm is no backup of anything in it. It is from another boot or container.
pub fn may_be_backup(file: &File) -> bool {
    let mounted = fs::metadata(IN_MEMORY).and_then(|found| found.created()).ok();
    file.metadata().and_then(|found| found.modified()).ok() >= mounted
}

fn can_write_in_memory() -> bool {
    access(IN_MEMORY, AccessFlags::W_OK).is_ok()
}

fn tmpdir() -> Option<PathBuf> {
    env::var_os("TMPDIR").filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// The write bits of the group and of others, where they may open the device at all.
fn writers_of(device: &Metadata) -> u32 {
    (device.mode() | device.mode() >> 1) & 0o022
}

fn file_mode(folder: &Metadata) -> u32 {
    0o644 | folder.mode() & 0o022
}
