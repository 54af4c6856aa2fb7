//! The listeners of a group: parts that follow the plant, and accept where the group has no cover.

use timeveil_automata::network::{Effort, EventId, Part};
use timeveil_automata::{Nfa, NfaBuilder, StateId, Stop, Symbol};

use super::group::{Group, SUBSET_SLACK, Workshop};

/// What a listener assumes of the hidden events that its group shares with other parts. Where it has
/// a number, it is given up if it needs far more states than that.
#[derive(Clone, Copy)]
pub(super) enum Listening {
    /// The cover takes them where the run does. Every leak makes such a listener accept.
    Strict,
    /// They are free to happen. Such a listener accepts only at a leak.
    Lenient(usize),
    /// As [`Listening::Strict`], but the cover takes this one as it likes, if it rests between the
    /// others. Every leak makes the listener of some group accept that has the event.
    Patient(EventId, usize),
}

impl Workshop<'_> {
    pub fn listener(
        &self,
        group: &Group,
        listening: Listening,
        effort: &mut Effort<'_>,
    ) -> Result<Part, Stop> {
        match listening {
            Listening::Strict => listener(&group.nfa, &group.labels, group.is_faithful, effort),
            Listening::Lenient(most) => self.lenient_listener(group, most, effort),
            Listening::Patient(tick, most) => self.patient_listener(group, tick, most, effort),
        }
    }

    /// The listener that accepts only where the group has no cover, whatever the other parts would do.
    /// Its hidden boundary is free, and another part may account for what looks like an event of its own.
    fn lenient_listener(
        &self,
        group: &Group,
        most: usize,
        effort: &mut Effort<'_>,
    ) -> Result<Part, Stop> {
        let sight = self.wiring.sight;
        let mut symbols: Vec<Symbol> = group.events().map(|&event| sight.shown(event)).collect();
        symbols.sort_unstable();
        symbols.dedup();
        let mut observed =
            NfaBuilder::from(&group.nfa.relabel(|label| sight.shown(EventId::of(label))));
        let mut heard = Vec::new();
        for symbol in symbols {
            let events = sight.events_shown_as(symbol);
            heard.extend(events.iter().map(|&event| (event, symbol)));
            if events.iter().any(|&event| group.label(event).is_none()) {
                group.nfa.states().for_each(|state| _ = observed.add_edge(state, symbol, state));
            }
        }
        let observer = self.reducer.reduce(&observed.build(), most_subsets(group, most), effort)?;
        listener(&observer, &heard, group.is_faithful, effort)
    }

    /// An attacker without a clock links all the timed parts by the hidden tick. A group *rests* in a
    /// state that a tick leaves as it is, and can then go along with any ticks that another needs. So
    /// groups that rest between their other events can each take as many ticks after them as they like.
    fn patient_listener(
        &self,
        group: &Group,
        tick: EventId,
        most: usize,
        effort: &mut Effort<'_>,
    ) -> Result<Part, Stop> {
        let (nfa, mut built) = (&group.nfa, NfaBuilder::new());
        // Each state comes twice: at rest before an event, and on the way from an event to the next rest.
        let before = |state: StateId| StateId::new(2 * state.index());
        let after = |state: StateId| StateId::new(2 * state.index() + 1);
        nfa.initial().iter().for_each(|&state| _ = built.add_initial(after(state)));
        for (source, edge) in nfa.transitions() {
            if edge.symbol != tick.symbol() {
                built.add_edge(before(source), edge.symbol, after(edge.target));
            } else if edge.target != source {
                built.add_edge(after(source), Symbol::SILENT, after(edge.target));
            } else {
                built.add_edge(after(source), Symbol::SILENT, before(source));
                if nfa.accepting().contains(source) {
                    built.add_accepting(after(source));
                }
            }
        }
        let observer = self.reducer.reduce(&built.build(), most_subsets(group, most), effort)?;
        let heard: Vec<_> =
            group.labels.iter().copied().filter(|&(event, _)| event != tick).collect();
        listener(&observer, &heard, false, effort)
    }
}

fn most_subsets(group: &Group, most: usize) -> usize {
    most.max(group.nfa.state_count()).saturating_mul(SUBSET_SLACK)
}

/// The part that accepts where `observer` does not. It takes each event that is `heard` as a symbol.
/// A faithful observer lacks only the transitions that the plant never takes.
fn listener(
    observer: &Nfa,
    heard: &[(EventId, Symbol)],
    is_faithful: bool,
    effort: &mut Effort<'_>,
) -> Result<Part, Stop> {
    let (mut built, lost) = (NfaBuilder::new(), StateId::new(observer.state_count()));
    built.add_initial(observer.initial().first().copied().unwrap_or(lost));
    for state in observer.states().chain((!is_faithful).then_some(lost)) {
        effort.spend(heard.len())?;
        if !observer.accepting().contains(state) {
            built.add_accepting(state);
        }
        for &(event, symbol) in heard {
            let target = observer.targets(state, symbol).next().or((!is_faithful).then_some(lost));
            target.into_iter().for_each(|target| _ = built.add_edge(state, event.symbol(), target));
        }
    }
    let nfa = built.build();
    let part = Part::new(nfa.restrict(&nfa.reachable()), heard.iter().map(|entry| entry.0));
    Ok(part.without_idle_events())
}
