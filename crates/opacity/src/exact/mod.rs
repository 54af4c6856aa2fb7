//! The closed loop under exact time, followed by what an observer sees of it.
//!
//! A supervisor that counts to n, beside a range of n ticks, has n² states in the closed loop, so
//! that is never built. A set of runs is a list of *pieces* instead: one state for each automaton
//! that follows the trace, and a span of the plant's places. A tick shifts the span.
//!
//! `runs` has the rule for one step, `closure` follows the hidden steps, and `observations` is the
//! graph of the attacker's estimates. `buckets` and `caveats` read that graph, and `trace` goes
//! back from an estimate to a run. Synthesis builds its game from the same steps.

mod buckets;
mod caveats;
mod closure;
mod follow;
mod layout;
mod observations;
mod piece;
mod runs;
mod trace;

pub use buckets::{Buckets, add_tick, ensure_countable, has_buckets};
pub use closure::{Closure, Image};
pub use follow::{Follower, beliefs};
pub use layout::Layout;
pub use observations::Observations;
pub use piece::{Core, Member, Piece, SupervisorState, Track};
pub use runs::{Move, Runs, Supervision, Unsupervised, Watch};
pub use trace::Taken;
