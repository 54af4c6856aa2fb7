//! Whether a plant leaks.

use serde::Serialize;
use timeveil_automata::Notion;
use timeveil_opacity::{Leak, Problem, Proof, Step};

use super::Content;
use crate::Status;
use crate::text::Text;
use crate::text::words::{counted, tick_of, word};

/// No observation gives a secret away.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OpaqueReport {
    /// The size of the plant.
    pub plant_states: usize,
    /// The secrets that no trace satisfies, which is usually a typo.
    pub vacuous_secrets: Vec<String>,
}

impl OpaqueReport {
    #[doc(hidden)]
    pub fn new(proof: &Proof) -> Self {
        let vacuous_secrets = proof.vacuous_secrets().to_vec();
        Self { plant_states: proof.plant_states(), vacuous_secrets }
    }
}

impl Content for OpaqueReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("opaque", Status::Good)
    }

    fn describe(&self, text: &mut Text) {
        let states = counted(self.plant_states, "state");
        text.line(format!("No observation gives a secret away. The plant has {states}."));
    }
}

/// An observation gives a secret away.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeakReport {
    /// The name of that secret.
    pub secret: String,
    /// A run that leaks.
    pub witness: Witness,
    /// No leak has a shorter observation. False only if a limit left that open.
    pub shortest: bool,
    /// Whether the attacker learns nothing without a clock, unless a limit stopped that check.
    pub timing_attack: Option<bool>,
    /// The secrets that no trace satisfies.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub vacuous_secrets: Vec<String>,
    #[serde(skip)]
    tick: Option<String>,
    #[serde(skip)]
    notion: Notion,
    #[serde(skip)]
    is_of_states: bool,
    /// The leak beside an innocent run, if that was asked for.
    #[cfg(feature = "html")]
    #[serde(skip)]
    pub(crate) figure: Option<maud::Markup>,
}

/// A run, and what is seen of it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// For persistent opacity, where the run starts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    /// The actions of the run.
    pub trace: Vec<String>,
    /// What is seen of them.
    pub observation: Vec<String>,
    /// For a secret of states, the one that the run was in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub secret_state: Option<String>,
    /// For a notion about the past, the observed steps since the secret held.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps_ago: Option<usize>,
    #[serde(skip)]
    pub(super) steps: Vec<Step>,
}

/// The reachable state that leaks as a plant of its own.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Origin {
    /// The actions that lead to it, silent ones included.
    pub path: Vec<String>,
    /// Its name.
    pub state: String,
}

impl Witness {
    pub(super) fn new(leak: &Leak) -> Self {
        let owned = |names: Vec<&str>| names.into_iter().map(str::to_owned).collect();
        let origin = leak.origin();
        Self {
            origin: origin.map(|it| Origin { path: it.path().into(), state: it.state().into() }),
            trace: owned(leak.trace()),
            observation: owned(leak.observation()),
            secret_state: leak.secret_state().map(str::to_owned),
            steps_ago: leak.steps_ago(),
            steps: leak.steps().to_vec(),
        }
    }
}

impl LeakReport {
    #[doc(hidden)]
    pub fn new(leak: &Leak, problem: &Problem) -> Self {
        let secret = problem.secrets().iter().find(|secret| secret.name() == leak.secret());
        Self {
            secret: leak.secret().to_owned(),
            witness: Witness::new(leak),
            shortest: leak.is_shortest(),
            timing_attack: leak.timing_attack(),
            vacuous_secrets: leak.vacuous_secrets().to_vec(),
            tick: tick_of(problem.plant().alphabet()),
            notion: problem.notion(),
            is_of_states: secret.is_some_and(|secret| secret.states().is_some()),
            #[cfg(feature = "html")]
            figure: None,
        }
    }

    /// What the attacker comes to know.
    fn fact(&self) -> String {
        let [now, then] = if self.is_of_states {
            ["is", "was"].map(|verb| format!("the system {verb} in a secret state"))
        } else {
            ["holds", "held"].map(|verb| format!("`{}` {verb}", self.secret))
        };
        match (self.notion, self.witness.steps_ago) {
            (Notion::InitialState, _) => format!("{then} at the start"),
            (Notion::InfiniteStep { strong: true }, _) => format!("{then} at some point"),
            (Notion::KStep { k, strong: true }, _) => {
                let steps = counted(k.try_into().unwrap_or(usize::MAX), "observed step");
                format!("{then} at most {steps} ago")
            }
            (Notion::CurrentState, _) | (_, None | Some(0)) => now,
            (_, Some(steps)) => format!("{then} {} ago", counted(steps, "observed step")),
        }
    }

    fn describe_origin(&self, text: &mut Text) {
        let Some(Origin { path, state }) = &self.witness.origin else { return };
        if path.is_empty() {
            text.line(format!("The initial state `{state}` leaks."));
        } else {
            let path = word(path, self.tick.as_deref());
            text.line(format!("{path} leads to `{state}`, which leaks."));
        }
    }

    fn describe_secret_state(&self, text: &mut Text) {
        let Some(state) = &self.witness.secret_state else { return };
        let when = match self.witness.steps_ago {
            Some(steps @ 1..) => format!(", {} before its end", counted(steps, "observed step")),
            _ => String::new(),
        };
        text.line(format!("On this run the secret state is `{state}`{when}."));
    }

    fn timing(&self) -> &'static str {
        match self.timing_attack {
            Some(true) => "This is a timing attack: without a clock, the attacker learns nothing.",
            Some(false) => "This is no timing attack: there is a leak without a clock too.",
            None => "A limit stopped the check for a timing attack.",
        }
    }
}

impl Content for LeakReport {
    fn verdict(&self) -> (&'static str, Status) {
        ("leak", Status::Bad)
    }

    fn describe(&self, text: &mut Text) {
        self.describe_origin(text);
        let (fact, steps) = (self.fact(), &self.witness.steps);
        if steps.is_empty() {
            text.line(format!("Before seeing anything, the attacker knows that {fact}."));
        } else {
            let start = if self.witness.origin.is_some() { " from there" } else { "" };
            text.line(format!("After this trace{start}, the attacker knows that {fact}:"));
            text.timeline(steps, self.tick.as_deref());
            if self.tick.is_some() || self.witness.secret_state.is_some() || !self.shortest {
                text.blank();
            }
        }
        self.describe_secret_state(text);
        if self.tick.is_some() {
            text.line(self.timing());
        }
        if !self.shortest {
            text.line("A limit was hit, so a shorter leak may exist.");
        }
    }
}
