//! Two questions about languages alone: whether the safe traces are controllable, and whether one
//! closed loop lies within another.

use timeveil_automata::{Budget, Dfa, Inclusion, Nfa, Stop, Symbol};

use crate::pose::{Capabilities, Controllability};

/// A shortest trace that leaves `safe` by an action that is not controllable.
pub(crate) fn uncontrollable_trace(
    plant: &Nfa,
    safe: &Dfa,
    capabilities: &Capabilities,
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    let is_safe = |at: Option<_>| at.is_some_and(|at| safe.accepting().contains(at));
    // `None` is the state after such a step.
    let initial = plant.initial().iter().map(|&state| Some((state, safe.initial())));
    let (nfa, keys) =
        Nfa::unfold(initial, budget.meter("checking controllability"), |&key, moves| {
            let Some((state, at)) = key else { return };
            for edge in plant.edges(state) {
                let next = if edge.symbol.is_silent() {
                    at
                } else {
                    at.and_then(|at| safe.next(at, edge.symbol))
                };
                let escapes = is_safe(at)
                    && !is_safe(next)
                    && capabilities.of(edge.symbol) != Controllability::Controllable;
                moves.push((edge.symbol, if escapes { None } else { Some((edge.target, next)) }));
            }
        })?;
    Ok(nfa.shortest_word(|state| keys[state.index()].is_none()).map(|(trace, _)| trace))
}

/// A shortest trace of `first` that `second` lacks.
pub(crate) fn extra_trace(
    first: &Dfa,
    second: &Dfa,
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    Inclusion::between(&first.to_nfa(), &second.to_nfa()).decide(budget).counterexample()
}
