//! Whether this call shares the panel with everybody else's.

use super::report::Report;
use crate::device::Node;
use crate::device::container::{Isolation, docker_options, isolation};
use crate::panel::{SHARED, Sharing, Turn};

/// The caller has the turn.
pub fn check(turn: &Turn, report: &mut Report) {
    let Some(node) = turn.device().node() else { return };
    if let Some(isolation) = isolation(&node.file, SHARED) {
        report.warn(explain(isolation, node));
    }
    let (sharing, full) = turn.storage();
    let cure = match full {
        Some(_) => String::new(),
        None => format!(": install the package, or run `sudo lcdctl doctor` after each boot, to make {SHARED}"),
    };
    match sharing {
        Sharing::Everyone(folder) => report.ok(format!("all users share one screen, in {}", folder.display())),
        Sharing::ThisUser(folder) => {
            report.warn(format!("the screen in {} is yours alone, not shared{cure}", folder.display()))
        }
        Sharing::Nobody => report.warn(format!("the screen cannot be remembered between calls{cure}")),
    }
    if let Some(folder) = full {
        let folder = folder.display();
        report.warn(format!("the file system of {folder} is full: `df {folder}` and `sudo du -x /run` show with what"));
    }
}

fn explain(isolation: Isolation, node: &Node) -> String {
    let path = node.path.display();
    let trouble = match isolation {
        Isolation::Turns => format!("{path} is a copy of the kernel's node, so calls here take no turns with a host's"),
        Isolation::State => format!("{path} is mounted in but {SHARED} is not, so calls here wipe a host's screen"),
    };
    format!("{trouble}. If this is a container, start it with:\n{}", docker_options(&node.path).join("\n"))
}
