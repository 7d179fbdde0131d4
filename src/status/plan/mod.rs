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
use super::pages::template::{self, Piece};
use super::sources::Sources;
use crate::config::document::{self, Value};
use crate::config::{Config, Key, LightFeature, time};
use crate::problem::Problem;
use crate::screen::{MOST_PAGES, PageLight, PageName, Rotation};

const KEYS: [&str; 6] = ["every", "return_after", "backlight_off_after", "values", "keys", "page"];

#[derive(Debug, PartialEq)]
pub struct Plan {
    /// With `None`, only keys turn the pages.
    every: Option<Duration>,
    return_after: Duration,
    pub backlight_off_after: Option<Duration>,
    /// These are only the sources that a page uses.
    pub sources: Sources,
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
        // These pages run all day for a passing glance, and each round of readings costs a frame.
        const EVERY: Duration = Duration::from_secs(4);
        let pages = built_in::pages(config.display.geometry);
        let mut plan = Self::parse(pages.as_bytes(), Path::new("the built-in pages"), config)?;
        plan.sources.supplies.iter_mut().for_each(|supply| supply.every = supply.every.max(EVERY));
        Ok(plan)
    }

    /// A file with no pages of its own gets the built-in ones.
    pub fn parse(bytes: &[u8], path: &Path, config: &Config) -> Result<Self, Problem> {
        let plan = document::read(path, bytes, home_of, |root| Self::interpret(root, config))?;
        if !plan.pages.is_empty() {
            return Ok(plan);
        }
        let Self { sources, pages, .. } = Self::built_in(config)?;
        Ok(Self { sources, pages, ..plan })
    }

    /// A message of messages.conf, as a plan whose one page is `main`.
    pub(super) fn of_message(text: &str) -> Result<Self, Problem> {
        let mut names = Names::new(Vec::new())?;
        let rows = vec![template::parse_plain(text, &["host", "ip"], &mut names)?];
        let page = PagePlan { name: PageName::main(), stay: None, light: PageLight::default(), when: None, rows };
        Ok(Self::of_pages(vec![page], names))
    }

    /// Sets what the file says about a rotation, and leaves it where it is.
    pub fn direct(&self, rotation: &mut Rotation) {
        (rotation.every, rotation.return_after) = (self.every, self.return_after);
        rotation.pages = self.page_names();
        rotation.stays = self.pages.iter().filter_map(|page| Some((page.name.clone(), page.stay?))).collect();
    }

    pub fn page_names(&self) -> Vec<PageName> {
        self.pages.iter().map(|page| page.name.clone()).collect()
    }

    pub fn has_page(&self, name: &PageName) -> bool {
        self.pages.iter().any(|page| page.name == *name)
    }

    /// The programs of keys while a page is showing. The page's own come first, and so count before those of `[keys]`.
    pub fn keys_on(&self, page: Option<&PageName>) -> impl Iterator<Item = &Binding> {
        let own = page.and_then(|page| self.keys_of_pages.get(page));
        own.into_iter().chain([&self.keys]).flat_map(|bindings| &bindings.0)
    }

    /// Whether a key runs a program on any page.
    pub fn binds(&self, key: Key) -> bool {
        self.keys_of_pages.values().chain([&self.keys]).flat_map(|bindings| &bindings.0).any(|it| it.key == key)
    }

    /// A plan with these pages, and the defaults for all else.
    fn of_pages(pages: Vec<PagePlan>, names: Names) -> Self {
        let has_time = pages.iter().flat_map(|page| page.rows.iter().flatten()).any(|it| matches!(it, Piece::Time(..)));
        Self {
            every: Some(Rotation::EVERY),
            return_after: Rotation::RETURN_AFTER,
            backlight_off_after: None,
            sources: Sources { supplies: names.supplies, has_time },
            pages,
            keys: Bindings::default(),
            keys_of_pages: BTreeMap::new(),
        }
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
        let usual = Self::of_pages(pages, names);
        Ok(Self {
            every: every.as_ref().map_or(Ok(usual.every), time_or_never)?,
            return_after: return_after.map_or(Ok(usual.return_after), |after| after.time())?,
            backlight_off_after: off_after.map(|after| after.span()).transpose()?,
            keys: Bindings::parse(keys.as_ref())?,
            keys_of_pages,
            ..usual
        })
    }
}

fn time_or_never(every: &Value) -> Result<Option<Duration>, Problem> {
    every.parse(r#"a time above zero, such as "5s" or "2m", or "never""#, |text| match text.to_lowercase().as_str() {
        "never" => Some(None),
        _ => time::span(text).ok().map(Some),
    })
}
