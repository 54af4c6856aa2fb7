//! Successors that many subsets share, remembered by their numbers.
//!
//! The *core* of a set is its states that read at least half of the classes, such as the loops of
//! search patterns. The rest is its *fringe*. Far more sets than cores occur, and on a class that the
//! fringe does not read, a set leads where its core does. Where sets are long, the successor on any
//! other class is remembered too, by the members that read it.
//!
//! Each thread has its own memory. It holds only subsets that are numbered already, and the work
//! that is reported does not depend on it, so it changes no result.

use hashbrown::HashTable;

use super::kernel::{Kernel, Row};
use super::store::hash;
use crate::reach::Groups;
use crate::rows::NONE;
use crate::{Nfa, StateId};

/// With fewer classes there is little to save.
const FEWEST_CLASSES: usize = 6;
/// A set with this many members costs more to compute than to remember.
const MANY_MEMBERS: usize = 48;
/// A thread forgets everything once it remembers this many words.
const MOST_WORDS: usize = 1 << 22;
/// After so many subsets a thread decides whether remembering pays. If not, it pauses, each time for longer.
const TRIAL: usize = 512;
/// It pays if at most one target in this many is unknown.
const FEW_UNKNOWN: usize = 5;
/// Subset numbers from here on are not final.
const UNKNOWN: u32 = 1 << 31;

pub(super) struct Memo {
    /// The classes that each state reads.
    classes: Groups<u32>,
    /// For each class, room for a stand-in and all the states that read it.
    empty_lists: Vec<[u32; 2]>,
    room: usize,
    class_count: usize,
    mean_edges: usize,
}

/// Lists of words, each with some cells of its own.
#[derive(Default)]
struct Table {
    /// The hash of each list, and its place.
    index: HashTable<(u32, u32)>,
    /// A length, a list and its cells, and so on.
    words: Vec<u32>,
}

impl Table {
    /// The place of the first cell of `list`. New cells are `UNKNOWN`.
    #[inline]
    fn cells(&mut self, list: &[u32], cell_count: usize) -> usize {
        let (tag, words) = (hash(list).tag, &mut self.words);
        let widen = |tag: u32| u64::from(tag) << 32 | u64::from(tag);
        let is_same = |&(other, place): &(u32, u32)| {
            let (len, rest) = (words[place as usize] as usize, &words[place as usize + 1..]);
            other == tag && rest[..len] == *list
        };
        let entry = self.index.entry(widen(tag), is_same, |&(tag, _)| widen(tag));
        let place = entry.or_insert((tag, words.len() as u32)).get().1 as usize;
        if place == words.len() {
            words.push(list.len() as u32);
            words.extend_from_slice(list);
            words.resize(words.len() + cell_count, UNKNOWN);
        }
        place + 1 + list.len()
    }
}

/// For each class a list: a place for a stand-in, and then the states of the fringe that read it.
#[derive(Default)]
struct Fringes {
    words: Vec<u32>,
    /// Where each list starts and ends.
    bounds: Vec<[u32; 2]>,
}

impl Fringes {
    #[inline]
    fn list(&self, class: usize) -> &[u32] {
        let [start, end] = self.bounds[class];
        &self.words[start as usize..end as usize]
    }
}

/// What one thread remembers, and its working memory.
#[derive(Default)]
pub(super) struct Memory {
    /// A core has a cell for its successor on each class. Then it has one for each class that
    /// stands for the part of it which reads that class.
    cores: Table,
    /// A class and the part of a core, or the stand-in for those and the part of a fringe.
    parts: [Table; 2],
    core: Vec<u32>,
    fringes: Fringes,
    /// For each class, the subset that it leads to, `NONE` or `UNKNOWN`.
    targets: Vec<u32>,
    /// For each class that the fringe of a long set reads, its cell among the parts.
    cells: Vec<usize>,
    readers: Vec<u32>,
    /// The subsets of this trial, and those of their targets that were not known.
    tried: usize,
    missed: usize,
    /// The subsets that are left of this pause, and its length.
    pause: (usize, usize),
}

impl Memo {
    /// `None` if there are few classes, or no state could be in a core.
    pub(super) fn new(nfa: &Nfa) -> Option<Memo> {
        let class_count = nfa.symbol_count();
        let may_be_core = |state| 2 * nfa.edges(state).len() >= class_count;
        if class_count < FEWEST_CLASSES || !nfa.states().any(may_be_core) {
            return None;
        }
        let classes = Groups::new(nfa.state_count(), || {
            nfa.states().flat_map(|state| {
                let reads = nfa.edges(state).chunk_by(|a, b| a.symbol == b.symbol);
                let visible = reads.map(|edges| edges[0].symbol).filter(|it| !it.is_silent());
                visible.map(move |class| (state.index(), class.0))
            })
        });
        let mut readers = vec![1; class_count];
        let reads = nfa.states().map(|state| classes.get(state.index()));
        reads
            .filter(|reads| 2 * reads.len() < class_count)
            .flatten()
            .for_each(|&class| readers[class as usize] += 1);
        let mut room = 0;
        let list = |len: u32| {
            room += len;
            [room - len, room - len + 1]
        };
        let empty_lists = readers.into_iter().map(list).collect();
        let mean_edges = nfa.edge_count() / nfa.state_count();
        Some(Memo { classes, empty_lists, room: room as usize, class_count, mean_edges })
    }

