//! `page` and its subcommands.

use std::time::Duration;

use anyhow::Result;

use crate::buttons::Gestures;
use crate::cli::context::Action;
use crate::cli::pager::Pager;
use crate::cli::{Context, arguments};
use crate::host::{Activity, Edit, Events, Listening, Next};
use crate::output;
use crate::screen::{Call, PageName, Role, Scene, Step};

/// Choose among the whole screens that `print --page NAME` writes
#[derive(clap::Subcommand)]
pub enum Page {
    /// List the pages, oldest first
    List,
    /// Show a page
    Show {
        name: PageName,
    },
    /// Show the next page that is not blank
    Next,
    /// Show the previous page that is not blank
    #[command(alias = "previous")]
    Prev,
    /// Remove pages, and end the commands that run on them
    Remove {
        #[arg(value_name = "NAME", required = true)]
        names: Vec<PageName>,
    },
    Rotate(Rotate),
}

impl Page {
    pub fn action(self, context: &Context) -> Result<Action<'_>> {
        let step = |step| {
            Edit::once(move |scene, call| {
                scene.step(step, call.now);
                Ok(())
            })
        };
        Ok(match self {
            Self::List => Action::Query(Box::new(|scene, _| {
                Ok(output::joined(scene.pages().iter().map(|page| page.name.to_string())))
            })),
            Self::Show { name } => Edit::once(move |scene, call| scene.choose(&name, call.now)).into(),
            Self::Next => step(Step::Forward).into(),
            Self::Prev => step(Step::Back).into(),
            Self::Remove { mut names } => {
                names.sort();
                names.dedup();
                Edit::once(move |scene, _| names.iter().try_for_each(|name| scene.remove(name))).into()
            }
            Self::Rotate(rotate) => {
                context.refuse_in_batch("run `page rotate`", "start that as a call of its own")?;
                rotate.edit().into()
            }
        })
    }
}

/// Show each page in turn, until stopped
#[derive(clap::Args)]
#[command(after_help = "It skips blank pages, and never takes the panel from a command that runs on main.
Buttons step through the pages. Only a newer `page rotate` or `status` replaces it.")]
pub struct Rotate {
    /// The pages [default: all but main, later ones too]
    #[arg(value_name = "NAME")]
    names: Vec<PageName>,
    /// How long each page stays
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = arguments::span)]
    every: Duration,
    /// How long to pause when another call shows a page
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = arguments::time)]
    return_after: Duration,
}

impl Rotate {
    fn edit<'a>(self) -> Edit<'a> {
        let mut pager = Pager::default();
        let rotation = &mut pager.rotation;
        (rotation.every, rotation.return_after) = (Some(self.every), self.return_after);
        (rotation.takes_others, rotation.pages) = (self.names.is_empty(), self.names);
        Edit::starting(|scene, call| {
            pager.begin(scene, call.now);
            Ok(Rotating(pager))
        })
    }
}

struct Rotating(Pager);

impl Activity for Rotating {
    fn role(&self) -> Option<Role> {
        Some(Role::Rotation)
    }

    fn listening(&self) -> Option<Listening> {
        Some(Listening::optional(Gestures::default()))
    }

    fn poll(&mut self, events: &mut Events) -> Result<Next> {
        events.presses.iter().for_each(|&press| self.0.press(press));
        Ok(self.0.poll(events.scene, events.call.now))
    }

    fn frame(&mut self, scene: &mut Scene, call: Call) -> Result<()> {
        self.0.frame(scene, call.now);
        Ok(())
    }
}
