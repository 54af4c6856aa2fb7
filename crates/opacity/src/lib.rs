#![doc = include_str!("../README.md")]

mod problem;
mod search;
mod verdict;
mod view;

pub use problem::Problem;
pub use verdict::{Leak, Proof, Step, Undecided, Verdict};
pub use view::View;
