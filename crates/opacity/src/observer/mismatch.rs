//! Whether two outputs that are written side by side always agree.
//!
//! One side may run ahead of the other without bound, so the difference cannot be stored. The search
//! guesses the position at which they differ, and only counts its way there. A one-counter automaton
//! with n states reaches what it can reach without counting past about n², which bounds the search.

use std::hash::Hash;

use timeveil_automata::{Budget, Nfa, StateId, StateSet, Stop, Symbol};

use crate::IndexSet;

const STAGE: &str = "comparing observations";

/// What one word reads in a step, and what is shown of that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Side {
    pub(super) action: Symbol,
    pub(super) shown: Symbol,
}

impl Side {
    pub(super) const IDLE: Side = Side { action: Symbol::SILENT, shown: Symbol::SILENT };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Agreement {
    Equal,
    /// The left output is a prefix of the right.
    Prefix,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Guess {
    /// No position is picked, and the left output is this much longer.
    Lead(i64),
    /// One side wrote `symbol` at the picked position, which the other reaches after `behind` more.
    Picked {
        by_left: bool,
        symbol: Symbol,
        behind: i64,
    },
    Differ,
}

impl Guess {
    /// The guesses after one side writes a symbol.
    fn write(self, is_left: bool, written: Symbol) -> [Option<Guess>; 2] {
        let sign = if is_left { 1 } else { -1 };
        match self {
            _ if written.is_silent() => [Some(self), None],
            Guess::Lead(lead) => {
                let pick = Guess::Picked { by_left: is_left, symbol: written, behind: sign * lead };
                [Some(Guess::Lead(lead + sign)), (sign * lead >= 0).then_some(pick)]
            }
            Guess::Picked { by_left, symbol, behind } if by_left != is_left => match behind {
                0 => [(symbol != written).then_some(Guess::Differ), None],
                _ => [Some(Guess::Picked { by_left, symbol, behind: behind - 1 }), None],
            },
            _ => [Some(self), None],
        }
    }
}

/// An automaton that reads two words, each at its own pace.
pub(super) struct Pairs<K> {
    nfa: Nfa,
    keys: Vec<K>,
    steps: IndexSet<(Side, Side)>,
}

impl<K: Clone + Eq + Hash> Pairs<K> {
    pub(super) fn unfold(
        starts: impl IntoIterator<Item = K>,
        budget: &Budget,
        expand: impl Fn(&K, &mut dyn FnMut(Side, Side, K)),
    ) -> Result<Self, Stop> {
        let mut steps = IndexSet::default();
        let (nfa, keys) = Nfa::unfold(starts, budget.meter(STAGE), |key, moves| {
            expand(key, &mut |left, right, next| {
                moves.push((Symbol::new(steps.insert_full((left, right)).0), next))
            });
        })?;
        Ok(Pairs { nfa, keys, steps })
    }

    /// Says where both words may end.
    pub(super) fn accept(&mut self, may_end: impl Fn(&K) -> bool) {
        self.nfa =
            std::mem::take(&mut self.nfa).with_accepting(StateSet::select(&self.keys, may_end));
    }

    /// Two words whose outputs do not agree.
    pub(super) fn mismatch(
        &self,
        agreement: Agreement,
        budget: &Budget,
    ) -> Result<Option<[Vec<Symbol>; 2]>, Stop> {
        let nfa = self.nfa.trim();
        let height = (2 * nfa.state_count() as i64 + 1).saturating_pow(2);
        let disagrees = |guess| match guess {
            Guess::Lead(lead) => lead > 0 || (lead < 0 && agreement == Agreement::Equal),
            guess => guess == Guess::Differ,
        };
        let mut found: IndexSet<(StateId, Guess)> =
            nfa.initial().iter().map(|&state| (state, Guess::Lead(0))).collect();
        let mut arrivals: Vec<Option<(usize, Symbol)>> = vec![None; found.len()];
        let mut meter = budget.meter(STAGE);
        for at in 0.. {
            let Some(&(state, guess)) = found.get_index(at) else { break };
            if nfa.accepting().contains(state) && disagrees(guess) {
                let path = std::iter::successors(arrivals[at], |&(before, _)| arrivals[before]);
                return Ok(Some(self.words(path.map(|(_, step)| step).collect())));
            }
            for edge in nfa.edges(state) {
                let (left, right) = self.steps[edge.symbol.index()];
                let guesses = guess
                    .write(true, left.shown)
                    .into_iter()
                    .flatten()
                    .flat_map(|guess| guess.write(false, right.shown));
                for guess in guesses
                    .flatten()
                    .filter(|guess| !matches!(guess, Guess::Lead(lead) if lead.abs() > height))
                {
                    if found.insert((edge.target, guess)) {
                        arrivals.push(Some((at, edge.symbol)));
                    }
                }
            }
            meter.work(nfa.edges(state).len())?;
            meter.states(found.len())?;
        }
        Ok(None)
    }

    fn words(&self, last_step_first: Vec<Symbol>) -> [Vec<Symbol>; 2] {
        let steps = last_step_first.iter().rev().map(|step| self.steps[step.index()]);
        let (left, right): (Vec<Symbol>, Vec<Symbol>) =
            steps.map(|(left, right)| (left.action, right.action)).unzip();
        [left, right].map(|word| word.into_iter().filter(|action| !action.is_silent()).collect())
    }
}
