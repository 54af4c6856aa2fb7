//! The one subset construction, behind determinization and every observer's estimates.
//!
//! A *kernel* encodes a set of states as a few words, and computes its successors. It is chosen at
//! run time to suit the automaton. The *store* interns those words, in shards. The *engine* joins
//! the two, and expands a batch of subsets in parallel when the batch is large enough. Batches and
//! shards depend on the automaton alone, so state numbers do not depend on the thread count.

mod alike;
mod batch;
mod bitset;
mod classes;
mod colours;
mod engine;
mod kernel;
mod memo;
mod ranges;
mod scatter;
mod sparse;
mod standby;
mod store;

use std::fmt;
use std::ops::{BitOr, Range};

pub(crate) use classes::Classes;
use engine::Engine;

use crate::rows::Rows;
use crate::{Budget, Dfa, Edge, Meter, Nfa, StateId, StateSet, Stop, Symbol};

/// The deterministic automaton whose states are the reachable, non-empty sets of states of `nfa`.
///
/// ```
/// use timeveil_automata::{Budget, Plant, determinize};
///
/// let fork = [("0", "a", "1"), ("0", "a", "2"), ("1", "b", "3"), ("2", "c", "4")];
/// let plant = Plant::builder("0").with_transitions(fork).build();
/// assert_eq!(determinize(plant.nfa(), &Budget::new())?.state_count(), 4);
/// # Ok::<(), timeveil_automata::Stop>(())
/// ```
///
/// # Errors
/// If the budget runs out.
pub fn determinize(nfa: &Nfa, budget: &Budget) -> Result<Dfa, Stop> {
    let accepting = Marks::bit(0);
    let mut subsets = SubsetConfig::new().mark(nfa.accepting(), accepting).build(nfa);
    subsets.add(nfa.initial());
    subsets.complete(&mut budget.meter("determinizing"))?;
    Ok(subsets.into_dfa(|marks| marks.contains(accepting)))
}

/// Up to eight flags on a state. A subset has the flags of all its members.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Marks(u8);

impl Marks {
    /// No flag.
    pub const NONE: Marks = Marks(0);

    /// The flag with this number, from 0 to 7.
    pub const fn bit(number: u32) -> Marks {
        Marks(1 << (number % 8))
    }

    /// Whether all the flags of `other` are set.
    #[inline]
    pub const fn contains(self, other: Marks) -> bool {
        self.0 & other.0 == other.0
    }
}

impl BitOr for Marks {
    type Output = Marks;

    #[inline]
    fn bitor(self, other: Marks) -> Marks {
        Marks(self.0 | other.0)
    }
}

/// How to build [`Subsets`].
#[derive(Clone, Debug, Default)]
pub struct SubsetConfig {
    marks: Vec<Marks>,
    skip: Option<fn(Marks) -> bool>,
}

impl SubsetConfig {
    /// No marks, and every subset is expanded.
    pub fn new() -> SubsetConfig {
        SubsetConfig::default()
    }

    /// Gives `marks` to each of `states`.
    #[must_use]
    pub fn mark(mut self, states: &StateSet, marks: Marks) -> SubsetConfig {
        for state in states.iter() {
            self.marks.resize(self.marks.len().max(state.index() + 1), Marks::NONE);
            self.marks[state.index()].0 |= marks.0;
        }
        self
    }

    /// Gives no transitions to a subset whose marks pass `test`.
    #[must_use]
    pub fn skip(mut self, test: fn(Marks) -> bool) -> SubsetConfig {
        self.skip = Some(test);
        self
    }

    /// Prepares the construction on `nfa`. It has no subsets until some are added.
    pub fn build(mut self, nfa: &Nfa) -> Subsets {
        let classes = Classes::of(nfa);
        self.marks.resize(nfa.state_count(), Marks::NONE);
        let engine = engine::choose(classes.merge(nfa), self);
        Subsets { engine, rows: Rows::new(classes.len()), classes, state_count: nfa.state_count() }
    }
}

/// A subset construction in progress: sets of states closed under silent moves, and the transitions
/// between them. Subsets are numbered level by level, and expanded in that order.
pub struct Subsets {
    engine: Box<dyn Engine>,
    classes: Classes,
    rows: Rows,
    state_count: usize,
}

impl Subsets {
    /// The subset that is the closure of `states`, which is added if it is new. `None` if it is empty.
    pub fn add(&mut self, states: &[StateId]) -> Option<StateId> {
        let known = states.iter().filter(|state| state.index() < self.state_count);
        let states: Vec<StateId> = known.copied().collect();
        (!states.is_empty()).then(|| self.engine.add(&states))
    }

    /// Expands every subset, those that this finds included.
    pub fn complete(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        self.complete_within(usize::MAX, meter).map(drop)
    }

