//! Synthesis when the supervisor controls an action that it does not see under an own name.
//!
//! What it withholds then changes what it knows, so valid closed loops are not closed under union,
//! and the aim is a maximal one.
//!
//! | file | job |
//! |---|---|
//! | `base` | the game in which every controllable action is withheld |
//! | `greedy` | a maximal policy, if only safety and release are asked for |
//! | `choices`, `needs`, `nonblocking` | a policy that also keeps the goal within reach |
//! | `fixed` | problems without hidden control that bound or approach this one |
//! | `search` | which of these to try, and the rounds that improve a policy |

mod base;
mod choices;
mod fixed;
mod greedy;
mod needs;
mod nonblocking;
mod search;

pub(super) use search::{better_than, synthesize};
