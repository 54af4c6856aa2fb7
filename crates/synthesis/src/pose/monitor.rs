//! One monitor that follows several secrets of traces.

use timeveil_automata::{Dfa, StateId, Symbol};

use crate::IndexSet;

/// For each of the first `action_count` actions, a number that it shares with those that all of
/// `dfas` treat as they treat it. Secrets with the same kinds tend to remember the same things.
pub(crate) fn kinds_of_actions(dfas: &[&Dfa], action_count: usize) -> Vec<u32> {
    let mut kinds = vec![0; action_count];
    for dfa in dfas {
        let mut refined = IndexSet::default();
        for (action, kind) in kinds.iter_mut().enumerate() {
            *kind = refined.insert_full((*kind, dfa.class_of(Symbol::new(action)))).0 as u32;
        }
    }
    kinds
}

/// The product of some secrets' automata. It is built as the plant calls for it, since the plant
/// often rules out nearly all of it. Its states are *memories*, of which 0 is the first.
#[derive(Debug)]
pub(crate) struct JointMonitor<'a> {
    dfas: Vec<&'a Dfa>,
    kind_of: Vec<u32>,
    kind_count: usize,
    memories: IndexSet<Box<[Option<StateId>]>>,
    /// For each memory and each kind of action, the next memory once it has been asked for.
    table: Vec<Option<StateId>>,
}

impl<'a> JointMonitor<'a> {
    /// The monitor of `dfas`, for a plant with so many actions.
    pub(crate) fn new(dfas: Vec<&'a Dfa>, action_count: usize) -> JointMonitor<'a> {
        let kind_of = kinds_of_actions(&dfas, action_count);
        let kind_count = kind_of.iter().max().map_or(0, |&last| last as usize + 1);
        let first = dfas.iter().map(|dfa| dfa.initial()).collect();
        let (memories, table) = (IndexSet::from_iter([first]), vec![None; kind_count]);
        JointMonitor { dfas, kind_of, kind_count, memories, table }
    }

    /// The memory after an action, which may be silent.
    #[inline]
    pub(crate) fn next(&mut self, memory: StateId, action: Symbol) -> StateId {
        let Some(&kind) = self.kind_of.get(action.index()) else { return memory };
        let cell = memory.index() * self.kind_count + kind as usize;
        self.table[cell].unwrap_or_else(|| self.fill(cell, memory, action))
    }

    #[cold]
    fn fill(&mut self, cell: usize, memory: StateId, action: Symbol) -> StateId {
        let states = self.memories[memory.index()].iter().zip(&self.dfas);
        let next = states.map(|(&state, dfa)| dfa.next(state?, action)).collect();
        let next = StateId::new(self.memories.insert_full(next).0);
        self.table.resize(self.memories.len() * self.kind_count, None);
        *self.table[cell].insert(next)
    }

    /// Whether each of the secrets holds.
    pub(crate) fn verdicts(&self, memory: StateId) -> impl Iterator<Item = bool> {
        let states = self.memories[memory.index()].iter().zip(&self.dfas);
        states.map(|(state, dfa)| state.is_some_and(|at| dfa.accepting().contains(at)))
    }
}