    /// [`Subsets::complete`], unless that takes more than about `work` units. Says whether it ended.
    #[doc(hidden)]
    pub fn complete_within(&mut self, work: usize, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        // On a thread of the pool, a batch starts and ends without waking anyone.
        rayon::scope(|_| {
            let (mut done, mut level_end) = (0, 0);
            while !self.pending().is_empty() && done <= work {
                if self.rows.len() >= level_end {
                    level_end = self.len();
                }
                done += self.expand_some(level_end, meter)?;
            }
            Ok(self.pending().is_empty())
        })
    }

    /// Expands the subsets that wait for it now.
    pub fn expand_level(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let end = self.len();
        while self.rows.len() < end {
            self.expand_some(end, meter)?;
        }
        Ok(())
    }

    /// Expands the next batch of subsets below `end`, and returns the work that it took.
    pub(crate) fn expand_some(&mut self, end: usize, meter: &mut Meter<'_>) -> Result<usize, Stop> {
        let work = self.engine.expand(end, &mut self.rows);
        meter.states(self.len())?;
        meter.work(work)?;
        Ok(work)
    }

    /// The numbers of the subsets that have not been expanded.
    pub fn pending(&self) -> Range<usize> {
        self.rows.len()..self.len()
    }

    /// The number of subsets found so far.
    pub fn len(&self) -> usize {
        self.engine.marks().len()
    }

    /// Whether no subset has been added.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The marks of each subset, by number.
    pub fn marks(&self) -> &[Marks] {
        self.engine.marks()
    }

    /// The states in a subset, in ascending order.
    pub fn members(&self, subset: StateId) -> Vec<StateId> {
        if subset.index() < self.len() { self.engine.members(subset) } else { Vec::new() }
    }

    /// Shows `visit` the distinct colours of the members of each subset in turn, for a caller that
    /// needs more than eight marks. `colour_of` has a small number for each state.
    #[doc(hidden)]
    pub fn visit_colours(
        &self,
        colour_of: &[u32],
        meter: &mut Meter<'_>,
        mut visit: impl FnMut(&[u32]),
    ) -> Result<(), Stop> {
        self.engine.visit_colours(colour_of, meter, &mut visit)
    }

    /// The subset that `symbol` leads to from an expanded one.
    #[inline]
    pub fn next(&self, subset: StateId, symbol: Symbol) -> Option<StateId> {
        self.rows.target(subset.index(), self.classes.class(symbol)?).map(StateId)
    }

    /// The transitions that leave an expanded subset, in a fixed order.
    pub fn edges(&self, subset: StateId) -> impl Iterator<Item = Edge> + '_ {
        self.rows.edges(&self.classes, subset)
    }

    /// `from`, and the subset after each longer prefix of `word`, for as long as there is one. Only those
    /// subsets' successors are computed, and they stay pending.
    #[doc(hidden)]
    pub fn follow(
        &mut self,
        from: StateId,
        word: &[Symbol],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<StateId>, Stop> {
        let (mut path, mut row) = (vec![from], Vec::new());
        let mut current = Some(from).filter(|from| from.index() < self.len());
        for &symbol in word {
            let (Some(subset), Some(class)) = (current, self.classes.class(symbol)) else { break };
            meter.work(self.successors(subset, &mut row))?;
            current =
                row.iter().find(|&&(read, _)| read == class).map(|&(_, target)| StateId(target));
            path.extend(current);
        }
        Ok(path)
    }

    /// The transitions of any subset, computed now. The subset stays pending.
    #[doc(hidden)]
    pub fn peek(&mut self, subset: StateId, meter: &mut Meter<'_>) -> Result<Vec<Edge>, Stop> {
        let mut row = Vec::new();
        if subset.index() < self.len() {
            meter.work(self.successors(subset, &mut row))?;
            meter.states(self.len())?;
        }
        let spell = |(class, target)| {
            self.classes
                .members(class)
                .iter()
                .map(move |&symbol| Edge::new(symbol, StateId(target)))
        };
        Ok(row.into_iter().flat_map(spell).collect())
    }

    /// Whether a subset holds a state.
    pub fn contains(&self, subset: StateId, state: StateId) -> bool {
        subset.index() < self.len() && self.engine.contains(subset, state)
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.classes
    }

    /// Makes `row` the (class, subset) pairs of any subset, and returns the work that it took.
    pub(crate) fn successors(&mut self, subset: StateId, row: &mut Vec<(u32, u32)>) -> usize {
        self.engine.successors(subset, row)
    }

    /// The automaton of the subsets, in which those accept whose marks pass `accepts`.
    /// The first subset is initial, and those not yet expanded have no transitions.
    pub fn into_dfa(mut self, accepts: impl Fn(Marks) -> bool) -> Dfa {
        self.pending().for_each(|_| self.rows.push(&[]));
        let accepting = StateSet::from_flags(self.marks(), |&marks| accepts(marks));
        Dfa { classes: self.classes, rows: self.rows, accepting }
    }
}

impl fmt::Debug for Subsets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subsets").field("pending", &self.pending()).finish_non_exhaustive()
    }
}
