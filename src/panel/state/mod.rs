//! The record that calls leave for each other, and the files that hold it.

mod file;
mod folder;
mod record;
mod store;
mod version_1;

pub use self::folder::{SHARED, simulator_lock};
pub use self::record::Record;
pub use self::store::{Draft, Found, Sharing, Store};
