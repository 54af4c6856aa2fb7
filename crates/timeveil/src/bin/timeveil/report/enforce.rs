use std::fmt;

use serde::Serialize;

use super::{Report, Status, line};
use crate::trace::Position;

/// An action that comes out of the filter, or a run of ticks.
#[derive(Serialize)]
pub struct Step<'a> {
    pub action: &'a str,
    pub count: u64,
    pub inserted: bool,
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            1 => f.write_str(self.action),
            count => write!(f, "{}^{count}", self.action),
        }
    }
}

#[derive(Serialize)]
pub struct EnforcedReport {
    pub inserted_ticks: u64,
}

impl Report for EnforcedReport {
    const VERDICT: &'static str = "enforced";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, format!("Ticks inserted: {}.", self.inserted_ticks))
    }
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum CutCause {
    Refused,
    Withdrawn,
}

#[derive(Serialize)]
pub struct CutReport<'a> {
    pub action: &'a str,
    pub cause: CutCause,
    #[serde(flatten)]
    pub position: Position,
    pub inserted_ticks: u64,
}

impl Report for CutReport<'_> {
    const VERDICT: &'static str = "cut";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let why = match self.cause {
            CutCause::Refused => "the supervisor refuses it",
            CutCause::Withdrawn => "after the inserted ticks, the plant no longer offers it",
        };
        line(f, format!("The trace ends before `{}` at {}: {why}.", self.action, self.position))
    }
}
