//! A server for LCDproc's clients, speaking protocol 0.3 as LCDd 0.5.9 does.
//!
//! ```text
//! bytes ─▶ lines ─▶ words ─▶ Command ─▶ screens and widgets ─(time)─▶ Frame
//! ```
//!
//! All of that is [`Server`], which touches nothing of the system. [`Sockets`] carries its bytes, and
//! [`ClientsPage`] puts its frames in the scene.

mod client;
mod command;
mod display;
mod icon;
mod light;
mod lines;
mod motion;
mod page;
mod refusal;
mod render;
mod schedule;
mod screen;
mod server;
mod sockets;
mod widget;
mod words;

pub use self::display::Display;
pub use self::motion::Tick;
pub use self::page::{ClientsPage, has_rotation};
pub use self::server::{Frame, Server};
pub use self::sockets::Sockets;

#[cfg(test)]
mod tests;
