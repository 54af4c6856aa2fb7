//! How a trace fared on its way through a supervisor.

use std::fmt;

use serde::Serialize;

use super::Content;
use crate::Status;
use crate::text::Text;

/// The whole trace came through.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EnforcedReport {
    /// The ticks that were added in all.
    pub inserted_ticks: u64,
}

impl EnforcedReport {
    #[doc(hidden)]
    pub fn new(inserted_ticks: u64) -> Self {
        Self { inserted_ticks }
    }
}

impl Content for EnforcedReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("enforced", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        text.line(format!("Ticks inserted: {}.", self.inserted_ticks));
    }
}

/// Why a trace was cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CutCause {
    /// The supervisor withholds the action for as long as the plant offers it.
    Refused,
    /// The plant's clocks ran on during earlier delays, and it no longer offers the action.
    Withdrawn,
    /// Under exact time, no tick can pass there, since another action is ready and goes first.
    Overtaken,
}

/// Where a word starts in a text, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Position {
    /// The line.
    pub line: u64,
    /// The column, in characters.
    pub column: u64,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// The trace ends early.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CutReport {
    /// The action before which it ends.
    pub action: String,
    /// Why it does.
    pub cause: CutCause,
    /// Where that action stands in the trace. The JSON has its `line` and `column`.
    #[serde(flatten)]
    pub position: Position,
    /// The ticks that were added until then.
    pub inserted_ticks: u64,
}

impl CutReport {
    #[doc(hidden)]
    pub fn new(action: &str, cause: CutCause, position: Position, inserted_ticks: u64) -> Self {
        Self { action: action.to_owned(), cause, position, inserted_ticks }
    }
}

impl Content for CutReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("cut", Status::Bad)
    }

    fn describe(&self, text: &mut Text) {
        let why = match self.cause {
            CutCause::Refused => "the supervisor refuses it",
            CutCause::Withdrawn => "after the inserted ticks, the plant no longer offers it",
            CutCause::Overtaken => "another action is ready and not withheld, so it goes first",
        };
        text.line(format!("The trace ends before `{}` at {}: {why}.", self.action, self.position));
    }
}
