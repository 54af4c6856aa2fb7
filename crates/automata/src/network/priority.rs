//! Maximal progress, said with shared events alone.
//!
//! The tick waits for every handshake that is possible. Traces alone do not tell which are, so a part
//! could not be replaced by another with the same traces. Here each part *freezes* before a tick, and
//! goes through its handshakes in order. For each it takes a silent event with its partner, which
//! only a side that does not offer the handshake can lead. A part that freezes in vain is stuck,
//! which adds no trace. Then there is no priority left, and every reduction by traces is sound.

use std::sync::Arc;

use super::{Cube, Effort, EventId, Network, Part, Run};
use crate::{NfaBuilder, StateId, StateSet, Stop, Symbol};

/// An event that happens only where none of some others can.
#[derive(Clone, Debug)]
pub struct Priority {
    pub(super) yielding: EventId,
    pub(super) urgent: Vec<EventId>,
}

impl Priority {
    /// Every part that has an urgent event must have the yielding one too.
    pub fn new(yielding: EventId, urgent: Vec<EventId>) -> Priority {
        Priority { yielding, urgent }
    }
}

/// A network without priority that has the traces of one with it.
#[derive(Debug)]
pub struct Unprioritized {
    network: Network,
    /// For each state of each part, the state that it is, or that it is a frozen form of.
    origins: Vec<Vec<StateId>>,
    /// The events below this number are the original ones.
    original_events: usize,
}

/// The events by which the owners of an urgent event agree that it is not possible.
struct Check {
    urgent: EventId,
    /// Each owner, with the event that says that it does not offer it.
    refusals: Vec<(usize, EventId)>,
}

impl Unprioritized {
    /// The states and events of `original` keep their numbers.
    pub fn new(original: &Network, effort: &mut Effort<'_>) -> Result<Unprioritized, Stop> {
        let mut origins: Vec<Vec<StateId>> =
            original.parts.iter().map(|part| part.nfa.states().collect()).collect();
        let (mut parts, mut actions) = (original.parts.clone(), original.actions.clone());
        if let Some(Priority { yielding, urgent }) = &original.priority {
            let (local, shared): (Vec<_>, Vec<_>) =
                urgent.iter().partition(|&&event| original.owners(event).len() == 1);
            let mut barred = vec![StateSet::new(); parts.len()];
            for event in local {
                let owner = original.owners(event)[0];
                let states = parts[owner].nfa.states();
                effort.spend(states.len())?;
                barred[owner].extend(states.filter(|&it| parts[owner].offers(it, event)));
            }
            let may_tick = |part: usize, state| {
                parts[part].offers(state, *yielding) && !barred[part].contains(state)
            };
            let ticking: Vec<Vec<StateId>> = (0..parts.len())
                .map(|part| parts[part].nfa.states().filter(|&it| may_tick(part, it)).collect())
                .collect();
            let checks = checks(original, &shared, &ticking, &mut actions, effort)?;
            let mut own_checks = vec![Vec::new(); parts.len()];
            for check in &checks {
                check.refusals.iter().for_each(|&(part, _)| own_checks[part].push(check));
            }
            for &number in original.owners(*yielding) {
                let (ticking, checks) = (&ticking[number], &own_checks[number]);
                effort.spend(ticking.len() * checks.len())?;
                let freezing =
                    Freezing { number, part: &parts[number], yielding: *yielding, checks };
                parts[number] = Arc::new(freezing.apply(ticking, &mut origins[number]));
            }
        }
        let network = Network {
            hurried_start: hurried_start(original),
            ..Network::of_shared(parts, actions)
        };
        Ok(Unprioritized { network, origins, original_events: original.actions.len() })
    }

    /// The network. Its frozen states are not counted.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// A cube of the original network, with the frozen forms of its states.
    pub fn lift(&self, cube: &Cube) -> Cube {
        let lift = |(part, states): &(usize, StateSet)| {
            (*part, StateSet::select(&self.origins[*part], |&origin| states.contains(origin)))
        };
        cube.conditions().iter().map(lift).collect()
    }

    /// The run of the original network that a run of this one stands for. Parts that stand still
    /// need not have frozen in it.
    pub fn lower(&self, run: &Run) -> Run {
        let origin = |&(part, state): &(usize, StateId)| (part, self.origins[part][state.index()]);
        let steps = run.steps.iter().filter(|(event, _)| event.index() < self.original_events);
        let steps = steps.map(|(event, changes)| (*event, changes.iter().map(origin).collect()));
        Run { start: run.start.clone(), steps: steps.collect() }
    }
}

fn hurried_start(network: &Network) -> Vec<(EventId, EventId)> {
    let start = network.parts.iter().map(|part| part.nfa.initial().first().copied());
    let Some((start, priority)) = start.collect::<Option<Vec<_>>>().zip(network.priority.as_ref())
    else {
        return Vec::new();
    };
    let possible = priority.urgent.iter().filter(|&&event| network.is_offered(event, &start));
    possible.map(|&event| (priority.yielding, event)).collect()
}

/// An urgent event needs no check if one of its owners never offers it where that one can tick.
fn checks(
    network: &Network,
    urgent: &[EventId],
    ticking: &[Vec<StateId>],
    actions: &mut Vec<Symbol>,
    effort: &mut Effort<'_>,
) -> Result<Vec<Check>, Stop> {
    let mut checks = Vec::new();
    for &urgent in urgent {
        let owners = network.owners(urgent);
        effort.spend(owners.iter().map(|&part| ticking[part].len()).sum())?;
        let may_offer =
            |&part: &usize| ticking[part].iter().any(|&it| network.parts[part].offers(it, urgent));
        if owners.iter().all(may_offer) {
            let refusal = |&part: &usize| {
                actions.push(Symbol::SILENT);
                (part, EventId::new(actions.len() - 1))
            };
            checks.push(Check { urgent, refusals: owners.iter().map(refusal).collect() });
        }
    }
    Ok(checks)
}

struct Freezing<'a> {
    number: usize,
    part: &'a Part,
    yielding: EventId,
    checks: &'a [&'a Check],
}

impl Freezing<'_> {
    /// The part whose `ticking` states go through the checks, and whose others do not tick.
    fn apply(&self, ticking: &[StateId], origins: &mut Vec<StateId>) -> Part {
        let (nfa, tick) = (&self.part.nfa, self.yielding.symbol());
        let untimed = nfa.filter_map(|_, edge| (edge.symbol != tick).then_some(edge));
        let (mut built, mut uncounted) = (NfaBuilder::from(&untimed), self.part.uncounted.clone());
        let mut idle_tick = Vec::new();
        for &state in ticking {
            let is_idle_start = nfa.initial().first() == Some(&state)
                && self.part.has_move(state, self.yielding, state);
            idle_tick.extend(is_idle_start.then_some(self.yielding));
            let mut frozen = state;
            for check in self.checks {
                let next = built.add_state();
                origins.push(state);
                uncounted.insert(next);
                for &(leader, refusal) in &check.refusals {
                    if leader != self.number || !self.part.offers(state, check.urgent) {
                        built.add_edge(frozen, refusal.symbol(), next);
                        idle_tick.extend(is_idle_start.then_some(refusal));
                    }
                }
                frozen = next;
            }
            nfa.targets(state, tick).for_each(|later| _ = built.add_edge(frozen, tick, later));
        }
        let refusals = self.checks.iter().flat_map(|check| &check.refusals).map(|it| it.1);
        let events = self.part.events.iter().copied().chain(refusals);
        idle_tick.sort_unstable();
        Part { uncounted, idle_tick, ..Part::new(built.build(), events) }
    }
}
