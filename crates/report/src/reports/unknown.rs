//! The answer to any question that a limit stopped.

use serde::Serialize;
use timeveil_automata::{ErrorKind, Limit, Stop};
use timeveil_opacity::Undecided;

use super::Content;
use crate::text::Text;
use crate::text::words::counted;
use crate::{Status, Vocabulary};

/// The work stopped before it had a verdict.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UnknownReport {
    /// The limit that was hit, and during what.
    pub reason: String,
    /// The definition that keeps growing, if one does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// What raises the limit, in the words of the front end, if anything does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flag: Option<String>,
    /// No leak has an observation this long or shorter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<usize>,
    /// No limit was hit: a result failed timeveil's own check of it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub internal_error: bool,
    #[serde(skip)]
    stop: Stop,
}

impl UnknownReport {
    pub(crate) fn new(stop: &Stop) -> Self {
        let (reason, cause) = (stop.to_string(), stop.cause().map(str::to_owned));
        let (internal_error, stop) = (stop.kind() == ErrorKind::Bug, stop.clone());
        let mut report = Self { reason, cause, flag: None, horizon: None, internal_error, stop };
        report.name_flag(&Vocabulary::RUST);
        report
    }

    #[doc(hidden)]
    pub fn of_check(undecided: &Undecided) -> Self {
        Self { horizon: undecided.horizon(), ..Self::new(undecided.stop()) }
    }

    /// What stopped the work.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    pub(crate) fn name_flag(&mut self, vocabulary: &Vocabulary) {
        let option = match self.stop.limit() {
            Limit::States(_) => "max_states",
            Limit::Memory(_) => "max_memory",
            Limit::Time(_) => "timeout",
            Limit::Horizon(_) => "horizon",
            Limit::Rounds(_) => "max_rounds",
            _ => return,
        };
        self.flag = Some(vocabulary.option(option));
    }
}

impl Content for UnknownReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("unknown", Status::Unknown)
    }

    fn describe(&self, text: &mut Text) {
        text.line(format!("The search {}.", self.reason));
        if self.internal_error {
            text.line("This is an internal error, and no fault of the input. Please report it.");
        }
        if let Some(length) = self.horizon {
            text.line(format!("Nothing leaks within {}.", counted(length, "observed symbol")));
        }
        if let Some(flag) = &self.flag {
            text.line(format!("{flag} raises the limit."));
        }
    }
}
