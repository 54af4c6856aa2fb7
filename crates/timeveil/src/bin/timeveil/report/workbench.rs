//! The answers of `compare`, `holds`, `determinize` and `convert`.

use std::fmt;

use serde::Serialize;
use timeveil::Distinction;
use timeveil::automata::Side;

use super::{Report, Status, counted, line, tick_of, word};

/// A verdict that `IS_TRUE` or not, and has no evidence to show.
#[derive(Serialize)]
pub struct Plain<const IS_TRUE: bool> {
    #[serde(skip)]
    pub sentence: String,
}

impl<const IS_TRUE: bool> Report for Plain<IS_TRUE> {
    const VERDICT: &'static str = if IS_TRUE { "holds" } else { "fails" };
    const STATUS: Status = if IS_TRUE { Status::Good } else { Status::Bad };

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, &self.sentence)
    }
}

#[derive(Serialize)]
pub struct DistinctReport {
    side: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip)]
    sentence: String,
}

impl DistinctReport {
    pub fn new(distinction: &Distinction, [left, right]: [&str; 2]) -> Self {
        let (side, has, lacks) = match distinction.side() {
            Side::Left => ("left", left, right),
            Side::Right => ("right", right, left),
        };
        let (trace, formula) = (distinction.trace(), distinction.formula());
        let reason = distinction.stop().map(ToString::to_string);
        let sentence = match (&trace, &reason) {
            (Some(trace), _) => {
                let trace = word(trace, tick_of(distinction.alphabet()));
                match distinction.is_about_acceptance() {
                    true => format!("`{has}` accepts {trace}, and `{lacks}` does not."),
                    false => format!("`{has}` can do {trace}, and `{lacks}` cannot."),
                }
            }
            (_, Some(reason)) => format!("That is certain, but the search for evidence {reason}."),
            _ => format!("This holds of `{has}`, and not of `{lacks}`:"),
        };
        Self { side, trace, formula, reason, sentence }
    }
}

impl Report for DistinctReport {
    const VERDICT: &'static str = "fails";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, &self.sentence)?;
        match (&self.trace, &self.formula) {
            (None, Some(formula)) => formula.lines().try_for_each(|it| line(f, format!("  {it}"))),
            _ => Ok(()),
        }
    }
}

#[derive(Serialize)]
pub struct DeterminizedReport {
    pub states: usize,
    pub minimal: bool,
}

impl Report for DeterminizedReport {
    const VERDICT: &'static str = "determinized";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let minimal = if self.minimal { ", minimal" } else { "" };
        line(f, format!("{}{minimal}", counted(self.states, "state")))
    }
}

#[derive(Serialize)]
#[serde(transparent)]
pub struct ConvertedReport(pub super::ExploreReport);

impl Report for ConvertedReport {
    const VERDICT: &'static str = "converted";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.describe(f)
    }
}
