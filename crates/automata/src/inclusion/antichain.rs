//! Inclusion with antichains (De Wulf, Doyen, Henzinger and Raskin, 2006).
//!
//! The search is over pairs of a left state and a set of right states. A pair is dropped when one
//! with the same state and a smaller set came no later, since that one fails at least as soon.

use rustc_hash::FxHashSet;

use super::{Inclusion, Search, Step};
use crate::rows::{NONE, Rows};
use crate::{
    Budget, Marks, Meter, Nfa, StateId, StateSet, Stop, SubsetConfig, Subsets, Symbol,
    equivalent_states,
};

const ACCEPTING: Marks = Marks::bit(0);
const OPEN: Marks = Marks::bit(1);
/// The work of one turn.
const TURN_WORK: usize = 1 << 12;
/// What finding a pair costs, in units of one transition.
const PAIR_WORK: usize = 16;
/// All successors of a set are computed once one class in this many has been asked for.
const FEW_CLASSES: usize = 8;

/// The search, which is prepared on its first turn: small questions are answered before that.
pub(super) struct Antichain<'a> {
    question: &'a Inclusion<'a>,
    budget: &'a Budget,
    pairs: Option<Pairs>,
}

impl<'a> Antichain<'a> {
    pub(super) fn new(question: &'a Inclusion<'a>, budget: &'a Budget) -> Self {
        Antichain { question, budget, pairs: None }
    }
}

impl Search for Antichain<'_> {
    fn step(&mut self, meter: &mut Meter<'_>) -> Result<Step, Stop> {
        if let Some(pairs) = &mut self.pairs {
            return pairs.step(meter);
        }
        let (pairs, starts, set) = Pairs::prepare(self.question, self.budget)?;
        let pairs = self.pairs.insert(pairs);
        let refuted = starts.into_iter().any(|state| pairs.add(state, set, None));
        Ok(pairs.conclude(refuted))
    }

    fn cleared(&self) -> usize {
        self.pairs.as_ref().map_or(0, |pairs| pairs.cleared)
    }
}

#[derive(Clone, Copy)]
struct Pair {
    state: StateId,
    /// `None` is the empty set.
    set: Option<StateId>,
    arrival: Option<(u32, Symbol)>,
    is_superseded: bool,
}

/// A set of an antichain. The summary has a bit for each residue of a member, and rules out most
/// inclusions at a glance.
#[derive(Clone, Copy)]
struct Minimal {
    summary: u128,
    set: StateId,
    pair: u32,
}

struct Set {
    members: Vec<StateId>,
    summary: u128,
    /// Its place in `rows`, once all its successors are known.
    row: u32,
    followed: Vec<(Symbol, Option<StateId>)>,
}

struct Pairs {
    /// Both sides in one automaton over classes, with bisimilar states merged.
    nfa: Nfa,
    /// For each state, a bit for the residue of each class that it reads.
    reads: Vec<u64>,
    subsets: Subsets,
    sets: Vec<Option<Set>>,
    rows: Rows,
    pairs: Vec<Pair>,
    seen: FxHashSet<(StateId, Option<StateId>)>,
    minimal: Vec<Vec<Minimal>>,
    next: usize,
    level_end: usize,
    cleared: usize,
    work: usize,
}

impl Pairs {
    /// The search, with the initial left states and the initial right set.
    fn prepare(
        question: &Inclusion<'_>,
        budget: &Budget,
    ) -> Result<(Pairs, Vec<StateId>, Option<StateId>), Stop> {
        let Inclusion { nfa, left, right, open, .. } = question;
        let mut both = nfa.as_ref().clone().with_accepting(left.clone()).trim();
        let left_count = both.initial().len();
        let covering: StateSet = right.iter().chain(open.iter()).collect();
        let useful = nfa.reaching(&covering);
        let offset =
            both.append(&nfa.as_ref().clone().with_accepting(covering).restrict(&useful)).index();
        let is_open = std::iter::repeat_n(false, offset)
            .chain(useful.iter().map(|state| open.contains(state)));
        let open = StateSet::select(is_open, |is_open| is_open);

        let colour =
            |state| u32::from(both.accepting().contains(state)) + u32::from(open.contains(state));
        let class_of = equivalent_states(&both, colour, budget)?;
        let mut starts: Vec<StateId> =
            both.initial().iter().map(|state| class_of[state.index()]).collect();
        let nfa = both.quotient(&class_of);
        let open = open.iter().map(|state| class_of[state.index()]).collect();
        let mut subsets =
            SubsetConfig::new().mark(nfa.accepting(), ACCEPTING).mark(&open, OPEN).build(&nfa);
        let set = subsets.add(&starts.split_off(left_count));
        let nfa = subsets.classes().merge(&nfa);
        let reads = |state| {
            nfa.edges(state).iter().fold(0, |reads, edge| reads | 1 << (edge.symbol.0 % 64))
        };
        let pairs = Pairs {
            reads: nfa.states().map(reads).collect(),
            rows: Rows::new(subsets.classes().len()),
            minimal: vec![Vec::new(); nfa.state_count()],
            nfa,
            subsets,
            sets: Vec::new(),
            pairs: Vec::new(),
            seen: FxHashSet::default(),
            next: 0,
            level_end: 0,
            cleared: 0,
            work: 0,
        };
        Ok((pairs, starts, set))
    }

    fn step(&mut self, meter: &mut Meter<'_>) -> Result<Step, Stop> {
        let mut refuted = false;
        while !refuted && self.next < self.level_end && self.work < TURN_WORK {
            refuted = self.expand(self.next);
            self.next += 1;
        }
        if !refuted {
            meter.states(self.pairs.len().max(self.subsets.len()))?;
            meter.work(self.work)?;
        }
        Ok(self.conclude(refuted))
    }

