#![doc = include_str!("../README.md")]

mod abstraction;
mod arena;
mod closed_loop;
mod decisions;
mod demand;
mod error;
mod explain;
mod game;
mod gate;
mod goal;
mod hidden;
mod infer;
mod outcome;
mod policy;
mod powers;
mod price;
mod problem;
mod release;
mod repair;
mod rules;
mod setting;
mod solve;
mod verify;
mod violation;
mod words;

pub use decisions::Maximality;
pub use error::Error;
pub use explain::{Impossible, Release};
pub use outcome::{Outcome, Solution};
pub use price::Price;
pub use problem::Problem;
pub use repair::{Change, Repair, Repairs};
pub use rules::Rule;
pub use violation::{Delays, Fault, Validity, Violation};

type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
