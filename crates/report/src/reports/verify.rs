//! Whether a given supervisor stops every leak.

use serde::Serialize;
use timeveil_synthesis::{Delays, Fault, Violation};

use super::Content;
use crate::Status;
use crate::text::Text;

/// The supervisor stops every leak, and releases what it delays.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ValidReport {
    /// The longest wait of any action, in ticks.
    pub worst_delay: u32,
}

impl ValidReport {
    #[doc(hidden)]
    pub fn new(delays: &Delays) -> Self {
        Self { worst_delay: delays.worst() }
    }
}

impl Content for ValidReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("valid", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        let delay = self.worst_delay;
        text.line(format!(
            "It stops every leak, and releases what it delays. Worst delay {delay}."
        ));
    }
}

/// A supervisor fails a condition.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InvalidReport {
    /// The name of the condition, as in `safety`.
    pub condition: String,
    /// How it fails, in words.
    pub reason: String,
    /// Where it does.
    pub witness: Counterexample,
}

/// A trace that shows a failure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// Its actions.
    pub trace: Vec<String>,
    /// What the attacker sees of it, if the failure is a leak.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observation: Option<Vec<String>>,
}

impl Counterexample {
    pub(super) fn of(violation: &Violation) -> Self {
        let observation = match violation.fault() {
            Fault::Leak { observation, .. } => Some(observation.clone()),
            _ => None,
        };
        Self { trace: violation.trace().to_vec(), observation }
    }
}

impl InvalidReport {
    #[doc(hidden)]
    pub fn new(violation: &Violation) -> Self {
        Self {
            condition: violation.condition().to_owned(),
            reason: violation.to_string(),
            witness: Counterexample::of(violation),
        }
    }
}

impl Content for InvalidReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("invalid", Status::Bad)
    }

    fn describe(&self, text: &mut Text) {
        text.line(format!("It fails on {}: {}.", self.condition, self.reason));
    }
}
