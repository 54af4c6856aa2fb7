//! Automata as plain lists.

use std::collections::BTreeSet;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::{Nfa, NfaBuilder, Plant, StateId, Symbol};

use crate::{A, ACTIONS, B, H, T, Word, alphabet};

/// An automaton over [`alphabet`].
#[derive(Clone, Debug)]
pub struct Graph {
    /// The number of states.
    pub size: usize,
    /// Source, symbol and target.
    pub edges: Vec<(usize, Symbol, usize)>,
    /// The initial states.
    pub initial: BTreeSet<usize>,
    /// The accepting, or secret, states.
    pub marked: BTreeSet<usize>,
}

impl Graph {
    /// The graph from state 0 with these edges, written as in `0 h 1, 1 tau 2`.
    pub fn parse(text: &str) -> Graph {
        let edge = |text: &str| {
            let parts: Vec<&str> = text.split_whitespace().collect();
            let state = |at: usize| parts[at].parse::<usize>().expect("a state");
            (state(0), alphabet().symbol(parts[1]).unwrap_or(Symbol::SILENT), state(2))
        };
        let edges: Vec<_> = text.split(',').map(edge).collect();
        let size =
            edges.iter().map(|&(source, _, target)| source.max(target) + 1).max().unwrap_or(1);
        Graph { size, edges, initial: [0].into(), marked: [].into() }
    }

    /// The same automaton, for the code under test.
    pub fn nfa(&self) -> Nfa {
        let mut builder = NfaBuilder::new();
        (0..self.size).for_each(|_| _ = builder.add_state());
        for &(source, symbol, target) in &self.edges {
            builder.add_edge(StateId::new(source), symbol, StateId::new(target));
        }
        let ids = |states: &BTreeSet<usize>| {
            states.iter().map(|&state| StateId::new(state)).collect::<Vec<_>>()
        };
        builder
            .build()
            .with_initial(ids(&self.initial))
            .with_accepting(ids(&self.marked).into_iter().collect())
    }

    /// The plant with its traces.
    pub fn plant(&self) -> Plant {
        Plant::from_nfa(alphabet(), self.nfa())
    }

    /// The same edges from one other state.
    pub fn from(&self, state: usize) -> Graph {
        Graph { initial: [state].into(), ..self.clone() }
    }

    fn targets(&self, states: &BTreeSet<usize>, read: Symbol) -> BTreeSet<usize> {
        let leaving = self
            .edges
            .iter()
            .filter(|(source, symbol, _)| *symbol == read && states.contains(source));
        leaving.map(|&(.., target)| target).collect()
    }

    /// What silent moves lead to.
    pub fn closure(&self, mut states: BTreeSet<usize>) -> BTreeSet<usize> {
        loop {
            let more = self.targets(&states, Symbol::SILENT);
            if more.is_subset(&states) {
                return states;
            }
            states.extend(more);
        }
    }

    /// The closed set that `symbol` leads to.
    pub fn step(&self, states: &BTreeSet<usize>, symbol: Symbol) -> BTreeSet<usize> {
        self.closure(self.targets(states, symbol))
    }

    /// The states after a word.
    pub fn after(&self, word: &[Symbol]) -> BTreeSet<usize> {
        word.iter()
            .fold(self.closure(self.initial.clone()), |states, &symbol| self.step(&states, symbol))
    }

    /// Whether a word leads to a marked state.
    pub fn accepts(&self, word: &[Symbol]) -> bool {
        !self.after(word).is_disjoint(&self.marked)
    }

    /// Every trace of an acyclic graph, shortest first.
    pub fn traces(&self) -> Vec<Word> {
        let mut found = vec![(Word::new(), self.after(&[]))];
        let mut at = 0;
        while let Some((word, states)) = found.get(at).cloned() {
            let longer =
                ACTIONS.map(|action| ([&word[..], &[action]].concat(), self.step(&states, action)));
            found.extend(longer.into_iter().filter(|(_, states)| !states.is_empty()));
            at += 1;
        }
        found.into_iter().map(|(word, _)| word).collect()
    }
}

fn symbol() -> impl Strategy<Value = Symbol> {
    select(vec![T, T, T, A, A, B, B, H, H, Symbol::SILENT])
}

/// An automaton with up to `states` states, and about two edges for each.
pub fn cyclic_graph(states: usize) -> impl Strategy<Value = Graph> {
    (1..=states).prop_flat_map(|size| {
        let edges = vec((0..size, symbol(), 0..size), size..=3 * size);
        (edges, btree_set(0..size, 1..=size.min(2)), btree_set(0..size, 0..=size.div_ceil(2)))
            .prop_map(move |(edges, initial, marked)| Graph { size, edges, initial, marked })
    })
}

/// An automaton from state 0 whose edges lead a little way up, so that its traces can be listed.
pub fn acyclic_graph(states: usize) -> impl Strategy<Value = Graph> {
    (3..=states).prop_flat_map(|size| {
        let rows = vec(vec((symbol(), 1..=3usize), 1..=3), size - 1);
        (rows, btree_set(0..size, 1..=size / 2)).prop_map(move |(rows, marked)| {
            let row = |(source, row): (usize, Vec<(Symbol, usize)>)| {
                row.into_iter()
                    .map(move |(symbol, hop)| (source, symbol, (source + hop).min(size - 1)))
            };
            Graph {
                size,
                edges: rows.into_iter().enumerate().flat_map(row).collect(),
                initial: [0].into(),
                marked,
            }
        })
    })
}
