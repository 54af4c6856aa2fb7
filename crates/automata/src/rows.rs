//! The transition table of a deterministic automaton, over classes of symbols.

use crate::subset::Classes;
use crate::{Edge, StateId};

/// No transition, or no class.
pub(crate) const NONE: u32 = u32::MAX;
/// Up to this many classes, every row is dense and its place is computed.
const NARROW: usize = 4;

/// Rows in one array of words. A dense row has one target for each class. A row with fewer than
/// half of them has sorted (class, target) pairs instead, so its length tells the two apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    width: usize,
    len: usize,
    words: Vec<u32>,
    /// Where each row ends. Empty for a narrow table.
    ends: Vec<usize>,
}

impl Rows {
    pub(crate) fn new(width: usize) -> Rows {
        Rows { width, ..Rows::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Adds a row, from (class, target) pairs in the order of their classes.
    #[inline]
    pub(crate) fn push(&mut self, row: &[(u32, u32)]) {
        if row.len() == self.width {
            self.words.extend(row.iter().map(|&(_, target)| target));
        } else if self.width <= NARROW || 2 * row.len() >= self.width {
            let start = self.words.len();
            self.words.resize(start + self.width, NONE);
            for &(class, target) in row {
                self.words[start + class as usize] = target;
            }
        } else {
            self.words.extend(row.iter().flat_map(|&(class, target)| [class, target]));
        }
        if self.width > NARROW {
            self.ends.push(self.words.len());
        }
        self.len += 1;
    }

    /// Makes room for the rows of each of `others`, and returns the words that are to hold them.
    pub(crate) fn make_room<'a>(&mut self, others: impl Iterator<Item = &'a Rows>) -> &mut [u32] {
        let start = self.words.len();
        let mut end = start;
        for other in others {
            self.ends.extend(other.ends.iter().map(|at| end + at));
            self.len += other.len;
            end += other.words.len();
        }
        crate::cpu::reserve(&mut self.words, end - start);
        self.words.resize(end, NONE);
        &mut self.words[start..]
    }

    /// Every word of every row. Only targets can have their top bit set.
    pub(crate) fn words(&self) -> &[u32] {
        &self.words
    }

    pub(crate) fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.len = 0;
    }

    #[inline]
    fn words_of(&self, state: usize) -> &[u32] {
        if state >= self.len {
            &[]
        } else if self.width <= NARROW {
            &self.words[state * self.width..][..self.width]
        } else {
            &self.words[if state == 0 { 0 } else { self.ends[state - 1] }..self.ends[state]]
        }
    }

    #[inline]
    pub(crate) fn target(&self, state: usize, class: u32) -> Option<u32> {
        let words = self.words_of(state);
        if words.len() == self.width {
            return words.get(class as usize).copied().filter(|&target| target != NONE);
        }
        let pairs = words.as_chunks::<2>().0;
        pairs.binary_search_by_key(&class, |pair| pair[0]).ok().map(|at| pairs[at][1])
    }

    /// A state's (class, target) pairs, in the order of their classes.
    #[inline]
    pub(crate) fn row(&self, state: usize) -> impl Iterator<Item = (u32, u32)> + '_ {
        let words = self.words_of(state);
        let (dense, sparse) =
            words.split_at(if words.len() == self.width { self.width } else { 0 });
        let dense = (0..).zip(dense.iter().copied()).filter(|&(_, target)| target != NONE);
        dense.chain(sparse.as_chunks::<2>().0.iter().map(|&[class, target]| (class, target)))
    }

    /// A state's transitions, with each class spelled out.
    pub(crate) fn edges<'a>(
        &'a self,
        classes: &'a Classes,
        state: StateId,
    ) -> impl Iterator<Item = Edge> + 'a {
        self.row(state.index()).flat_map(|(class, target)| {
            classes.members(class).iter().map(move |&symbol| Edge::new(symbol, StateId(target)))
        })
    }
}
