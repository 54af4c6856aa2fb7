//! The kernel for large automata: a set is a sorted list of states, or a bitmap if that is shorter.

use super::Marks;
use super::bitset::{has_bit, members};
use super::kernel::Kernel;
use crate::{Nfa, StateId, StateSet, Symbol};

pub(super) struct Sparse {
    nfa: Nfa,
    marks: Vec<Marks>,
    has_silent: StateSet,
    /// The length of a bitmap. Every list is shorter.
    bitmap_len: usize,
}

pub(super) struct Scratch {
    targets: Vec<Vec<u32>>,
    classes: Vec<u32>,
    bitmap: Vec<u32>,
    key: Vec<u32>,
}

impl Sparse {
    pub(super) fn new(nfa: Nfa, marks: Vec<Marks>) -> Sparse {
        let is_silent = |state| nfa.edges(state).last().is_some_and(|edge| edge.symbol.is_silent());
        let has_silent = StateSet::select(nfa.states(), is_silent);
        Sparse { bitmap_len: nfa.state_count().div_ceil(32), nfa, marks, has_silent }
    }

    #[inline]
    fn for_each_member(&self, key: &[u32], mut visit: impl FnMut(StateId)) {
        if key.len() == self.bitmap_len {
            members(key).for_each(|state| visit(StateId::new(state)));
        } else {
            key.iter().for_each(|&state| visit(StateId(state)));
        }
    }

    /// Makes `key` that of the closure of `states`. `bitmap` is all zero before and after.
    #[inline]
    fn close(&self, states: &[u32], bitmap: &mut [u32], key: &mut Vec<u32>) {
        key.clear();
        let mut add = |key: &mut Vec<u32>, state: u32| {
            let (word, bit) = (&mut bitmap[state as usize / 32], 1 << (state % 32));
            if *word & bit == 0 {
                *word |= bit;
                key.push(state);
            }
        };
        states.iter().for_each(|&state| add(key, state));
        let mut at = if self.has_silent.is_empty() { key.len() } else { 0 };
        while let Some(state) = key.get(at).copied().map(StateId) {
            if self.has_silent.contains(state) {
                self.nfa.targets(state, Symbol::SILENT).for_each(|target| add(key, target.0));
            }
            at += 1;
        }
        if key.len() >= self.bitmap_len {
            key.clear();
            key.extend_from_slice(bitmap);
            bitmap.fill(0);
        } else {
            key.iter().for_each(|&state| bitmap[state as usize / 32] = 0);
            key.sort_unstable();
        }
    }
}

impl Kernel for Sparse {
    const WIDTH: usize = 0;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        let (classes, key) = Default::default();
        let targets = vec![Vec::new(); self.nfa.symbol_count()];
        Scratch { targets, classes, bitmap: vec![0; self.bitmap_len], key }
    }

    fn encode(&self, scratch: &mut Scratch, states: &[StateId]) -> Vec<u32> {
        let states: Vec<u32> = states.iter().map(|state| state.0).collect();
        self.close(&states, &mut scratch.bitmap, &mut scratch.key);
        scratch.key.clone()
    }

    fn decode(&self, key: &[u32]) -> Vec<StateId> {
        let mut states = Vec::new();
        self.for_each_member(key, |state| states.push(state));
        states
    }

    fn contains(&self, key: &[u32], state: StateId) -> bool {
        if key.len() == self.bitmap_len {
            has_bit(key, state)
        } else {
            key.binary_search(&state.0).is_ok()
        }
    }

    fn marks(&self, key: &[u32]) -> Marks {
        let mut marks = Marks::NONE;
        self.for_each_member(key, |state| marks = marks | self.marks[state.index()]);
        marks
    }

    fn successors(
        &self,
        scratch: &mut Scratch,
        key: &[u32],
        mut emit: impl FnMut(u32, &[u32]),
    ) -> usize {
        let Scratch { targets, classes, bitmap, key: next } = scratch;
        self.for_each_member(key, |state| {
            for edge in self.nfa.edges(state).iter().take_while(|edge| !edge.symbol.is_silent()) {
                let list = &mut targets[edge.symbol.index()];
                if list.is_empty() {
                    classes.push(edge.symbol.0);
                }
                list.push(edge.target.0);
            }
        });
        classes.sort_unstable();
        let mut work = key.len();
        for class in classes.drain(..) {
            let list = &mut targets[class as usize];
            self.close(list, bitmap, next);
            work += list.len() + next.len() + 3;
            list.clear();
            emit(class, next);
        }
        work
    }
}
