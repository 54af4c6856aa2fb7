#![doc = include_str!("../README.md")]

// Each module uses only those before it: answer, pose, verify, explain, solve, exact, problem.
mod answer;
mod exact;
mod explain;
mod pose;
mod problem;
mod solve;
mod verify;

pub use answer::{
    Anchor, Change, Delays, Error, Fault, ForcedRelease, Impossible, Maximality, Outcome, Price,
    Repair, Repairs, Solution, SupervisorRule, Timing, Validity, Violation,
};
pub use problem::Problem;
// For the other timeveil crates. These may change in any release.
#[doc(hidden)]
pub use answer::{duration, durations};
// The crates whose types are in this one's signatures, so that a user needs no other dependency.
pub use timeveil_automata::{self as automata, Budget};
pub use timeveil_opacity as opacity;
pub use timeveil_runtime::{self as runtime, Supervisor};

/// The former name of [`ForcedRelease`].
#[deprecated(note = "renamed to `ForcedRelease`")]
pub type Release = ForcedRelease;

/// The former name of [`SupervisorRule`].
#[deprecated(note = "renamed to `SupervisorRule`")]
pub type Rule = SupervisorRule;

type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
