//! What a container does to sharing. Calls take turns by locks on the device node, and those belong to its inode.

use std::fs::{self, File};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;

use nix::sys::stat::{major, minor};

/// What this process does not share with the host's calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isolation {
    /// The node is a copy of the kernel's own, as `docker run --device` makes.
    Turns,
    /// The node has been mounted in, but the folder of the state has not.
    State,
}

pub fn isolation(node: &File, state: &str) -> Option<Isolation> {
    let found = node.metadata().ok().filter(|found| found.file_type().is_char_device())?;
    let device = format!("{}:{}", major(found.dev()), minor(found.dev()));
    judge(&fs::read_to_string("/proc/self/mountinfo").ok()?, &device, state)
}

/// `mounts` is the text of a mountinfo file, and `device` is that of the node's file system.
fn judge(mounts: &str, device: &str, state: &str) -> Option<Isolation> {
    let (mut is_mounted_in, mut has_state) = (false, false);
    for mount in mounts.lines() {
        let (place, source) = mount.split_once(" - ")?;
        let [_, _, own_device, root, mount_point, ..] = place.split(' ').collect::<Vec<_>>()[..] else { continue };
        if own_device == device && !source.starts_with("devtmpfs ") {
            return Some(Isolation::Turns);
        }
        is_mounted_in |= own_device == device && root != "/";
        has_state |= mount_point == state;
    }
    (is_mounted_in && !has_state).then_some(Isolation::State)
}

/// The options that let a container share a device with its host.
pub fn docker_options(path: &Path) -> [String; 3] {
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let node = real.display();
    [format!("--device {node}"), format!("-v {node}:{node}"), "-v /run/lcdctl:/run/lcdctl".into()]
}

#[cfg(test)]
mod tests {
    use super::*;

    const HOST: &str = "24 29 0:5 / /dev rw,nosuid shared:2 - devtmpfs udev rw\n";
    const OWN_DEV: &str = "610 601 0:58 / /dev rw,nosuid - tmpfs tmpfs rw,size=65536k\n";
    const NODE: &str = "622 610 0:5 /gpiochip0 /dev/gpiochip0 rw master:2 - devtmpfs udev rw\n";
    const STATE: &str = "623 601 0:24 /lcdctl /run/lcdctl rw - tmpfs tmpfs rw\n";

    #[test]
    fn a_container_needs_both_mounts() {
        let judge = |mounts: &[&str], device| judge(&mounts.concat(), device, "/run/lcdctl");
        assert_eq!(judge(&[HOST], "0:5"), None);
        assert_eq!(judge(&[OWN_DEV, STATE], "0:58"), Some(Isolation::Turns));
        assert_eq!(judge(&[OWN_DEV, NODE], "0:5"), Some(Isolation::State));
        assert_eq!(judge(&[OWN_DEV, NODE, STATE], "0:5"), None);
    }
}
