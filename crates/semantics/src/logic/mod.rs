//! Hennessy-Milner logic with recursion. One formula can be read in two ways: on the states of a
//! system, as CAAL does, or on single traces, as a secret.

mod equations;
mod obligations;
mod on_states;
mod on_traces;

pub(crate) use equations::{Equations, labels};
pub use on_states::{compile_formula, formula_warnings};
pub(crate) use on_traces::compile;
