//! The system under study, explored on demand.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::network::Decomposition;
use crate::{Alphabet, Budget, Edge, Limit, Nfa, StateId, StateSet, Stop};

const STAGE: &str = "exploring the plant";

/// Generates the states of a system on demand. There may be infinitely many.
///
/// A source numbers its states in the order in which it first mentions them. In a plant
/// [of a source](Plant::from_source) state 0 is initial; one of several automata may have more initial states.
pub trait Source: Send {
    /// Appends the transitions of `state` to `edges`, in any order, repeats allowed.
    /// States are expanded in ascending order, and again only after an error.
    fn expand(
        &mut self,
        state: StateId,
        edges: &mut Vec<Edge>,
        budget: &Budget,
    ) -> Result<(), Stop>;

    /// The state as a person would write it.
    fn describe(&self, state: StateId) -> String;

    /// The states among the first `state_count` that count as being one of `names`.
    fn states_named(&mut self, names: &[String], state_count: usize) -> StateSet {
        let states = (0..state_count).map(StateId::new);
        states.filter(|&state| names.contains(&self.describe(state))).collect()
    }

    /// Whether any state, explored or not, could count as being `name`.
    fn knows_name(&self, _name: &str) -> bool {
        true
    }

    /// Why the exploration may never end, as in "`C` keeps growing".
    fn growth(&self) -> Option<String> {
        None
    }

    /// Whether [`Source::decompose`] is worth asking. This costs next to nothing.
    #[doc(hidden)]
    fn may_have_parts(&self) -> bool {
        false
    }

    /// The system as a network of parts, if it is one.
    #[doc(hidden)]
    fn decompose(&self, _budget: &Budget) -> Option<Box<dyn Decomposition>> {
        None
    }

    /// The states of parts that make `state` count as one of `names`, if its name does not show them.
    #[doc(hidden)]
    fn parts_named(&self, _state: StateId, _names: &[String]) -> Vec<String> {
        Vec::new()
    }
}

enum Origin {
    Generated(Box<dyn Source>),
    /// An automaton that was given whole, with the names of its states if it has any.
    Given(Vec<String>),
}

/// A system with named actions, and the part of it that has been explored.
///
/// Its language is its set of traces, so every state of [`Plant::nfa`] accepts. Exploration is
/// breadth first. A state that has been found but not expanded is *open*, and has no transitions yet.
/// [`PlantBuilder`](crate::PlantBuilder) has an example.
pub struct Plant {
    alphabet: Arc<Alphabet>,
    nfa: Nfa,
    origin: Origin,
    groups: FxHashMap<String, Vec<StateId>>,
}

impl Plant {
    /// The plant that `source` generates.
    pub fn from_source(alphabet: impl Into<Arc<Alphabet>>, source: impl Source + 'static) -> Plant {
        Plant::from_initial_states(alphabet.into(), 1, Box::new(source))
    }

    /// The plant of a source whose first `count` states are all initial.
    #[doc(hidden)]
    pub fn from_initial_states(
        alphabet: Arc<Alphabet>,
        count: usize,
        source: Box<dyn Source>,
    ) -> Plant {
        let nfa = Nfa::default().with_initial((0..count).map(StateId::new)).with_all_accepting();
        Plant { alphabet, nfa, origin: Origin::Generated(source), groups: FxHashMap::default() }
    }

    /// The plant with the traces of `nfa`, whichever of its states accept.
    pub fn from_nfa(alphabet: impl Into<Arc<Alphabet>>, nfa: Nfa) -> Plant {
        let nfa = nfa.with_all_accepting();
        Plant {
            alphabet: alphabet.into(),
            nfa,
            origin: Origin::Given(Vec::new()),
            groups: FxHashMap::default(),
        }
    }

    /// Names the states of a plant made by [`Plant::from_nfa`], which otherwise go by their numbers.
    #[must_use]
    pub fn with_state_names(mut self, names: Vec<String>) -> Plant {
        if let Origin::Given(known) = &mut self.origin {
            *known = names;
        }
        self
    }

    /// Names sets of states of a plant made by [`Plant::from_nfa`], for [`Plant::states_named`].
    /// A set's name comes before a state's.
    #[must_use]
    pub fn with_state_groups(
        self,
        groups: impl IntoIterator<Item = (String, Vec<StateId>)>,
    ) -> Plant {
        Plant { groups: groups.into_iter().collect(), ..self }
    }

    /// The names of the actions. Observers and secrets of this plant use the same alphabet.
    pub fn alphabet(&self) -> &Arc<Alphabet> {
        &self.alphabet
    }

    /// The part that has been explored.
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// Whether the state has been found but not expanded.
    pub fn is_open(&self, state: StateId) -> bool {
        matches!(self.origin, Origin::Generated(_))
            && (self.nfa.row_count()..self.nfa.state_count()).contains(&state.index())
    }

