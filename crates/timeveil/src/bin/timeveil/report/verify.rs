use std::fmt;

use serde::Serialize;
use timeveil::synthesis::{Delays, Fault, Violation};

use super::{Report, Status, line};

#[derive(Serialize)]
pub struct ValidReport {
    worst_delay: u32,
}

impl ValidReport {
    pub fn new(delays: &Delays) -> Self {
        Self { worst_delay: delays.worst() }
    }
}

impl Report for ValidReport {
    const VERDICT: &'static str = "valid";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let delay = self.worst_delay;
        line(f, format!("It stops every leak, and releases what it delays. Worst delay {delay}."))
    }
}

#[derive(Serialize)]
pub struct InvalidReport<'a> {
    condition: &'a str,
    reason: String,
    witness: Witness<'a>,
}

#[derive(Serialize)]
pub(super) struct Witness<'a> {
    pub trace: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observation: Option<&'a [String]>,
}

impl<'a> Witness<'a> {
    pub fn of(violation: &'a Violation) -> Self {
        let observation = match violation.fault() {
            Fault::Leak { observation, .. } => Some(&observation[..]),
            _ => None,
        };
        Self { trace: violation.trace(), observation }
    }
}

impl<'a> InvalidReport<'a> {
    pub fn new(violation: &'a Violation) -> Self {
        Self {
            condition: violation.condition(),
            reason: violation.to_string(),
            witness: Witness::of(violation),
        }
    }
}

impl Report for InvalidReport<'_> {
    const VERDICT: &'static str = "invalid";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, format!("It fails on {}: {}.", self.condition, self.reason))
    }
}
