//! Changes of shape that keep the language, for formats that lack some feature.

use rustc_hash::FxHashSet;
use timeveil_automata::{Edge, Nfa, NfaBuilder, Symbol};

use super::export::Export;
use crate::Error;
use crate::automaton::{Flags, fresh_name};

/// Bypassing silent moves can square the number of transitions, so it gives up after this many.
const MOST_EXTRA_STEPS: usize = 10_000_000;

impl Export<'_> {
    pub(super) fn require_initial(&self) -> Result<(), Error> {
        if self.automaton.nfa.initial().is_empty() {
            return Err(self.refuse("needs an initial state, and the automaton has none"));
        }
        Ok(())
    }

    /// Replaces several initial states with a new one that has the moves of them all.
    pub(super) fn join_initial_states(&mut self) {
        let count = self.automaton.nfa.initial().len();
        if count < 2 {
            return;
        }
        self.warn(&format!("has one initial state, so a new one has the moves of all {count}"));
        let automaton = self.automaton.to_mut();
        let mut joined = NfaBuilder::from(&automaton.nfa);
        let start = joined.add_state();
        for &state in automaton.nfa.initial() {
            for edge in automaton.nfa.edges(state) {
                joined.add_edge(start, edge.symbol, edge.target);
            }
            if automaton.nfa.accepting().contains(state) {
                joined.add_accepting(start);
            }
        }
        automaton.nfa = joined.build().with_initial([start]);
        let taken: FxHashSet<&str> = automaton.state_names.iter().map(String::as_str).collect();
        let name = fresh_name("start".to_owned(), |name| taken.contains(name));
        automaton.state_names.push(name);
    }

    /// Bypasses silent moves. That would change which states an observer must reckon with, so
    /// where there are secret states, the moves get an unobservable event instead.
    pub(super) fn remove_silent_moves(&mut self) {
        if !self.has_silent_moves() {
            return;
        }
        let automaton = self.automaton.to_mut();
        let may_bypass = automaton.secret_states.is_empty();
        if let Some(nfa) = may_bypass.then(|| bypass(&automaton.nfa)).flatten() {
            automaton.nfa = nfa;
            return self.warn("has no silent moves, so each state gets the moves that follow them");
        }
        let name = fresh_name("tau".to_owned(), |name| automaton.alphabet.symbol(name).is_some());
        let stand_in = automaton.alphabet.intern(&name);
        automaton.flags.push(Some(Flags { controllable: false, observable: false }));
        automaton.nfa = automaton.nfa.filter_map(|_, edge| {
            Some(if edge.symbol.is_silent() { Edge::new(stand_in, edge.target) } else { edge })
        });
        self.warn(&format!("has no silent moves, so they become the unobservable event `{name}`"));
    }
}

fn bypass(nfa: &Nfa) -> Option<Nfa> {
    let mut steps_left = nfa.edge_count() + MOST_EXTRA_STEPS;
    let visible = nfa.filter_map(|_, edge| (!edge.symbol.is_silent()).then_some(edge));
    let mut bypassed = NfaBuilder::from(&visible);
    // A set for each closure would take time quadratic in the states, even with few silent moves.
    let mut last_visitor = vec![None; nfa.state_count()];
    for state in nfa.states() {
        let mut pending: Vec<_> = nfa.targets(state, Symbol::SILENT).collect();
        last_visitor[state.index()] = Some(state);
        while let Some(reached) = pending.pop() {
            if last_visitor[reached.index()].replace(state) == Some(state) {
                continue;
            }
            steps_left = steps_left.checked_sub(nfa.edges(reached).len())?;
            pending.extend(nfa.targets(reached, Symbol::SILENT));
            for edge in visible.edges(reached) {
                bypassed.add_edge(state, edge.symbol, edge.target);
            }
            if nfa.accepting().contains(reached) {
                bypassed.add_accepting(state);
            }
        }
    }
    Some(bypassed.build())
}
