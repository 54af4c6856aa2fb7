//! Finds the mistakes in a model's text, and resolves its names. No automaton is built here, so
//! all errors of a file are found at once, and quickly.

mod declarations;
mod families;
mod problem;
mod sets;
mod warnings;

pub(crate) use declarations::Declarations;
pub(crate) use problem::CheckedProblem;
