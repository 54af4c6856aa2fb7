//! Synthesis and verification against an enumeration of supervisors.

mod decisions;
mod examples;
mod explanations;
mod greatest;
mod hidden;
mod reference;
