//! An automaton on its way into a format, and the warnings about what it loses there.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use timeveil_automata::{Meter, Symbol};

use super::Written;
use crate::error::shown;
use crate::{Automaton, Error, Format, Language, Warning};

pub(super) struct Export<'a> {
    pub(super) automaton: Cow<'a, Automaton>,
    pub(super) meter: Meter<'a>,
    /// The states and transitions of the file, if they are not those of `automaton`.
    pub(super) size: Option<(usize, usize)>,
    format: Format,
    warnings: Vec<Warning>,
}

impl<'a> Export<'a> {
    pub(super) fn new(automaton: &'a Automaton, format: Format, meter: Meter<'a>) -> Self {
        Self {
            automaton: Cow::Borrowed(automaton),
            meter,
            size: None,
            format,
            warnings: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> Written {
        let nfa = &self.automaton.nfa;
        let (states, transitions) = self.size.unwrap_or((nfa.state_count(), nfa.edge_count()));
        Written { warnings: self.warnings, states, transitions }
    }

    /// `fact` completes "a .aut file …".
    pub(super) fn warn(&mut self, fact: &str) {
        self.warnings.push(Warning::general(format!("a {} file {fact}", self.format)));
    }

    pub(super) fn refuse(&self, fact: &str) -> Error {
        Error::general(format!("a {} file {fact}", self.format))
    }

    /// The events that are on some transition, and the others.
    pub(super) fn used_and_unused_events(&self) -> (Vec<Symbol>, Vec<Symbol>) {
        let mut is_used = vec![false; self.automaton.alphabet.len()];
        for (_, edge) in self.automaton.nfa.transitions().filter(|it| !it.1.symbol.is_silent()) {
            is_used[edge.symbol.index()] = true;
        }
        self.automaton.alphabet.symbols().partition(|event| is_used[event.index()])
    }

    pub(super) fn has_silent_moves(&self) -> bool {
        self.automaton.nfa.transitions().any(|(_, edge)| edge.symbol.is_silent())
    }

    /// Whether some state goes by more than its number.
    pub(super) fn has_state_names(&self) -> bool {
        self.automaton.state_names.iter().enumerate().any(|(state, it)| *it != state.to_string())
    }

    /// Whether the marks tell some states from others.
    pub(super) fn has_marks(&self) -> bool {
        let nfa = &self.automaton.nfa;
        (1..nfa.state_count()).contains(&nfa.accepting().len())
    }

    /// Refuses the first of `events` whose name does not fit.
    pub(super) fn require_events(
        &self,
        events: impl IntoIterator<Item = Symbol>,
        spelling: &Spelling,
    ) -> Result<(), Error> {
        let mut names = events.into_iter().map(|event| self.automaton.alphabet.name(event));
        names.find(|name| !(spelling.fits)(name)).map_or(Ok(()), |name| {
            Err(self.refuse(&format!("cannot hold the event {}: {}", shown(name), spelling.rule)))
        })
    }

    /// Numbers all states unless their names fit and differ.
    pub(super) fn fit_state_names(&mut self, spelling: &Spelling) -> Result<(), Error> {
        if let Some(fault) = self.misfit_among_states(spelling)? {
            self.warn(&format!("cannot hold {fault}, so the states are numbered"));
            let automaton = self.automaton.to_mut();
            automaton.state_names =
                automaton.nfa.states().map(|it| it.index().to_string()).collect();
        }
        Ok(())
    }

    fn misfit_among_states(&mut self, spelling: &Spelling) -> Result<Option<String>, Error> {
        let mut seen = FxHashSet::default();
        for name in &self.automaton.state_names {
            if !(spelling.fits)(name) {
                return Ok(Some(format!("the state {} ({})", shown(name), spelling.rule)));
            }
            if !seen.insert(name) {
                return Ok(Some(format!("two states named {}", shown(name))));
            }
            self.meter.work(1)?;
        }
        Ok(None)
    }

    pub(super) fn lose_state_names(&mut self) {
        if self.has_state_names() {
            self.warn("has no state names, so the states are numbered");
        }
    }

    pub(super) fn lose_marks(&mut self) {
        if !self.lose_acceptance("has no marked states") && self.has_marks() {
            self.warn("has no marked states, so the marks are lost");
        }
    }

    /// Warns if the file will stand for more than the accepted words, and says whether it did.
    pub(super) fn lose_acceptance(&mut self, reason: &str) -> bool {
        let Automaton { nfa, language, .. } = &*self.automaton;
        let is_lost = *language == Language::Accepted && nfa.accepting().len() < nfa.state_count();
        if is_lost {
            self.warn(&format!(
                "{reason}, so it stands for all traces, not only the accepted words"
            ));
        }
        is_lost
    }

    pub(super) fn lose_secrets(&mut self) {
        if !self.automaton.secret_states.is_empty() {
            self.warn("has no secret states, so the secret is lost");
        }
    }

    /// Even to say that an event is uncontrollable counts, since that overrules others in a product.
    pub(super) fn lose_flags(&mut self) {
        if self.automaton.flags.iter().any(Option::is_some) {
            self.warn("does not say which events are controllable or unobservable");
        }
    }

    /// For a file that gives flags to all of `events`, though nothing may be known of some.
    pub(super) fn invent_flags(&mut self, mut events: impl Iterator<Item = Symbol>) {
        if let Some(event) = events.find(|event| self.automaton.flags[event.index()].is_none()) {
            let name = shown(self.automaton.alphabet.name(event));
            self.warn(&format!(
                "gives every event flags, so those with none, such as {name}, become \
                 uncontrollable in any product with it"
            ));
        }
    }

    pub(super) fn lose_guards(&mut self) {
        if self.automaton.has_guards() {
            self.warn("has no guards, so the letters become events that match only by name");
        }
    }

    pub(super) fn lose_tick(&mut self) {
        if let Some(tick) = self.automaton.alphabet.tick() {
            let tick = shown(self.automaton.alphabet.name(tick));
            self.warn(&format!("has no time, so name {tick} as the tick when reading it"));
        }
    }

    /// Returns the events that are kept.
    pub(super) fn lose_unused_events(&mut self) -> Vec<Symbol> {
        let (used, unused) = self.used_and_unused_events();
        if let Some((&first, others)) = unused.split_first() {
            let first = shown(self.automaton.alphabet.name(first));
            let more = if others.is_empty() {
                String::new()
            } else {
                format!(" and {} more", others.len())
            };
            self.warn(&format!(
                "has no alphabet, so it loses the events on no transition: {first}{more}"
            ));
        }
        used
    }
}

/// The names that a format can hold.
pub(super) struct Spelling {
    pub(super) fits: fn(&str) -> bool,
    pub(super) rule: &'static str,
}