    /// [`Kernel::successors`]. `number` is also told whether a final number is wanted if there is one.
    pub(super) fn successors<K: Kernel>(
        &self,
        kernel: &K,
        (scratch, memory): &mut (K::Scratch, Memory),
        key: &[u32],
        row: &mut Row,
        mut number: impl FnMut(&[u32], bool) -> u32,
    ) -> usize {
        let size = kernel.size(key);
        let work = size * (self.mean_edges / 4 + 2) + 4 * self.class_count;
        if memory.is_paused(self.class_count) {
            kernel.successors(scratch, key, row, |key| number(key, false));
            return work;
        }
        let is_long = size >= MANY_MEMBERS;
        let first = self.recall(kernel, memory, key, is_long);
        let Memory { cores, parts, core, fringes, targets, cells, readers, missed, .. } = memory;
        let mut learn = |class: usize, target: u32| {
            let is_final = target < UNKNOWN || target == NONE;
            if is_final && fringes.list(class).len() == 1 {
                cores.words[first + class] = target;
            } else if is_final && is_long {
                parts[1].words[cells[class]] = target;
            }
        };
        let unknown = targets.iter().filter(|&&target| target == UNKNOWN).count();
        *missed += unknown;
        if 2 * unknown > self.class_count {
            kernel.successors(scratch, key, row, |key| number(key, true));
            targets.fill(NONE);
            row.iter().for_each(|&(class, target)| targets[class as usize] = target);
            targets.iter().enumerate().for_each(|(class, &target)| learn(class, target));
            return work;
        }
        for (class, target) in targets.iter_mut().enumerate().filter(|it| *it.1 == UNKNOWN) {
            let fringe = &fringes.list(class)[1..];
            readers.clear();
            readers.extend(core.iter().chain(fringe));
            let next = kernel.successor(scratch, readers, class as u32);
            *target =
                if next.is_empty() { NONE } else { number(next, is_long || fringe.is_empty()) };
            learn(class, *target);
        }
        row.extend((0..self.class_count as u32).zip(targets.iter().copied()));
        if targets.contains(&NONE) {
            row.retain(|&(_, target)| target != NONE);
        }
        work
    }

    /// Splits a set, and fills in the targets that are known. Returns the first cell of its core.
    fn recall<K: Kernel>(
        &self,
        kernel: &K,
        memory: &mut Memory,
        key: &[u32],
        is_long: bool,
    ) -> usize {
        let Memory { cores, parts, core, fringes, targets, cells, readers, .. } = memory;
        if cores.words.len() + parts[0].words.len() + parts[1].words.len() > MOST_WORDS {
            (*cores, *parts) = Default::default();
        }
        fringes.words.resize(self.room, 0);
        fringes.bounds.clone_from(&self.empty_lists);
        cells.resize(self.class_count, 0);
        let (words, bounds) = (&mut fringes.words[..], &mut fringes.bounds[..]);
        core.clear();
        kernel.for_each_span(key, |[start, end]| {
            for StateId(state) in (start..end).map(|place| kernel.state_at(place)) {
                let classes = self.classes.get(state as usize);
                if 2 * classes.len() >= self.class_count {
                    core.push(state);
                    continue;
                }
                for &class in classes {
                    let end = &mut bounds[class as usize][1];
                    words[*end as usize] = state;
                    *end += 1;
                }
            }
        });
        let first = cores.cells(core, 2 * self.class_count);
        targets.clear();
        targets.extend_from_slice(&cores.words[first..first + self.class_count]);
        for (class, &[start, end]) in bounds.iter().enumerate().filter(|(_, it)| it[1] > it[0] + 1)
        {
            targets[class] = UNKNOWN;
            if is_long {
                let stand_in = &mut cores.words[first + self.class_count + class];
                if *stand_in == UNKNOWN {
                    let reads = |&&it: &&u32| {
                        self.classes.get(it as usize).binary_search(&(class as u32)).is_ok()
                    };
                    readers.clear();
                    readers.push(class as u32);
                    readers.extend(core.iter().filter(reads));
                    *stand_in = parts[0].cells(readers, 0) as u32;
                }
                words[start as usize] = *stand_in;
                cells[class] = parts[1].cells(&words[start as usize..end as usize], 1);
                targets[class] = parts[1].words[cells[class]];
            }
        }
        first
    }
}

impl Memory {
    /// Counts one subset, and says whether to do without the memory for it.
    #[inline]
    fn is_paused(&mut self, class_count: usize) -> bool {
        if self.tried == TRIAL {
            let has_failed = self.missed * FEW_UNKNOWN > TRIAL * class_count;
            let length = if has_failed { 3 * self.pause.1 / 2 + TRIAL } else { 0 };
            (self.pause, self.tried, self.missed) = ((length, length), 0, 0);
        }
        if self.pause.0 > 0 {
            self.pause.0 -= 1;
            return true;
        }
        self.tried += 1;
        false
    }
}

/// A kernel, with its memo if it has one.
pub(super) struct Expander<K> {
    pub(super) kernel: K,
    pub(super) memo: Option<Memo>,
}

impl<K: Kernel> Expander<K> {
    pub(super) fn scratch(&self) -> (K::Scratch, Memory) {
        (self.kernel.scratch(), Memory::default())
    }

    /// As [`Memo::successors`].
    #[inline(always)]
    pub(super) fn successors(
        &self,
        scratch: &mut (K::Scratch, Memory),
        key: &[u32],
        row: &mut Row,
        mut number: impl FnMut(&[u32], bool) -> u32,
    ) -> usize {
        match &self.memo {
            Some(memo) => memo.successors(&self.kernel, scratch, key, row, number),
            None => self.kernel.successors(&mut scratch.0, key, row, |key| number(key, false)),
        }
    }
}
