//! Hennessy-Milner logic with recursion.

mod equations;
mod obligations;
mod on_states;
mod on_traces;

pub(crate) use equations::{Equations, labels};
pub use on_states::{compile_formula, formula_warnings};
pub(crate) use on_traces::compile;
