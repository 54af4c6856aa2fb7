//! Whether the supervisor can become sure that an action happened.

use serde::Serialize;
use timeveil_automata::Alphabet;
use timeveil_opacity::{Leak, Verdict};

use super::{Content, Witness};
use crate::Status;
use crate::text::Text;
use crate::text::words::{listed, tick_of, word};

/// Whether the supervisor can become sure that one of some actions happened.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DetectionReport {
    /// A run after which it is, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// The same question for each action alone.
    pub actions: Vec<Detection>,
    #[serde(skip)]
    tick: Option<String>,
}

/// Whether the supervisor can become sure of one action.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Detection {
    /// Its name.
    pub action: String,
    /// `None` if a limit left that open.
    pub detectable: Option<bool>,
    /// A run after which the supervisor is sure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
}

impl Detection {
    #[doc(hidden)]
    pub fn new(action: &str, verdict: &Verdict) -> Self {
        let (detectable, witness) = match verdict {
            Verdict::Leak(leak) => (Some(true), Some(Witness::new(leak))),
            Verdict::Opaque(_) => (Some(false), None),
            Verdict::Unknown(_) => (None, None),
        };
        Self { action: action.to_owned(), detectable, witness }
    }
}

impl DetectionReport {
    #[doc(hidden)]
    pub fn new(leak: Option<&Leak>, actions: Vec<Detection>, alphabet: &Alphabet) -> Self {
        Self { witness: leak.map(Witness::new), actions, tick: tick_of(alphabet) }
    }
}

impl Content for DetectionReport {
    fn verdict(&self) -> (&'static str, Status) {
        match self.witness {
            Some(_) => ("detectable", Status::Good),
            None => ("undetectable", Status::Bad),
        }
    }

    fn describe(&self, text: &mut Text) {
        let (names, tick) =
            (listed(self.actions.iter().map(|it| &it.action)), self.tick.as_deref());
        let any = if self.actions.len() == 1 { names } else { format!("one of {names}") };
        let Some(witness) = &self.witness else {
            return text.line(format!("The supervisor is never sure that {any} happened."));
        };
        text.line(format!("After this trace, the supervisor is sure that {any} happened:"));
        text.timeline(&witness.steps, tick);
        if self.actions.len() == 1 {
            return;
        }
        text.blank();
        for Detection { action, detectable, witness } in &self.actions {
            text.line(match (witness, detectable) {
                (Some(it), _) => {
                    format!("It is sure of `{action}` on seeing {}.", word(&it.observation, tick))
                }
                (None, Some(_)) => format!("It is never sure of `{action}`."),
                (None, None) => format!("A limit stopped the check for `{action}`."),
            });
        }
    }
}
