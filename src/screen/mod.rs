//! What the panel should be showing. Nothing here touches the system.
//!
//! Commands change a [`Scene`]. Composing it at some moment gives a [`Screen`], and the
//! difference between two screens is a list of instructions.

mod allocation;
mod compose;
pub mod geometry;
mod glyph;
mod image;
mod lighting;
mod moment;
mod page;
mod patch;
mod pen;
mod recovery;
mod registers;
mod roles;
mod rotation;
mod scene;
mod slots;
mod stored;

pub use self::compose::{Cell, Screen};
pub use self::geometry::{Geometry, Position};
pub use self::glyph::{Glyph, Look, Loss, Symbol};
pub use self::image::Image;
pub use self::lighting::{LightSetting, PageLight, percent};
pub use self::moment::{Call, Moment, Owner};
pub use self::page::{Lifetime, Page, PageName};
pub use self::patch::Patch;
pub use self::pen::{Pen, Place};
pub use self::registers::{Address, Registers};
pub use self::roles::{Role, Roles};
pub use self::rotation::Rotation;
pub use self::scene::{MOST_PAGES, Scene, Step};
pub use self::slots::{NamedGlyph, Slot, Slots};
pub use self::stored::{Annex, StoredScene};

#[cfg(test)]
mod tests;
