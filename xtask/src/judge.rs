//! One problem against the verdicts that it states.

use std::error::Error;

use timeveil::semantics::Expectation::{self, *};
use timeveil::{Budget, Model, Outcome, Problem, Verdict};

/// What a problem states, and what is true of it.
pub struct Judgement {
    pub expected: Vec<Expectation>,
    pub found: Vec<Expectation>,
}

impl Judgement {
    /// Runs the check, synthesis, both or neither, as the stated verdicts need.
    pub fn of(model: &Model, name: &str, budget: &Budget) -> Result<Self, Box<dyn Error>> {
        let problem = Problem::new(model, name, budget)?;
        let expected = problem.expectations().to_vec();
        let mut found = Vec::new();
        if !expected.iter().all(is_about_synthesis) {
            found.extend(checked(&problem.opacity().check(budget)));
        }
        if expected.iter().any(is_about_synthesis) {
            found.extend(synthesized(&problem.synthesis()?.synthesize(budget)?)?);
        }
        Ok(Self { expected, found })
    }

    pub fn holds(&self) -> bool {
        self.expected.iter().all(|verdict| self.found.contains(verdict))
    }
}

fn is_about_synthesis(expectation: &Expectation) -> bool {
    matches!(expectation, Supervisor | NoSupervisor | WorstDelay(_))
}

fn checked(verdict: &Verdict) -> Vec<Expectation> {
    match verdict {
        Verdict::Opaque(_) => vec![Opaque, NoTimingAttack],
        Verdict::Leak(leak) => match leak.timing_attack() {
            Some(true) => vec![Leak, TimingAttack],
            Some(false) => vec![Leak, NoTimingAttack],
            None => vec![Leak],
        },
        Verdict::Unknown(_) => vec![Unknown],
    }
}

/// A model cannot state that synthesis gives up: its `unknown` is about the check.
fn synthesized(outcome: &Outcome) -> Result<Vec<Expectation>, String> {
    match outcome {
        Outcome::Supervisor(solution) => Ok(vec![Supervisor, WorstDelay(solution.worst_delay())]),
        Outcome::None(_) => Ok(vec![NoSupervisor]),
        Outcome::Unknown(stop) => Err(format!("synthesis {stop}")),
    }
}
