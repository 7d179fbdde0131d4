//! One entry under `[values]`, or one built-in value.

use std::path::PathBuf;
use std::time::Duration;

use crate::config::document::Value;
use crate::problem::{Problem, quoted};
use crate::status::sources::{Program, Source};
use crate::status::values::{Definition, Limits, Mark, Path, Pattern, Recipe};

const EVERY: Duration = Duration::from_secs(2);
const EXAMPLE: &str = r#"for example: song = { run = ["mpc", "current"] }, or room = { file = "/tmp/room" }"#;
#[rustfmt::skip]
const KEYS: [&str; 18] = [
    "file", "run", "stream", "from", "disk", "ip", "every", "ignore_exit", "expire",
    "line", "match", "field", "decimal", "scale", "offset", "map", "min", "max",
];

pub enum Origin {
    Source {
        source: Source,
        every: Duration,
    },
    /// The name of another value.
    From(String),
}

/// A value as it is declared, before it is known whether a page uses it.
pub struct Declared {
    pub origin: Origin,
    pub definition: Definition,
}

impl Declared {
    pub fn built_in(name: &str) -> Option<Self> {
        let source = match name {
            "host" => Source::Host,
            "ip" => Source::Address(None),
            "ip_head" => Source::AddressHead,
            "ip_tail" => Source::AddressTail,
            "uptime" => Source::Uptime,
            "load" => Source::Load,
            "cpu" => Source::Cpu,
            "mem" => Source::Memory,
            "disk" => Source::Disk("/".into()),
            "temp" => Source::Temperature,
            _ => return None,
        };
        // These seldom change, and asking for an address or a disk takes a thread each time.
        let every = match source {
            Source::Disk(_) => 4 * EVERY,
            Source::Host | Source::Uptime | Source::Address(_) | Source::AddressHead | Source::AddressTail => 2 * EVERY,
            _ => EVERY,
        };
        let definition = Definition { name: name.to_owned(), limits: natural_limits(&source), ..Definition::default() };
        Some(Self { origin: Origin::Source { source, every }, definition })
    }

    pub fn parse(name: &str, entry: &Value) -> Result<Self, Problem> {
        check_form(name, entry)?;
        let [file, run, stream, from, disk, ip, every, ignore_exit, expire, rest @ ..] = entry.fields(KEYS)?;
        let [line, pattern, field, decimal, scale, offset, map, min, max] = rest;
        if let Some(every) = every.as_ref().filter(|_| stream.is_some() || from.is_some()) {
            let hint = "a stream is read as it prints, and a value with `from` whenever the one that it names is";
            return Err(every.refuse("has no use here", hint));
        }
        if let Some(flag) = ignore_exit.as_ref().filter(|_| run.is_none() && stream.is_none()) {
            return Err(flag.refuse("has no use here", "give it to the value that has `run`"));
        }
        let every = every.map_or(Ok(EVERY), |every| every.span())?;
        let ignore_exit = ignore_exit.map_or(Ok(false), |flag| flag.flag())?;
        let file_path = |path: Value| path.parse("a path in quotes", |text| Some(PathBuf::from(text)));
        let own = |source| (Origin::Source { source, every }, Path::default());
        let (origin, path) = match (file, run, stream, from, disk, ip) {
            (Some(file), None, None, None, None, None) => own(Source::File(file_path(file)?)),
            (None, Some(run), None, None, None, None) => own(Source::Run { program: program(&run)?, ignore_exit }),
            (None, None, Some(stream), None, None, None) => own(Source::Stream(program(&stream)?)),
            (None, None, None, Some(from), None, None) => reference(&from)?,
            (None, None, None, None, Some(disk), None) => own(Source::Disk(file_path(disk)?)),
            (None, None, None, None, None, Some(ip)) => {
                own(Source::Address(Some(ip.parse("an interface such as \"wlan0\"", |name| Some(name.to_owned()))?)))
            }
            _ => return Err(entry.refuse("needs exactly one of file, run, stream, from, disk and ip", EXAMPLE)),
        };
        let recipe = Recipe {
            line: line.as_ref().map(ordinal).transpose()?,
            pattern: pattern.map(|it| Pattern::new(&it.verbatim()?).map_err(|why| it.locate(why))).transpose()?,
            field: field.as_ref().map(ordinal).transpose()?,
            decimal: decimal.as_ref().map(mark).transpose()?,
            scale: scale.as_ref().map(number).transpose()?,
            offset: offset.as_ref().map(number).transpose()?,
            map: map.as_ref().map_or(Ok(Vec::new()), replacements)?,
        };
        let mut limits = limits(min, max)?;
        if let (Origin::Source { source, .. }, false) = (&origin, recipe.calculates()) {
            limits = limits.or(natural_limits(source));
        }
        let expire = expire.map(|expire| expire.span()).transpose()?;
        let definition = Definition { name: name.to_owned(), path, recipe, limits, expire, ..Definition::default() };
        Ok(Self { origin, definition })
    }
}

