//! Joins a kernel to a store, and hides which kernel it is.

use super::batch::{Batch, Job};
use super::bitset::Bitset;
use super::kernel::Kernel;
use super::memo::{Expander, Memo, Memory};
use super::ranges::Ranges;
use super::sparse::Sparse;
use super::store::Store;
use super::{Marks, SubsetConfig, colours};
use crate::rows::Rows;
use crate::{Meter, Nfa, StateId, Stop};

/// The work of one batch: enough to share, and little enough to stay in the cache.
const BATCH_WORK: usize = 1 << 19;
/// Less work than this is done on the calling thread.
const PARALLEL_WORK: usize = 1 << 13;
/// Bounds the transitions of one batch, whatever the estimate of its work.
const BATCH_TRANSITIONS: usize = 1 << 25;

/// So many subsets fit in the cache, and a lookup needs no prefetch.
const CACHED_SUBSETS: usize = 1 << 18;

pub(super) trait Engine: Send + Sync {
    /// Interns the closure of a non-empty list of states.
    fn add(&mut self, states: &[StateId]) -> StateId;

    /// Appends the rows of some subsets, from the first that has none up to at most `end`.
    /// Returns the work that it took.
    fn expand(&mut self, end: usize, rows: &mut Rows) -> usize;

    /// Makes `row` the (class, subset) pairs of one subset, and returns the work that it took.
    fn successors(&mut self, subset: StateId, row: &mut Vec<(u32, u32)>) -> usize;

    fn marks(&self) -> &[Marks];

    fn members(&self, subset: StateId) -> Vec<StateId>;

    fn contains(&self, subset: StateId, state: StateId) -> bool;

    fn visit_colours(
        &self,
        colour_of: &[u32],
        meter: &mut Meter<'_>,
        visit: &mut dyn FnMut(&[u32]),
    ) -> Result<(), Stop>;
}

/// The engine that suits an automaton over classes.
pub(super) fn choose(nfa: Nfa, config: SubsetConfig) -> Box<dyn Engine> {
    let SubsetConfig { marks, skip } = config;
    let class_count = nfa.symbol_count();
    let words = nfa.state_count().div_ceil(32);
    macro_rules! bitset {
        ($width:literal) => {
            Runner::boxed(Bitset::<$width>::new(&nfa, &marks), Memo::new(&nfa), skip, class_count)
        };
    }
    match words {
        _ if words > 8 || words * class_count > 512 => match Ranges::new(&nfa, &marks) {
            Some(ranges) => Runner::boxed(ranges, None, skip, class_count),
            None => {
                let memo = Memo::new(&nfa);
                Runner::boxed(Sparse::new(nfa, &marks), memo, skip, class_count)
            }
        },
        0..=1 => bitset!(1),
        2 => bitset!(2),
        3..=4 => bitset!(4),
        5..=6 => bitset!(6),
        _ => bitset!(8),
    }
}

struct Runner<K: Kernel> {
    expander: Expander<K>,
    skip: Option<fn(Marks) -> bool>,
    class_count: usize,
    store: Store<K>,
    scratch: (K::Scratch, Memory),
    batch: Option<Batch<K>>,
    key: Vec<u32>,
    row: Vec<(u32, u32)>,
    /// The mean work for one subset in the last batch, and the number of subsets in it.
    last: (usize, usize),
}

impl<K: Kernel> Runner<K> {
    fn boxed(
        kernel: K,
        memo: Option<Memo>,
        skip: Option<fn(Marks) -> bool>,
        class_count: usize,
    ) -> Box<dyn Engine> {
        let expander = Expander { kernel, memo };
        let (scratch, store) = (expander.scratch(), Store::new());
        let (batch, key, row) = Default::default();
        Box::new(Runner {
            expander,
            skip,
            class_count,
            store,
            scratch,
            batch,
            key,
            row,
            last: (1, 1),
        })
    }
}

impl<K: Kernel> Engine for Runner<K> {
    fn add(&mut self, states: &[StateId]) -> StateId {
        let key = self.expander.kernel.encode(&mut self.scratch.0, states);
        StateId(self.store.intern(&self.expander.kernel, &key))
    }

    fn expand(&mut self, end: usize, rows: &mut Rows) -> usize {
        let (mean_work, last_len) = self.last;
        let most = (BATCH_WORK / mean_work).min(BATCH_TRANSITIONS / self.class_count.max(1));
        let sources = rows.len()..end.min(rows.len() + most.clamp(1, 64 * last_len));
        let len = sources.len();
        let work = if len > 1 && len * mean_work >= PARALLEL_WORK {
            let batch = self.batch.get_or_insert_with(|| Batch::new(self.class_count));
            let expects_hits = batch.was_mostly_hits() && self.store.marks.len() < CACHED_SUBSETS;
            let job = Job {
                expander: &self.expander,
                skip: self.skip,
                sources,
                work: len * mean_work,
                expects_hits,
            };
            rayon::scope(|_| batch.expand(&job, &mut self.store, rows))
        } else {
            let mut row = std::mem::take(&mut self.row);
            let expand_one = |source| {
                let work = self.successors(StateId::new(source), &mut row);
                rows.push(&row);
                work
            };
            let work = sources.map(expand_one).sum();
            self.row = row;
            work
        };
        self.last = (work / len + 1, len);
        work + len
    }

    fn successors(&mut self, subset: StateId, row: &mut Vec<(u32, u32)>) -> usize {
        row.clear();
        if self.skip.is_some_and(|skip| skip(self.store.marks[subset.index()])) {
            return 0;
        }
        self.key.clear();
        self.key.extend_from_slice(self.store.key(subset));
        self.expander.successors(&mut self.scratch, &self.key, row, |key, _| {
            self.store.intern(&self.expander.kernel, key)
        })
    }

    fn marks(&self) -> &[Marks] {
        &self.store.marks
    }

    fn members(&self, subset: StateId) -> Vec<StateId> {
        self.expander.kernel.decode(self.store.key(subset))
    }

    fn contains(&self, subset: StateId, state: StateId) -> bool {
        self.expander.kernel.contains(self.store.key(subset), state)
    }

    fn visit_colours(
        &self,
        colour_of: &[u32],
        meter: &mut Meter<'_>,
        visit: &mut dyn FnMut(&[u32]),
    ) -> Result<(), Stop> {
        colours::visit_each(&self.expander.kernel, &self.store, colour_of, meter, visit)
    }
}
