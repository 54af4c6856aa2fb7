//! Decides whether a given supervisor is maximal, by synthesizing the best one above it.

use timeveil_automata::{Limit, Stop};
use timeveil_runtime::Supervisor;

use super::compromise::with_all_control_seen;
use super::greatest::greatest;
use super::hidden;
use super::synthesize::{meets_requirements, solution};
use crate::answer::{Error, Maximality, Rank, self_check};
use crate::pose::{Constraint, ControlProblem, Inferred};
use crate::verify::{extra_trace, verify};

pub(crate) fn maximality(
    problem: &ControlProblem<'_>,
    supervisor: &Supervisor,
) -> Result<Maximality, Error> {
    if let Err(violation) = verify(problem, supervisor)? {
        return Ok(Maximality::Invalid(violation));
    }
    let (budget, permitted) =
        (problem.spec.budget, problem.closed_loop(&problem.policy(supervisor)?)?);
    let (best, rank) = if problem.capabilities.hidden_controls().next().is_none() {
        (greatest(problem, Constraint::None)?, Rank::Greatest)
    } else {
        // The floor is what the supervisor lets happen, not what it merely fails to forbid.
        let inferred =
            Inferred::new(problem.spec.plant, &permitted, &problem.capabilities, budget)?;
        let floor = inferred.policy(|offers| {
            problem
                .capabilities
                .withholdable()
                .filter(|action| !offers.permitted.contains(action))
                .collect()
        })?;
        (hidden::maximal(problem, Constraint::AtLeast(&floor))?, Rank::Maximal)
    };
    let best = best.map_err(|_| self_check())?;
    let Some(trace) = extra_trace(&problem.closed_loop(&best)?, &permitted, budget)? else {
        return Ok(Maximality::Maximal);
    };
    if rank == Rank::Greatest || meets_requirements(problem, &best)? {
        return Ok(Maximality::Below {
            trace: problem.spec.spell(&trace),
            better: solution(problem, &best, rank)?,
        });
    }
    let sharp = with_all_control_seen(problem)?;
    let bound =
        sharp.closed_loop(&greatest(&sharp, Constraint::None)?.map_err(|_| self_check())?)?;
    let stop = Stop::new(Limit::Incomplete, "looking for a better supervisor");
    Ok(match extra_trace(&bound, &permitted, budget)? {
        None => Maximality::Maximal,
        Some(_) => {
            Maximality::Unknown(stop.with_cause(
                "with hidden control, and `aware` or `goal`, that search is not complete",
            ))
        }
    })
}
