//! The product of a network, explored on demand. A state is a few bits for each part.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Cube, Decomposition, EventId, NamedNetwork, Network};
use crate::{
    Alphabet, Budget, Edge, Limit, Meter, Nfa, Plant, Source, StateId, StateSet, Stop, Symbol,
};

const STAGE: &str = "composing the automata";
/// The initial states are listed before any budget is known, so they may take this many words.
const MOST_INITIAL_WORDS: usize = 1 << 23;

/// Where the state of one part lies in a key.
#[derive(Clone, Copy, Debug)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    fn read(self, key: &[u64]) -> StateId {
        StateId::new((key[self.word] >> self.shift & self.mask) as usize)
    }

    fn write(self, key: &mut [u64], state: StateId) {
        key[self.word] &= !(self.mask << self.shift);
        key[self.word] |= (state.index() as u64) << self.shift;
    }
}

/// The states that have been met, numbered in that order.
#[derive(Clone, Debug)]
struct Tuples {
    fields: Vec<Field>,
    words: usize,
    keys: Vec<u64>,
    numbers: HashTable<StateId>,
}

impl Tuples {
    fn new(network: &Network) -> Tuples {
        let (mut word, mut shift, mut fields) = (0, 0, Vec::new());
        for part in &network.parts {
            let bits = part.nfa.state_count().next_power_of_two().trailing_zeros().max(1);
            if shift + bits > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            fields.push(Field { word, shift, mask: (1 << bits) - 1 });
            shift += bits;
        }
        Tuples { fields, words: word + 1, keys: Vec::new(), numbers: HashTable::new() }
    }

    fn key(&self, state: StateId) -> &[u64] {
        &self.keys[state.index() * self.words..][..self.words]
    }

    fn local(&self, state: StateId, part: usize) -> StateId {
        self.fields[part].read(self.key(state))
    }

    fn locals(&self, state: StateId) -> Vec<StateId> {
        self.fields.iter().map(|field| field.read(self.key(state))).collect()
    }

    fn intern(&mut self, key: &[u64]) -> StateId {
        let (keys, words) = (&self.keys, self.words);
        let key_of = |state: &StateId| &keys[state.index() * words..][..words];
        let hash = |key: &[u64]| FxBuildHasher.hash_one(key);
        let new = StateId::new(self.numbers.len());
        let entry = self.numbers.entry(hash(key), |it| key_of(it) == key, |it| hash(key_of(it)));
        let state = *entry.or_insert(new).get();
        if state == new {
            self.keys.extend_from_slice(key);
        }
        state
    }

    /// Interns `key` with each way to give each of some parts one of its choices, the first part's
    /// changing fastest. There can be more ways than any budget allows.
    fn branch(
        &mut self,
        key: &mut [u64],
        choices: &[(usize, &[Edge])],
        meter: &mut Meter<'_>,
        mut visit: impl FnMut(StateId),
    ) -> Result<(), Stop> {
        choices.iter().for_each(|&(part, edges)| self.fields[part].write(key, edges[0].target));
        let open: Vec<_> = choices.iter().filter(|(_, edges)| edges.len() > 1).collect();
        let mut picks = vec![0; open.len()];
        loop {
            visit(self.intern(key));
            meter.states(self.numbers.len())?;
            meter.work(self.words)?;
            let has_next = open.iter().zip(&mut picks).any(|(&&(part, edges), pick)| {
                *pick = (*pick + 1) % edges.len();
                self.fields[part].write(key, edges[*pick].target);
                *pick > 0
            });
            if !has_next {
                return Ok(());
            }
        }
    }

    /// A state differs from the first in few words, and only those are read for the cubes of one part.
    fn select(&self, cubes: &[Cube], count: usize) -> StateSet {
        let (mut by_word, mut joint) = (vec![Vec::new(); self.words], Vec::new());
        for cube in cubes {
            match cube.conditions() {
                [(part, states)] => {
                    by_word[self.fields[*part].word].push((self.fields[*part], states))
                }
                _ => joint.push(cube),
            }
        }
        let is_met = |word: usize, key: &[u64]| {
            by_word[word].iter().any(|(field, it)| it.contains(field.read(key)))
        };
        let Some(first) = self.keys.get(..self.words) else { return StateSet::new() };
        let at_first: Vec<bool> = (0..self.words).map(|word| is_met(word, first)).collect();
        StateSet::select(self.keys.chunks(self.words).take(count), |key| {
            (0..self.words).any(|word| {
                if key[word] == first[word] { at_first[word] } else { is_met(word, key) }
            }) || joint.iter().any(|cube| cube.contains(|part| self.fields[part].read(key)))
        })
    }
}

struct ProductSource {
    named: NamedNetwork,
    tuples: Tuples,
    /// Whether there are too many initial states to list. One open state then stands for them all.
    is_unlisted: bool,
}

