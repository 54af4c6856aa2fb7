//! Some parts of a network, as a bound on what the whole can do.
//!
//! Alone they can do at least what they do in the whole, so what they cannot reach is out of reach.
//! With the other parts standing still they can do no more, so what they then reach is reached.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::{EventId, Network, Part, Run};
use super::diagram::Cost;
use super::levels::Levels;
use super::paths::Reached;
use super::{Effort, Goal};
use crate::{StateId, StateSet, Stop};

/// The parts that share only an event of more parts than this join a neighbourhood last.
const WIDE: usize = 12;
/// Likewise the neighbours of a part with more events than this.
const HUB: usize = 48;

/// What is assumed of the parts outside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outside {
    /// They go along with every event.
    Willing,
    /// They stay in their first initial states.
    Still,
}

pub(super) struct Neighbourhood<'a> {
    network: &'a Network,
    /// The parts of the network that are in it. They have the first places.
    members: Vec<usize>,
    places: FxHashMap<usize, usize>,
    /// The members, and then the goals' listeners.
    parts: Vec<&'a Part>,
    listener_places: FxHashMap<*const Part, usize>,
}

impl<'a> Neighbourhood<'a> {
    /// The parts that the goals are about, and up to `more` of the nearest others.
    pub fn new(network: &'a Network, goals: &[&'a Goal], more: usize) -> Neighbourhood<'a> {
        let mut members = crate::IndexSet::default();
        for goal in goals {
            members.extend(goal.cube.conditions().iter().map(|condition| condition.0));
            members.extend(&goal.home);
        }
        let (mut listeners, mut seen) = (Vec::new(), FxHashSet::default());
        let all = goals.iter().flat_map(|goal| &goal.listeners);
        listeners.extend(all.filter(|it| seen.insert(Arc::as_ptr(it))).map(|it| &**it));
        spread(network, &mut members, &listeners, more);

        let members: Vec<usize> = members.into_iter().collect();
        let own = members.iter().map(|&member| &*network.parts[member]);
        let listener_places =
            listeners.iter().map(|&it| std::ptr::from_ref(it)).zip(members.len()..);
        Neighbourhood {
            network,
            places: members.iter().copied().zip(0..).collect(),
            listener_places: listener_places.collect(),
            parts: own.chain(listeners).collect(),
            members,
        }
    }

    /// Whether no part outside has an event of those inside, so that both assumptions are exact.
    pub fn is_closed(&self) -> bool {
        let (mut events, mut seen) =
            (self.parts.iter().flat_map(|it| &it.events), FxHashSet::default());
        events.all(|&event| !seen.insert(event) || self.outsiders(event).next().is_none())
    }

    fn outsiders(&self, event: EventId) -> impl Iterator<Item = &Part> {
        let owners = self.network.owners(event).iter();
        owners.filter(|it| !self.places.contains_key(it)).map(|&it| &*self.network.parts[it])
    }

    pub fn reach(
        &self,
        outside: Outside,
        cost: impl Fn(EventId) -> Cost,
        effort: &mut Effort<'_>,
    ) -> Result<Reached<'a>, Stop> {
        // A handshake that stays possible among the parts outside keeps time from passing.
        let is_outside =
            |&urgent: &EventId| self.outsiders(urgent).count() == self.network.owners(urgent).len();
        let stopped =
            self.network.hurried_start.iter().find(|(_, urgent)| is_outside(urgent)).map(|it| it.0);
        let is_possible = |event: EventId| {
            outside == Outside::Willing
                || (stopped != Some(event)
                    && self.outsiders(event).all(|part| part.idles_through(event)))
        };
        let levels = Levels::new(&self.parts, |it| is_possible(it).then(|| cost(it)), effort)?;
        Reached::new(levels, effort)
    }

    /// What one of the goals asks of each place.
    pub fn conditions(&self, goal: &'a Goal) -> Vec<(usize, &'a StateSet)> {
        let of_cube =
            goal.cube.conditions().iter().map(|(part, states)| (self.places[part], states));
        let listeners = goal.listeners.iter();
        let of_listeners =
            listeners.map(|it| (self.listener_places[&Arc::as_ptr(it)], it.nfa.accepting()));
        of_cube.chain(of_listeners).collect()
    }

    /// A run of the places as one of the network, in which the parts outside stand still.
    pub fn widen(&self, run: Run) -> Run {
        let mut start: Vec<StateId> = self.network.parts.iter().map(|part| start(part)).collect();
        self.members.iter().zip(run.start).for_each(|(&member, state)| start[member] = state);
        let of_member = |(place, state): (usize, StateId)| Some((*self.members.get(place)?, state));
        let steps = run.steps.into_iter();
        let steps = steps
            .map(|(event, changes)| (event, changes.into_iter().filter_map(of_member).collect()));
        Run { start, steps: steps.collect() }
    }
}

/// A survey starts only if every part has an initial state.
fn start(part: &Part) -> StateId {
    part.nfa.initial()[0]
}

/// Adds up to `more` parts, breadth first along the events that they share. A wide event, a hub or a
/// listener may touch every part, so those give one part at a time, when the others have run out.
fn spread(
    network: &Network,
    members: &mut crate::IndexSet<usize>,
    listeners: &[&Part],
    more: usize,
) {
    let most = members.len().saturating_add(more);
    let (mut near, mut seen, mut followed) = (VecDeque::new(), FxHashSet::default(), 0);
    let mut heard =
        listeners.iter().flat_map(|it| &it.events).flat_map(|&it| network.owners(it).first());
    let mut far = VecDeque::new();
    while members.len() < most {
        if let Some(&member) = members.get_index(followed) {
            followed += 1;
            let events = &network.parts[member].events;
            let is_hub = events.len() > HUB;
            for &event in events.iter().filter(|&&event| is_hub || seen.insert(event)) {
                let owners = network.owners(event);
                if is_hub || owners.len() > WIDE { far.extend(owners) } else { near.extend(owners) }
            }
        } else if let Some(&part) =
            near.pop_front().or_else(|| heard.next()).or_else(|| far.pop_front())
        {
            members.insert(part);
        } else {
            return;
        }
    }
}
