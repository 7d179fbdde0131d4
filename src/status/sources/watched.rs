//! Notices edits to a file by looking at it now and then.
//! That works through links and renames, and needs no descriptor.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::screen::Moment;

/// A look is taken at any wake-up this long after the last one, so that most looks need no wake-up of their own.
const EARLIEST: Duration = Duration::from_millis(500);
/// This is a little over the interval of the built-in pages, and an edit still shows within 5 s.
const LATEST: Duration = Duration::from_millis(4200);

/// Any edit changes one of these.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    inode: u64,
    length: u64,
    changed: (i64, i64),
}

/// A file that is missing or empty has no stamp, as an editor leaves it so for a moment. Nor has a pipe.
fn stamp(path: &Path) -> Option<Stamp> {
    let found = path.metadata().ok().filter(|found| found.is_file() && found.len() > 0)?;
    Some(Stamp { inode: found.ino(), length: found.len(), changed: (found.ctime(), found.ctime_nsec()) })
}

pub struct Watched {
    path: PathBuf,
    stamp: Option<Stamp>,
    looked: Moment,
}

impl Watched {
    pub fn new(path: PathBuf, now: Moment) -> Self {
        Self { stamp: stamp(&path), path, looked: now }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Call [`Self::has_changed`] by then at the latest.
    pub fn next_look(&self) -> Moment {
        self.looked + LATEST
    }

    pub fn has_changed(&mut self, now: Moment) -> bool {
        if now < self.looked + EARLIEST {
            return false;
        }
        self.looked = now;
        stamp(&self.path).is_some_and(|stamp| self.stamp.replace(stamp) != Some(stamp))
    }
}
