//! Regular expressions to minimal DFAs, and several DFAs run side by side.

use timeveil_automata::{
    Alphabet, Budget, Dfa, Meter, Nfa, NfaBuilder, StateId, Stop, Symbol, determinize, minimize,
};
use timeveil_syntax::tree::{Count, Regex, RegexView, Repeat, RepeatView, Word};

use crate::naming::actions;

/// Adds the actions that are written in `regex` to `found`.
pub(crate) fn collect_actions<'a>(regex: &'a Regex, found: &mut Vec<&'a Word>) {
    match regex.view() {
        RegexView::One(set) => found.extend(actions::words(set)),
        RegexView::Sequence(parts) | RegexView::Choice(parts) => {
            parts.iter().for_each(|it| collect_actions(it, found))
        }
        RegexView::Repeated(inner, _) | RegexView::Counted(inner, _) => {
            collect_actions(inner, found)
        }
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
        let mut nfa = NfaBuilder::new();
        let (start, end) = (nfa.add_state(), nfa.add_state());
        nfa.add_initial(start).add_accepting(end);
        let meter = self.budget.meter(self.stage);
        let mut thompson = Thompson { nfa, alphabet: self.alphabet, direction, meter };
        thompson.connect(start, regex, end)?;
        self.minimal(&thompson.nfa.build())
    }

    pub fn product(self, dfas: &[&Dfa]) -> Result<Product, Stop> {
        self.product_over(dfas, &self.alphabet.symbols().collect::<Vec<_>>())
    }

    /// The part of the product that reads `actions`. [`Product::next`] needs them all.
    pub fn product_over(self, dfas: &[&Dfa], actions: &[Symbol]) -> Result<Product, Stop> {
        let initial: Box<[Option<StateId>]> = dfas.iter().map(|dfa| dfa.initial()).collect();
        // A move costs a whole tuple, so even the moves of one state can be too much.
        let (mut meter, mut outcome) = (self.budget.meter(self.stage), Ok(()));
        let (nfa, tuples) =
            Nfa::unfold([initial], self.budget.meter(self.stage), |tuple, moves| {
                if outcome.is_ok() {
                    outcome = actions.iter().try_for_each(|&action| {
                        let next = tuple.iter().zip(dfas).map(|(&at, dfa)| dfa.next(at?, action));
                        moves.push((action, next.collect()));
                        meter.work(dfas.len())
                    });
                }
            })?;
        outcome?;
        let accepts = |(state, dfa): (&Option<StateId>, &&Dfa)| {
            state.is_some_and(|it| dfa.accepting().contains(it))
        };
        let verdicts =
            tuples.iter().map(|tuple| tuple.iter().zip(dfas).map(accepts).collect()).collect();
        Ok(Product { nfa, verdicts })
    }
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
    nfa: NfaBuilder,
    alphabet: &'a Alphabet,
    direction: Direction,
    meter: Meter<'a>,
}

impl Thompson<'_> {
    /// No new edge enters `from` or leaves `to`, so the branches of a choice can share both.
    fn connect(&mut self, from: StateId, regex: &Regex, to: StateId) -> Result<(), Stop> {
        match regex.view() {
            RegexView::One(set) => {
                for action in actions::symbols(self.alphabet, set) {
                    self.nfa.add_edge(from, action, to);
                    self.meter.work(1)?;
                }
                Ok(())
            }
            RegexView::Choice(branches) => {
                branches.iter().try_for_each(|it| self.connect(from, it, to))
            }
            RegexView::Sequence(parts) => self.chain(from, parts, to),
            RegexView::Repeated(inner, repeat) => self.repeat(from, (inner, *repeat), to),
            RegexView::Counted(inner, count) => self.copies(from, (inner, *count), to),
        }
    }

    /// Connects `from` to a new state, and returns that.
    fn extend(&mut self, from: StateId, regex: &Regex) -> Result<StateId, Stop> {
        let next = self.nfa.add_state();
        self.meter.states(next.index())?;
        self.connect(from, regex, next)?;
        Ok(next)
    }

    fn chain(&mut self, mut from: StateId, parts: &[Regex], to: StateId) -> Result<(), Stop> {
        for at in 0..parts.len() {
            let forward = self.direction == Direction::Forward;
            from = self.extend(from, &parts[if forward { at } else { parts.len() - 1 - at }])?;
        }
        self.skip(from, to);
        Ok(())
    }

    fn copies(
        &mut self,
        mut from: StateId,
        (inner, count): (&Regex, Count),
        to: StateId,
    ) -> Result<(), Stop> {
        for done in 0..count.most.unwrap_or(count.least) {
            if done >= count.least {
                self.skip(from, to);
            }
            from = self.extend(from, inner)?;
        }
        self.skip(from, to);
        match count.most {
            Some(_) => Ok(()),
            None => self.repeat(from, (inner, Repeat::OneOrMore), to),
        }
    }

    fn repeat(
        &mut self,
        from: StateId,
        (inner, repeat): (&Regex, Repeat),
        to: StateId,
    ) -> Result<(), Stop> {
        let start = self.nfa.add_state();
        self.skip(from, start);
        let end = self.extend(start, inner)?;
        self.skip(end, to);
        let (may_skip, may_loop) = match repeat.view() {
            RepeatView::ZeroOrMore => (true, true),
            RepeatView::OneOrMore => (false, true),
            RepeatView::ZeroOrOne => (true, false),
        };
        if may_skip {
            self.skip(from, to);
        }
        if may_loop {
            self.skip(end, start);
        }
        Ok(())
    }

    fn skip(&mut self, from: StateId, to: StateId) {
        self.nfa.add_edge(from, Symbol::SILENT, to);
    }
}
