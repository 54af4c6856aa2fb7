//! A plant as automata that share events, kept apart.
//!
//! The product of such *parts* grows exponentially with their number. `product` explores it on
//! demand, and `symbolic` says what can be reached in it without listing its states.

mod decomposition;
mod names;
mod priority;
mod product;
mod symbolic;

use std::sync::Arc;

pub use self::decomposition::Decomposition;
pub use self::names::{NamedNetwork, PartNames};
pub use self::priority::{Priority, Unprioritized};
pub use self::product::Product;
pub use self::symbolic::{Effort, Finding, Goal, Size, Survey, Wanted};
use crate::{Edge, Nfa, StateId, StateSet, Symbol};

/// An *event* of a network: a step that all the parts that have it take together. Several events
/// may be the same action of the plant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventId(Symbol);

impl EventId {
    /// The event that a symbol of [`Part::nfa`] stands for.
    pub const fn of(symbol: Symbol) -> EventId {
        EventId(symbol)
    }

    /// What the parts' transitions read for this event.
    pub const fn symbol(self) -> Symbol {
        self.0
    }

    /// The position among the network's events.
    pub const fn index(self) -> usize {
        self.0.index()
    }

    const fn new(index: usize) -> EventId {
        EventId(Symbol::new(index))
    }
}

/// One automaton of a network. It has no silent moves: a move of its own is an event of its own.
#[derive(Clone, Debug)]
pub struct Part {
    nfa: Nfa,
    events: Vec<EventId>,
    /// The states with which a state of the product is not counted.
    uncounted: StateSet,
    /// The events by which it freezes in its first initial state, ticks, and is back there.
    idle_tick: Vec<EventId>,
}

impl Part {
    /// The part that has the events of its transitions, and blocks those of `declared` that it lacks.
    pub fn new(nfa: Nfa, declared: impl IntoIterator<Item = EventId>) -> Part {
        let used = nfa.transitions().map(|(_, edge)| EventId(edge.symbol));
        let mut events: Vec<EventId> = declared.into_iter().chain(used).collect();
        events.sort_unstable();
        events.dedup();
        Part { nfa, events, uncounted: StateSet::new(), idle_tick: Vec::new() }
    }

    /// The part that does the same in any network, without the events that leave all its states as
    /// they are.
    #[must_use]
    pub fn without_idle_events(self) -> Part {
        let is_idle = |event: EventId| {
            self.nfa.states().all(|state| self.nfa.targets(state, event.0).eq([state]))
        };
        let events: Vec<EventId> = self.events.iter().copied().filter(|&it| !is_idle(it)).collect();
        let is_kept = |edge: &Edge| events.binary_search(&EventId(edge.symbol)).is_ok();
        Part { nfa: self.nfa.filter_map(|_, edge| Some(edge).filter(is_kept)), events, ..self }
    }

    /// Leaves the states of the product that have one of these out of its [size](Network::size).
    #[must_use]
    pub fn with_uncounted(self, uncounted: StateSet) -> Part {
        Part { uncounted, ..self }
    }

    /// The states and transitions. Each symbol is an [`EventId`].
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// The events that cannot happen without this part, in order.
    pub fn events(&self) -> &[EventId] {
        &self.events
    }

    /// Whether `event` is one of those.
    pub fn has(&self, event: EventId) -> bool {
        self.events.binary_search(&event).is_ok()
    }

    /// Whether it offers all its events in every state, and so only looks on.
    pub fn is_passive(&self) -> bool {
        let offered = |state| self.nfa.edges(state).chunk_by(|a, b| a.symbol == b.symbol).count();
        self.nfa.states().all(|state| offered(state) == self.events.len())
    }

    /// Whether it can go along with an event, and in effect stay in its first initial state.
    fn idles_through(&self, event: EventId) -> bool {
        let is_loop = |&start| self.has_move(start, event, start);
        self.nfa.initial().first().is_some_and(is_loop)
            || self.idle_tick.binary_search(&event).is_ok()
    }

    fn offers(&self, state: StateId, event: EventId) -> bool {
        self.nfa.targets(state, event.0).next().is_some()
    }

    fn has_move(&self, source: StateId, event: EventId, target: StateId) -> bool {
        self.nfa.edges(source).binary_search(&Edge::new(event.0, target)).is_ok()
    }
}

/// The states of a product in which each of some parts is in one of some states.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cube(Vec<(usize, StateSet)>);

impl Cube {
    /// Each part that matters, with the states that it may be in, by ascending part.
    pub fn conditions(&self) -> &[(usize, StateSet)] {
        &self.0
    }

    /// Whether the state is in the cube whose parts are in the states that `local` gives.
    pub fn contains(&self, local: impl Fn(usize) -> StateId) -> bool {
        self.0.iter().all(|(part, states)| states.contains(local(*part)))
    }

    /// Whether some condition cannot be met.
    pub fn is_empty(&self) -> bool {
        self.0.iter().any(|(_, states)| states.is_empty())
    }
}

