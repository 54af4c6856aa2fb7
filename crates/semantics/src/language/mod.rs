//! Sets of traces as automata. Secrets and the conditions of observers are both made of these.

mod counting;
pub(crate) mod reader;
pub(crate) mod regex;
pub(crate) mod samples;
