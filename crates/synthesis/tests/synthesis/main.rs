//! Synthesis and verification against an enumeration of supervisors.

mod choices;
mod clients;
mod decisions;
mod exact;
mod examples;
mod explanations;
mod gate;
mod greatest;
mod hidden;
mod nonblocking;
mod reference;
mod rules;
mod several;
