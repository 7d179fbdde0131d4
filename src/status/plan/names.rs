//! Finds the values that pages name, and gathers each with the others of its source.

use std::collections::HashMap;
use std::sync::Arc;

use super::value::{Declared, Origin};
use crate::config::document::Value;
use crate::problem::{Problem, nearest, quoted};
use crate::status::pages::template::Scope;
use crate::status::sources::Supply;
use crate::status::values::{Definition, Feed, Limits, Path, ValueId};

const BUILT_IN: [&str; 10] = ["host", "ip", "ip_head", "ip_tail", "uptime", "load", "cpu", "mem", "disk", "temp"];
/// Each source may have a thread or a process.
const MOST_SOURCES: usize = 100;
/// This also counts the values that come from others, and the paths in templates.
const MOST_VALUES: usize = 400;
const LONGEST_CHAIN: usize = 100;

/// A value's place in [`Names::known`].
type Place = usize;

pub struct Names<'a> {
    /// The built-in values, and then the file's own. An entry is parsed again when a page uses it, because a file
    /// may declare thousands, and their patterns together would be large.
    known: Vec<(&'a str, Option<Value<'a>>)>,
    /// By name in lower case, oldest first.
    places: HashMap<String, Vec<Place>>,
    /// What the `from` of a value names.
    parents: HashMap<Place, Place>,
    used: HashMap<Place, ValueId>,
    pub supplies: Vec<Supply>,
}

impl<'a> Names<'a> {
    /// Checks every entry under `[values]`, whether or not a page will use it.
    pub fn new(entries: Vec<(&'a str, Value<'a>)>) -> Result<Self, Problem> {
        let own = entries.iter().map(|(name, entry)| (*name, Some(entry.clone())));
        let known: Vec<_> = BUILT_IN.map(|name| (name, None)).into_iter().chain(own).collect();
        let mut places: HashMap<String, Vec<Place>> = HashMap::new();
        for (place, (name, _)) in known.iter().enumerate() {
            places.entry(name.to_ascii_lowercase()).or_default().push(place);
        }
        let mut names = Self { known, places, parents: HashMap::new(), used: HashMap::new(), supplies: Vec::new() };
        for (place, (name, entry)) in (BUILT_IN.len()..).zip(&entries) {
            if let Origin::From(parent) = Declared::parse(name, entry)?.origin {
                // So `temp = { from = "temp", offset = -5 }` corrects the built-in one.
                let built_in = BUILT_IN.iter().position(|&own| own == parent && own == *name);
                let parent = built_in.map_or_else(|| names.place_of(&parent), Ok);
                names.parents.insert(place, parent.map_err(|problem| entry.locate(problem.at("from")))?);
            }
        }
        for (place, (_, entry)) in (BUILT_IN.len()..).zip(&entries) {
            names.check_chain(place).map_err(|problem| entry.locate(problem))?;
        }
        Ok(names)
    }

    /// Follows `from` back to a source.
    fn check_chain(&self, start: Place) -> Result<(), Problem> {
        let mut chain = vec![start];
        while let Some(&parent) = chain.last().and_then(|last| self.parents.get(last)) {
            if let Some(first) = chain.iter().position(|&place| place == parent) {
                let circle: Vec<&str> = chain[first..].iter().chain([&parent]).map(|&it| self.known[it].0).collect();
                return Err(Problem::refusal(format!("`from` goes round in a circle: {}", circle.join(" from ")))
                    .hint("give one of them a source of its own, such as file or run"));
            }
            chain.push(parent);
            if chain.len() > LONGEST_CHAIN {
                return Err(Problem::refusal(format!("`from` can lead through at most {LONGEST_CHAIN} values"))
                    .hint("take it from one that is nearer the source"));
            }
        }
        Ok(())
    }

    /// A value of the file's own hides a built-in one. Case counts only where it tells two names apart.
    fn place_of(&self, name: &str) -> Result<Place, Problem> {
        let places = self.places.get(&name.to_ascii_lowercase()).map_or(&[][..], Vec::as_slice);
        let exact = places.iter().rfind(|&&place| self.known[place].0 == name);
        exact.or(places.last()).copied().ok_or_else(|| self.unknown(name))
    }