    fn conclude(&mut self, refuted: bool) -> Step {
        if refuted {
            let last = self.pairs.last().and_then(|pair| pair.arrival);
            let arrivals =
                std::iter::successors(last, |&(pair, _)| self.pairs[pair as usize].arrival);
            let classes = arrivals.map(|(_, class)| class).filter(|class| !class.is_silent());
            let mut word: Vec<Symbol> =
                classes.map(|class| self.subsets.classes().members(class.0)[0]).collect();
            word.reverse();
            return Step::Found(word);
        }
        if self.next == self.pairs.len() {
            return Step::Exhausted;
        }
        if self.next == self.level_end {
            self.level_end = self.pairs.len();
            self.cleared += 1;
        }
        Step::Worked(std::mem::take(&mut self.work) + 1)
    }

    /// Adds the successors of a pair. If it returns true, the last pair is a counterexample.
    fn expand(&mut self, number: usize) -> bool {
        let Pair { state, set, is_superseded, .. } = self.pairs[number];
        if is_superseded {
            return false;
        }
        (0..self.nfa.edges(state).len()).any(|at| {
            let edge = self.nfa.edges(state)[at];
            !edge.symbol.is_silent() && {
                let next = set.and_then(|set| self.successor(set, edge.symbol));
                self.add(edge.target, next, Some((number as u32, edge.symbol)))
            }
        })
    }

    /// Adds a pair, and those that silent left moves lead to. Returns as `expand` does.
    fn add(
        &mut self,
        state: StateId,
        set: Option<StateId>,
        arrival: Option<(u32, Symbol)>,
    ) -> bool {
        let marks = set.map_or(Marks::NONE, |set| self.subsets.marks()[set.index()]);
        let mut later = Vec::new();
        let mut next = (!marks.contains(OPEN)).then_some(state);
        while let Some(state) = next {
            self.work += PAIR_WORK;
            if self.seen.insert((state, set)) && set.is_none_or(|set| self.enter(state, set)) {
                self.pairs.push(Pair { state, set, arrival, is_superseded: false });
                if self.nfa.accepting().contains(state) && !marks.contains(ACCEPTING) {
                    return true;
                }
                later.extend(self.nfa.targets(state, Symbol::SILENT));
            }
            next = later.pop();
        }
        false
    }

    /// Puts a set in a state's antichain as the next pair, unless that pair is redundant.
    fn enter(&mut self, state: StateId, set: StateId) -> bool {
        let summary = self.set(set).summary;
        let members =
            |set: StateId| self.sets[set.index()].as_ref().map_or(&[][..], |set| &set.members);
        let (ours, antichain) = (members(set), &mut self.minimal[state.index()]);
        // A right side that holds the left state accepts whatever that does.
        if ours.binary_search(&state).is_ok() {
            return false;
        }
        self.work += antichain.len() / 2;
        let mut is_subset = |small: &[StateId], large: &[StateId]| {
            let mut rest = large.iter();
            let holds = small.len() <= large.len()
                && small.iter().all(|state| rest.find(|at| *at >= state) == Some(state));
            self.work += (large.len() - rest.len()) / 2;
            holds
        };
        if antichain
            .iter()
            .rev()
            .any(|old| old.summary & !summary == 0 && is_subset(members(old.set), ours))
        {
            return false;
        }
        antichain.retain(|old| {
            let is_larger = summary & !old.summary == 0 && is_subset(ours, members(old.set));
            // A pair of an earlier level may still lead to a shorter counterexample.
            if is_larger && old.pair as usize >= self.level_end {
                self.pairs[old.pair as usize].is_superseded = true;
            }
            !is_larger
        });
        antichain.push(Minimal { summary, set, pair: self.pairs.len() as u32 });
        true
    }

    fn set(&mut self, set: StateId) -> &mut Set {
        self.sets.resize_with(self.subsets.len(), || None);
        self.sets[set.index()].get_or_insert_with(|| {
            let members = self.subsets.members(set);
            self.work += members.len();
            let summary = members.iter().fold(0, |summary, state| summary | 1 << (state.0 % 128));
            Set { members, summary, row: NONE, followed: Vec::new() }
        })
    }

    /// The left side often reads few classes, so those are followed one by one at first.
    fn successor(&mut self, set: StateId, class: Symbol) -> Option<StateId> {
        let few = self.subsets.classes().len() / FEW_CLASSES;
        let known = self.set(set);
        if let Some(&(_, next)) = known.followed.iter().find(|(read, _)| *read == class) {
            return next;
        }
        if known.row == NONE && known.followed.len() < few {
            let members = self.sets[set.index()].iter().flat_map(|set| &set.members);
            let mut targets = Vec::new();
            for &state in
                members.filter(|state| self.reads[state.index()] >> (class.0 % 64) & 1 == 1)
            {
                self.nfa.targets(state, class).for_each(|target| targets.push(target));
            }
            self.work += self.set(set).members.len() + targets.len();
            let next = self.subsets.add(&targets);
            self.set(set).followed.push((class, next));
            return next;
        }
        if known.row == NONE {
            let mut row = Vec::new();
            self.work += self.subsets.successors(set, &mut row);
            self.set(set).row = self.rows.len() as u32;
            self.rows.push(&row);
        }
        let row = self.set(set).row as usize;
        self.rows.target(row, class.0).map(StateId)
    }
}
