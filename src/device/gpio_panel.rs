//! A panel on GPIO lines, which may lie on several chips.

use std::fs::File;
use std::os::unix::fs::MetadataExt;
use std::rc::Rc;

use super::holders::await_release;
use super::lines::{FoundLine, chips_of, panel_lines};
use super::node::Node;
use crate::bus::line_group::ChipLine;
use crate::bus::parallel::Wiring;
use crate::config::Gpio;
use crate::config::catalogue::list;
use crate::problem::Problem;

pub struct GpioPanel<'a> {
    pub config: &'a Gpio,
    pub lines: Wiring<FoundLine<'a>>,
    /// The node on which calls take turns. It is that of DB7's chip, because panels that share their data lines must
    /// take turns with each other too, whichever chips their E lines are on.
    pub node: Node,
    /// The nodes of the other chips, which are kept open to notice when one is unplugged.
    other_nodes: Vec<File>,
}

impl<'a> GpioPanel<'a> {
    pub fn find(config: &'a Gpio, is_patient: bool) -> Result<Self, Problem> {
        let lines = panel_lines(config, is_patient)?;
        let db7_chip = &lines.data[lines.data.len() - 1].chip;
        let node = Node::gpio_chip(&db7_chip.path)?;
        let mut other_nodes = Vec::new();
        for chip in chips_of(lines.lines()).iter().filter(|chip| !Rc::ptr_eq(chip, db7_chip)) {
            other_nodes.push(Node::gpio_chip(&chip.path)?.file);
        }
        Ok(Self { config, lines, node, other_nodes })
    }

    /// A panel is known by its E line, because all the others may be shared with another panel.
    pub fn name(&self) -> String {
        let e = &self.lines.enables[0];
        let chip = if e.chip.path == self.node.path { &self.node.name } else { &e.chip.info().name };
        format!("{chip}-{}", e.offset)
    }

    /// The paths of all its chips, for an error that may be any one's.
    pub fn chip_paths(&self) -> String {
        list(chips_of(self.lines.lines()).iter().map(|chip| chip.path.display()))
    }

    /// The lines, once it is sure that nobody else holds any.
    pub fn free_lines(&self) -> Result<Wiring<ChipLine>, Problem> {
        // The caller watches only `node`. Any other chip that has been plugged in again is a new one to the kernel.
        let has_lost_a_chip = self.other_nodes.iter().any(|node| node.metadata().is_ok_and(|node| node.nlink() == 0));
        let found_again = has_lost_a_chip.then(|| panel_lines(self.config, true)).transpose()?;
        let lines = found_again.as_ref().unwrap_or(&self.lines);
        await_release(lines.lines())?;
        Ok(lines.map(FoundLine::for_bus))
    }
}
