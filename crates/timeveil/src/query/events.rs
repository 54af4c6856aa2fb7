//! The events of a plant with their flags, for the automata that are derived from it.

use crate::automata::{Actions, Alphabet, Nfa, NfaBuilder, Symbol};
use crate::formats::{Automaton, Format, Language};
use crate::synthesis;

#[derive(Clone, Debug)]
struct Event {
    is_controllable: bool,
    is_hidden: bool,
    /// It belongs to the plant even if no transition has it.
    is_declared: bool,
}

#[derive(Clone, Debug)]
pub struct Events {
    alphabet: Alphabet,
    events: Vec<Event>,
    /// Whether an event that is not controllable is known to be so.
    has_flags: bool,
}

impl Events {
    /// Those of a process. The alphabet is that of its whole model, so none counts as declared.
    pub fn plain(alphabet: &Alphabet) -> Self {
        let plain = Event { is_controllable: false, is_hidden: false, is_declared: false };
        Self { alphabet: alphabet.clone(), events: vec![plain; alphabet.len()], has_flags: false }
    }

    /// Controllable is what the supervisor may withhold, and hidden what it can never see.
    pub fn of_supervisor(
        problem: &synthesis::Problem,
        withheld: &[&Actions],
        is_declared: bool,
    ) -> Self {
        let (alphabet, observer) = (problem.opacity().plant().alphabet(), problem.observer());
        let event = |it| Event {
            is_controllable: withheld.iter().any(|actions| match actions {
                Actions::All => Some(it) != alphabet.tick(),
                Actions::Only(actions) => actions.contains(&it),
            }),
            is_hidden: observer
                .states()
                .all(|state| observer.moves(state, it).iter().all(|step| step.output.is_silent())),
            is_declared,
        };
        Self {
            events: alphabet.symbols().map(event).collect(),
            alphabet: Alphabet::clone(alphabet),
            has_flags: true,
        }
    }

    /// Only what `format` can say, for files that are read beside the plant, which says the rest.
    pub fn within(&self, format: Format) -> Self {
        let mut kept = self.clone();
        if matches!(format, Format::Aut | Format::Mata | Format::Tpa) {
            kept.has_flags = false;
            for event in &mut kept.events {
                (event.is_controllable, event.is_hidden) = (false, false);
            }
        }
        if matches!(format, Format::Aut | Format::Mata | Format::Fsm | Format::Gen) {
            kept.alphabet = self.alphabet.symbols().map(|it| self.alphabet.name(it)).collect();
        }
        kept
    }

    /// `nfa` over these events. It stands for its traces, unless some state does not accept.
    pub fn acceptor(&self, nfa: Nfa) -> Automaton {
        let language = language_of(&nfa);
        self.automaton(nfa).with_language(language)
    }

    /// `nfa` over the events that are declared or that it uses.
    pub fn automaton(&self, mut nfa: Nfa) -> Automaton {
        let is_used = self.used_by(&nfa);
        let (mut alphabet, mut controllable, mut hidden) =
            (Alphabet::new(), Vec::new(), Vec::new());
        let mut table = vec![Symbol::SILENT; self.events.len()];
        for (old, event) in self.alphabet.symbols().zip(&self.events) {
            let name = self.alphabet.name(old);
            let new = match Some(old) == self.alphabet.tick() {
                true => alphabet.intern_tick(name),
                false if event.is_declared || is_used[old.index()] => alphabet.intern(name),
                false => continue,
            };
            table[old.index()] = new;
            if event.is_controllable {
                controllable.push(new);
            }
            if event.is_hidden {
                hidden.push(new);
            }
        }
        if alphabet.len() < table.len() {
            nfa = nfa.relabel(|old| table[old.index()]);
        }
        let flagged = alphabet.symbols().filter(|_| self.has_flags);
        Automaton::new(alphabet, nfa)
            .with_uncontrollable(flagged)
            .with_controllable(controllable)
            .with_unobservable(hidden)
    }

    /// A supervisor to be composed with `plant`. An event that it did not know would be free in the
    /// product, so where transitions make the alphabet, those that it never permits loop on an
    /// unreachable state.
    pub fn supervisor(&self, permitted: Nfa, plant: &Nfa, format: Format) -> Automaton {
        let mut all = self.within(format);
        for (event, occurs) in all.events.iter_mut().zip(self.used_by(plant)) {
            event.is_declared |= occurs;
        }
        let is_used = self.used_by(&permitted);
        let is_missing = |it: &Symbol| all.events[it.index()].is_declared && !is_used[it.index()];
        let missing: Vec<_> = self.alphabet.symbols().filter(is_missing).collect();
        if missing.is_empty() || !matches!(format, Format::Fsm | Format::Aut) {
            return all.automaton(permitted);
        }
        let mut padded = NfaBuilder::from(&permitted);
        let aside = padded.add_state();
        missing.into_iter().for_each(|event| _ = padded.add_edge(aside, event, aside));
        all.automaton(padded.build().with_all_accepting())
    }

    fn used_by(&self, nfa: &Nfa) -> Vec<bool> {
        let mut is_used = vec![false; self.events.len()];
        let symbols = nfa.transitions().map(|(_, edge)| edge.symbol);
        symbols.filter(|it| !it.is_silent()).for_each(|it| is_used[it.index()] = true);
        is_used
    }
}

/// An automaton stands for its traces, unless some state does not accept.
pub fn language_of(nfa: &Nfa) -> Language {
    let is_partial = nfa.accepting().len() < nfa.state_count().max(1);
    if is_partial { Language::Accepted } else { Language::Traces }
}
