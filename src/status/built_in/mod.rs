//! The pages that show when no file has any. They are the status files beside this one, one for each size.

use crate::screen::Geometry;

const PREAMBLE: &str = include_str!("preamble.toml");

/// Columns, rows and pages, the smallest first.
const DESIGNS: [(usize, usize, &str); 9] = [
    (8, 1, include_str!("8x1.toml")),
    (8, 2, include_str!("8x2.toml")),
    (16, 1, include_str!("16x1.toml")),
    (16, 2, include_str!("16x2.toml")),
    (20, 2, include_str!("20x2.toml")),
    (40, 2, include_str!("40x2.toml")),
    (16, 4, include_str!("16x4.toml")),
    (20, 4, include_str!("20x4.toml")),
    (40, 4, include_str!("40x4.toml")),
];

#[cfg(test)]
pub(super) fn sizes() -> impl Iterator<Item = (usize, usize)> {
    DESIGNS.iter().map(|&(columns, rows, _)| (columns, rows))
}

/// The largest design that fits.
pub(super) fn pages(geometry: Geometry) -> &'static str {
    let fitting = DESIGNS.iter().rfind(|&&(columns, rows, _)| columns <= geometry.columns && rows <= geometry.rows);
    fitting.unwrap_or(&DESIGNS[0]).2
}

/// The same pages, after comments that explain the format.
pub fn example(geometry: Geometry) -> String {
    format!("{PREAMBLE}\n{}", pages(geometry))
}
