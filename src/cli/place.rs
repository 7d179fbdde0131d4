//! The options that say where text goes: on a page, or in a notice.

use std::env;
use std::time::Duration;

use super::arguments;
use crate::device::Start;
use crate::host::{Edit, Effect, Idle};
use crate::problem::{Problem, quoted};
use crate::screen::{Call, Lifetime, Owner, Page, PageName, Patch, Pen, Place, Role, Scene};
use crate::stop::Halt;

#[derive(clap::Args, Clone, PartialEq)]
pub struct OnPage {
    /// Write this page, without showing it [default: $LCDCTL_PAGE, or main]
    #[arg(long, value_name = "NAME")]
    page: Option<PageName>,
    /// Remove the page once nothing has written it for this long; `never` undoes that
    #[arg(long, value_name = "TIME", value_parser = lifetime)]
    expire: Option<Lifetime>,
}

fn lifetime(text: &str) -> Result<Lifetime, String> {
    if text.trim().eq_ignore_ascii_case("never") {
        return Ok(Lifetime::Endless);
    }
    arguments::span(text).map(Lifetime::For).map_err(|rule| format!("{rule}; or give never"))
}

impl OnPage {
    pub fn destination(&self) -> Result<Destination, Problem> {
        let page = self.page.clone().map_or_else(default_page, Ok)?;
        if page.is_main() && self.expire.is_some() {
            return Err(Problem::refusal("the page main cannot expire")
                .hint("add --page NAME, or use --for to show something for a while"));
        }
        Ok(Destination { place: Place::Page(page), lifetime: self.expire })
    }
}

fn default_page() -> Result<PageName, Problem> {
    let Some(name) = env::var_os("LCDCTL_PAGE").filter(|name| !name.is_empty()) else { return Ok(PageName::main()) };
    let name = name.to_string_lossy();
    let refuse = |rule| Problem::refusal(format!("LCDCTL_PAGE is {}, which is no page name", quoted(&name))).hint(rule);
    name.parse().map_err(refuse)
}

#[derive(clap::Args, Clone, PartialEq)]
pub struct OnPageOrNotice {
    #[command(flatten)]
    page: OnPage,
    /// Show it as a notice: over the page that is showing, and only for this long
    #[arg(long = "for", value_name = "TIME", value_parser = arguments::span, conflicts_with_all = ["page", "expire"])]
    time: Option<Duration>,
}

impl OnPageOrNotice {
    pub fn destination(&self) -> Result<Destination, Problem> {
        self.time.map_or_else(|| self.page.destination(), |time| Ok(Place::Notice(Some(time)).into()))
    }
}

/// Where a command writes, and how long that page is to last.
#[derive(Clone)]
pub struct Destination {
    pub place: Place,
    lifetime: Option<Lifetime>,
}

impl From<Place> for Destination {
    fn from(place: Place) -> Self {
        Self { place, lifetime: None }
    }
}

impl Destination {
    /// The pen for a call's first write. If that is on `main`, it puts `main` up.
    pub fn first_pen<'s>(&self, scene: &'s mut Scene, call: Call) -> Result<Pen<'s>, Problem> {
        let mut pen = scene.first_pen(&self.place, call)?;
        pen.renew(self.lifetime);
        Ok(pen)
    }

    /// Writes a page once, or shows a notice until it is over. `fit` makes the patch.
    pub fn write<'a>(self, fit: impl FnOnce(&Pen) -> Result<Patch, Problem> + 'a) -> Edit<'a> {
        Edit::new(move |scene, call| {
            let mut pen = self.first_pen(scene, call)?;
            let patch = fit(&pen)?;
            pen.write(&patch);
            Ok(match self.place {
                Place::Page(_) => Effect::after(Start::Heal),
                Place::Notice(_) => Effect::running(Idle(Some(Role::Notice))),
            })
        })
    }
}

/// The page of an activity that keeps bringing new text. If the page expires, the activity makes it again.
pub struct Tenancy {
    to: Destination,
    /// The cells that the activity had when it last had any.
    cells: Vec<usize>,
}

impl Tenancy {
    pub fn new(to: Destination) -> Self {
        Self { to, cells: Vec::new() }
    }

    pub fn role(&self) -> Role {
        self.to.place.role()
    }

    fn page<'s>(&self, scene: &'s Scene) -> Option<&'s Page> {
        if let Place::Page(name) = &self.to.place { scene.find(name) } else { None }
    }

    pub fn has_expired(&self, scene: &Scene) -> bool {
        self.page(scene).is_none()
    }

    /// Notes what an expiry would make the scene forget. It fails if a newer call has made the page again and
    /// written the activity's cells, since that call found nobody there to end.
    pub fn check(&mut self, scene: &Scene, owner: Owner) -> Result<(), Halt> {
        let Some(page) = self.page(scene) else { return Ok(()) };
        let cells: Vec<usize> = page.cells_of(owner).collect();
        if cells.is_empty() && self.cells.iter().any(|&index| page.is_taken_from(owner, index)) {
            return Err(Halt::Replaced);
        }
        if !cells.is_empty() {
            (self.cells, self.to.lifetime) = (cells, Some(page.lifetime()));
        }
        Ok(())
    }

    /// The pen for new text, which starts the page's time again.
    pub fn pen<'s>(&self, scene: &'s mut Scene, call: Call) -> Result<Pen<'s>, Problem> {
        let lifetime = self.to.lifetime.filter(|_| self.has_expired(scene));
        let mut pen = scene.pen(&self.to.place, call)?;
        pen.renew(lifetime);
        Ok(pen)
    }
}
