//! Some parts of a cover as one minimal automaton.

use rustc_hash::FxHashMap;
use timeveil_automata::network::{Effort, EventId};
use timeveil_automata::{Nfa, StateId, StateSet, Stop, Symbol};

use super::conditions::Quorum;
use super::reduce::Reducer;
use super::wiring::Wiring;

/// A subset construction may take so many times the states that its result is allowed when minimal.
pub(super) const SUBSET_SLACK: usize = 8;

/// An event is *inner* if only members have it. The hidden inner events are gone from a group, and
/// the seen ones that look alike share one label. Each event on the boundary is its own label.
pub(super) struct Group {
    /// In order.
    pub members: Vec<usize>,
    /// Deterministic, over labels. It accepts where the members can be in a cover.
    pub nfa: Nfa,
    /// The events that are not gone, in order, each with its label.
    pub labels: Vec<(EventId, Symbol)>,
    /// Whether it has a run for whatever the members do in the plant. A monitor may take that away.
    pub is_faithful: bool,
}

/// What groups are made with.
#[derive(Clone, Copy)]
pub(super) struct Workshop<'a> {
    pub wiring: &'a Wiring<'a>,
    pub quorum: Quorum,
    pub reducer: &'a Reducer,
}

impl Workshop<'_> {
    /// The group of one part. With no `accepting` states given, it has no say in what is a cover.
    pub fn single(
        &self,
        member: usize,
        accepting: Option<&StateSet>,
        effort: &mut Effort<'_>,
    ) -> Result<Group, Stop> {
        let (part, barred) = (self.wiring.part(member), &self.wiring.barred);
        let is_monitor = member == self.wiring.monitor_number();
        let nfa = part
            .nfa()
            .filter_map(|_, it| (!barred.contains(&EventId::of(it.symbol))).then_some(it));
        let nfa = match (accepting, self.quorum) {
            _ if is_monitor => nfa,
            (Some(states), _) => nfa.with_accepting(states.clone()),
            (None, Quorum::All) => nfa.with_all_accepting(),
            (None, Quorum::Any) => nfa.with_accepting(StateSet::new()),
        };
        let events: Vec<EventId> =
            part.events().iter().copied().filter(|it| !barred.contains(it)).collect();
        let is_faithful = !is_monitor && events.len() == part.events().len();
        let unreduced = Group { members: vec![member], nfa, labels: Vec::new(), is_faithful };
        self.reduce(unreduced, events, usize::MAX, effort)
    }

    /// The two as one. It gives up if that has more than `most` states.
    pub fn merge(
        &self,
        [left, right]: [&Group; 2],
        most: usize,
        effort: &mut Effort<'_>,
    ) -> Result<Group, Stop> {
        let nfa = self.product([left, right], effort)?;
        let mut members = [&left.members[..], &right.members].concat();
        members.sort();
        let mut events: Vec<EventId> = left.events().chain(right.events()).copied().collect();
        events.sort();
        events.dedup();
        let is_faithful = left.is_faithful && right.is_faithful;
        let unreduced = Group { members, nfa, labels: Vec::new(), is_faithful };
        let merged = self.reduce(unreduced, events, most.saturating_mul(SUBSET_SLACK), effort)?;
        if merged.nfa.state_count() > most { Err(effort.exhausted()) } else { Ok(merged) }
    }

    fn product(&self, [left, right]: [&Group; 2], effort: &mut Effort<'_>) -> Result<Nfa, Stop> {
        let initial = left.nfa.initial().iter().copied().zip(right.nfa.initial().iter().copied());
        let budget = effort.budget().clone().with_max_states(effort.budget().max_plant_states());
        let mut stop = None;
        let (nfa, pairs) = Nfa::unfold(
            initial,
            budget.meter("composing components"),
            |&(ours, theirs), moves| {
                if stop.is_some() {
                    return;
                }
                for edge in left.nfa.edges(ours) {
                    match right.label(EventId::of(edge.symbol)) {
                        Some(label) => moves.extend(
                            right.nfa.targets(theirs, label).map(|it| (label, (edge.target, it))),
                        ),
                        None => moves.push((edge.symbol, (edge.target, theirs))),
                    }
                }
                let alone = right
                    .nfa
                    .edges(theirs)
                    .iter()
                    .filter(|it| left.label(EventId::of(it.symbol)).is_none());
                moves.extend(alone.map(|edge| (edge.symbol, (ours, edge.target))));
                stop = effort.spend(1 + moves.len()).err();
            },
        )?;
        stop.map_or(Ok(()), Err)?;
        let accepts = |&(ours, theirs): &(StateId, StateId)| {
            let each =
                [left.nfa.accepting().contains(ours), right.nfa.accepting().contains(theirs)];
            if self.quorum == Quorum::All { each == [true; 2] } else { each != [false; 2] }
        };
        Ok(nfa.with_accepting(StateSet::select(&pairs, accepts)))
    }

    /// Labels the `events` of a group, whose transitions read some of them, and reduces it.
    fn reduce(
        &self,
        mut group: Group,
        events: Vec<EventId>,
        most: usize,
        effort: &mut Effort<'_>,
    ) -> Result<Group, Stop> {
        effort.spend(events.len() + group.members.len())?;
        let mut inner_labels = FxHashMap::from_iter([(Symbol::SILENT, Symbol::SILENT)]);
        for event in events {
            let label = match self.wiring.owners(event).all(|owner| group.has_member(owner)) {
                true => {
                    *inner_labels.entry(self.wiring.sight.shown(event)).or_insert(event.symbol())
                }
                false => event.symbol(),
            };
            group.labels.extend((!label.is_silent()).then_some((event, label)));
        }
        let labelled =
            group.nfa.relabel(|it| group.label(EventId::of(it)).unwrap_or(Symbol::SILENT));
        Ok(Group { nfa: self.reducer.reduce(&labelled, most, effort)?, ..group })
    }

    /// Whether no link joins the group to another part. Its listener is then exact.
    pub fn is_closed(&self, group: &Group) -> bool {
        let links = self.wiring.links(group.events());
        links.iter().all(|link| self.wiring.linked(link).all(|part| group.has_member(part)))
    }
}

impl Group {
    pub fn events(&self) -> impl Iterator<Item = &EventId> {
        self.labels.iter().map(|(event, _)| event)
    }

    pub fn has_member(&self, part: usize) -> bool {
        self.members.binary_search(&part).is_ok()
    }

    pub fn label(&self, event: EventId) -> Option<Symbol> {
        let place = self.labels.binary_search_by_key(&event, |entry| entry.0).ok()?;
        Some(self.labels[place].1)
    }

    /// Whether it is in a cover after all that its members can do.
    pub fn always_covers(&self) -> bool {
        self.is_faithful && self.nfa.accepting().len() == self.nfa.state_count()
    }
}
