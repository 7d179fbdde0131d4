//! The kinds of value that several sections share.

use std::path::PathBuf;

use super::document::Value;
use crate::bus::Active;
use crate::problem::Problem;

/// A flag that is false unless the config sets it.
pub fn flag(value: Option<Value>) -> Result<bool, Problem> {
    value.map_or(Ok(false), |flag| flag.flag())
}

pub fn level(value: &Value) -> Result<Active, Problem> {
    value.choice(&[("high", Active::High), ("low", Active::Low)])
}

/// The device that a number, a name such as `i2c-1`, or a path stands for.
pub fn device_path(prefix: &str, text: &str) -> Option<PathBuf> {
    let lower = text.to_lowercase();
    let name = lower.strip_prefix("/dev/").unwrap_or(&lower);
    match name.strip_prefix(prefix).unwrap_or(name).parse::<u32>() {
        Ok(number) => Some(format!("/dev/{prefix}{number}").into()),
        Err(_) => text.contains('/').then(|| text.into()),
    }
}
