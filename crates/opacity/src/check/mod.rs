//! Deciding whether secrets are opaque, and finding the shortest leak.
//!
//! `search` explores the plant in rounds. In each, `exposure` turns one secret into a language
//! inclusion by way of `tracking`, or `persistence` does so for every state at once.

mod counted_steps;
mod exposure;
pub(crate) mod persistence;
mod search;
mod tracking;

pub(crate) use exposure::Exposure;
pub(crate) use search::Search;
pub(crate) use tracking::Tracking;
