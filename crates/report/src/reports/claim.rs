//! Yes-or-no questions about supervisors and safe traces.

use serde::Serialize;
use timeveil_automata::Alphabet;

use super::{Content, Counterexample, holds_if};
use crate::Status;
use crate::text::Text;
use crate::text::words::{tick_of, word};

/// A statement about supervisors, or about the safe traces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Claim {
    /// Only controllable actions lead out of the safe traces.
    Controllable,
    /// One supervisor permits only what another does.
    Below,
    /// No valid supervisor permits strictly more than this one.
    Maximal,
}

/// Whether a [`Claim`] holds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClaimReport {
    /// What was asked.
    pub property: Claim,
    /// A trace against it, if it fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Counterexample>,
    #[serde(skip)]
    tick: Option<String>,
}

impl ClaimReport {
    #[doc(hidden)]
    pub fn new(property: Claim, against: Option<Vec<String>>, alphabet: &Alphabet) -> Self {
        let witness = against.map(|trace| Counterexample { trace, observation: None });
        Self { property, witness, tick: tick_of(alphabet) }
    }
}

impl Content for ClaimReport {
    fn verdict(&self) -> (&'static str, Status) {
        holds_if(self.witness.is_none())
    }

    fn describe(&self, text: &mut Text) {
        let Some(witness) = &self.witness else {
            return text.line(match self.property {
                Claim::Controllable => "Only controllable actions lead out of the safe traces.",
                Claim::Below => "The second supervisor permits all that the first does.",
                Claim::Maximal => "It is valid, and no valid supervisor permits strictly more.",
            });
        };
        let trace = word(&witness.trace, self.tick.as_deref());
        text.line(match self.property {
            Claim::Controllable => format!(
                "The last action of {trace} makes a safe trace unsafe, and is not controllable."
            ),
            Claim::Below => {
                format!("The first supervisor permits {trace}, and the second does not.")
            }
            Claim::Maximal => {
                format!("A valid supervisor permits all that it does, and {trace} too.")
            }
        });
    }
}
