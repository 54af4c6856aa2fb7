//! The traces that a supervisor permits.

use timeveil_automata::{Budget, Dfa, Nfa, StateId, StateSet, Stop, determinize, minimize};

use super::capabilities::Capabilities;
use super::policy::Policy;

/// The part of an automaton over actions that a policy permits. A state accepts if the state of
/// `runs` in it does.
pub(crate) fn permitted(
    runs: &Nfa,
    policy: &Policy,
    capabilities: &Capabilities,
    budget: &Budget,
) -> Result<Nfa, Stop> {
    let sights = capabilities.observer.initial();
    let start =
        |&state: &StateId| sights.iter().map(move |&sight| (state, sight, policy.initial()));
    let meter = budget.meter("building the closed loop");
    let (nfa, keys) =
        Nfa::unfold(runs.initial().iter().flat_map(start), meter, |&(state, sight, at), moves| {
            for edge in runs.edges(state) {
                if edge.symbol.is_silent() {
                    moves.push((edge.symbol, (edge.target, sight, at)));
                } else if !policy.withholds(at, edge.symbol) {
                    for step in capabilities.observer.moves(sight, edge.symbol) {
                        moves.extend(
                            policy
                                .next(at, step.output)
                                .map(|at| (edge.symbol, (edge.target, step.target, at))),
                        );
                    }
                }
            }
        })?;
    Ok(nfa.with_accepting(StateSet::select(keys, |(state, ..)| runs.accepting().contains(state))))
}

/// The least deterministic automaton of [`permitted`].
pub(crate) fn minimal(
    runs: &Nfa,
    policy: &Policy,
    capabilities: &Capabilities,
    budget: &Budget,
) -> Result<Dfa, Stop> {
    minimize(&determinize(&permitted(runs, policy, capabilities, budget)?, budget)?, budget)
}
