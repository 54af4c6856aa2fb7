//! One action for each kind that an automaton tells apart. A counter of two kinds then costs the
//! same over any alphabet.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use timeveil_automata::{Alphabet, Symbol};

pub(crate) struct Samples {
    /// The least action of each kind, in order.
    pub actions: Vec<Symbol>,
    /// For each action, that of its kind.
    pub sample_of: Vec<Symbol>,
}

impl Samples {
    pub fn new<K: Eq + Hash>(alphabet: &Alphabet, kind: impl Fn(Symbol) -> K) -> Samples {
        let mut first = FxHashMap::default();
        let sample = |action| *first.entry(kind(action)).or_insert(action);
        let sample_of: Vec<Symbol> = alphabet.symbols().map(sample).collect();
        let actions = alphabet.symbols().filter(|&it| sample_of[it.index()] == it).collect();
        Samples { actions, sample_of }
    }
}
