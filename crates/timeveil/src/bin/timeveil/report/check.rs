use std::fmt;

use serde::Serialize;
use timeveil::opacity::{Leak, Problem, Proof, Step};

use super::{Report, Status, counted, line, timeline};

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
    #[serde(skip)]
    steps: &'a [Step],
    #[serde(skip)]
    tick: Option<&'a str>,
    #[serde(skip)]
    is_of_states: bool,
}

#[derive(Serialize)]
struct Witness<'a> {
    trace: Vec<&'a str>,
    observation: Vec<&'a str>,
}

impl<'a> LeakReport<'a> {
    pub fn new(leak: &'a Leak, problem: &'a Problem) -> Self {
        let alphabet = problem.plant().alphabet();
        let secret = problem.secrets().iter().find(|secret| secret.name() == leak.secret());
        Self {
            secret: leak.secret(),
            witness: Witness { trace: leak.trace(), observation: leak.observation() },
            shortest: leak.is_shortest(),
            timing_attack: leak.timing_attack(),
            steps: leak.steps(),
            tick: alphabet.tick().map(|tick| alphabet.name(tick)),
            is_of_states: secret.is_some_and(|secret| secret.states().is_some()),
        }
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
        let fact = if self.is_of_states {
            "the system is in a secret state".to_owned()
        } else {
            format!("`{}` holds", self.secret)
        };
        if self.steps.is_empty() {
            line(f, format!("Before seeing anything, the attacker knows that {fact}."))?;
        } else {
            line(f, format!("After this trace, the attacker knows that {fact}:"))?;
            timeline::write(f, self.steps, self.tick)?;
        }
        if self.tick.is_some() {
            writeln!(f)?;
            line(f, self.timing())?;
        }
        if !self.shortest {
            line(f, "A limit was hit, so a shorter leak may exist.")?;
        }
        Ok(())
    }
}
