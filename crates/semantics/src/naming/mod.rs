//! What names stand for: the declarations of one kind, the spellings of actions, and searches
//! over which definition uses which. Every other folder builds on this one.

pub(crate) mod actions;
pub(crate) mod graph;
mod names;

pub(crate) use names::{Names, Use, cycles, is_part, report_repeat};
