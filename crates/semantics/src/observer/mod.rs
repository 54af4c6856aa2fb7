//! Observers as transducers. One is written either as rules or as a process.

mod bimachine;
pub(crate) mod emitter;
mod rules;

pub(crate) use bimachine::compile;
pub(crate) use rules::{check, conditions, inputs, outputs, rules};
