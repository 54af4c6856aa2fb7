//! An automaton while it is being read: names come in any order, and may be used before they
//! are declared.

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_automata::{Alphabet, NfaBuilder, StateId, Symbol};

use crate::{Automaton, Error, Warning};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flags {
    pub(crate) controllable: bool,
    pub(crate) observable: bool,
}

struct State<'a> {
    name: &'a str,
    /// Where it is declared, or else first used.
    line: usize,
    is_declared: bool,
}

#[derive(Default)]
pub(crate) struct Draft<'a> {
    nfa: NfaBuilder,
    states: Vec<State<'a>>,
    ids: FxHashMap<&'a str, StateId>,
    alphabet: Alphabet,
    flags: Vec<Flags>,
    secret_states: Vec<StateId>,
    /// The flags that have had their warning.
    disputed: FxHashSet<(Symbol, &'static str)>,
    warnings: Vec<Warning>,
}

impl<'a> Draft<'a> {
    /// A use of a state, which has to be declared by the end.
    pub(crate) fn state(&mut self, name: &'a str, line: usize) -> StateId {
        *self.ids.entry(name).or_insert_with(|| {
            self.states.push(State { name, line, is_declared: false });
            self.nfa.add_state()
        })
    }

    pub(crate) fn declare_state(
        &mut self,
        name: &'a str,
        marked: bool,
        line: usize,
    ) -> Result<StateId, Error> {
        let id = self.state(name, line);
        let state = &mut self.states[id.index()];
        if state.is_declared {
            let cause = format!("state `{name}` is already declared on line {}", state.line);
            return Err(Error::new(line, cause));
        }
        *state = State { name, line, is_declared: true };
        if marked {
            self.nfa.add_accepting(id);
        }
        Ok(id)
    }

    /// A use of an event. It stays controllable or observable only if every use says so.
    pub(crate) fn event(&mut self, name: &str, flags: Flags, line: usize) -> Symbol {
        let event = self.alphabet.intern(name);
        if event.index() == self.flags.len() {
            self.flags.push(flags);
        }
        let known = &mut self.flags[event.index()];
        for (known, given, flag) in [
            (&mut known.controllable, flags.controllable, "controllable"),
            (&mut known.observable, flags.observable, "observable"),
        ] {
            if *known != given && self.disputed.insert((event, flag)) {
                let cause =
                    format!("`{name}` is {flag} on some lines only; it is read as un{flag}");
                self.warnings.push(Warning::new(line, cause));
            }
            *known &= given;
        }
        event
    }

    pub(crate) fn add_transition(&mut self, source: StateId, event: Symbol, target: StateId) {
        self.nfa.add_edge(source, event, target);
    }

    pub(crate) fn add_initial(&mut self, state: StateId) {
        self.nfa.add_initial(state);
    }

    pub(crate) fn add_secret(&mut self, state: StateId) {
        self.secret_states.push(state);
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    pub(crate) fn finish(self) -> Result<Automaton, Error> {
        if let Some(state) = self.states.iter().find(|state| !state.is_declared) {
            return Err(Error::new(state.line, format!("state `{}` is not declared", state.name)));
        }
        Ok(Automaton {
            nfa: self.nfa.build(),
            alphabet: self.alphabet,
            state_names: self.states.iter().map(|state| state.name.to_owned()).collect(),
            flags: self.flags,
            secret_states: self.secret_states.into_iter().collect(),
            warnings: self.warnings,
        })
    }
}