fn check_form(name: &str, entry: &Value) -> Result<(), Problem> {
    let is_plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-');
    if !is_plain || ["fill", "time"].contains(&name.to_lowercase().as_str()) {
        return Err(entry.refuse("cannot be a value's name", "use letters, digits, - and _, but not fill or time"));
    }
    match entry.is_table() {
        true => Ok(()),
        false if KEYS.contains(&name) => {
            Err(entry.refuse("stands alone", r#"put it in a value's braces: { file = "/tmp/room", every = "5s" }"#))
        }
        false => Err(entry.refuse("does not say where it comes from", EXAMPLE)),
    }
}

fn natural_limits(source: &Source) -> Limits {
    if matches!(source, Source::Cpu | Source::Memory | Source::Disk(_)) { Limits::PERCENT } else { Limits::default() }
}

/// A program and its arguments, for `run`, `stream` or a key.
pub fn program(list: &Value) -> Result<Program, Problem> {
    match words(list)?.split_first() {
        Some((name, arguments)) if !name.is_empty() => {
            Ok(Program { name: name.clone(), arguments: arguments.to_vec() })
        }
        _ => Err(list.refuse(
            "needs a list of a program and its arguments",
            r#"write ["mpc", "current"]. No shell is involved: for a pipeline, use ["sh", "-c", "..."]"#,
        )),
    }
}

fn words(list: &Value) -> Result<Vec<String>, Problem> {
    list.items().unwrap_or_default().iter().map(Value::verbatim).collect()
}

/// What `from` names, as `"api.top.0"` or as `["air", "pm2.5"]`.
fn reference(from: &Value) -> Result<(Origin, Path), Problem> {
    let expected = r#"a value's name, or a path such as "api.queries.blocked" or ["air", "pm2.5"]"#;
    match words(from)?.split_first() {
        Some((name, keys)) => Ok((Origin::From(name.clone()), Path::new(keys.to_vec()).map_err(|it| from.locate(it))?)),
        None => {
            from.try_parse(expected, |text| Path::split(text).map(|(name, path)| (Origin::From(name.into()), path)))
        }
    }
}

fn ordinal(value: &Value) -> Result<i32, Problem> {
    value.parse("a number from 1, or from -1 to count from the end", |text| text.parse().ok().filter(|&it| it != 0))
}

fn number(value: &Value) -> Result<f64, Problem> {
    value.parse("a number such as 0.001 or -40", |text| text.parse().ok().filter(|number: &f64| number.is_finite()))
}

fn mark(value: &Value) -> Result<Mark, Problem> {
    let named = |text: &str| [Mark::Point, Mark::Comma].into_iter().find(|mark| text == mark.character().to_string());
    value.parse(r#""." or ",": the mark that comes before the decimals"#, named)
}

fn limits(min: Option<Value>, max: Option<Value>) -> Result<Limits, Problem> {
    let limits = Limits { min: min.as_ref().map(number).transpose()?, max: max.as_ref().map(number).transpose()? };
    match (limits.min, limits.max, max) {
        (Some(low), Some(high), Some(max)) if low >= high => Err(max.refuse(
            format!("must be above min, which is {low}"),
            "swap them; for a bar that shrinks as the reading grows, use scale = -1 and an offset",
        )),
        _ => Ok(limits),
    }
}

fn replacements(map: &Value) -> Result<Vec<(String, String)>, Problem> {
    const HINT: &str = r#"write map = { "1" = "open", "0" = "shut" }"#;
    if !map.is_table() {
        return Err(map.refuse("needs pairs of texts in braces", HINT));
    }
    let pair = |(key, text): (&str, Value)| match text.is_table() {
        true => {
            Err(text.refuse(format!("the key that begins with {} has a dot, so it needs quotes", quoted(key)), HINT))
        }
        false => Ok((key.to_owned(), text.verbatim()?)),
    };
    map.entries()?.into_iter().map(pair).collect()
}
