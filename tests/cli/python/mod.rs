//! The Python package. Its own tests are in python/tests, and those that have to see the pins are here.

pub mod interpreter;
mod panel;
mod rplcd;
mod stand_ins;

use std::fs;

use lcdctl::config::Connection;

use crate::machine::Kernel;
use crate::pi::{BACKPACK, Pi, outcome};

/// A Pi that is wired as the arguments say, and has no config file.
fn with_no_config(kernel: Kernel, display: &str, bus: &str) -> Pi {
    let pi = Pi::on(kernel, display, bus);
    if let Connection::I2c(i2c) = &pi.config.connection {
        pi.machine().board.i2c.as_mut().unwrap().address = i2c.address;
    }
    fs::remove_file(pi.path("etc/lcdctl/config.toml")).unwrap();
    pi
}

#[test]
fn the_packages_own_tests_pass() {
    let pi = Pi::new("20x4", BACKPACK);
    let mut command = interpreter::command(&pi);
    command.args(["-W", "error", "-m", "unittest", "discover", "--start-directory", interpreter::TESTS]);
    let outcome = outcome(&mut command, b"");
    assert_eq!(outcome.code, Some(0), "{}", outcome.err);
}