    fn unknown(&self, name: &str) -> Problem {
        if ["time", "fill"].contains(&name) {
            return Problem::refusal(format!("nothing can be taken from {name}"))
                .hint("write it in a row, as in {time:%H} or {fill}");
        }
        let all = || ["time", "fill"].into_iter().chain(self.known.iter().map(|&(name, _)| name));
        let guess = match name {
            "date" => Some("time:%d %b"),
            _ => nearest(name, all()),
        };
        let guess = guess.map(|guess| format!("did you mean {guess}? ")).unwrap_or_default();
        let some: Vec<&str> = all().take(30).collect();
        Problem::refusal(format!("there is no value {}", quoted(name)))
            .hint(format!("{guess}the values are {}; add your own under [values]", some.join(", ")))
    }

    /// Makes a value, and those that it comes from, part of the plan.
    fn include(&mut self, place: Place) -> Result<ValueId, Problem> {
        if let Some(&id) = self.used.get(&place) {
            return Ok(id);
        }
        let (name, entry) = self.known[place].clone();
        let Declared { origin, definition } = match &entry {
            Some(entry) => Declared::parse(name, entry)?,
            None => Declared::built_in(name).ok_or_else(|| self.unknown(name))?,
        };
        let id = match origin {
            Origin::From(_) => {
                let parent = self.include(self.parents[&place])?;
                self.derive(parent, definition)?
            }
            Origin::Source { .. } if self.supplies.len() == MOST_SOURCES => {
                return Err(Problem::refusal(format!(
                    "the pages can use {MOST_SOURCES} values with sources of their own"
                ))
                .hint("remove some, or take several from one with `from`"));
            }
            Origin::Source { source, every } => {
                let feed = Arc::new(Feed(vec![definition]));
                self.supplies.push(Supply { source, every, is_built_in: entry.is_none(), feed });
                ValueId { feed: self.supplies.len() - 1, index: 0 }
            }
        };
        self.used.insert(place, id);
        Ok(id)
    }

    /// Adds a value that comes from another. It grows old with that one, and reads numbers as that does.
    fn derive(&mut self, parent: ValueId, mut definition: Definition) -> Result<ValueId, Problem> {
        if self.supplies.iter().map(|supply| supply.feed.0.len()).sum::<usize>() >= MOST_VALUES {
            let message = format!("the pages can use {MOST_VALUES} values and paths in all");
            return Err(Problem::refusal(message).hint("remove some"));
        }
        let values = self.values_beside(parent);
        let Definition { expire, recipe, .. } = &values[parent.index];
        definition.expire = definition.expire.into_iter().chain(*expire).min();
        definition.recipe.decimal = definition.recipe.decimal.or(recipe.decimal.filter(|_| !recipe.calculates()));
        values.push(Definition { parent: Some(parent.index), ..definition });
        Ok(ValueId { feed: parent.feed, index: values.len() - 1 })
    }

    fn values_beside(&mut self, id: ValueId) -> &mut Vec<Definition> {
        &mut Arc::make_mut(&mut self.supplies[id.feed].feed).0
    }
}

impl Scope for Names<'_> {
    /// A path becomes a value of its own, which is drawn between the `min` and `max` of the value that it leads into.
    fn find(&mut self, reference: &str) -> Result<ValueId, Problem> {
        let (name, path) = Path::split(reference)?;
        let parent = self.include(self.place_of(name)?)?;
        if path.is_empty() {
            return Ok(parent);
        }
        let values = self.values_beside(parent);
        let (name, limits) = (format!("{}{path}", values[parent.index].name), values[parent.index].limits);
        match values.iter().position(|value| value.name == name) {
            Some(index) => Ok(ValueId { index, ..parent }),
            None => self.derive(parent, Definition { name, path, limits, ..Definition::default() }),
        }
    }

    fn need_number(&mut self, id: ValueId) -> Limits {
        let definition = &mut self.values_beside(id)[id.index];
        definition.needs_number = true;
        definition.limits
    }
}
