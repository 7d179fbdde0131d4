//! Which of a file's glyphs go into which slots.

use super::Entry;
use crate::controller::Font;
use crate::problem::{Problem, nearest, quoted};
use crate::screen::NamedGlyph;

/// Gives each glyph its slot. `only` picks some by name or number, and `first` overrides the slots that the file states.
pub fn place(
    entries: &[Entry],
    only: &[String],
    first: Option<usize>,
    font: Font,
) -> Result<Vec<(usize, NamedGlyph)>, Problem> {
    let chosen = if only.is_empty() { all(entries, first, font)? } else { pick(entries, only)? };
    let keeps_order = chosen.iter().all(|entry| !entry.slots.is_empty())
        && chosen.is_sorted_by(|earlier, later| earlier.slots[0] < later.slots[0]);
    let placed = if first.is_none() && (only.is_empty() || keeps_order) {
        as_stated(&chosen, font)
    } else {
        in_a_row(&chosen, first.unwrap_or(0), font)?
    };
    let named = |(slot, entry): (usize, &Entry)| (slot, NamedGlyph { name: entry.name.clone(), glyph: entry.glyph });
    Ok(placed.into_iter().map(named).collect())
}

fn all(entries: &[Entry], first: Option<usize>, font: Font) -> Result<Vec<&Entry>, Problem> {
    let room = font.slots().saturating_sub(first.unwrap_or(0));
    let certain: Vec<&Entry> = entries.iter().filter(|entry| !entry.is_spare).collect();
    if entries.len() > room && (1..=room).contains(&certain.len()) {
        return Ok(certain);
    }
    if entries.len() > font.slots() {
        let message = format!("it holds {} glyphs, but there are {} slots", entries.len(), font.slots());
        return Err(Problem::refusal(message).hint("see them with `glyph list FILE`, and pick some with --only a,b"));
    }
    Ok(entries.iter().collect())
}

fn pick<'a>(entries: &'a [Entry], only: &[String]) -> Result<Vec<&'a Entry>, Problem> {
    let find = |wanted: &String| {
        let wanted = wanted.trim();
        let named = |is_alike: fn(&str, &str) -> bool| {
            entries.iter().find(|entry| entry.name.as_deref().is_some_and(|name| is_alike(name, wanted)))
        };
        let found = named(str::eq).or_else(|| named(|a, b| a.to_lowercase() == b.to_lowercase()));
        found.or_else(|| entries.get(wanted.parse::<usize>().ok()?)).ok_or_else(|| {
            let guess = nearest(wanted, entries.iter().filter_map(|entry| entry.name.as_deref()));
            let guess = guess.map(|name| format!("did you mean {}? ", quoted(name))).unwrap_or_default();
            Problem::refusal(format!("it holds no glyph called {}", quoted(wanted)))
                .hint(format!("{guess}`glyph list FILE` shows their names and numbers"))
        })
    };
    only.iter().map(find).collect()
}

fn in_a_row<'a>(chosen: &[&'a Entry], first: usize, font: Font) -> Result<Vec<(usize, &'a Entry)>, Problem> {
    let (count, last) = (chosen.len(), font.slots() - 1);
    if first > last {
        return Err(Problem::refusal(format!("there is no slot {first}")).hint(format!("the slots are 0 to {last}")));
    }
    if count > font.slots() - first {
        return Err(Problem::refusal(format!("{count} glyphs do not fit in slots {first} to {last}"))
            .hint("give a lower --slot, or pick fewer with --only"));
    }
    Ok((first..).zip(chosen.iter().copied()).collect())
}

/// Glyphs with no slot stated take what is left: the free slots, and then those in which a glyph comes again.
fn as_stated<'a>(chosen: &[&'a Entry], font: Font) -> Vec<(usize, &'a Entry)> {
    let mut slots: Vec<Option<&Entry>> = vec![None; font.slots()];
    let mut repeats = Vec::new();
    for &entry in chosen {
        entry.slots.iter().for_each(|&slot| slots[slot] = Some(entry));
        repeats.extend(entry.slots.iter().skip(1));
    }
    let free: Vec<usize> = (0..slots.len()).filter(|&slot| slots[slot].is_none()).chain(repeats).collect();
    for (slot, &entry) in free.into_iter().zip(chosen.iter().filter(|entry| entry.slots.is_empty())) {
        slots[slot] = Some(entry);
    }
    slots.into_iter().enumerate().filter_map(|(slot, entry)| Some((slot, entry?))).collect()
}