    /// The first open state. All later ones are open too.
    pub(crate) fn first_open(&self) -> usize {
        if self.is_complete() { self.nfa.state_count() } else { self.nfa.row_count() }
    }

    /// Whether no state is open.
    pub fn is_complete(&self) -> bool {
        !self.is_open(StateId::new(self.nfa.row_count()))
    }

    /// Explores the whole plant.
    pub fn explore(&mut self, budget: &Budget) -> Result<&Nfa, Stop> {
        self.explore_up_to(usize::MAX, budget)?;
        Ok(&self.nfa)
    }

    /// Explores until the plant is complete or `states` states are expanded. What was explored
    /// before a stop is kept.
    pub fn explore_up_to(&mut self, states: usize, budget: &Budget) -> Result<(), Stop> {
        let Origin::Generated(source) = &mut self.origin else { return Ok(()) };
        let known = self.nfa.state_count();
        let outcome = grow(&mut self.nfa, source.as_mut(), states, budget);
        self.nfa.accept_from(known);
        outcome.map_err(|stop| self.explain(stop))
    }

    /// Whether the part explored so far shows signs of growing for ever.
    #[doc(hidden)]
    pub fn is_growing(&self) -> bool {
        matches!(&self.origin, Origin::Generated(source) if !self.is_complete() && source.growth().is_some())
    }

    /// Adds to a stop the reason why this plant may be infinite, if there is one.
    #[doc(hidden)]
    pub fn explain(&self, stop: Stop) -> Stop {
        match &self.origin {
            Origin::Generated(source) if stop.cause().is_none() && !self.is_complete() => {
                source.growth().into_iter().fold(stop, Stop::with_cause)
            }
            _ => stop,
        }
    }

    /// The source, for what it can tell of the plant's parts, if it may have any.
    #[doc(hidden)]
    pub fn composite(&self) -> Option<&dyn Source> {
        match &self.origin {
            Origin::Generated(source) if source.may_have_parts() => Some(source.as_ref()),
            _ => None,
        }
    }

    /// The state as a person would write it: a term, a name or a number.
    pub fn describe(&self, state: StateId) -> String {
        match &self.origin {
            Origin::Generated(source) if state.index() < self.nfa.state_count() => {
                source.describe(state)
            }
            Origin::Given(names) if state.index() < names.len() => names[state.index()].clone(),
            _ => state.index().to_string(),
        }
    }

    /// The first of `names` that no state of this plant can have, which is most likely a typo.
    pub fn unknown_name<'a>(&self, names: &'a [String]) -> Option<&'a str> {
        let unknown = match &self.origin {
            Origin::Generated(source) => names.iter().find(|name| !source.knows_name(name)),
            Origin::Given(given) => {
                let given: FxHashSet<&String> = given.iter().chain(self.groups.keys()).collect();
                let is_number = |name: &String| {
                    name.parse::<usize>().is_ok_and(|number| {
                        number < self.nfa.state_count()
                            && self.describe(StateId::new(number)) == *name
                    })
                };
                names.iter().find(|name| !given.contains(name) && !is_number(name))
            }
        };
        unknown.map(String::as_str)
    }

    /// The explored states that count as being one of `names`. In an automaton these are states'
    /// names, and in a process they are the names of definitions.
    pub fn states_named(&mut self, names: &[String]) -> StateSet {
        if let Origin::Generated(source) = &mut self.origin {
            return source.states_named(names, self.nfa.state_count());
        }
        let grouped = names.iter().filter_map(|name| self.groups.get(name)).flatten().copied();
        let names: FxHashSet<&String> =
            names.iter().filter(|it| !self.groups.contains_key(*it)).collect();
        let named = self.nfa.states().filter(|&state| names.contains(&self.describe(state)));
        named.chain(grouped.filter(|state| state.index() < self.nfa.state_count())).collect()
    }
}

fn grow(
    nfa: &mut Nfa,
    source: &mut dyn Source,
    states: usize,
    budget: &Budget,
) -> Result<(), Stop> {
    let (mut meter, mut row) = (budget.meter(STAGE), Vec::new());
    let most = budget.max_plant_states();
    while nfa.row_count() < nfa.state_count().min(states) {
        if nfa.state_count() > most {
            return Err(Stop::new(Limit::States(most), STAGE));
        }
        meter.states(nfa.state_count())?;
        source.expand(StateId::new(nfa.row_count()), &mut row, budget)?;
        let work = row.len();
        nfa.push_row(&mut row);
        meter.work(work)?;
    }
    Ok(())
}

impl fmt::Debug for Plant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plant")
            .field("states", &self.nfa.state_count())
            .field("complete", &self.is_complete())
            .finish_non_exhaustive()
    }
}
