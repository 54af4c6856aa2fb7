//! Yes-or-no questions about an observer or a secret.

use std::fmt;

use serde::Serialize;
use timeveil::automata::{Alphabet, Symbol};

use super::{Report, Status, line, listed, tick_of, word};

#[derive(Serialize)]
#[serde(tag = "property", content = "of", rename_all = "kebab-case")]
pub enum Property<'a> {
    Below(&'a str),
    IndependentOf(&'a [String]),
    TimeDependable,
}

#[derive(Serialize)]
pub struct HoldsReport<'a> {
    #[serde(flatten)]
    property: Property<'a>,
}

impl<'a> HoldsReport<'a> {
    pub fn new(property: Property<'a>) -> Self {
        Self { property }
    }
}

impl Report for HoldsReport<'_> {
    const VERDICT: &'static str = "holds";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(
            f,
            match self.property {
                Property::Below(other) => format!("`{other}` sees at least as much as it does."),
                Property::IndependentOf(actions) => {
                    format!("What it sees is independent of {}.", listed(actions))
                }
                Property::TimeDependable => {
                    "It is time-dependable: inserting ticks can always make it false.".to_owned()
                }
            },
        )
    }
}

#[derive(Serialize)]
pub struct FailsReport<'a> {
    #[serde(flatten)]
    property: Property<'a>,
    traces: Vec<Vec<String>>,
    #[serde(skip)]
    tick: Option<&'a str>,
}

impl<'a> FailsReport<'a> {
    pub fn new(property: Property<'a>, traces: &[Vec<Symbol>], alphabet: &'a Alphabet) -> Self {
        let traces = traces.iter().map(|trace| alphabet.spell(trace)).collect();
        Self { property, traces, tick: tick_of(alphabet) }
    }
}

impl Report for FailsReport<'_> {
    const VERDICT: &'static str = "fails";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<_> = self.traces.iter().map(|trace| word(trace, self.tick)).collect();
        let words = words.join(" from ");
        line(
            f,
            match self.property {
                Property::Below(other) => format!("It tells {words}, and `{other}` does not."),
                Property::IndependentOf(actions) => {
                    format!("It tells {words}, which differ only in {}.", listed(actions))
                }
                Property::TimeDependable => format!(
                    "It is not time-dependable: it holds of {words}, wherever ticks are inserted."
                ),
            },
        )
    }
}
