use std::fmt;

use serde::Serialize;
use timeveil::automata::Notion;
use timeveil::opacity::{Leak, Problem, Proof, Step};

use super::{Report, Status, counted, line, tick_of, timeline, word};

#[derive(Serialize)]
pub struct OpaqueReport<'a> {
    plant_states: usize,
    vacuous_secrets: &'a [String],
}

impl<'a> OpaqueReport<'a> {
    pub fn new(proof: &'a Proof) -> Self {
        Self { plant_states: proof.plant_states(), vacuous_secrets: proof.vacuous_secrets() }
    }
}

impl Report for OpaqueReport<'_> {
    const VERDICT: &'static str = "opaque";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = counted(self.plant_states, "state");
        line(f, format!("No observation gives a secret away. The plant has {states}."))
    }
}

#[derive(Serialize)]
pub struct LeakReport<'a> {
    secret: &'a str,
    witness: Witness<'a>,
    shortest: bool,
    timing_attack: Option<bool>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    vacuous_secrets: &'a [String],
    #[serde(skip)]
    tick: Option<&'a str>,
    #[serde(skip)]
    notion: Notion,
    #[serde(skip)]
    is_of_states: bool,
}

#[derive(Serialize)]
pub struct Witness<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<Origin<'a>>,
    trace: Vec<&'a str>,
    pub(super) observation: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    secret_state: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps_ago: Option<usize>,
    #[serde(skip)]
    pub(super) steps: &'a [Step],
}

/// The reachable state that leaks as a plant of its own.
#[derive(Serialize)]
struct Origin<'a> {
    path: &'a [String],
    state: &'a str,
}

impl<'a> Witness<'a> {
    pub fn new(leak: &'a Leak) -> Self {
        Self {
            origin: leak.origin().map(|it| Origin { path: it.path(), state: it.state() }),
            trace: leak.trace(),
            observation: leak.observation(),
            secret_state: leak.secret_state(),
            steps_ago: leak.steps_ago(),
            steps: leak.steps(),
        }
    }
}

impl<'a> LeakReport<'a> {
    pub fn new(leak: &'a Leak, problem: &'a Problem) -> Self {
        let secret = problem.secrets().iter().find(|secret| secret.name() == leak.secret());
        Self {
            secret: leak.secret(),
            witness: Witness::new(leak),
            shortest: leak.is_shortest(),
            timing_attack: leak.timing_attack(),
            vacuous_secrets: leak.vacuous_secrets(),
            tick: tick_of(problem.plant().alphabet()),
            notion: problem.notion(),
            is_of_states: secret.is_some_and(|secret| secret.states().is_some()),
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

    fn describe_origin(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Origin { path, state }) = self.witness.origin else { return Ok(()) };
        match path {
            [] => line(f, format!("The initial state `{state}` leaks.")),
            _ => line(f, format!("{} leads to `{state}`, which leaks.", word(path, self.tick))),
        }
    }

    fn describe_secret_state(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(state) = self.witness.secret_state else { return Ok(()) };
        let when = match self.witness.steps_ago {
            Some(steps @ 1..) => format!(", {} before its end", counted(steps, "observed step")),
            _ => String::new(),
        };
        line(f, format!("On this run the secret state is `{state}`{when}."))
    }

    fn timing(&self) -> &'static str {
        match self.timing_attack {
            Some(true) => "This is a timing attack: without a clock, the attacker learns nothing.",
            Some(false) => "This is no timing attack: there is a leak without a clock too.",
            None => "A limit stopped the check for a timing attack.",
        }
    }
}

impl Report for LeakReport<'_> {
    const VERDICT: &'static str = "leak";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.describe_origin(f)?;
        let (fact, steps) = (self.fact(), self.witness.steps);
        if steps.is_empty() {
            line(f, format!("Before seeing anything, the attacker knows that {fact}."))?;
        } else {
            let start = if self.witness.origin.is_some() { " from there" } else { "" };
            line(f, format!("After this trace{start}, the attacker knows that {fact}:"))?;
            timeline::write(f, steps, self.tick)?;
            if self.tick.is_some() || self.witness.secret_state.is_some() || !self.shortest {
                writeln!(f)?;
            }
        }
        self.describe_secret_state(f)?;
        if self.tick.is_some() {
            line(f, self.timing())?;
        }
        if !self.shortest {
            line(f, "A limit was hit, so a shorter leak may exist.")?;
        }
        Ok(())
    }
}
