//! Decides whether a given supervisor is maximal, by synthesizing the best one above it.

use timeveil_runtime::Supervisor;

use super::greatest::greatest;
use super::hidden;
use super::synthesize::solution;
use crate::answer::{Error, Maximality, Rank, self_check};
use crate::pose::{Constraint, ControlProblem};
use crate::verify::{extra_trace, verify};

pub(crate) fn maximality(
    problem: &ControlProblem<'_>,
    supervisor: &Supervisor,
) -> Result<Maximality, Error> {
    if let Err(violation) = verify(problem, supervisor)? {
        return Ok(Maximality::Invalid(violation));
    }
    let permitted = problem.closed_loop(&problem.policy(supervisor)?)?;
    let best = if problem.capabilities.hidden_controls().next().is_none() {
        Some((greatest(problem, Constraint::None)?.map_err(|_| self_check())?, Rank::Greatest))
    } else {
        hidden::better_than(problem, &permitted)?
    };
    let Some((best, rank)) = best else { return Ok(Maximality::Maximal) };
    Ok(match extra_trace(&problem.closed_loop(&best)?, &permitted, problem.spec.budget)? {
        Some(trace) => Maximality::Below {
            trace: problem.spec.spell(&trace),
            better: solution(problem, &best, rank)?,
        },
        None => Maximality::Maximal,
    })
}
