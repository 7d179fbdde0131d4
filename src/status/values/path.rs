//! A way into a JSON document. The document is never built as a tree, which would take thirty times its size.

use std::fmt;

use serde::de::{Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::problem::{Problem, quoted};

const DEEPEST: usize = 128;

/// The keys to follow. In a list, a key is an item's number, from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path(Vec<String>);

/// Why a text cannot be followed into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    NotJson,
    TooDeep,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NotJson => f.write_str("is not JSON"),
            Self::TooDeep => write!(f, "is JSON that is more than {DEEPEST} levels deep"),
        }
    }
}

impl Path {
    pub fn new(keys: Vec<String>) -> Result<Self, Problem> {
        if keys.len() > DEEPEST {
            return Err(Problem::refusal(format!("a path has at most {DEEPEST} keys")).hint("shorten it"));
        }
        Ok(Self(keys))
    }

    /// Parts `name.key.0.key` into the name and the path after it.
    pub fn split(text: &str) -> Result<(&str, Self), Problem> {
        let Some((name, keys)) = text.split_once('.') else { return Ok((text, Self::default())) };
        let refusal = |flaw: &str| Problem::refusal(format!("the path {} has {flaw}", quoted(text)));
        if text.split('.').any(str::is_empty) {
            return Err(refusal("an empty part").hint("write a name and then keys, with one dot between: api.top.0"));
        }
        if keys.contains([':', '}']) {
            return Err(refusal("a : or } in a key").hint(r#"give such a key in a list: from = ["api", "a:b"]"#));
        }
        Ok((name, Self::new(keys.split('.').map(String::from).collect())?))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The JSON at the end of the path, just as it is written. It is `None` if that is `null`, or not there.
    pub fn follow<'a>(&self, document: &'a str) -> Result<Option<&'a str>, Flaw> {
        let mut json = serde_json::from_str::<&RawValue>(document).map_err(|_| Flaw::NotJson)?.get();
        if depth(json) > DEEPEST {
            return Err(Flaw::TooDeep);
        }
        for key in &self.0 {
            // The visitor refuses a string or a number, which has nothing inside it.
            match serde_json::Deserializer::from_str(json).deserialize_any(Step(key)) {
                Ok(Some(inner)) => json = inner.get(),
                _ => return Ok(None),
            }
        }
        Ok(Some(json).filter(|&json| json != "null"))
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|key| write!(f, ".{}", key.escape_debug()))
    }
}

/// How deeply valid JSON nests.
fn depth(json: &str) -> usize {
    let (mut depth, mut deepest, mut is_in_string) = (0, 0, false);
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => is_in_string = !is_in_string,
            b'[' | b'{' if !is_in_string => depth += 1,
            b']' | b'}' if !is_in_string => depth -= 1,
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

/// Finds one key's value in an object or a list.
struct Step<'a>(&'a str);

impl<'de> Visitor<'de> for Step<'_> {
    type Value = Option<&'de RawValue>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object or a list")
    }

    /// Of a key that is there twice the last counts, as in jq.
    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut found = None;
        while let Some((key, value)) = object.next_entry::<String, _>()? {
            if key == self.0 {
                found = Some(value);
            }
        }
        Ok(found)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut found = None;
        if let Ok(wanted) = self.0.parse::<usize>() {
            let mut passed = 0;
            while passed < wanted && list.next_element::<IgnoredAny>()?.is_some() {
                passed += 1;
            }
            found = list.next_element()?;
        }
        // The parser insists that a list is read to its end.
        while list.next_element::<IgnoredAny>()?.is_some() {}
        Ok(found)
    }
}
