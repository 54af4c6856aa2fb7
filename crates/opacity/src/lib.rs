#![doc = include_str!("../README.md")]

mod dependable;
mod exposure;
mod knowledge;
mod nearest;
mod observer;
mod persistence;
mod problem;
mod recent;
mod safe;
mod search;
mod story;
mod tracking;
mod verdict;
mod view;

pub use dependable::incurable_by_ticks;
pub use knowledge::{Belief, Knowledge};
pub use observer::{Class, ObserverAnalysis};
pub use problem::Problem;
pub use verdict::{Leak, Origin, Proof, Step, Undecided, Verdict};
// For `timeveil-synthesis`, which pins this crate's version. It may change in any release.
#[doc(hidden)]
pub use view::View;

type IndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
