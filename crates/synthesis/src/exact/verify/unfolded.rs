//! The search for a leak among several secrets, on the closed loop as an automaton.
//!
//! Spans follow a run once for each secret, and one member of an estimate at a time. Where the
//! closed loop is small enough to build, the secrets can share their work as they do in synthesis.

use timeveil_automata::{Nfa, Secret, StateId, Stop, Symbol};
use timeveil_opacity::exact::Supervision;

use super::supervised::Supervised;
use crate::answer::{Fault, Violation};
use crate::exact::problem::ExactProblem;
use crate::pose::{Claims, Colouring, JointId, Labeller, Policy, SecretRuns, Watched};

/// The closed loop is built if it has at most this many states for each secret and each state of the
/// plant and the policy, and this many in all. A range of ticks can make it their product.
const MOST_GROWTH: usize = 8;
const MOST_STATES: usize = 1 << 21;

/// The secrets of a problem, with the flags that they give the states of its plant.
pub(crate) struct Secrecy<'a> {
    pub(crate) secrets: &'a [Secret],
    pub(crate) claims: &'a Claims,
    pub(crate) colouring: &'a Colouring,
}

/// A secret that the closed loop gives away, with as short an observation as any.
pub(crate) fn leak_among(
    problem: &ExactProblem<'_>,
    policy: &Policy,
    Secrecy { secrets, claims, colouring }: Secrecy<'_>,
) -> Result<Option<Violation>, Stop> {
    let (alphabet, budget) = (problem.plant.alphabet(), problem.budget);
    let Some((runs, origins)) = closed_loop(problem, policy, claims.len())? else {
        return super::leak(problem, policy);
    };
    let (colouring, blind) = (colouring.inherited(origins), Labeller::blind(alphabet));
    let watched = Watched::new((&runs, &colouring), problem.attacker, &blind, budget)?;
    let (groups, mut leaks) = (SecretRuns::groups(&watched, claims, budget)?, Vec::new());
    for group in &groups {
        leaks.extend(exposure(problem, group, claims)?.map(|(claim, word)| (claim, word, group)));
    }
    let first = leaks.into_iter().min_by_key(|(claim, word, _)| (word.len(), *claim));
    let Some((claim, word, group)) = first else { return Ok(None) };
    let trace = group.secret_trace(claim, &word, claims, budget)?;
    let seen: Vec<Symbol> =
        word.iter().map(|&joint| group.runs.labelled.joint(joint).seen).collect();
    let against = secrets[claim].cover().map(Secret::name);
    let fault = Fault::leak(secrets[claim].name(), against, alphabet.spell(&seen));
    Ok(Some(Violation::new(fault, alphabet.spell(&trace))))
}

/// The runs of the closed loop and the plant's state in each of its own, unless it is too large.
fn closed_loop(
    problem: &ExactProblem<'_>,
    policy: &Policy,
    secret_count: usize,
) -> Result<Option<(Nfa, Vec<StateId>)>, Stop> {
    let (plant, urgency) = (problem.plant.nfa(), &problem.layout.urgency);
    let supervised = Supervised::new(problem, policy);
    let parts = plant.state_count() + policy.nfa.state_count();
    let most = MOST_STATES.min(MOST_GROWTH * secret_count * parts);
    problem.budget.attempt(most, |budget| {
        let initial = plant.initial().iter().map(|&state| (state, supervised.initial()));
        let meter = budget.meter("building the closed loop");
        let (runs, keys) = Nfa::unfold(initial, meter, |&(state, at), moves| {
            let permitted =
                || plant.edges(state).iter().filter(|it| !supervised.withholds(at, it.symbol));
            let is_hurried = permitted().any(|edge| urgency.is_urgent(edge.symbol));
            for edge in permitted().filter(|edge| !(is_hurried && urgency.is_tick(edge.symbol))) {
                let next = if edge.symbol.is_silent() {
                    Some(at)
                } else {
                    supervised.next(at, edge.symbol)
                };
                moves.extend(next.map(|next| (edge.symbol, (edge.target, next))));
            }
        })?;
        Ok((runs, keys.into_iter().map(|(state, _)| state).collect()))
    })
}

/// A claim of a group that some observation gives away, and a shortest such observation.
fn exposure(
    problem: &ExactProblem<'_>,
    group: &SecretRuns,
    claims: &Claims,
) -> Result<Option<(usize, Vec<JointId>)>, Stop> {
    let estimates = &group.runs.nfa;
    let exposed = |state| group.secret.flags(state).difference(group.innocent.flags(state));
    if estimates.states().all(|state| exposed(state).next().is_none()) {
        return Ok(None);
    }
    // The empty observation is set apart from the longer ones that lead to the same estimate.
    let initial = estimates.initial().iter().map(|&state| (state, true));
    let meter = problem.budget.meter("tracing a witness");
    let (nfa, keys) = Nfa::unfold(initial, meter, |&(state, _), moves| {
        moves.extend(estimates.edges(state).iter().map(|edge| (edge.symbol, (edge.target, false))));
    })?;
    let given_away = |found: StateId| {
        let (state, is_start) = keys[found.index()];
        exposed(state).find(|&claim| !(is_start && claims.exempts_empty(claim)))
    };
    let found = nfa.shortest_word(|found| given_away(found).is_some());
    Ok(found.and_then(|(word, end)| {
        Some((given_away(end)?, word.into_iter().map(JointId::of).collect()))
    }))
}
