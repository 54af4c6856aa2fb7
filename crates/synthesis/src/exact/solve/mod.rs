//! Finds a supervisor under exact time.
//!
//! If the supervisor decides by what the attacker sees, the attacker's estimate follows from the
//! observations and the decisions. `arena` is the graph of those estimates. What is left to track
//! is how long each run has waited, and how many moments each output has used. `bounded` solves the
//! game for a bound on the waits, and `unbounded` says whether any bound will do. `strategy` picks
//! the decisions, `translate` restates them in what the supervisor sees, and `search` says which
//! games are played.

mod arena;
mod bounded;
mod defeat;
mod offers;
mod repairs;
mod rules;
mod search;
mod strategy;
mod translate;
mod unbounded;
mod waits;

pub(crate) use repairs::repairs;
pub(crate) use search::{for_buckets, synthesize};
