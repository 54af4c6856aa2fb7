//! Automata that follow the events of a network: for a secret of traces, or for what is seen.

use timeveil_automata::network::{Effort, Part};
use timeveil_automata::{Dfa, NfaBuilder, StateId, StateSet, Stop, Symbol};

use super::wiring::Sight;

/// The part that accepts after the traces for which `dfa` gives this `verdict`. It has only the
/// events that matter to it.
pub(super) fn of_traces(
    dfa: &Dfa,
    verdict: bool,
    sight: &Sight<'_>,
    effort: &mut Effort<'_>,
) -> Result<Part, Stop> {
    let (network, mut built) = (sight.network, NfaBuilder::new());
    let rejected = StateId::new(dfa.state_count());
    built.add_initial(dfa.initial().unwrap_or(rejected));
    for event in network.events().filter(|&event| !network.action(event).is_silent()) {
        effort.spend(dfa.state_count())?;
        let next = |state| dfa.next(state, network.action(event)).unwrap_or(rejected);
        if dfa.states().any(|state| next(state) != state) {
            dfa.states().for_each(|state| _ = built.add_edge(state, event.symbol(), next(state)));
            built.add_edge(rejected, event.symbol(), rejected);
        }
    }
    let nfa = built.build();
    let accepting = StateSet::select(nfa.states(), |it| dfa.accepting().contains(it) == verdict);
    let nfa = nfa.with_accepting(accepting);
    Ok(Part::new(nfa.restrict(&nfa.reachable()), []).without_idle_events())
}

/// The same without the states that cannot come to accept. It does block events, and so suits a cover.
pub(super) fn trimmed(monitor: &Part) -> Part {
    Part::new(monitor.nfa().trim(), monitor.events().iter().copied()).without_idle_events()
}

/// The part that accepts once something has been seen.
pub(super) fn of_any_sight(sight: &Sight<'_>) -> Part {
    let (mut built, before, after) = (NfaBuilder::new(), StateId::new(0), StateId::new(1));
    built.add_initial(before).add_accepting(after);
    for event in sight.network.events().filter(|&event| sight.is_seen(event)) {
        built.add_edge(before, event.symbol(), after).add_edge(after, event.symbol(), after);
    }
    Part::new(built.build(), [])
}

/// The part that allows only one observation, and accepts at its end.
pub(super) fn of_observation(
    word: &[Symbol],
    sight: &Sight<'_>,
    effort: &mut Effort<'_>,
) -> Result<Part, Stop> {
    let mut built = NfaBuilder::new();
    built.add_initial(StateId::new(0)).add_accepting(StateId::new(word.len()));
    for (position, &symbol) in word.iter().enumerate() {
        effort.spend(sight.events_shown_as(symbol).len())?;
        for event in sight.events_shown_as(symbol) {
            built.add_edge(StateId::new(position), event.symbol(), StateId::new(position + 1));
        }
    }
    Ok(Part::new(built.build(), sight.network.events().filter(|&event| sight.is_seen(event))))
}
