//! Whether a result without exact time rests on fast runs dawdling.

use crate::automata::{Notion, Stop, Symbol};
use crate::report::Dawdling;
use crate::{Budget, Error, ErrorKind, Problem, Supervisor, opacity, synthesis};

/// For a problem that is opaque. `None` if the question does not arise.
pub(super) fn of_plant(
    stated: Option<&Problem>,
    problem: &mut opacity::Problem,
    is_within_limit: bool,
    budget: &Budget,
) -> Result<Option<Dawdling>, Error> {
    let Some(stated) = stated.filter(|stated| applies(stated, problem)) else { return Ok(None) };
    // Exact time is decided on the product alone.
    if !is_within_limit {
        return Ok(Some(Dawdling::unanswered()));
    }
    let answer = inputs(stated, problem, budget).and_then(|inputs| {
        let Some(inputs) = inputs else { return Ok(Dawdling::unanswered()) };
        let leak = problem.leak_under_exact_time(&inputs, budget)?;
        Ok(Dawdling::of_check(leak.as_ref(), problem.plant().alphabet().spell(&inputs)))
    });
    answer.or_else(unanswered).map(Some)
}

/// The same for the closed loop of a supervisor that stands up to an aware attacker.
pub(super) fn of_closed_loop(
    stated: Option<&Problem>,
    problem: &mut synthesis::Problem,
    supervisor: &Supervisor,
    budget: &Budget,
) -> Result<Option<Dawdling>, Error> {
    let Some(stated) = stated.filter(|it| applies(it, problem.opacity())) else { return Ok(None) };
    let inputs = match inputs(stated, problem.opacity_mut(), budget) {
        Ok(Some(inputs)) => inputs,
        Ok(None) => return Ok(Some(Dawdling::unanswered())),
        Err(stop) => return unanswered(stop).map(Some),
    };
    let names = problem.opacity().plant().alphabet().spell(&inputs);
    match problem.leak_under_exact_time(supervisor, &inputs, budget) {
        Ok(leak) => Ok(Some(Dawdling::of_closed_loop(leak.as_ref(), names))),
        Err(synthesis::Error::Stopped(stop)) => unanswered(stop).map(Some),
        Err(error) => Err(error.into()),
    }
}

fn applies(stated: &Problem, problem: &opacity::Problem) -> bool {
    stated.stated().has_delay_prefix()
        && !problem.has_exact_time()
        && !problem.is_persistent()
        && problem.notion() == Notion::CurrentState
}

/// The inputs that the model most likely has. `None` if with them a delay could never end, which
/// its author cannot have meant.
fn inputs(
    stated: &Problem,
    problem: &mut opacity::Problem,
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    let inputs = problem.likely_inputs(budget)?;
    Ok(stated.stated().preempted_delays(&inputs).is_empty().then_some(inputs))
}

/// A limit leaves the question open, and so does a plant that would stop time. A bug does not.
fn unanswered(stop: Stop) -> Result<Dawdling, Error> {
    if stop.kind() == ErrorKind::Bug { Err(stop.into()) } else { Ok(Dawdling::unanswered()) }
}
