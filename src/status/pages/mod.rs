//! From templates, values and the time to rows of symbols. Nothing here touches the system.

pub mod condition;
mod marquees;
mod meter;
mod render;
mod row;
mod shown;
pub mod template;

use std::time::Duration;

use self::condition::Condition;
pub use self::render::{Inputs, Renderer};
use self::template::Piece;
use super::values::Values;
use crate::screen::{PageLight, PageName};

/// One `[[page]]` of a status file.
#[derive(Debug, PartialEq)]
pub struct PagePlan {
    pub name: PageName,
    /// How long it shows, if that is not the file's `every`.
    pub stay: Option<Duration>,
    /// This also says whether the page is urgent.
    pub light: PageLight,
    pub(super) when: Option<Condition>,
    pub(super) rows: Vec<Vec<Piece>>,
}

impl PagePlan {
    /// Whether its `when` holds, or it has none.
    pub fn applies(&self, values: &Values) -> bool {
        self.when.as_ref().is_none_or(|when| when.holds(values))
    }

    /// Its rows as one text, with no layout, for a page whose only pieces are texts and values.
    pub(super) fn plain_text(&self, values: &Values, missing: &str) -> String {
        let mut text = String::new();
        for piece in self.rows.iter().flatten() {
            match piece {
                Piece::Text(own) => text += own,
                Piece::Value(id, _) => text += values.reading(*id).map_or(missing, |reading| &reading.text),
                Piece::Time(..) | Piece::Stretch(_) => {}
            }
        }
        text
    }
}

#[cfg(test)]
mod tests;
