//! Changes of shape that keep the language, for formats that lack some feature.

use rustc_hash::FxHashSet;
use timeveil_automata::{Edge, Meter, Nfa, NfaBuilder, Stop, Symbol};

use super::export::Export;
use crate::Error;
use crate::automaton::{Flags, fresh_name};

/// Bypassing silent moves can square the number of transitions, so it gives up after this many.
const MOST_EXTRA_STEPS: usize = 10_000_000;
/// A change of shape keeps the traces, but not the states in which they start or end.
const OTHER_STATES: &str = "a verdict on secret states may change";

impl Export<'_> {
    pub(super) fn require_initial(&self) -> Result<(), Error> {
        if self.automaton.nfa.initial().is_empty() {
            return Err(self.refuse("needs an initial state, and the automaton has none"));
        }
        Ok(())
    }

    /// Replaces several initial states with a new one that has the moves of them all.
    pub(super) fn join_initial_states(&mut self) -> Result<(), Error> {
        let count = self.automaton.nfa.initial().len();
        if count < 2 {
            return Ok(());
        }
        self.warn(&format!(
            "has one initial state, so a new one has the moves of all {count}; {OTHER_STATES}"
        ));
        let automaton = self.automaton.to_mut();
        let mut joined = NfaBuilder::from(&automaton.nfa);
        let start = joined.add_state();
        for &state in automaton.nfa.initial() {
            for edge in automaton.nfa.edges(state) {
                joined.add_edge(start, edge.symbol, edge.target);
            }
            self.meter.work(automaton.nfa.edges(state).len())?;
            if automaton.nfa.accepting().contains(state) {
                joined.add_accepting(start);
            }
        }
        automaton.nfa = joined.build().with_initial([start]);
        let taken: FxHashSet<&str> = automaton.state_names.iter().map(String::as_str).collect();
        let name = fresh_name("start".to_owned(), |name| taken.contains(name));
        automaton.state_names.push(name);
        Ok(())
    }

    /// Gives each state the moves that follow its silent ones, unless those are too many. Says
    /// whether no silent move is left.
    pub(super) fn bypass_silent_moves(&mut self) -> Result<bool, Error> {
        if !self.has_silent_moves() {
            return Ok(true);
        }
        let Some(nfa) = bypass(&self.automaton.nfa, &mut self.meter)? else { return Ok(false) };
        self.automaton.to_mut().nfa = nfa;
        self.warn(&format!(
            "has no silent moves, so each state gets the moves that follow them; {OTHER_STATES}"
        ));
        Ok(true)
    }

    /// Bypasses silent moves. That would change which states an observer must reckon with, so
    /// where there are secret states, the moves get an unobservable event instead.
    pub(super) fn remove_silent_moves(&mut self) -> Result<(), Error> {
        let may_bypass = self.automaton.secret_states.is_empty();
        if !self.has_silent_moves() || (may_bypass && self.bypass_silent_moves()?) {
            return Ok(());
        }
        let automaton = self.automaton.to_mut();
        let name = fresh_name("tau".to_owned(), |name| automaton.alphabet.symbol(name).is_some());
        let stand_in = automaton.alphabet.intern(&name);
        automaton.flags.push(Some(Flags { controllable: false, observable: false }));
        automaton.nfa = automaton.nfa.filter_map(|_, edge| {
            Some(if edge.symbol.is_silent() { Edge::new(stand_in, edge.target) } else { edge })
        });
        self.warn(&format!("has no silent moves, so they become the unobservable event `{name}`"));
        Ok(())
    }
}

fn bypass(nfa: &Nfa, meter: &mut Meter) -> Result<Option<Nfa>, Stop> {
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
            let steps = nfa.edges(reached).len();
            let Some(left) = steps_left.checked_sub(steps) else { return Ok(None) };
            steps_left = left;
            meter.work(1 + steps)?;
            pending.extend(nfa.targets(reached, Symbol::SILENT));
            for edge in visible.edges(reached) {
                bypassed.add_edge(state, edge.symbol, edge.target);
            }
            if nfa.accepting().contains(reached) {
                bypassed.add_accepting(state);
            }
        }
    }
    Ok(Some(bypassed.build()))
}
