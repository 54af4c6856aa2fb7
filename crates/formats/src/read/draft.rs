//! An automaton while it is being read: names come in any order, and may be used before they
//! are declared.

use rustc_hash::FxHashSet;
use timeveil_automata::{Alphabet, Meter, NfaBuilder, StateId, StateSet, Symbol};

use super::names::{Names, Short};
use crate::automaton::Flags;
use crate::error::shown;
use crate::{Automaton, Error, Warning};

pub(super) struct Draft<'a> {
    pub(super) nfa: NfaBuilder,
    pub(super) alphabet: Alphabet,
    pub(super) meter: Meter<'a>,
    names: Vec<String>,
    /// Where each state is declared, or else first used.
    lines: Vec<usize>,
    declared: StateSet,
    ids: Names<StateId>,
    /// Empty if the file has no flags at all.
    flags: Vec<Flags>,
    secret_states: StateSet,
    /// The flags that have had their warning.
    disputed: FxHashSet<(Symbol, &'static str)>,
    warnings: Vec<Warning>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(meter: Meter<'a>) -> Self {
        let (nfa, alphabet, names, lines, declared) = Default::default();
        let (ids, flags, secret_states, disputed, warnings) = Default::default();
        Self {
            nfa,
            alphabet,
            meter,
            names,
            lines,
            declared,
            ids,
            flags,
            secret_states,
            disputed,
            warnings,
        }
    }

    pub(super) fn state_count(&self) -> usize {
        self.names.len()
    }

    pub(super) fn state_name(&self, state: StateId) -> &str {
        &self.names[state.index()]
    }

    /// The name of each state, and the line where it is declared or first used.
    pub(super) fn states(&self) -> impl Iterator<Item = (&str, usize)> {
        self.names.iter().map(String::as_str).zip(self.lines.iter().copied())
    }

    pub(super) fn find_state(&self, name: &str) -> Option<StateId> {
        self.ids.get(name)
    }

    /// The state with this name, which is added if it is new.
    pub(super) fn state(&mut self, name: &str, line: usize) -> Result<StateId, Error> {
        if let Some(state) = self.find_state(name) {
            return Ok(state);
        }
        let state = self.add_unlisted_state(name.to_owned(), line)?;
        self.ids.insert(name, state);
        Ok(state)
    }

    /// [`Draft::state`], for a hot loop.
    #[inline]
    pub(super) fn short_state(&mut self, name: Short, line: usize) -> Result<StateId, Error> {
        if let Some(&state) = self.ids.short.get(&name) {
            return Ok(state);
        }
        let state = self.add_unlisted_state(name.spell(), line)?;
        self.ids.short.insert(name, state);
        Ok(state)
    }

    /// Adds a state that cannot be found by its name.
    pub(super) fn add_unlisted_state(
        &mut self,
        name: String,
        line: usize,
    ) -> Result<StateId, Error> {
        self.meter.states(self.names.len() + 1)?;
        self.names.push(name);
        self.lines.push(line);
        Ok(self.nfa.add_state())
    }

    pub(super) fn declare_state(
        &mut self,
        name: &str,
        marked: bool,
        line: usize,
    ) -> Result<StateId, Error> {
        let state = self.state(name, line)?;
        let earlier = std::mem::replace(&mut self.lines[state.index()], line);
        if !self.declared.insert(state) {
            let cause = format!("state {} is already declared on line {earlier}", shown(name));
            return Err(Error::new(line, cause));
        }
        if marked {
            self.nfa.add_accepting(state);
        }
        Ok(state)
    }

    /// Declares a state, perhaps not for the first time.
    pub(super) fn list_state(&mut self, name: &str, line: usize) -> Result<(), Error> {
        let state = self.state(name, line)?;
        self.declared.insert(state);
        Ok(())
    }

    /// Fails if a state was used and never declared.
    pub(super) fn confirm_declared(&self) -> Result<(), Error> {
        match (0..self.names.len()).find(|&state| !self.declared.contains(StateId::new(state))) {
            Some(state) => {
                let cause = format!("state {} is not declared", shown(&self.names[state]));
                Err(Error::new(self.lines[state], cause))
            }
            None => Ok(()),
        }
    }

    /// A use of an event. It stays controllable or observable only if every use says so.
    pub(super) fn flagged_event(&mut self, name: &str, flags: Flags, line: usize) -> Symbol {
        let event = self.alphabet.intern(name);
        if event.index() == self.flags.len() {
            self.flags.push(flags);
        }
        for flag in self.flags[event.index()].meet(flags) {
            if self.disputed.insert((event, flag)) {
                let name = shown(name);
                let cause = format!("{name} is {flag} on some lines only; it is read as un{flag}");
                self.warnings.push(Warning::new(line, cause));
            }
        }
        event
    }

    pub(super) fn flags_of(&self, event: Symbol) -> Flags {
        self.flags.get(event.index()).copied().unwrap_or(Flags::PLAIN)
    }

    /// Has the file say of every event so far that it is plain, unless it has said otherwise.
    pub(super) fn state_all_flags(&mut self) {
        self.flags.resize(self.alphabet.len(), Flags::PLAIN);
    }

    pub(super) fn flags_mut(&mut self, event: Symbol) -> &mut Flags {
        self.state_all_flags();
        &mut self.flags[event.index()]
    }

    #[inline]
    pub(super) fn add_transition(
        &mut self,
        source: StateId,
        event: Symbol,
        target: StateId,
    ) -> Result<(), Error> {
        self.nfa.add_edge(source, event, target);
        Ok(self.meter.work(1)?)
    }

    pub(super) fn add_secret(&mut self, state: StateId) {
        self.secret_states.insert(state);
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    pub(super) fn finish(mut self) -> Automaton {
        let may_repeat_names = (1..self.names.len()).contains(&self.ids.len());
        let mut automaton = Automaton::named(self.alphabet, self.nfa.build(), self.names);
        if !self.flags.is_empty() {
            self.flags.resize(automaton.flags.len(), Flags::PLAIN);
            automaton.flags = self.flags.into_iter().map(Some).collect();
        }
        if may_repeat_names {
            automaton.tell_states_apart();
        }
        Automaton { secret_states: self.secret_states, warnings: self.warnings, ..automaton }
    }
}
