//! One problem against the verdicts that it states.

use std::error::Error;

use timeveil::semantics::Expectation::{self, *};
use timeveil::{Answer, Budget, Problem, Query, Report};

/// What a problem states, and what is true of it.
pub struct Judgement {
    pub expected: Vec<Expectation>,
    pub found: Vec<Expectation>,
}

impl Judgement {
    /// Runs the check, synthesis, both or neither, as the stated verdicts need.
    pub fn of(query: &Query, name: &str, budget: &Budget) -> Result<Self, Box<dyn Error>> {
        let model = query.model().ok_or("only a model states verdicts")?;
        let expected = Problem::new(model, name, budget)?.expectations().to_vec();
        let (query, mut found) = (query.clone().with_problem(name), Vec::new());
        if !expected.iter().all(is_about_synthesis) {
            let answer = query.clone().check(budget)?;
            found.extend(stated(&answer));
            // They are worth a word only to a model that states them.
            if expected.iter().any(|it| matches!(it, Buckets(_) | UnboundedBuckets)) {
                found.extend(buckets(&answer));
            }
        }
        if expected.iter().any(is_about_synthesis) {
            let answer = query.with_repairs(false).synth(budget)?;
            // A model cannot state that synthesis gives up: its `unknown` is about the check.
            if let Report::Unknown(unknown) = answer.report() {
                return Err(format!("synthesis {}", unknown.reason).into());
            }
            found.extend(stated(&answer));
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

/// The buckets of the plant without a supervisor.
fn buckets(answer: &Answer) -> Option<Expectation> {
    let timing = match answer.report() {
        Report::Opaque(report) => report.timing.as_ref(),
        Report::Leak(report) => report.timing.as_ref(),
        _ => None,
    };
    Some(timing?.buckets.map_or(UnboundedBuckets, Buckets))
}

/// An answer, as a model would state it.
fn stated(answer: &Answer) -> Vec<Expectation> {
    match answer.report() {
        Report::Opaque(_) => vec![Opaque, NoTimingAttack],
        Report::Leak(leak) => match leak.timing_attack {
            Some(true) => vec![Leak, TimingAttack],
            Some(false) => vec![Leak, NoTimingAttack],
            None => vec![Leak],
        },
        Report::Supervisor(found) => vec![Supervisor, WorstDelay(found.worst_delay)],
        Report::NoSupervisor(_) => vec![NoSupervisor],
        Report::Unknown(_) => vec![Unknown],
        _ => Vec::new(),
    }
}
