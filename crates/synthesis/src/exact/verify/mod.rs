//! Checks a supervisor against the definition of validity under exact time, with no game.
//!
//! One walk over the attacker's estimates of the closed loop meets every state of it. That walk
//! settles form and safety, its graph gives the buckets, and `release` takes the longest paths
//! through the states in which an action waits.

mod release;
mod supervised;
mod survey;
mod unfolded;

use supervised::Supervised;
use survey::Survey;
use timeveil_automata::{Dfa, Secret, Stop, Symbol, Transducer, determinize, minimize};
use timeveil_opacity::Belief;
use timeveil_opacity::exact::{Buckets, Observations, Runs, Taken, Watch, has_buckets};
pub(crate) use unfolded::{Secrecy, leak_among};

use super::problem::ExactProblem;
use crate::answer::{Delays, Fault, Price, Violation, self_check};
use crate::explain::price_of_losses;
use crate::pose::Policy;

/// A violation, with the run that its trace is of.
pub(crate) struct Failure {
    pub(crate) violation: Violation,
    pub(crate) run: Vec<Taken>,
}

impl Failure {
    /// `last` is an action that the trace ends with, after the run.
    fn new(
        problem: &ExactProblem<'_>,
        fault: Fault,
        run: Vec<Taken>,
        last: Option<Symbol>,
    ) -> Self {
        Failure { violation: Violation::new(fault, trace(problem, &run, last)), run }
    }
}

fn trace(problem: &ExactProblem<'_>, run: &[Taken], last: Option<Symbol>) -> Vec<String> {
    let actions = run.iter().map(|step| step.action).chain(last);
    actions.filter(|action| !action.is_silent()).map(|action| problem.name(action)).collect()
}

/// Checks form, safety, the buckets and release, and reports the first that fails.
pub(crate) fn verify(
    problem: &ExactProblem<'_>,
    policy: &Policy,
) -> Result<Result<Delays, Failure>, Stop> {
    let (supervised, budget) = (Supervised::new(problem, policy), problem.budget);
    let runs = problem.runs(&supervised);
    let (survey, observations) = Survey::new(problem, &runs, Watch::Secrets)?;
    if let Some(failure) = survey.malformed(problem, &observations)? {
        return Ok(Err(failure));
    }
    if let Some(failure) = exposure(problem, &observations)? {
        return Ok(Err(failure));
    }

    let is_countable = has_buckets(problem.plant, problem.attacker);
    let buckets = is_countable.then(|| Buckets::new(&observations, budget)).transpose()?;
    let timing = buckets.as_ref().map(|buckets| buckets.timing(budget)).transpose()?;
    if let (Some(buckets), Some(timing), Some(allowed)) = (&buckets, &timing, problem.buckets)
        && buckets.exceed(allowed)
    {
        let run = buckets.witnesses(1, budget)?.pop().ok_or_else(self_check)?;
        let output = timing.outputs().first().ok_or_else(self_check)?.output().to_owned();
        let fault = Fault::Buckets { output, moments: timing.buckets(), allowed };
        return Ok(Err(Failure::new(problem, fault, run, None)));
    }

    Ok(match release::longest_waits(problem, &supervised, &survey.waiting)? {
        Ok(waits) => Ok(Delays::new(waits).with_timing(timing)),
        Err(breach) => {
            let run = breach.place.run(&observations, budget)?;
            Err(Failure::new(problem, breach.fault, run, breach.last))
        }
    })
}

/// A secret that the closed loop gives away, whatever else is wrong with the policy.
pub(crate) fn leak(problem: &ExactProblem<'_>, policy: &Policy) -> Result<Option<Violation>, Stop> {
    let supervised = Supervised::new(problem, policy);
    let runs = problem.runs(&supervised);
    let observations = Observations::new(&runs, Watch::Secrets, problem.budget)?;
    Ok(exposure(problem, &observations)?.map(|failure| failure.violation))
}

fn exposure(
    problem: &ExactProblem<'_>,
    observations: &Observations<'_, Supervised<'_>>,
) -> Result<Option<Failure>, Stop> {
    let Some((claim, run)) = observations.leak(problem.budget)? else { return Ok(None) };
    let shown = run.iter().map(|step| step.shown).filter(|shown| !shown.is_silent());
    let observation = shown.map(|shown| problem.name(shown)).collect();
    let name = |case| problem.layout.case_name(case);
    let fault = Fault::leak(name(claim.case), claim.against.map(name), observation);
    Ok(Some(Failure::new(problem, fault, run, None)))
}

/// What the plant can no longer do under a policy.
pub(crate) fn price(problem: &ExactProblem<'_>, policy: &Policy) -> Result<Price, Stop> {
    let supervised = Supervised::new(problem, policy);
    let runs = problem.runs(&supervised);
    let (survey, observations) = Survey::new(problem, &runs, Watch::Nothing)?;
    let mut losses = Vec::new();
    for (&action, place) in &survey.withheld {
        losses.push(trace(problem, &place.run(&observations, problem.budget)?, Some(action)));
    }
    let alphabet = problem.plant.alphabet();
    Ok(price_of_losses(losses, &survey.live, alphabet, problem.attacker, &problem.capabilities))
}

/// What the attacker concludes of `cases` after each prefix of a trace of the closed loop.
pub(crate) fn beliefs(
    problem: &ExactProblem<'_>,
    policy: &Policy,
    cases: &[Secret],
    trace: &[Symbol],
) -> Result<Vec<Vec<Belief>>, Stop> {
    let supervised = Supervised::new(problem, policy);
    timeveil_opacity::exact::beliefs(&problem.runs(&supervised), cases, trace, problem.budget)
}

/// The least automaton of the closed loop's traces.
pub(crate) fn closed_loop(problem: &ExactProblem<'_>, policy: &Policy) -> Result<Dfa, Stop> {
    let (supervised, budget) = (Supervised::new(problem, policy), problem.budget);
    let viewer = Transducer::identity(problem.plant.alphabet());
    let runs = Runs { viewer: &viewer, ..problem.runs(&supervised) };
    let traces = Observations::new(&runs, Watch::Nothing, budget)?.language();
    minimize(&determinize(&traces, budget)?, budget)
}
