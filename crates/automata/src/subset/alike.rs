//! Classes that one small set of states cannot tell apart.
//!
//! In an automaton of search patterns, most states treat nearly all letters alike. A set of them has
//! a handful of distinct successors among dozens of classes, and each is computed and interned once.

use std::ops::Range;

use super::kernel::Row;
use crate::reach::Groups;
use crate::{Nfa, StateId};

/// One bit for each class.
type ClassSet = u128;

/// With fewer classes there is little to save.
const FEWEST_CLASSES: usize = 6;

/// The classes on which one state has the same targets.
#[derive(Clone, Copy)]
struct Bundle {
    classes: ClassSet,
    start: u32,
    end: u32,
}

pub(super) struct Alike {
    bundles: Groups<Bundle>,
    targets: Vec<u32>,
    class_count: usize,
}

#[derive(Default)]
pub(super) struct Scratch {
    bundles: Vec<Bundle>,
    blocks: Vec<ClassSet>,
    targets: Vec<u32>,
}

impl Alike {
    /// `None` unless some state treats half of the classes alike.
    pub(super) fn new(nfa: &Nfa) -> Option<Alike> {
        let class_count = nfa.symbol_count();
        let is_broad = |state| 2 * nfa.edges(state).len() >= class_count;
        if !(FEWEST_CLASSES..=ClassSet::BITS as usize).contains(&class_count)
            || !nfa.states().any(is_broad)
        {
            return None;
        }
        let (mut bundles, mut targets): (Vec<(usize, Bundle)>, Vec<u32>) = Default::default();
        for state in nfa.states() {
            let first = bundles.len();
            let visible = nfa
                .edges(state)
                .chunk_by(|a, b| a.symbol == b.symbol)
                .filter(|edges| !edges[0].symbol.is_silent());
            for edges in visible {
                let (class, ours) =
                    (1 << edges[0].symbol.0, || edges.iter().map(|edge| edge.target.0));
                match bundles[first..]
                    .iter_mut()
                    .find(|(_, bundle)| ours().eq(targets[bundle.range()].iter().copied()))
                {
                    Some((_, bundle)) => bundle.classes |= class,
                    None => {
                        let start = targets.len() as u32;
                        targets.extend(ours());
                        bundles.push((
                            state.index(),
                            Bundle { classes: class, start, end: targets.len() as u32 },
                        ));
                    }
                }
            }
        }
        let pays = bundles
            .iter()
            .any(|(_, bundle)| 2 * bundle.classes.count_ones() as usize >= class_count);
        pays.then(|| Alike {
            bundles: Groups::new(nfa.state_count(), || bundles.iter().copied()),
            targets,
            class_count,
        })
    }

    /// Fills `row` for the set `members`. `number` gets each distinct list of targets, with repeats.
    #[inline]
    pub(super) fn successors(
        &self,
        scratch: &mut Scratch,
        members: &[StateId],
        row: &mut Row,
        mut number: impl FnMut(&[u32]) -> u32,
    ) -> usize {
        let Scratch { bundles, blocks, targets } = scratch;
        bundles.clear();
        members.iter().for_each(|state| bundles.extend_from_slice(self.bundles.get(state.index())));
        let live = bundles.iter().fold(0, |live, bundle| live | bundle.classes);
        blocks.clear();
        if live != 0 {
            blocks.push(live);
        }
        for bundle in bundles.iter() {
            for at in 0..blocks.len() {
                let inside = blocks[at] & bundle.classes;
                if inside != 0 && inside != blocks[at] {
                    blocks[at] ^= inside;
                    blocks.push(inside);
                }
            }
        }

        row.extend((0..self.class_count as u32).map(|class| (class, 0)));
        for &block in blocks.iter() {
            targets.clear();
            for bundle in bundles.iter().filter(|bundle| bundle.classes & block != 0) {
                self.targets[bundle.range()].iter().for_each(|&target| targets.push(target));
            }
            let subset = number(targets);
            for (half, word) in [block as u64, (block >> 64) as u64].into_iter().enumerate() {
                crate::state::ones(word).for_each(|class| row[64 * half + class].1 = subset);
            }
        }
        if live.count_ones() as usize != self.class_count {
            row.retain(|&(class, _)| live >> class & 1 == 1);
        }
        (bundles.len() + 8) * blocks.len() + self.class_count
    }
}

impl Bundle {
    #[inline]
    fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
