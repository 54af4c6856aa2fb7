use std::fmt;

use serde::Serialize;
use timeveil::synthesis::Solution;

use super::{Report, Status, counted, line};

/// More rules than this would scroll the verdict away.
const MOST_RULES: usize = 20;

#[derive(Serialize)]
pub struct SupervisorReport {
    worst_delay: u32,
    greatest: bool,
    states: usize,
    rules: Vec<String>,
}

impl SupervisorReport {
    pub fn new(solution: &Solution) -> Self {
        Self {
            worst_delay: solution.worst_delay(),
            greatest: solution.is_greatest(),
            states: solution.supervisor().state_count(),
            rules: solution.rules().iter().map(ToString::to_string).collect(),
        }
    }
}

impl Report for SupervisorReport {
    const VERDICT: &'static str = "supervisor";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rules.is_empty() {
            return line(f, "It never has to withhold anything.");
        }
        for rule in self.rules.iter().take(MOST_RULES) {
            line(f, format!("It {rule}."))?;
        }
        if let more @ 1.. = self.rules.len().saturating_sub(MOST_RULES) {
            line(f, format!("--json lists {}.", counted(more, "more rule")))?;
        }
        let (states, delay) = (counted(self.states, "state"), self.worst_delay);
        let rank = if self.greatest { " No valid supervisor permits more." } else { "" };
        line(f, format!("Worst delay {delay}; {states}.{rank}"))
    }
}

#[derive(Serialize)]
pub struct NoSupervisorReport {}

impl Report for NoSupervisorReport {
    const VERDICT: &'static str = "none";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, "No supervisor stops every leak with what it may see, refuse and delay here.")
    }
}
