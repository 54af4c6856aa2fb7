//! Says what a supervisor does and what it costs, or what would give a problem one.

mod losses;
mod price;
mod repair;
mod rules;

pub(crate) use losses::price;
pub(crate) use price::price_of_losses;
pub(crate) use repair::{Objective, RepairSearch, Solved};
pub(crate) use rules::describe;
