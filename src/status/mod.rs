//! The dashboard, in three steps: `sources` give output, `values` pick from it and convert, and `pages` render.
//!
//! Only `sources` touches the system. A `plan` is a status file, checked, and says what each step is to do.

pub mod built_in;
pub mod messages;
mod pages;
mod plan;
mod sources;
mod values;

pub use self::pages::{Inputs, PagePlan, Renderer};
pub use self::plan::{Binding, Plan};
pub use self::sources::{Failure, Readers, Watched};
pub use self::values::Values;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Config::default() }
}
