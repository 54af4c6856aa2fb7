//! Tests of the compiler, through its public API.

mod languages;
mod messages;
mod problems;
mod rules;
mod sizes;
mod traps;

use proptest::test_runner::{Config, RngSeed};
use timeveil_automata::{Budget, Plant, Stop};
use timeveil_semantics::Model;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() }
}

fn model(text: &str) -> Model {
    Model::parse("test.tpa", text).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The process `P` of a model.
fn plant(text: &str) -> Plant {
    model(text).plant("P").unwrap()
}

fn state_count(text: &str) -> Result<usize, Stop> {
    Ok(plant(text).explore(&Budget::new().with_max_states(200_000))?.state_count())
}
