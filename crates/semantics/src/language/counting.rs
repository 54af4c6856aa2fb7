//! Languages whose DFAs are counters. They are built directly: from a regular expression, some
//! would pass through exponentially many subsets.

use std::hash::Hash;

use timeveil_automata::{Dfa, Nfa, StateSet, Stop, Symbol};
use timeveil_syntax::tree::{ActionSet, Count};

use crate::language::regex::Compiler;
use crate::language::samples::Samples;
use crate::naming::actions;

/// How far the search for one action soon after another has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Window {
    Shut,
    /// This many ticks have passed since the latest action that opens it.
    Open(u32),
    Hit,
}

impl Compiler<'_> {
    /// The words that have one of `set`.
    pub fn containing(self, set: &ActionSet) -> Result<Dfa, Stop> {
        let has = self.membership(set);
        self.machine(has, false, |found, is_one| found || is_one, |found| found)
    }

    pub fn starting_with(self, set: &ActionSet) -> Result<Dfa, Stop> {
        let has = self.membership(set);
        self.machine(has, None, |first, is_one| first.or(Some(is_one)), |first| first == Some(true))
    }

    pub fn ending_with(self, set: &ActionSet) -> Result<Dfa, Stop> {
        let has = self.membership(set);
        self.machine(has, false, |_, is_one| is_one, |last| last)
    }

    /// The words in which the actions of `set` number `count`.
    pub fn counting(self, count: Count, set: &ActionSet) -> Result<Dfa, Stop> {
        let has = self.membership(set);
        let (least, most) = (u64::from(count.least), count.most.map(u64::from));
        let enough = most.map_or(least, |most| most + 1);
        self.machine(
            has,
            0,
            |seen, is_one| enough.min(seen + u64::from(is_one)),
            |seen| seen >= least && most.is_none_or(|most| seen <= most),
        )
    }

    /// The words in which one of `later` follows one of `earlier`, with at most `ticks` between.
    pub fn within(self, later: &ActionSet, ticks: u32, earlier: &ActionSet) -> Result<Dfa, Stop> {
        let (hits, opens) = (self.membership(later), self.membership(earlier));
        let kind = |action| (hits(action), opens(action), self.alphabet.tick() == Some(action));
        let next = |window, (hits, opens, is_tick)| match window {
            Window::Hit => Window::Hit,
            Window::Open(_) if hits => Window::Hit,
            _ if opens => Window::Open(0),
            Window::Open(passed) if is_tick => {
                if passed < ticks {
                    Window::Open(passed + 1)
                } else {
                    Window::Shut
                }
            }
            _ => window,
        };
        self.machine(kind, Window::Shut, next, |window| window == Window::Hit)
    }

    /// The words after which the next tick is not a multiple of `period`.
    pub fn between_beats(self, period: u32) -> Result<Dfa, Stop> {
        let is_tick = |action| self.alphabet.tick() == Some(action);
        let next = |phase, is_tick| (phase + u32::from(is_tick)) % period;
        self.machine(is_tick, 0, next, |phase| phase + 1 < period)
    }

    fn membership(self, set: &ActionSet) -> impl Fn(Symbol) -> bool + use<> {
        let members = actions::symbols(self.alphabet, set);
        move |action| members.binary_search(&action).is_ok()
    }

    /// The automaton that moves by `next` on the `kind` of each action.
    fn machine<K: Eq + Hash, S: Copy + Eq + Hash>(
        self,
        kind: impl Fn(Symbol) -> K,
        start: S,
        next: impl Fn(S, K) -> S,
        accepts: impl Fn(S) -> bool,
    ) -> Result<Dfa, Stop> {
        let Samples { actions, sample_of } = Samples::new(self.alphabet, &kind);
        let (nfa, states) =
            Nfa::unfold([start], self.budget.meter(self.stage), |&state, moves| {
                moves.extend(actions.iter().map(|&action| (action, next(state, kind(action)))));
            })?;
        Ok(self.minimal(&nfa.with_accepting(StateSet::select(states, accepts)))?.spread(&sample_of))
    }
}
