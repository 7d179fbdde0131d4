//! The inside of `lcdctl`, as a library for this repository's tests and tools.
//! docs/architecture.md shows how the modules fit together.

#![doc(hidden)]
#![forbid(unsafe_code)]

pub mod bus;
pub mod buttons;
pub mod cli;
pub mod clock;
pub mod config;
pub mod controller;
pub mod device;
pub mod host;
pub mod input;
pub mod job;
pub mod lcdproc;
pub mod output;
pub mod panel;
pub mod problem;
pub mod screen;
pub mod sim;
pub mod status;
pub mod stop;
pub mod text;
