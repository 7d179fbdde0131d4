//! Finding and opening a device node, with errors that say how to get at it.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use nix::libc;
use nix::unistd::{Gid, Group};

use super::container::docker_options;
use crate::bus::device_nodes;
use crate::bus::platform::Platform;
use crate::config::catalogue::list;
use crate::problem::{Kind, Problem, reason};

pub struct Node {
    pub path: PathBuf,
    /// Its own name in /dev, whatever symlink led to it.
    pub name: String,
    pub file: File,
}

impl Node {
    pub fn gpio_chip(path: &Path) -> Result<Self, Problem> {
        Self::open(path).map_err(|error| cannot_open(path, &error, "gpio", || "plug the GPIO adapter in again".into()))
    }

    pub fn i2c_bus(path: &Path) -> Result<Self, Problem> {
        Self::open(path).map_err(|error| cannot_open(path, &error, "i2c", how_to_get_a_bus))
    }

    fn open(path: &Path) -> io::Result<Self> {
        // A path that names a pipe or a terminal by mistake must not hang the call.
        let file = OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path)?;
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let name = real.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { path: path.to_owned(), name, file })
    }
}

fn how_to_get_a_bus() -> String {
    let buses = device_nodes("i2c-");
    let present = if buses.is_empty() { "none".into() } else { list(buses.iter().map(|bus| bus.display())) };
    let cure = Platform::assumed().choose(
        "enable I2C: `sudo raspi-config nonint do_i2c 0`, or dtparam=i2c_arm=on in config.txt and the i2c-dev module",
        "correct bus under [i2c], or load your board's I2C overlay and the i2c-dev module",
    );
    format!("{cure} (buses now: {present})")
}

/// `usual_group` is the group that such a node should belong to, and `if_missing` gives the cure if there is no node.
pub(super) fn cannot_open(path: &Path, error: &io::Error, usual_group: &str, if_missing: fn() -> String) -> Problem {
    let message = format!("cannot open {}: {}", path.display(), reason(error));
    match error.kind() {
        io::ErrorKind::NotFound => Problem::new(Kind::Unavailable, message).hint(if_missing()),
        io::ErrorKind::PermissionDenied => {
            Problem::new(Kind::Unavailable, message).hint(access(path, error, usual_group))
        }
        _ => Problem::failure(message),
    }
}

/// A group's name, or its number if it has none.
pub fn group_name(gid: u32) -> String {
    Group::from_gid(Gid::from_raw(gid)).ok().flatten().map_or(gid.to_string(), |group| group.name)
}

/// The cure for an open that was not permitted.
fn access(path: &Path, error: &io::Error, usual_group: &str) -> String {
    // A file's mode refuses with EACCES. EPERM comes from the device policy of a control group.
    if error.raw_os_error() == Some(libc::EPERM) {
        return format!(
            "a device policy refuses it, whoever the user is. A systemd unit needs DeviceAllow= for it, and a restart \
             if the driver (such as i2c-dev) loaded after the unit started. A container needs {}",
            docker_options(path).join(" ")
        );
    }
    match fs::metadata(path).ok().filter(|node| node.gid() != 0 && node.mode() & 0o060 != 0).map(|node| node.gid()) {
        Some(gid) => {
            let group = group_name(gid);
            format!("join its group with `sudo usermod -aG {group} $USER`, then log in again")
        }
        None => {
            format!("no group may use it: run as root, or install lcdctl's udev rule and join the group {usual_group}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_policy_is_not_blamed_on_the_user_s_groups() {
        let cure = |errno| access(Path::new("/dev/i2c-99"), &io::Error::from_raw_os_error(errno), "i2c");
        assert!(cure(libc::EPERM).contains("DeviceAllow") && !cure(libc::EPERM).contains("group"));
        assert!(cure(libc::EACCES).contains("group i2c"));
    }
}
