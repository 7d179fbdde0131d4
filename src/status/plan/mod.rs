//! From a status file to sources, values and pages that are known to be valid.

mod keys;
mod names;
mod page;
mod value;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

pub use self::keys::Binding;
use self::keys::Bindings;
use self::names::Names;
use super::built_in;
use super::pages::PagePlan;
use super::pages::template::Piece;
use super::sources::Supply;
use crate::config::document::{self, Value};
use crate::config::{Config, LightFeature};
use crate::problem::Problem;
use crate::screen::{MOST_PAGES, PageName, Rotation};

const KEYS: [&str; 6] = ["every", "return_after", "backlight_off_after", "values", "keys", "page"];

#[derive(Debug, PartialEq)]
pub struct Plan {
    pub every: Duration,
    pub return_after: Duration,
    pub backlight_off_after: Option<Duration>,
    /// These are only the sources that a page uses.
    pub(super) supplies: Vec<Supply>,
    pub pages: Vec<PagePlan>,
    keys: Bindings,
    keys_of_pages: BTreeMap<PageName, Bindings>,
}

fn home_of(key: &str) -> Option<String> {
    let home = match key {
        "every" => "at the top of the file, and one page's own time is `for`",
        "keys" => "at the top of the file as [keys], or under a [[page]]",
        _ if page::KEYS.contains(&key) => "under a [[page]]",
        _ if KEYS.contains(&key) => "at the top of the file",
        _ => return None,
    };
    Some(home.into())
}

impl Plan {
    pub fn built_in(config: &Config) -> Result<Self, Problem> {
        Self::parse(built_in::pages(config.display.geometry).as_bytes(), Path::new("the built-in pages"), config)
    }

    /// A file with no pages of its own gets the built-in ones.
    pub fn parse(bytes: &[u8], path: &Path, config: &Config) -> Result<Self, Problem> {
        let plan = document::read(path, bytes, home_of, |root| Self::interpret(root, config))?;
        if !plan.pages.is_empty() {
            return Ok(plan);
        }
        let Self { supplies, pages, .. } = Self::built_in(config)?;
        Ok(Self { supplies, pages, ..plan })
    }

    /// Sets what the file says about a rotation, and leaves it where it is.
    pub fn direct(&self, rotation: &mut Rotation) {
        (rotation.every, rotation.return_after) = (Some(self.every), self.return_after);
        rotation.pages = self.pages.iter().map(|page| page.name.clone()).collect();
        rotation.stays = self.pages.iter().filter_map(|page| Some((page.name.clone(), page.stay?))).collect();
    }

    /// The programs of keys while a page is showing. The page's own come first, and so count before those of `[keys]`.
    pub fn keys_on(&self, page: &PageName) -> impl Iterator<Item = &Binding> {
        self.keys_of_pages.get(page).into_iter().chain([&self.keys]).flat_map(|bindings| &bindings.0)
    }

    pub(super) fn shows_time(&self) -> bool {
        self.pages.iter().flat_map(|page| page.rows.iter().flatten()).any(|piece| matches!(piece, Piece::Time(..)))
    }

    fn interpret(root: &Value, config: &Config) -> Result<Self, Problem> {
        const PAGE: &str = r#"write each page as a line [[page]], and under it rows = ["{host}", "{time}"]"#;
        let [every, return_after, off_after, values, keys, page] = root.fields(KEYS)?;
        if let Some(off_after) = &off_after {
            config.require(LightFeature::Switch).map_err(|problem| off_after.locate(problem))?;
        }
        let entries = values.as_ref().map_or(Ok(Vec::new()), Value::entries)?;
        let has_values = !entries.is_empty();
        let mut names = Names::new(entries)?;
        let sections = match (page, values) {
            (Some(page), _) => page.items().ok_or_else(|| page.refuse("needs double brackets", PAGE))?,
            (None, Some(values)) if has_values => return Err(values.refuse("no page shows these", PAGE)),
            (None, _) => Vec::new(),
        };
        let (mut pages, mut keys_of_pages) = (Vec::new(), BTreeMap::new());
        for section in sections {
            if pages.len() + 1 == MOST_PAGES {
                return Err(section.refuse(format!("there can be {MOST_PAGES} pages, main among them"), "remove some"));
            }
            let (page, keys) = page::parse(&section, &pages, config, &mut names)?;
            keys_of_pages.insert(page.name.clone(), keys);
            pages.push(page);
        }
        let usual = Rotation::default();
        Ok(Self {
            every: every.map_or(Ok(Rotation::EVERY), |every| every.span())?,
            return_after: return_after.map_or(Ok(usual.return_after), |after| after.time())?,
            backlight_off_after: off_after.map(|after| after.span()).transpose()?,
            supplies: names.supplies,
            pages,
            keys: Bindings::parse(keys.as_ref())?,
            keys_of_pages,
        })
    }
}
