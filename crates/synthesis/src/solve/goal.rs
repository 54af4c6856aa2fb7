//! Non-blocking: an estimate is lost if one of its traces can no longer reach the goal.

use timeveil_automata::{Budget, Edge, Nfa, StateId, StateSet, Stop};

use super::cause::{Cause, Losing};
use super::game::Game;
use crate::pose::{LabelledRuns, Labeller};

const STAGE: &str = "keeping the goal within reach";

/// Loses blocked estimates, and what follows from that, until none is left.
pub(crate) fn keep_within_reach(
    game: &mut Game<'_>,
    root: StateId,
    goal: &Nfa,
    labeller: &Labeller,
    budget: &Budget,
) -> Result<(), Stop> {
    let traces = LabelledRuns::unobserved(goal, labeller, budget)?.lettered();
    while !game.is_lost(root) {
        let initial = traces.initial().iter().map(|&state| (state, root));
        let (pairs, keys) =
            Nfa::unfold(initial, budget.meter(STAGE), |&(state, estimate), moves| {
                for &Edge { symbol, target } in traces.edges(state) {
                    let permitted = || {
                        game.estimates
                            .next(estimate, symbol)
                            .filter(|&next| game.permits(Edge::new(symbol, next)))
                    };
                    let next = if symbol.is_silent() { Some(estimate) } else { permitted() };
                    moves.extend(next.map(|next| (symbol, (target, next))));
                }
            })?;
        let hopeful = pairs
            .reaching(&StateSet::select(&keys, |&(state, _)| traces.accepting().contains(state)));
        let blocked = pairs.states().zip(keys).filter(|&(pair, _)| !hopeful.contains(pair));
        let losing: Losing =
            blocked.map(|(_, (state, estimate))| (estimate, Cause::Blocked(state))).collect();
        if losing.is_empty() {
            break;
        }
        game.solve(0..game.estimates.len(), losing, budget)?;
    }
    Ok(())
}
