//! Each notion against its definition.

mod against;
mod estimates;
mod exact;
mod laws;
mod limits;
mod network_examples;
mod networks;
mod observers;
mod persistence;
mod states;
mod story;
mod traces;
