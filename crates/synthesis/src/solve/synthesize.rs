//! Picks the solver for a problem, and verifies what it finds.

use timeveil_automata::Stop;

use super::greatest::greatest;
use super::hidden;
use crate::answer::{Error, Impossible, Outcome, Rank, Repairs, Solution, self_check};
use crate::explain::{Objective, RepairSearch, Solved, describe, price};
use crate::pose::{Constraint, ControlProblem, Policy};
use crate::verify::{Verifier, verify};

pub(crate) fn synthesize(problem: &ControlProblem<'_>) -> Result<Outcome, Error> {
    let (played, rank) = match problem.capabilities.hidden_controls().next() {
        None => (greatest(problem, Constraint::None)?, Rank::Greatest),
        Some(_) => hidden::synthesize(problem)?,
    };
    Ok(match played {
        Ok(policy) => Outcome::Supervisor(solution(problem, &policy, rank)?),
        Err(impossible) => Outcome::None(impossible.ok_or_else(self_check)?),
    })
}

/// The supervisor for the least `max_delay` that has one, found by bisection.
pub(crate) fn least_delay(problem: &ControlProblem<'_>) -> Result<Outcome, Error> {
    let mut best = match synthesize(problem)? {
        Outcome::Supervisor(solution) => solution,
        other => return Ok(other),
    };
    let mut least = 0;
    while least < best.worst_delay() {
        let middle = least.midpoint(best.worst_delay() - 1);
        match synthesize(&problem.with_max_delay(middle)?)? {
            Outcome::Supervisor(solution) => {
                best = Box::new(Solution { rank: Rank::Valid, ..*solution })
            }
            _ => least = middle + 1,
        }
    }
    Ok(Outcome::Supervisor(best))
}

/// Stores a policy as a supervisor, and verifies what was stored.
pub(crate) fn solution(
    problem: &ControlProblem<'_>,
    policy: &Policy,
    rank: Rank,
) -> Result<Box<Solution>, Stop> {
    let alphabet = problem.spec.plant.alphabet();
    let supervisor = policy.to_supervisor(alphabet, &problem.capabilities)?;
    let delays = verify(problem, &supervisor)?.map_err(|_| self_check())?;
    // The policy's own transitions do not show whether a hidden action ever happens.
    let dead = match problem.capabilities.hidden_controls().next() {
        Some(_) => price(&Verifier::new(problem, policy))?.dead_actions,
        None => Vec::new(),
    };
    let rules = describe(policy, &problem.capabilities, alphabet, &dead);
    let rank = if rules.is_empty() { Rank::Greatest } else { rank };
    Ok(Box::new(Solution { supervisor, delays, rank, rules }))
}

/// The smallest changes that give the problem a supervisor.
pub(crate) fn repairs(
    problem: &ControlProblem<'_>,
    impossible: &Impossible,
) -> Result<Repairs, Error> {
    let solver = |declared, objective| {
        let changed = ControlProblem::new(problem.spec, declared)?;
        let outcome = match objective {
            Objective::MostPermissive => synthesize(&changed)?,
            Objective::LeastDelay => least_delay(&changed)?,
        };
        let Outcome::Supervisor(solution) = outcome else { return Ok(None) };
        let price = price(&Verifier::new(&changed, &changed.policy(solution.supervisor())?))?;
        Ok(Some(Solved { worst_delay: solution.worst_delay(), is_trivial: price.is_trivial() }))
    };
    let (alphabet, capabilities) = (problem.spec.plant.alphabet(), &problem.capabilities);
    RepairSearch { alphabet, capabilities, solver }.run(impossible)
}
