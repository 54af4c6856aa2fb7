//! What kind of observer one is.

use serde::Serialize;
use timeveil_automata::{Alphabet, Symbol};
use timeveil_opacity::Class;

use super::Content;
use crate::Status;
use crate::text::Text;
use crate::text::words::{tick_of, word};

/// The class of an observer.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ObserverReport {
    /// The class, in words.
    pub class: String,
    /// The least m for which it is m-orwellian.
    pub window: Option<usize>,
    /// It never looks ahead.
    pub dynamic: bool,
    /// All traces look the same to it.
    pub constant: bool,
    /// A longer trace only adds to what it has seen.
    pub monotonic: bool,
    /// If it is not monotonic: a trace, and a longer one that rewrites what it showed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rewriting: Option<[Vec<String>; 2]>,
    #[serde(skip)]
    tick: Option<String>,
}

impl ObserverReport {
    #[doc(hidden)]
    pub fn new(
        class: Class,
        constant: bool,
        rewriting: Option<[Vec<Symbol>; 2]>,
        alphabet: &Alphabet,
    ) -> Self {
        Self {
            class: class.to_string(),
            window: class.window(),
            dynamic: class.is_dynamic(),
            constant,
            monotonic: rewriting.is_none(),
            rewriting: rewriting.map(|traces| traces.map(|trace| alphabet.spell(&trace))),
            tick: tick_of(alphabet),
        }
    }
}

impl Content for ObserverReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("classified", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        text.line(format!("It is {}.", self.class));
        if let (true, Some(2..)) = (self.dynamic, self.window) {
            text.line("It never looks ahead.");
        }
        if self.constant {
            text.line("It is constant: all traces look the same.");
        }
        let Some(traces) = &self.rewriting else {
            return text.line("It is monotonic: a longer trace only adds to what was seen.");
        };
        let [short, long] = traces.each_ref().map(|trace| word(trace, self.tick.as_deref()));
        text.line(format!(
            "It is not monotonic: what it sees of {short} is no prefix of what it sees of {long}."
        ));
    }
}
