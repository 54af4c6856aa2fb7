//! Questions about systems as such: their size, their formulae, and how two compare.

use serde::Serialize;
use timeveil_automata::{Alphabet, Side, Stop};

use super::{Content, holds_if};
use crate::Status;
use crate::text::Text;
use crate::text::words::{counted, tick_of, word};

/// Whether a formula holds. The verdict says all, so the JSON has no more fields.
#[derive(Clone, Debug, Serialize)]
pub struct FormulaReport {
    #[serde(skip)]
    is_true: bool,
}

impl FormulaReport {
    #[doc(hidden)]
    pub fn new(is_true: bool) -> Self {
        Self { is_true }
    }
}

impl Content for FormulaReport {
    fn verdict(&self) -> (&'static str, Status) {
        holds_if(self.is_true)
    }

    fn describe(&self, text: &mut Text) {
        text.line(format!("The formula is {}.", self.is_true));
    }
}

/// Whether two systems are related. If they are, no field is set.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparisonReport {
    /// `left` or `right`: the system that has the trace, or of which the formula holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<&'static str>,
    /// For a trace relation, a word in the language of that side only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Vec<String>>,
    /// For the other relations, a formula that holds of that side only.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// The limit that ended the search for such evidence. The verdict stands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip)]
    sentence: String,
}

/// What one side has and the other lacks.
#[doc(hidden)]
#[derive(Debug)]
pub struct Difference<'a> {
    pub side: Side,
    pub trace: Option<Vec<String>>,
    pub formula: Option<String>,
    pub stop: Option<&'a Stop>,
    pub is_about_acceptance: bool,
    pub alphabet: &'a Alphabet,
}

impl ComparisonReport {
    /// `claim` says how the systems are related.
    #[doc(hidden)]
    pub fn related(claim: &str) -> Self {
        Self { side: None, trace: None, formula: None, reason: None, sentence: format!("{claim}.") }
    }

    #[doc(hidden)]
    pub fn distinct(difference: Difference<'_>, [left, right]: [&str; 2]) -> Self {
        let Difference { side, trace, formula, stop, is_about_acceptance, alphabet } = difference;
        let (side, has, lacks) = match side {
            Side::Left => ("left", left, right),
            Side::Right => ("right", right, left),
        };
        let sentence = match (&trace, stop) {
            (Some(trace), _) => {
                let trace = word(trace, tick_of(alphabet).as_deref());
                if is_about_acceptance {
                    format!("`{has}` accepts {trace}, and `{lacks}` does not.")
                } else {
                    format!("`{has}` can do {trace}, and `{lacks}` cannot.")
                }
            }
            (_, Some(stop)) => format!("That is certain, but the search for evidence {stop}."),
            _ => format!("This holds of `{has}`, and not of `{lacks}`:"),
        };
        Self { side: Some(side), trace, formula, reason: stop.map(Stop::to_string), sentence }
    }
}

impl Content for ComparisonReport {
    fn verdict(&self) -> (&'static str, Status) {
        holds_if(self.side.is_none())
    }

    fn describe(&self, text: &mut Text) {
        text.line(&self.sentence);
        if let (None, Some(formula)) = (&self.trace, &self.formula) {
            formula.lines().for_each(|line| text.line(format!("  {line}")));
        }
    }
}

/// The size of a system that was explored or converted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SizeReport {
    /// The number of states.
    pub states: usize,
    /// The number of distinct transitions, ticks included.
    pub transitions: usize,
    #[serde(skip)]
    verdict: &'static str,
}

impl SizeReport {
    #[doc(hidden)]
    pub fn explored(states: usize, transitions: usize) -> Self {
        Self { states, transitions, verdict: "explored" }
    }

    #[doc(hidden)]
    pub fn converted(states: usize, transitions: usize) -> Self {
        Self { states, transitions, verdict: "converted" }
    }
}

impl Content for SizeReport {
    fn verdict(&self) -> (&'static str, Status) {
        (self.verdict, Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        let transitions = counted(self.transitions, "transition");
        text.line(format!("{}, {transitions}", counted(self.states, "state")));
    }
}

/// The size of a deterministic automaton.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DeterminizedReport {
    /// The number of its states.
    pub states: usize,
    /// Whether it was minimized.
    pub minimal: bool,
}

impl DeterminizedReport {
    #[doc(hidden)]
    pub fn new(states: usize, minimal: bool) -> Self {
        Self { states, minimal }
    }
}

impl Content for DeterminizedReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("determinized", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        let minimal = if self.minimal { ", minimal" } else { "" };
        text.line(format!("{}{minimal}", counted(self.states, "state")));
    }
}

/// A front end has made a file.
#[doc(hidden)]
#[derive(Clone, Debug, Serialize)]
pub struct CreatedReport {
    pub file: String,
    /// What to do with it.
    #[serde(skip)]
    pub advice: String,
}

impl Content for CreatedReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("created", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        text.line(&self.advice);
    }
}
