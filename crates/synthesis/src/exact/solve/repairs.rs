//! Small changes that give a problem under exact time a supervisor. Each is confirmed by synthesis.

use timeveil_automata::{Limit, Stop};

use super::search::synthesize;
use crate::answer::{Change, Error, Impossible, Outcome, Repair, Repairs, Solution, self_check};
use crate::exact::problem::ExactProblem;
use crate::exact::verify::price;
use crate::explain::{RepairSearch, Solved};

pub(crate) fn repairs(
    problem: &ExactProblem<'_>,
    impossible: &Impossible,
) -> Result<Repairs, Error> {
    // Synthesis looks for the least delay by itself, so the objective makes no difference.
    let solver = |declared, _| {
        let changed = problem.with_capabilities(&declared)?;
        let Some(solution) = solve(&changed)? else { return Ok(None) };
        let is_trivial = is_trivial(&changed, &solution)?;
        Ok(Some(Solved { worst_delay: solution.worst_delay(), is_trivial }))
    };
    let (alphabet, capabilities) = (problem.plant.alphabet(), &problem.capabilities);
    let mut found = RepairSearch { alphabet, capabilities, solver }.run(impossible)?;
    match more_buckets(problem) {
        Ok(None) => {}
        Ok(Some(repair)) => {
            found.repairs.retain(|repair| repair.changes.len() == 1);
            let is_gentler = |it: &Repair| matches!(it.changes[..], [Change::MaxDelay(_)]);
            found.repairs.insert(found.repairs.partition_point(is_gentler), repair);
        }
        Err(stop) if matches!(stop.limit(), Limit::States(_) | Limit::Incomplete) => {
            found.is_exhaustive = false;
        }
        Err(stop) => return Err(stop.into()),
    }
    Ok(found)
}

fn solve(problem: &ExactProblem<'_>) -> Result<Option<Box<Solution>>, Stop> {
    match synthesize(problem)? {
        Outcome::Supervisor(solution) => Ok(Some(solution)),
        Outcome::None(_) => Ok(None),
        Outcome::Unknown(stop) => Err(stop),
    }
}

fn is_trivial(problem: &ExactProblem<'_>, solution: &Solution) -> Result<bool, Stop> {
    let policy = problem.policy(solution.supervisor()).map_err(|_| self_check())?;
    Ok(price(problem, &policy)?.is_trivial())
}

/// The fewest buckets that will do, by bisection from those of a supervisor that ignores them.
fn more_buckets(problem: &ExactProblem<'_>) -> Result<Option<Repair>, Stop> {
    let Some(mut too_few) = problem.buckets else { return Ok(None) };
    let with = |buckets| solve(&ExactProblem { buckets, ..problem.clone() });
    let Some(mut best) = with(None)? else { return Ok(None) };
    let Some(mut enough) = best.delays().timing().and_then(|timing| timing.buckets()) else {
        return Ok(None);
    };
    while too_few + 1 < enough {
        // Few are the likeliest to be wanted, so the search doubles before it halves.
        let middle = too_few.midpoint(enough).min(too_few.saturating_mul(2));
        match with(Some(middle))? {
            Some(solution) => (best, enough) = (solution, middle),
            None => too_few = middle,
        }
    }
    let is_trivial = is_trivial(problem, &best)?;
    Ok(Some(Repair { changes: vec![Change::Buckets(enough)], is_trivial }))
}
