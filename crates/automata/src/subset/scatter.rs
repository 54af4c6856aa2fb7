//! The successors of a large set, as one bitmap for each class.

use crate::reach::Groups;
use crate::{Nfa, StateId, Symbol};

pub(super) struct Scatter {
    /// For each state: places among the bitmaps of all classes, and the bits to set there.
    by_state: Groups<[u32; 2]>,
    words: usize,
}

impl Scatter {
    pub(super) fn new(nfa: &Nfa, bitmap_len: usize) -> Scatter {
        let mut entries: Vec<(usize, [u32; 2])> = Vec::new();
        for (source, edge) in nfa.transitions().filter(|(_, edge)| edge.symbol != Symbol::SILENT) {
            let (place, bit) =
                (edge.symbol.0 * bitmap_len as u32 + edge.target.0 / 32, 1 << (edge.target.0 % 32));
            match entries.last_mut() {
                Some((state, [last, bits])) if (*state, *last) == (source.index(), place) => {
                    *bits |= bit
                }
                _ => entries.push((source.index(), [place, bit])),
            }
        }
        Scatter {
            by_state: Groups::new(nfa.state_count(), || entries.iter().copied()),
            words: bitmap_len * nfa.symbol_count(),
        }
    }

    /// Adds to `bitmap` where one class leads from `states`.
    #[inline]
    pub(super) fn fill_one(&self, states: &[u32], class: u32, bitmap: &mut [u32]) {
        let first = class * bitmap.len() as u32;
        for &state in states {
            let entries = self.by_state.get(state as usize);
            for &[place, bits] in &entries[entries.partition_point(|entry| entry[0] < first)..] {
                let Some(word) = bitmap.get_mut((place - first) as usize) else { break };
                *word |= bits;
            }
        }
    }

    /// Makes `bitmaps` those of the successors of `members`, and returns the work that it took.
    pub(super) fn fill(&self, members: &[StateId], bitmaps: &mut Vec<u32>) -> usize {
        bitmaps.clear();
        bitmaps.resize(self.words, 0);
        let (bitmaps, mut work) = (&mut bitmaps[..], self.words);
        for state in members {
            let entries = self.by_state.get(state.index());
            work += entries.len() + 4;
            for &[place, bits] in entries {
                bitmaps[place as usize] |= bits;
            }
        }
        work / 2
    }
}
