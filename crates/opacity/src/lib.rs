#![doc = include_str!("../README.md")]

mod cases;
mod check;
mod explain;
mod modular;
mod monitor;
mod observer;
mod problem;
mod timing;
mod urgency;
mod verdict;
mod view;

pub use explain::{Belief, Knowledge, incurable_by_ticks};
pub use observer::{Class, ObserverAnalysis};
pub use problem::Problem;
/// The automata that a problem is made of, so that this crate is the only dependency you need.
pub use timeveil_automata as automata;
pub use timing::{Case, Caveat, Moments, OutputTiming};
pub use verdict::{Leak, Origin, Proof, Step, Undecided, Verdict};

// For the other timeveil crates, which pin this one's version. These may change in any release.
#[doc(hidden)]
pub mod exact;
#[doc(hidden)]
pub use {
    cases::{Claim, cases_and_claims},
    urgency::{Urgency, folded},
    view::{StepId, View},
};

type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
