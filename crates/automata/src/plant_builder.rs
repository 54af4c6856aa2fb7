//! A plant from the names of its states and actions.

use crate::{Alphabet, IndexSet, NfaBuilder, Plant, StateId, Symbol};

/// Collects the transitions of a [`Plant`]. Naming a state or an action creates it.
///
/// ```
/// use timeveil_automata::{Plant, StateId};
///
/// let plant = Plant::builder("outside")
///     .with_transitions([("outside", "enter", "inside"), ("inside", "light", "inside")])
///     .with_silent_step("inside", "asleep")
///     .build();
/// assert_eq!(plant.nfa().state_count(), 3);
/// assert_eq!(plant.describe(StateId::new(1)), "inside");
/// assert!(plant.alphabet().symbol("light").is_some());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PlantBuilder {
    alphabet: Alphabet,
    states: IndexSet<String>,
    nfa: NfaBuilder,
}

impl Plant {
    /// Starts a plant whose states and actions go by names.
    pub fn builder(initial: impl AsRef<str>) -> PlantBuilder {
        let (alphabet, states, nfa) = Default::default();
        PlantBuilder { alphabet, states, nfa }.with_initial(initial)
    }
}

impl PlantBuilder {
    /// Makes one more state initial.
    pub fn with_initial(mut self, state: impl AsRef<str>) -> PlantBuilder {
        let state = self.state(state.as_ref());
        self.nfa.add_initial(state);
        self
    }

    /// Makes this action the tick. Time passes only in a state with a transition on it.
    pub fn with_tick(mut self, action: impl AsRef<str>) -> PlantBuilder {
        self.alphabet.intern_tick(action.as_ref());
        self
    }

    /// Adds transitions, each a source, an action and a target. No name is special, not even `tau`.
    pub fn with_transitions<S: AsRef<str>>(
        mut self,
        transitions: impl IntoIterator<Item = (S, S, S)>,
    ) -> PlantBuilder {
        for (source, action, target) in transitions {
            let action = self.alphabet.intern(action.as_ref());
            self.add(source.as_ref(), action, target.as_ref());
        }
        self
    }

    /// Adds a transition on the silent action.
    pub fn with_silent_step(
        mut self,
        source: impl AsRef<str>,
        target: impl AsRef<str>,
    ) -> PlantBuilder {
        self.add(source.as_ref(), Symbol::SILENT, target.as_ref());
        self
    }

    /// The plant. Its states are numbered in the order in which they were first named.
    pub fn build(self) -> Plant {
        Plant::from_nfa(self.alphabet, self.nfa.build())
            .with_state_names(self.states.into_iter().collect())
    }

    fn add(&mut self, source: &str, action: Symbol, target: &str) {
        let (source, target) = (self.state(source), self.state(target));
        self.nfa.add_edge(source, action, target);
    }

    fn state(&mut self, name: &str) -> StateId {
        let known = self.states.get_index_of(name);
        StateId::new(known.unwrap_or_else(|| self.states.insert_full(name.to_owned()).0))
    }
}
