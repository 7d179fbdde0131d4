//! What every command that uses a panel starts from, and carrying out what it asks for.

use std::time::Duration;

use anyhow::Result;

use crate::config::Config;
use crate::host::{Edit, Host, Stdout};
use crate::output;
use crate::panel::Panel;
use crate::problem::Problem;
use crate::screen::{Geometry, Scene, Screen};
use crate::text::Alphabet;

pub struct Context {
    pub config: Config,
    pub wait: Option<Duration>,
    pub caller: Caller,
}

/// Where a command's words have come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    Shell,
    /// Standard input is the batch's own, and so is standard output if it carries JSON.
    Batch {
        is_json: bool,
    },
}

pub type Query<'a> = Box<dyn FnOnce(&Scene, &Screen) -> Result<Vec<u8>> + 'a>;
pub type Inspection<'a> = Box<dyn FnOnce(&mut Panel) -> Result<Vec<u8>> + 'a>;

/// What a command asks for, once its words have been checked and its input has been read.
pub enum Action<'a> {
    Edit(Edit<'a>),
    /// This gives output from what is remembered, and from the screen that this makes.
    Query(Query<'a>),
    /// This gives output from the panel itself.
    Inspection(Inspection<'a>),
}

impl<'a> From<Edit<'a>> for Action<'a> {
    fn from(edit: Edit<'a>) -> Self {
        Self::Edit(edit)
    }
}

impl Context {
    pub fn geometry(&self) -> Geometry {
        self.config.display.geometry
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.config.alphabet
    }

    pub fn panel(&self) -> Result<Panel<'_>> {
        Panel::open(&self.config, self.wait)
    }

    /// Waits for the device, or reports it missing, before a command does anything else.
    pub fn check_device(&self) -> Result<()> {
        self.panel().map(drop)
    }

    /// Makes an edit, and runs the activity that it begins until that ends.
    pub fn run<'a>(&'a self, edit: Edit<'a>) -> Result<()> {
        self.host(Stdout::Picture, edit)?.run()
    }

    pub fn host<'a>(&'a self, stdout: Stdout, edit: Edit<'a>) -> Result<Host<'a>> {
        Host::start(&self.config, self.wait, stdout, edit)
    }

    /// Carries out an action as a call of its own. Its output may block, so the panel is closed before that is written.
    pub fn perform<'a>(&'a self, action: Action<'a>) -> Result<()> {
        let answer = match action {
            Action::Edit(edit) => return self.run(edit),
            Action::Query(query) => {
                let mut panel = self.panel()?;
                panel.look()?;
                query(panel.scene(), &panel.screen())?
            }
            Action::Inspection(inspection) => inspection(&mut self.panel()?)?,
        };
        output::write(answer)
    }

    /// Refuses something that only a call of its own can do.
    pub fn refuse_in_batch(&self, what: &str, hint: &str) -> Result<(), Problem> {
        match self.caller {
            Caller::Shell => Ok(()),
            Caller::Batch { .. } => Err(Problem::refusal(format!("a batch cannot {what}")).hint(hint)),
        }
    }
}
