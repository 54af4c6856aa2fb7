//! Checks a given supervisor. Nothing here uses the solver, so that it can check the solver's results.

mod languages;
mod secrecy;
mod verifier;

pub(crate) use languages::{extra_trace, uncontrollable_trace};
pub(crate) use verifier::{Verifier, verify};
