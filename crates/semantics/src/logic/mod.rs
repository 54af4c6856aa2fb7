//! Hennessy-Milner logic with recursion.

mod equations;
mod obligations;
mod on_traces;

pub(crate) use equations::{Equations, labels};
pub(crate) use on_traces::compile;
