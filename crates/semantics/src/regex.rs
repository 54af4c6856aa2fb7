//! Regular expressions to minimal DFAs, and several DFAs run side by side.

use timeveil_automata::{
    Alphabet, Budget, Dfa, Nfa, NfaBuilder, StateId, Stop, Symbol, determinize, minimize,
};
use timeveil_syntax::tree::{ActionSet, Regex, Repeat, Word};

use crate::actions;

/// Adds the actions that are written in `regex` to `found`.
pub(crate) fn collect_actions<'a>(regex: &'a Regex, found: &mut Vec<&'a Word>) {
    match regex {
        Regex::One(set) => found.extend(actions::words(set)),
        Regex::Sequence(parts) | Regex::Choice(parts) => {
            parts.iter().for_each(|it| collect_actions(it, found))
        }
        Regex::Repeated(inner, _) => collect_actions(inner, found),
        _ => crate::newer_syntax(),
    }
}

/// From which end a DFA reads a word.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// Builds automata over one alphabet, under one budget.
#[derive(Clone, Copy)]
pub(crate) struct Compiler<'a> {
    pub alphabet: &'a Alphabet,
    pub budget: &'a Budget,
    /// Completes "while …" in a [`Stop`].
    pub stage: &'static str,
}

impl Compiler<'_> {
    pub fn minimal(self, nfa: &Nfa) -> Result<Dfa, Stop> {
        minimize(&determinize(nfa, self.budget)?, self.budget)
    }

    pub fn regex(self, regex: &Regex, direction: Direction) -> Result<Dfa, Stop> {
        let (mut nfa, start, end) = ends();
        Thompson { nfa: &mut nfa, alphabet: self.alphabet, direction }.connect(start, regex, end);
        self.minimal(&nfa.build())
    }

    /// The words that have one of `set`.
    pub fn containing(self, set: &ActionSet) -> Result<Dfa, Stop> {
        let (mut nfa, start, end) = ends();
        for any in self.alphabet.symbols() {
            nfa.add_edge(start, any, start).add_edge(end, any, end);
        }
        for action in actions::symbols(self.alphabet, set) {
            nfa.add_edge(start, action, end);
        }
        self.minimal(&nfa.build())
    }

    pub fn product(self, dfas: &[&Dfa]) -> Result<Product, Stop> {
        let initial: Box<[Option<StateId>]> = dfas.iter().map(|dfa| dfa.initial()).collect();
        let (nfa, tuples) =
            Nfa::unfold([initial], self.budget.meter(self.stage), |tuple, moves| {
                let next = |action| {
                    tuple.iter().zip(dfas).map(|(&state, dfa)| dfa.next(state?, action)).collect()
                };
                moves.extend(self.alphabet.symbols().map(|action| (action, next(action))));
            })?;
        let accepts = |(state, dfa): (&Option<StateId>, &&Dfa)| {
            state.is_some_and(|it| dfa.accepting().contains(it))
        };
        let verdicts =
            tuples.iter().map(|tuple| tuple.iter().zip(dfas).map(accepts).collect()).collect();
        Ok(Product { nfa, verdicts })
    }
}

fn ends() -> (NfaBuilder, StateId, StateId) {
    let mut nfa = NfaBuilder::new();
    let (start, end) = (nfa.add_state(), nfa.add_state());
    nfa.add_initial(start).add_accepting(end);
    (nfa, start, end)
}

/// DFAs that read one word together. It is deterministic and total, and starts in state 0.
pub(crate) struct Product {
    pub nfa: Nfa,
    verdicts: Vec<Box<[bool]>>,
}

impl Product {
    pub fn next(&self, state: StateId, action: Symbol) -> StateId {
        self.nfa.edges(state)[action.index()].target
    }

    /// Whether each of the DFAs accepts in `state`.
    pub fn verdicts(&self, state: StateId) -> &[bool] {
        &self.verdicts[state.index()]
    }
}

struct Thompson<'a> {
    nfa: &'a mut NfaBuilder,
    alphabet: &'a Alphabet,
    direction: Direction,
}

impl Thompson<'_> {
    /// No new edge enters `from` or leaves `to`, so the branches of a choice can share both.
    fn connect(&mut self, from: StateId, regex: &Regex, to: StateId) {
        match regex {
            Regex::One(set) => {
                for action in actions::symbols(self.alphabet, set) {
                    self.edge(from, action, to);
                }
            }
            Regex::Choice(branches) => {
                branches.iter().for_each(|branch| self.connect(from, branch, to))
            }
            Regex::Sequence(parts) => self.chain(from, parts, to),
            Regex::Repeated(inner, repeat) => self.repeat(from, (inner, *repeat), to),
            _ => crate::newer_syntax(),
        }
    }

    fn chain(&mut self, mut from: StateId, parts: &[Regex], to: StateId) {
        for at in 0..parts.len() {
            let forward = self.direction == Direction::Forward;
            let next = self.nfa.add_state();
            self.connect(from, &parts[if forward { at } else { parts.len() - 1 - at }], next);
            from = next;
        }
        self.edge(from, Symbol::SILENT, to);
    }

    fn repeat(&mut self, from: StateId, (inner, repeat): (&Regex, Repeat), to: StateId) {
        let (start, end) = (self.nfa.add_state(), self.nfa.add_state());
        self.edge(from, Symbol::SILENT, start);
        self.connect(start, inner, end);
        self.edge(end, Symbol::SILENT, to);
        if repeat != Repeat::OneOrMore {
            self.edge(from, Symbol::SILENT, to);
        }
        if repeat != Repeat::ZeroOrOne {
            self.edge(end, Symbol::SILENT, start);
        }
    }

    fn edge(&mut self, from: StateId, symbol: Symbol, to: StateId) {
        self.nfa.add_edge(from, symbol, to);
    }
}
