use timeveil_automata::{Alphabet, Nfa, Plant, StateId, StateSet, Symbol, Transducer};

use crate::Warning;
use crate::draft::Flags;

/// What an automaton file holds, whatever its format.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) nfa: Nfa,
    pub(crate) alphabet: Alphabet,
    pub(crate) state_names: Vec<String>,
    pub(crate) flags: Vec<Flags>,
    pub(crate) secret_states: StateSet,
    pub(crate) warnings: Vec<Warning>,
}

impl Automaton {
    /// The states and transitions. The accepting states are the marked ones.
    pub fn nfa(&self) -> &Nfa {
        &self.nfa
    }

    /// The names of the events.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The name of each state, in the order of their numbers.
    pub fn state_names(&self) -> &[String] {
        &self.state_names
    }

    /// The states that the file calls secret. Most formats have none.
    pub fn secret_states(&self) -> &StateSet {
        &self.secret_states
    }

    /// Whether a supervisor may disable the event.
    pub fn is_controllable(&self, event: Symbol) -> bool {
        self.flags.get(event.index()).is_some_and(|flags| flags.controllable)
    }

    /// Whether the event can be seen.
    pub fn is_observable(&self, event: Symbol) -> bool {
        self.flags.get(event.index()).is_some_and(|flags| flags.observable)
    }

    /// What was doubtful in the file, in the order of its lines.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Makes these events unobservable too.
    #[must_use]
    pub fn with_hidden(mut self, events: impl IntoIterator<Item = Symbol>) -> Self {
        for event in events {
            if let Some(flags) = self.flags.get_mut(event.index()) {
                flags.observable = false;
            }
        }
        self
    }

    /// Replaces the initial states.
    #[must_use]
    pub fn with_initial(mut self, states: impl IntoIterator<Item = StateId>) -> Self {
        self.nfa = self.nfa.with_initial(states);
        self
    }

    /// The observer that sees the observable events as themselves, and nothing of the others.
    pub fn observer(&self) -> Transducer {
        let show = |event| if self.is_observable(event) { event } else { Symbol::SILENT };
        Transducer::from_fn(&self.alphabet, show)
    }

    /// The plant with this automaton's traces and state names.
    pub fn into_plant(self) -> Plant {
        Plant::from_nfa(self.alphabet, self.nfa).with_state_names(self.state_names)
    }
}
