use std::fmt;

use timeveil::automata::{Limit, Stop};
use timeveil::opacity::Undecided;

use super::{Report, Status, counted, line};

/// The answer of any command that a limit stopped.
#[derive(serde::Serialize)]
pub struct UnknownReport {
    reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flag: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    horizon: Option<usize>,
}

impl UnknownReport {
    pub fn new(stop: &Stop) -> Self {
        let flag = match stop.limit() {
            Limit::States(_) => Some("--max-states"),
            Limit::Memory(_) => Some("--max-memory"),
            Limit::Time(_) => Some("--timeout"),
            Limit::Horizon(_) => Some("--horizon"),
            Limit::Rounds(_) => Some("--max-rounds"),
            _ => None,
        };
        Self {
            reason: stop.to_string(),
            cause: stop.cause().map(str::to_owned),
            flag,
            horizon: None,
        }
    }

    pub fn of_check(undecided: &Undecided) -> Self {
        Self { horizon: undecided.horizon(), ..Self::new(undecided.stop()) }
    }
}

impl Report for UnknownReport {
    const VERDICT: &'static str = "unknown";
    const STATUS: Status = Status::Unknown;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, format!("The search {}.", self.reason))?;
        if let Some(length) = self.horizon {
            line(f, format!("Nothing leaks within {}.", counted(length, "observed symbol")))?;
        }
        self.flag.iter().try_for_each(|flag| line(f, format!("{flag} raises the limit.")))
    }
}