impl ProductSource {
    fn new(named: NamedNetwork) -> ProductSource {
        let (mut tuples, count) = (Tuples::new(named.network()), initial_count(named.network()));
        let as_edge = |&state| Edge::new(Symbol::SILENT, state);
        let parts = named.network().parts.iter();
        let initial: Vec<Vec<Edge>> =
            parts.map(|part| part.nfa.initial().iter().map(as_edge).collect()).collect();
        let choices: Vec<_> = initial.iter().map(Vec::as_slice).enumerate().collect();
        let (mut key, unlimited) = (vec![0; tuples.words], Budget::new());
        let is_unlisted = count > MOST_INITIAL_WORDS / tuples.words
            || (count > 0
                && tuples.branch(&mut key, &choices, &mut unlimited.meter(STAGE), drop).is_err());
        ProductSource { named, tuples, is_unlisted }
    }

    fn initial_count(&self) -> usize {
        if self.is_unlisted { 1 } else { self.tuples.numbers.len() }
    }

    /// The first part that has an event leads, and the others follow.
    fn push_edges(
        &mut self,
        state: StateId,
        edges: &mut Vec<Edge>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        if self.is_unlisted {
            meter.states(initial_count(self.named.network()))?;
            let stop = Stop::new(Limit::Steps(MOST_INITIAL_WORDS), STAGE);
            return Err(stop.with_cause("the product has too many initial states"));
        }
        let (network, states) = (self.named.network(), self.tuples.locals(state));
        let (mut key, mut choices) = (Vec::new(), Vec::new());
        for (leader, part) in network.parts.iter().enumerate() {
            for own in part.nfa.edges(states[leader]).chunk_by(|a, b| a.symbol == b.symbol) {
                let event = EventId(own[0].symbol);
                let owners = network.owners(event);
                if owners[0] != leader
                    || !network.is_offered(event, &states)
                    || network.is_outranked(event, &states)
                {
                    continue;
                }
                choices.clear();
                choices.extend(owners.iter().map(|&owner| {
                    let all = network.parts[owner].nfa.edges(states[owner]);
                    let from = &all[all.partition_point(|edge| edge.symbol < event.0)..];
                    (owner, &from[..from.partition_point(|edge| edge.symbol == event.0)])
                }));
                key.clear();
                key.extend_from_slice(self.tuples.key(state));
                let visit = |target| edges.push(Edge::new(network.action(event), target));
                self.tuples.branch(&mut key, &choices, meter, visit)?;
            }
        }
        meter.work(states.len())
    }
}

fn initial_count(network: &Network) -> usize {
    network.parts.iter().map(|part| part.nfa.initial().len()).fold(1, usize::saturating_mul)
}

impl Source for ProductSource {
    fn expand(
        &mut self,
        state: StateId,
        edges: &mut Vec<Edge>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.push_edges(state, edges, &mut budget.plant_meter(STAGE))
    }

    fn describe(&self, state: StateId) -> String {
        if self.is_unlisted {
            return "…".to_owned();
        }
        self.named.tuple(|part| self.tuples.local(state, part))
    }

    fn states_named(&mut self, names: &[String], state_count: usize) -> StateSet {
        self.tuples.select(&self.named.states_called_any(names), state_count)
    }

    fn knows_name(&self, name: &str) -> bool {
        self.named.states_called(name).is_some()
    }

    fn may_have_parts(&self) -> bool {
        true
    }

    fn decompose(&self, _: &Budget) -> Option<Box<dyn Decomposition>> {
        Some(Box::new(self.named.clone()))
    }

    fn parts_named(&self, state: StateId, names: &[String]) -> Vec<String> {
        self.named.clone().parts_named(&self.tuples.locals(state), names)
    }
}

/// The reachable part of a product, explored whole.
#[derive(Clone, Debug)]
pub struct Product {
    /// The states and transitions, over actions. No state accepts.
    pub nfa: Nfa,
    /// The name of each state, as in `(idle,busy)`. Only commas in the parts' names can make two equal.
    pub names: Vec<String>,
    tuples: Tuples,
}

impl Product {
    /// The states that are in one of `cubes`.
    pub fn states_in(&self, cubes: &[Cube]) -> StateSet {
        self.tuples.select(cubes, usize::MAX)
    }
}

impl NamedNetwork {
    /// The product as a plant. Its states go by the names of [`NamedNetwork::states_called`].
    pub fn plant(self, alphabet: Arc<Alphabet>) -> Plant {
        let source = ProductSource::new(self);
        let initial_count = source.initial_count();
        Plant::from_initial_states(alphabet, initial_count, Box::new(source))
    }

    /// The whole product, with its states numbered as the plant's are.
    ///
    /// # Errors
    /// If the budget runs out.
    pub fn product(&self, budget: &Budget) -> Result<Product, Stop> {
        let budget = budget.clone().with_max_states(budget.max_plant_states());
        let mut meter = budget.meter(STAGE);
        meter.states(initial_count(self.network()))?;
        let mut source = ProductSource::new(self.clone());
        let mut nfa = Nfa::default().with_initial((0..source.initial_count()).map(StateId::new));
        let (mut row, mut names) = (Vec::new(), Vec::new());
        while nfa.row_count() < nfa.state_count() {
            meter.states(nfa.state_count())?;
            source.push_edges(StateId::new(nfa.row_count()), &mut row, &mut meter)?;
            nfa.push_row(&mut row);
        }
        for state in nfa.states() {
            names.push(source.describe(state));
            meter.work(source.tuples.fields.len())?;
        }
        Ok(Product { nfa, names, tuples: source.tuples })
    }
}