impl FromIterator<(usize, StateSet)> for Cube {
    /// The states that meet all the conditions.
    fn from_iter<I: IntoIterator<Item = (usize, StateSet)>>(conditions: I) -> Cube {
        let mut conditions: Vec<_> = conditions.into_iter().collect();
        conditions.sort_by_key(|condition| condition.0);
        conditions.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = kept.1.iter().filter(|&state| next.1.contains(state)).collect();
            }
            next.0 == kept.0
        });
        Cube(conditions)
    }
}

/// A path through a product.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// The state in which each part starts.
    start: Vec<StateId>,
    /// Each event, with the parts that it takes to another state.
    steps: Vec<(EventId, Vec<(usize, StateId)>)>,
}

impl Run {
    /// The events, in order.
    pub fn events(&self) -> impl Iterator<Item = EventId> + '_ {
        self.steps.iter().map(|step| step.0)
    }
}

/// Automata that run side by side, and take the events that they share together.
#[derive(Clone, Debug)]
pub struct Network {
    parts: Vec<Arc<Part>>,
    /// For each event, its action, which may be the silent one.
    actions: Vec<Symbol>,
    /// For each event, the parts that have it, in order.
    owners: Vec<Vec<usize>>,
    priority: Option<Priority>,
    /// Where a priority has been restated: the tick, with each urgent event that is possible at the start.
    hurried_start: Vec<(EventId, EventId)>,
}

impl Network {
    /// `actions` has the action of each event. An event that no part has never happens.
    pub fn new(parts: impl IntoIterator<Item = Part>, actions: Vec<Symbol>) -> Network {
        Network::of_shared(parts.into_iter().map(Arc::new).collect(), actions)
    }

    fn of_shared(parts: Vec<Arc<Part>>, actions: Vec<Symbol>) -> Network {
        let mut owners = vec![Vec::new(); actions.len()];
        for (number, part) in parts.iter().enumerate() {
            part.events.iter().for_each(|event| owners[event.index()].push(number));
        }
        Network { parts, actions, owners, priority: None, hurried_start: Vec::new() }
    }

    /// Lets one event happen only where none of some others can.
    #[must_use]
    pub fn with_priority(self, priority: Priority) -> Network {
        Network { priority: Some(priority), ..self }
    }

    /// The same events, with each action replaced, perhaps by the silent one.
    #[must_use]
    pub fn relabel(mut self, mut rename: impl FnMut(Symbol) -> Symbol) -> Network {
        self.actions.iter_mut().filter(|it| !it.is_silent()).for_each(|it| *it = rename(*it));
        self
    }

    /// The parts.
    pub fn parts(&self) -> &[Arc<Part>] {
        &self.parts
    }

    /// Every event that some part has, in order.
    pub fn events(&self) -> impl Iterator<Item = EventId> + Clone + '_ {
        (0..self.actions.len()).map(EventId::new).filter(|&it| !self.owners(it).is_empty())
    }

    /// What an event is in a trace of the plant.
    pub fn action(&self, event: EventId) -> Symbol {
        self.actions[event.index()]
    }

    /// The parts that have an event, in order.
    pub fn owners(&self, event: EventId) -> &[usize] {
        &self.owners[event.index()]
    }

    /// The states and transitions of all the parts, summed.
    pub fn bulk(&self) -> usize {
        self.parts.iter().map(|part| part.nfa.state_count() + part.nfa.edge_count()).sum()
    }

    /// The steps for a first attempt at a question, when another way may be better.
    pub fn trial(&self) -> usize {
        (1 << 18) + (1 << 10) * self.bulk()
    }

    /// The state of each part after a run, if the network can make each of its steps.
    pub fn replay(&self, run: &Run) -> Option<Vec<StateId>> {
        let mut states = run.start.clone();
        let is_initial = |(part, state): (&Arc<Part>, _)| part.nfa.initial().contains(state);
        if states.len() != self.parts.len() || !self.parts.iter().zip(&states).all(is_initial) {
            return None;
        }
        for (event, changes) in &run.steps {
            let before: Vec<StateId> = self.owners(*event).iter().map(|&it| states[it]).collect();
            if before.is_empty() || self.is_outranked(*event, &states) {
                return None;
            }
            for &(part, target) in changes {
                self.parts[part].has(*event).then(|| states[part] = target)?;
            }
            let mut moves = self.owners(*event).iter().zip(before);
            if !moves.all(|(&part, source)| self.parts[part].has_move(source, *event, states[part]))
            {
                return None;
            }
        }
        Some(states)
    }

    /// Whether each part that has the event offers it.
    fn is_offered(&self, event: EventId, states: &[StateId]) -> bool {
        let owners = self.owners(event);
        !owners.is_empty()
            && owners.iter().all(|&part| self.parts[part].offers(states[part], event))
    }

    fn is_outranked(&self, event: EventId, states: &[StateId]) -> bool {
        let priority = self.priority.as_ref().filter(|priority| priority.yielding == event);
        priority.is_some_and(|it| it.urgent.iter().any(|&urgent| self.is_offered(urgent, states)))
    }
}
