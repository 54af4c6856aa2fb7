//! The states of an imported automaton, and their names.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use timeveil_automata::{Nfa, StateId, StateSet};
use timeveil_syntax::spelling;

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// The accepting states are the marked ones.
    pub nfa: Nfa,
    pub state_names: Vec<String>,
    pub secret_states: StateSet,
    by_name: OnceLock<FxHashMap<String, Vec<StateId>>>,
}

impl Graph {
    pub fn new(nfa: Nfa) -> Self {
        let (state_names, secret_states, by_name) = Default::default();
        Self { nfa, state_names, secret_states, by_name }
    }

    pub fn state_name(&self, state: StateId) -> String {
        self.state_names.get(state.index()).cloned().unwrap_or_else(|| state.index().to_string())
    }

    /// The states that `part` stands for after `G.`, if it is known.
    pub fn states(&self, part: &str) -> Option<Vec<StateId>> {
        match part {
            "initial" => Some(self.nfa.initial().to_vec()),
            "marked" => Some(self.nfa.accepting().iter().collect()),
            "secret" => Some(self.secret_states.iter().collect()),
            _ => self.by_name.get_or_init(|| self.index()).get(&spelling::unquote(part)).cloned(),
        }
    }

    fn index(&self) -> FxHashMap<String, Vec<StateId>> {
        let mut index: FxHashMap<String, Vec<StateId>> = FxHashMap::default();
        for state in self.nfa.states() {
            index.entry(self.state_name(state)).or_default().push(state);
        }
        index
    }
}
