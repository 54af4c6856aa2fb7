//! A system's size, its deterministic automaton, and the system itself as an automaton.

use crate::automata::{Dfa, Nfa, Stop, Strength, determinize, minimize};
use crate::formats::{Automaton, Language};
use crate::query::events::{Events, language_of};
use crate::query::{Automata, Heading, Input, Query};
use crate::report::{DeterminizedReport, SizeReport};
use crate::{Answer, Budget, Error, Report};

impl Query {
    /// Counts the reachable states and transitions of the system: `explored`.
    ///
    /// # Errors
    /// If the query does not stand for exactly one system.
    pub fn explore(self, budget: &Budget) -> Result<Answer, Error> {
        let query = self.only_system()?;
        let mut heading = query.heading(query.name());
        let outcome = query.into_system(budget).and_then(|mut system| {
            let nfa = system.explore(budget)?;
            let reachable = nfa.reachable();
            let transitions = reachable.iter().map(|state| nfa.edges(state).len()).sum();
            Ok(heading.answer(Report::Size(SizeReport::explored(reachable.len(), transitions))))
        });
        heading.settle(outcome)
    }

    /// Counts the states of the system's deterministic automaton, or of the least one: `determinized`.
    /// For the automaton itself, see [`automata::determinize`](crate::automata::determinize()).
    ///
    /// # Errors
    /// If the query does not stand for exactly one system.
    pub fn determinize(self, minimize: bool, budget: &Budget) -> Result<Answer, Error> {
        let heading = self.heading(self.system_name());
        heading.settle(self.determinized(minimize, budget).map(|it| it.answer()))
    }

    /// A limit is an error here.
    #[doc(hidden)]
    pub fn determinized(
        mut self,
        is_minimal: bool,
        budget: &Budget,
    ) -> Result<Determinized, Error> {
        if let Input::Automata(several @ Automata::Several(_)) = self.input {
            self.input = Input::Automata(Automata::One(several.multiplied(budget)?.into()));
        }
        let (heading, mut original, mut loses_marks) =
            (self.heading(self.system_name()), None, false);
        if let Input::Automata(Automata::One(automaton)) = &self.input {
            let (states, marked) =
                (automaton.nfa().state_count(), automaton.nfa().accepting().len());
            loses_marks = automaton.language() == Language::Traces && (1..states).contains(&marked);
            original = Some(automaton.over_same_events(Nfa::default()));
        }
        let mut system = self.into_system(budget)?;
        let mut dfa = determinize(system.explore(budget)?, budget)?;
        if is_minimal {
            dfa = minimize(&dfa, budget)?;
        }
        let events = Events::plain(system.alphabet());
        Ok(Determinized { heading, dfa, is_minimal, original, events, loses_marks })
    }

    /// The system as an automaton, and what to warn of. A `reduction` merges the states that
    /// are bisimilar. A limit is an error here.
    #[doc(hidden)]
    pub fn converted(
        self,
        reduction: Option<Strength>,
        budget: &Budget,
    ) -> Result<(Automaton, Vec<String>), Error> {
        self.fit_choice()?;
        let mut heading = self.heading(self.system_name());
        let automaton = match (self.input, reduction) {
            (Input::Automata(automata), None) => automata.multiplied(budget)?,
            (Input::Automata(automata), Some(strength)) => {
                let automaton = automata.multiplied(budget)?;
                if !automaton.secret_states().is_empty() {
                    let option = self.options.spell("reduce");
                    let warning = format!("{option} merges states, so the secret ones are lost");
                    heading.warnings.push(warning);
                }
                let nfa = reduced(automaton.nfa(), strength, budget)?;
                automaton.over_same_events(nfa)
            }
            (input, reduction) => {
                let mut system = Self { input, ..self }.into_system(budget)?;
                let nfa = system.explore(budget)?;
                let nfa =
                    reduction.map_or_else(|| Ok(nfa.clone()), |it| reduced(nfa, it, budget))?;
                Events::plain(system.alphabet()).automaton(nfa)
            }
        };
        Ok((automaton, heading.warnings))
    }
}

/// A deterministic automaton, before it is counted or written.
#[derive(Debug)]
#[doc(hidden)]
pub struct Determinized {
    heading: Heading,
    dfa: Dfa,
    is_minimal: bool,
    /// The events of an automaton file, with all that it says of them.
    original: Option<Automaton>,
    events: Events,
    loses_marks: bool,
}

impl Determinized {
    pub fn automaton(&self) -> Automaton {
        let nfa = self.dfa.to_nfa();
        let Some(original) = &self.original else { return self.events.acceptor(nfa) };
        let language = language_of(&nfa);
        original.over_same_events(nfa).with_language(language)
    }

    /// What to tell someone who takes the automaton.
    pub fn caveat(&self) -> Option<&'static str> {
        self.loses_marks.then_some("the language is that of traces, so every state is marked")
    }

    pub fn answer(&self) -> Answer {
        let report = DeterminizedReport::new(self.dfa.state_count(), self.is_minimal);
        self.heading.clone().answer(Report::Determinized(report))
    }
}

fn reduced(nfa: &Nfa, strength: Strength, budget: &Budget) -> Result<Nfa, Stop> {
    let reachable = nfa.restrict(&nfa.reachable());
    match strength {
        Strength::Strong => reachable.reduce(budget),
        Strength::Weak => reachable.reduce_weakly(budget),
    }
}
