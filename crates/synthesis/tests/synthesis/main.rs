//! Synthesis and verification against an enumeration of supervisors.

mod examples;
mod greatest;
mod reference;
