//! Supervisors under exact time, where an action goes as soon as it is ready and the gate is open.
//!
//! A delay then makes traces that the bare plant does not have, and the attacker knows the
//! supervisor, so the views and the game of the other modules do not apply. `verify` checks a
//! supervisor against the definition. `solve` plays a game on the attacker's estimates. The two
//! share the steps of the closed loop, from the opacity crate, and nothing else.

mod problem;
mod solve;
mod verify;

pub(crate) use problem::ExactProblem;
pub(crate) use solve::{for_buckets, repairs, synthesize};
pub(crate) use verify::{Secrecy, beliefs, closed_loop, leak, leak_among, price, verify};
