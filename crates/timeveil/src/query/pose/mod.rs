//! From a query to what the other crates solve. Options that do not fit the file are refused here.

mod candidate;
mod choice;
mod opacity;
mod supervision;

pub use self::candidate::{Candidate, Given, SUPERVISOR_PROCESS};
pub use self::supervision::Supervision;

const NO_PROCESSES: &str = "an automaton file has no processes to choose from";
