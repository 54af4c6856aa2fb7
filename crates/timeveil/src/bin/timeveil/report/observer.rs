use std::fmt;

use serde::Serialize;
use timeveil::Budget;
use timeveil::automata::{Alphabet, Stop};
use timeveil::opacity::ObserverAnalysis;

use super::{Report, Status, line, tick_of, word};

#[derive(Serialize)]
pub struct ObserverReport<'a> {
    class: String,
    window: Option<usize>,
    dynamic: bool,
    constant: bool,
    monotonic: bool,
    /// A trace, and a longer one that rewrites what it showed.
    #[serde(skip_serializing_if = "Option::is_none")]
    rewriting: Option<[Vec<String>; 2]>,
    #[serde(skip)]
    tick: Option<&'a str>,
}

impl<'a> ObserverReport<'a> {
    pub fn new(
        analysis: &ObserverAnalysis,
        alphabet: &'a Alphabet,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let class = analysis.class(budget)?;
        let rewriting = analysis.monotonicity_failure(budget)?;
        Ok(Self {
            class: class.to_string(),
            window: class.window(),
            dynamic: class.is_dynamic(),
            constant: analysis.is_constant(),
            monotonic: rewriting.is_none(),
            rewriting: rewriting.map(|traces| traces.map(|trace| alphabet.spell(&trace))),
            tick: tick_of(alphabet),
        })
    }
}

impl Report for ObserverReport<'_> {
    const VERDICT: &'static str = "classified";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, format!("It is {}.", self.class))?;
        if let (true, Some(2..)) = (self.dynamic, self.window) {
            line(f, "It never looks ahead.")?;
        }
        if self.constant {
            line(f, "It is constant: all traces look the same.")?;
        }
        let Some(traces) = &self.rewriting else {
            return line(f, "It is monotonic: a longer trace only adds to what was seen.");
        };
        let [short, long] = traces.each_ref().map(|trace| word(trace, self.tick));
        line(
            f,
            format!(
                "It is not monotonic: what it sees of {short} is no prefix of what it sees of {long}."
            ),
        )
    }
}
