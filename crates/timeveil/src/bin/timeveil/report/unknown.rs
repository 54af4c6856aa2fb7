use std::fmt;

use timeveil::automata::Stop;

use super::{Report, Status, counted, line};

/// The answer of any command that a limit stopped.
#[derive(serde::Serialize)]
pub struct UnknownReport {
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    horizon: Option<usize>,
}

impl UnknownReport {
    pub fn new(stop: &Stop) -> Self {
        Self { reason: stop.to_string(), horizon: None }
    }

    pub fn with_horizon(self, horizon: Option<usize>) -> Self {
        Self { horizon, ..self }
    }
}

impl Report for UnknownReport {
    const VERDICT: &'static str = "unknown";
    const STATUS: Status = Status::Unknown;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, format!("The search {}.", self.reason))?;
        self.horizon.iter().try_for_each(|&length| {
            line(f, format!("Nothing leaks within {}.", counted(length, "observed symbol")))
        })
    }
}
