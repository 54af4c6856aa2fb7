use std::fmt;

use super::{Report, Status, counted, line};

#[derive(serde::Serialize)]
pub struct ExploreReport {
    pub states: usize,
    pub transitions: usize,
}

impl Report for ExploreReport {
    const VERDICT: &'static str = "explored";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let transitions = counted(self.transitions, "transition");
        line(f, format!("{}, {transitions}", counted(self.states, "state")))
    }
}
