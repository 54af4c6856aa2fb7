//! A secret as something that follows a run, whether it is a set of traces or of states.

use timeveil_automata::{Dfa, Plant, Secret, StateId, StateSet, Symbol};

/// What a monitor remembers of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Memory(pub(crate) u32);

impl Memory {
    /// There is nothing to remember: the secret is one of states, or can no longer hold.
    pub(crate) const NONE: Memory = Memory(u32::MAX);

    fn of(state: Option<StateId>) -> Memory {
        state.map_or(Memory::NONE, |state| Memory(state.index() as u32))
    }

    pub(crate) fn state(self) -> Option<StateId> {
        (self != Memory::NONE).then(|| StateId::new(self.0 as usize))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Monitor {
    pub(crate) secret: Secret,
    /// For a secret of states, those that have been explored.
    pub(crate) states: StateSet,
}

impl Monitor {
    pub(crate) fn new(secret: &Secret, plant: &mut Plant) -> Monitor {
        let states = secret.states().map(|names| plant.states_named(names)).unwrap_or_default();
        Monitor { secret: secret.plain(), states }
    }

    pub(crate) fn reads_traces(&self) -> bool {
        self.secret.traces().is_some()
    }

    pub(crate) fn initial(&self) -> Memory {
        Memory::of(self.secret.traces().and_then(Dfa::initial))
    }

    #[inline]
    pub(crate) fn next(&self, memory: Memory, action: Symbol) -> Memory {
        let from = self.secret.traces().zip(memory.state());
        Memory::of(from.and_then(|(dfa, state)| dfa.next(state, action)))
    }

    /// Whether the secret holds of a run that ends in `state`.
    #[inline]
    pub(crate) fn holds(&self, memory: Memory, state: StateId) -> bool {
        match self.secret.traces() {
            Some(dfa) => memory.state().is_some_and(|at| dfa.accepting().contains(at)),
            None => self.states.contains(state),
        }
    }

    /// Whether the secret could hold of some longer run.
    pub(crate) fn is_alive(&self, memory: Memory) -> bool {
        !self.reads_traces() || memory != Memory::NONE
    }
}
