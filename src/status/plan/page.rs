//! One `[[page]]` of a status file.

use super::keys::Bindings;
use super::names::Names;
use crate::config::Config;
use crate::config::document::Value;
use crate::problem::{Problem, quoted};
use crate::screen::{Geometry, LightSetting, PageLight, PageName};
use crate::status::pages::PagePlan;
use crate::status::pages::condition::Condition;
use crate::status::pages::template::{self, Piece};

pub const KEYS: [&str; 7] = ["name", "rows", "when", "for", "urgent", "backlight", "keys"];
const LONGEST_ROW: usize = 4 << 10;

pub fn parse(
    section: &Value,
    earlier: &[PagePlan],
    config: &Config,
    names: &mut Names,
) -> Result<(PagePlan, Bindings), Problem> {
    let [name, rows, when, stay, urgent, backlight, keys] = section.fields(KEYS)?;
    let name = unique_name(name.as_ref(), section, earlier)?;
    let rows = rows.ok_or_else(|| section.refuse("has no rows", r#"add a line such as rows = ["{host}"]"#))?;
    let is_urgent = urgent.as_ref().map_or(Ok(false), Value::flag)?;
    if let Some(urgent) = urgent.filter(|_| is_urgent && when.is_none()) {
        return Err(urgent.refuse("this page would never leave the panel", r#"add a line such as when = "temp > 70""#));
    }
    let condition = |when: Value, names: &mut Names| {
        when.try_parse("a value's name, or a condition such as \"temp > 70\"", |text| Condition::parse(text, names))
    };
    let page = PagePlan {
        rows: templates(&rows, &name, config.display.geometry, names)?,
        name,
        stay: stay.map(|stay| stay.span()).transpose()?,
        light: PageLight { setting: backlight.map(|setting| light(&setting, config)).transpose()?, is_urgent },
        when: when.map(|when| condition(when, names)).transpose()?,
    };
    Ok((page, Bindings::parse(keys.as_ref())?))
}

fn light(setting: &Value, config: &Config) -> Result<LightSetting, Problem> {
    setting.try_parse(r#"a colour such as "red", or a level such as "40%""#, |text| {
        let refusal = |expected| Problem::refusal(format!("cannot use {}", quoted(text))).hint(expected);
        config.light_setting(text.parse().map_err(refusal)?)
    })
}

fn unique_name(given: Option<&Value>, section: &Value, earlier: &[PagePlan]) -> Result<PageName, Problem> {
    let text = given.map_or_else(|| Ok(format!("status-{}", earlier.len() + 1)), Value::verbatim)?;
    let place = given.unwrap_or(section);
    let name: PageName = text.parse().map_err(|rule| place.refuse(format!("cannot use {}", quoted(&text)), rule))?;
    if name.is_main() || earlier.iter().any(|page| page.name == name) {
        return Err(place.refuse(format!("there is a page {name} already"), "give this one a name of its own"));
    }
    Ok(name)
}

fn templates(rows: &Value, page: &PageName, geometry: Geometry, names: &mut Names) -> Result<Vec<Vec<Piece>>, Problem> {
    let has_big_digits = |row: &Vec<Piece>| row.iter().any(Piece::is_big);
    let mut templates = Vec::new();
    for row in rows.items().unwrap_or_else(|| vec![rows.clone()]) {
        let text = row.verbatim()?;
        for line in text.split_terminator('\n').chain(text.is_empty().then_some("")) {
            if templates.len() == geometry.rows {
                let message = format!("the page {page} has more rows than a {geometry} panel");
                return Err(row.refuse(message, "move the rest to another [[page]]"));
            }
            if line.len() > LONGEST_ROW {
                return Err(row.refuse("a row is at most 4 KiB", "shorten it"));
            }
            templates.push(template::parse(line, names).map_err(|problem| row.locate(problem))?);
            if templates.len() == geometry.rows && templates.last().is_some_and(has_big_digits) {
                let message = format!("big digits need the row below, and this is the last row of a {geometry} panel");
                return Err(row.refuse(message, "move them up a row, or leave out `big`"));
            }
        }
    }
    if templates.last().is_some_and(has_big_digits) {
        templates.push(Vec::new());
    }
    Ok(templates)
}
