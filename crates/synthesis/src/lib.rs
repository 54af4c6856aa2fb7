#![doc = include_str!("../README.md")]

mod abstraction;
mod arena;
mod closed_loop;
mod demand;
mod error;
mod game;
mod gate;
mod outcome;
mod policy;
mod powers;
mod problem;
mod release;
mod rules;
mod verify;
mod violation;

pub use error::Error;
pub use outcome::{Impossible, Outcome, Solution};
pub use problem::Problem;
pub use rules::Rule;
pub use violation::{Delays, Fault, Validity, Violation};

type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
