//! Time-dependability of a secret.

use timeveil_automata::{Budget, Dfa, Inclusion, Nfa, StateSet, Stop, Symbol};

/// A shortest secret word over `actions` that stays secret however many ticks are inserted in it.
/// The secret is *time-dependable* if there is none.
pub fn incurable_by_ticks(
    secret: &Dfa,
    actions: &[Symbol],
    tick: Symbol,
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    let meter = budget.meter("inserting ticks");
    // An inserted tick is a silent move, and `None` is the sink that the automaton leaves out.
    let (padded, states) = Nfa::unfold([secret.initial()], meter, |&state, moves| {
        let next = |action| state.and_then(|state| secret.next(state, action));
        moves.extend(actions.iter().chain([&tick]).map(|&action| (action, next(action))));
        moves.push((Symbol::SILENT, next(tick)));
    })?;
    let holds = |state: &Option<_>| state.is_some_and(|state| secret.accepting().contains(state));
    let words = padded.filter_map(|_, edge| (!edge.symbol.is_silent()).then_some(edge));
    let words = words.with_accepting(StateSet::select(&states, holds));
    let curable = padded.with_accepting(StateSet::select(&states, |state| !holds(state)));
    Inclusion::between(&words, &curable).decide(budget).counterexample()
}
