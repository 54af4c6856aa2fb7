//! Yes-or-no questions about an observer or a secret.

use serde::Serialize;
use timeveil_automata::{Alphabet, Symbol};

use super::{Content, holds_if};
use crate::Status;
use crate::text::Text;
use crate::text::words::{listed, tick_of, word};

/// A statement about an observer or a secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "property", content = "of", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Property {
    /// This other observer sees at least as much.
    Below(String),
    /// These actions never change what the observer sees.
    IndependentOf(Vec<String>),
    /// Inserting ticks can always make the secret false.
    TimeDependable,
}

/// Whether a [`Property`] holds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PropertyReport {
    /// What was asked. The JSON has it as `property` and `of`.
    #[serde(flatten)]
    pub property: Property,
    /// If it fails: two traces that the observer tells apart, or one that stays secret.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub traces: Vec<Vec<String>>,
    #[serde(skip)]
    tick: Option<String>,
}

impl PropertyReport {
    #[doc(hidden)]
    pub fn new(property: Property, against: &[Vec<Symbol>], alphabet: &Alphabet) -> Self {
        let traces = against.iter().map(|trace| alphabet.spell(trace)).collect();
        Self { property, traces, tick: tick_of(alphabet) }
    }
}

impl Content for PropertyReport {
    fn verdict(&self) -> (&'static str, Status) {
        holds_if(self.traces.is_empty())
    }

    fn describe(&self, text: &mut Text) {
        if self.traces.is_empty() {
            return text.line(match &self.property {
                Property::Below(other) => format!("`{other}` sees at least as much as it does."),
                Property::IndependentOf(actions) => {
                    format!("What it sees is independent of {}.", listed(actions))
                }
                Property::TimeDependable => {
                    "It is time-dependable: inserting ticks can always make it false.".to_owned()
                }
            });
        }
        let words: Vec<_> = self.traces.iter().map(|it| word(it, self.tick.as_deref())).collect();
        let words = words.join(" from ");
        text.line(match &self.property {
            Property::Below(other) => format!("It tells {words}, and `{other}` does not."),
            Property::IndependentOf(actions) => {
                format!("It tells {words}, which differ only in {}.", listed(actions))
            }
            Property::TimeDependable => format!(
                "It is not time-dependable: it holds of {words}, wherever ticks are inserted."
            ),
        });
    }
}
