//! Yes-or-no questions about supervisors and safe traces.

use std::fmt;

use serde::Serialize;
use timeveil::automata::Alphabet;

use super::verify::Witness;
use super::{Report, Status, line, tick_of, word};

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Claim {
    Controllable,
    Below,
    Maximal,
}

#[derive(Serialize)]
pub struct ProvedReport {
    property: Claim,
}

impl ProvedReport {
    pub fn new(property: Claim) -> Self {
        Self { property }
    }
}

impl Report for ProvedReport {
    const VERDICT: &'static str = "holds";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.property {
            Claim::Controllable => "Only controllable actions lead out of the safe traces.",
            Claim::Below => "The second supervisor permits all that the first does.",
            Claim::Maximal => "It is valid, and no valid supervisor permits strictly more.",
        };
        line(f, text)
    }
}

#[derive(Serialize)]
pub struct RefutedReport<'a> {
    property: Claim,
    witness: Witness<'a>,
    #[serde(skip)]
    tick: Option<&'a str>,
}

impl<'a> RefutedReport<'a> {
    pub fn new(property: Claim, trace: &'a [String], alphabet: &'a Alphabet) -> Self {
        Self { property, witness: Witness { trace, observation: None }, tick: tick_of(alphabet) }
    }
}

impl Report for RefutedReport<'_> {
    const VERDICT: &'static str = "fails";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let trace = word(self.witness.trace, self.tick);
        let text = match self.property {
            Claim::Controllable => format!(
                "The last action of {trace} makes a safe trace unsafe, and is not controllable."
            ),
            Claim::Below => {
                format!("The first supervisor permits {trace}, and the second does not.")
            }
            Claim::Maximal => {
                format!("A valid supervisor permits all that it does, and {trace} too.")
            }
        };
        line(f, text)
    }
}
