//! A plant's runs under a supervisor.

use timeveil_automata::{Budget, Nfa, StateId, StateSet, Stop, Symbol};

use crate::policy::Policy;
use crate::powers::Powers;

/// The part of `runs` that a policy permits, with the same symbols. `action_of` gives a symbol's
/// action. A state accepts if the state of `runs` in it does.
pub(crate) fn permitted(
    runs: &Nfa,
    action_of: impl Fn(Symbol) -> Symbol,
    policy: &Policy,
    powers: &Powers,
    budget: &Budget,
) -> Result<Nfa, Stop> {
    let sights = powers.observer.initial();
    let start =
        |&state: &StateId| sights.iter().map(move |&sight| (state, sight, policy.initial()));
    let meter = budget.meter("building the closed loop");
    let (nfa, keys) =
        Nfa::unfold(runs.initial().iter().flat_map(start), meter, |&(state, sight, at), moves| {
            for edge in runs.edges(state) {
                if edge.symbol.is_silent() {
                    moves.push((edge.symbol, (edge.target, sight, at)));
                } else if !policy.withholds(at, action_of(edge.symbol)) {
                    for step in powers.observer.moves(sight, action_of(edge.symbol)) {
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
