//! Finds supervisors, by solving games on the supervisor's estimates. `synthesize` picks the game.

mod arena;
mod cause;

mod defeat;
mod game;
mod goal;
mod greatest;
mod hidden;
mod maximality;
mod release;
mod synthesize;

pub(crate) use maximality::maximality;
pub(crate) use synthesize::{least_delay, repairs, synthesize};
