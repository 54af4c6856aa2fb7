//! The kernel for large automata. A set is a bitmap or, if most of that is zero, the other words of
//! the bitmap, each after its place.
//!
//! Successors are computed in one of three ways, by the size of the set. All give the same keys.

use super::Marks;
use super::alike::{self, Alike};
use super::bitset::has_bit;
use super::kernel::{Kernel, Row};
use super::scatter::Scatter;
use crate::state::ones;
use crate::{Nfa, Span, StateId, Symbol};

/// The most members for which classes are merged set by set.
const FEW_MEMBERS: usize = 32;
/// Reading so many words of a bitmap costs about as much as listing the targets of one state.
const WORDS_FOR_STATE: usize = 32;
/// The most words of bitmaps, over all classes, that are kept for one thread.
const MOST_BITMAP_WORDS: usize = 1 << 20;

pub(super) struct Sparse {
    nfa: Nfa,
    /// A bitmap for each mark that is used.
    marked: Vec<(Marks, Vec<u32>)>,
    /// A bitmap of the states with silent moves. Empty if there are none.
    has_silent: Vec<u32>,
    /// The length of a bitmap. Every other key is shorter.
    bitmap_len: usize,
    alike: Option<Alike>,
    scatter: Option<Scatter>,
    /// From this many members on, filling a bitmap for every class beats keeping lists.
    many_members: usize,
}

pub(super) struct Scratch {
    members: Vec<StateId>,
    targets: Vec<u32>,
    alike: alike::Scratch,
    lists: Vec<Vec<u32>>,
    classes: Vec<u32>,
    bitmaps: Vec<u32>,
    closer: Closer,
}

/// Turns states into a key. Between calls the bitmap is all zero.
struct Closer {
    bitmap: Vec<u32>,
    places: Vec<u32>,
    waiting: Vec<u32>,
    key: Vec<u32>,
}

impl Sparse {
    pub(super) fn new(nfa: Nfa, marks: &[Marks]) -> Sparse {
        let alike = Alike::new(&nfa);
        let bitmap_len = nfa.state_count().div_ceil(32);
        let bitmap = |test: &dyn Fn(StateId) -> bool| {
            let mut words = vec![0; bitmap_len];
            nfa.states()
                .filter(|&state| test(state))
                .for_each(|state| words[state.index() / 32] |= 1 << (state.0 % 32));
            words
        };
        let used = marks.iter().fold(Marks::NONE, |used, &marks| used | marks);
        let marked = (0..8).map(Marks::bit).filter(|&mark| used.contains(mark));
        let marked = marked
            .map(|mark| (mark, bitmap(&|state| marks[state.index()].contains(mark))))
            .collect();
        let mut has_silent =
            bitmap(&|state| nfa.edges(state).last().is_some_and(|edge| edge.symbol.is_silent()));
        if has_silent.iter().all(|&word| word == 0) {
            has_silent.clear();
        }
        let words = bitmap_len * nfa.symbol_count();
        let scatter = (words <= MOST_BITMAP_WORDS).then(|| Scatter::new(&nfa, bitmap_len));
        let many_members =
            (words / 8).saturating_mul(nfa.state_count()) / nfa.edge_count().max(1) + 1;
        Sparse { nfa, marked, has_silent, bitmap_len, alike, scatter, many_members }
    }

    #[inline(always)]
    fn for_each_word(&self, key: &[u32], mut visit: impl FnMut(usize, u32)) {
        if key.len() == self.bitmap_len {
            key.iter().enumerate().for_each(|(place, &word)| visit(place, word));
        } else {
            key.as_chunks().0.iter().for_each(|&[place, word]| visit(place as usize, word));
        }
    }

    #[inline(always)]
    fn list(&self, key: &[u32], members: &mut Vec<StateId>) {
        members.clear();
        self.for_each_word(key, |place, word| {
            ones(word.into()).for_each(|bit| members.push(StateId::new(32 * place + bit)))
        });
    }

    /// Empties `waiting`, and adds to `bitmap` what silent moves lead to from there.
    #[inline]
    fn follow_silent(
        &self,
        bitmap: &mut [u32],
        waiting: &mut Vec<u32>,
        mut first_in_word: impl FnMut(u32),
    ) {
        while let Some(state) = waiting.pop() {
            for edge in self
                .nfa
                .edges(StateId(state))
                .iter()
                .rev()
                .take_while(|edge| edge.symbol.is_silent())
            {
                self.add(edge.target.0, bitmap, waiting, &mut first_in_word);
            }
        }
    }

    #[inline(always)]
    fn add(
        &self,
        state: u32,
        bitmap: &mut [u32],
        waiting: &mut Vec<u32>,
        mut first_in_word: impl FnMut(u32),
    ) {
        let (word, bit) = (&mut bitmap[state as usize / 32], 1 << (state % 32));
        if *word == 0 {
            first_in_word(state / 32);
        }
        if has_bit(&self.has_silent, StateId(state)) && *word & bit == 0 {
            waiting.push(state);
        }
        *word |= bit;
    }

    /// Adds to `bitmap` what silent moves lead to from any of its states.
    #[inline]
    fn close_bitmap(&self, bitmap: &mut [u32], waiting: &mut Vec<u32>) {
        for (place, (word, silent)) in (0..).zip(bitmap.iter().zip(&self.has_silent)) {
            waiting.extend(ones((word & silent).into()).map(|bit| 32 * place + bit as u32));
        }
        self.follow_silent(bitmap, waiting, |_| {});
    }

    /// Whether a bitmap is its own key.
    #[inline]
    fn is_dense(&self, bitmap: &[u32]) -> bool {
        2 * bitmap.iter().map(|&word| u32::from(word != 0)).sum::<u32>() as usize >= self.bitmap_len
    }

    /// The key of the closure of `states`.
    #[inline]
    fn close<'a>(&self, states: &[u32], closer: &'a mut Closer) -> &'a [u32] {
        let Closer { bitmap, places, waiting, key } = closer;
        places.clear();
        key.clear();
        for &state in states {
            self.add(state, bitmap, waiting, |place| places.push(place));
        }
        self.follow_silent(bitmap, waiting, |place| places.push(place));
        if 2 * places.len() >= self.bitmap_len {
            key.extend(bitmap.iter_mut().map(std::mem::take));
        } else {
            places.sort_unstable();
            for &place in places.iter() {
                key.extend_from_slice(&[place, std::mem::take(&mut bitmap[place as usize])]);
            }
        }
        key
    }

    fn by_lists(
        &self,
        scratch: &mut Scratch,
        row: &mut Row,
        mut number: impl FnMut(&[u32]) -> u32,
    ) -> usize {
        let Scratch { members, lists, classes, closer, .. } = scratch;
        for &state in members.iter() {
            for edge in self.nfa.edges(state).iter().take_while(|edge| !edge.symbol.is_silent()) {
                let list = &mut lists[edge.symbol.index()];
                if list.is_empty() {
                    classes.push(edge.symbol.0);
                }
                list.push(edge.target.0);
            }
        }
        classes.sort_unstable();
        let mut work = members.len();
        for class in classes.drain(..) {
            let list = &mut lists[class as usize];
            let next = self.close(list, closer);
            work += 2 * (list.len() + next.len()) + 8;
            list.clear();
            row.push((class, number(next)));
        }
        work
    }

    fn by_bitmaps(
        &self,
        scatter: &Scatter,
        scratch: &mut Scratch,
        row: &mut Row,
        mut number: impl FnMut(&[u32]) -> u32,
    ) -> usize {
        let Scratch { members, bitmaps, closer: Closer { waiting, key, .. }, .. } = scratch;
        let work = scatter.fill(members, bitmaps);
        key.resize(self.bitmap_len + 2, 0);
        // Many classes often lead to one set, so each is first looked for in the row so far.
        let mut recent = [0u8; 256];
        let words =
            |class: u32| class as usize * self.bitmap_len..(class as usize + 1) * self.bitmap_len;
        for class in 0..self.nfa.symbol_count() as u32 {
            self.close_bitmap(&mut bitmaps[words(class)], waiting);
            let bitmap = &bitmaps[words(class)];
            let (sum, any) = bitmap
                .iter()
                .fold((0u32, 0), |(sum, any), &word| (sum.wrapping_add(word), any | word));
            if any == 0 {
                continue;
            }
            let slot = &mut recent[(sum.wrapping_mul(0x9e37_79b9) >> 24) as usize];
            let subset = match row.get(usize::from(*slot)) {
                Some(&(earlier, subset)) if bitmaps[words(earlier)].iter().eq(bitmap) => subset,
                _ => {
                    *slot = row.len() as u8;
                    number(if self.is_dense(bitmap) { bitmap } else { compress(bitmap, key) })
                }
            };
            row.push((class, subset));
        }
        work
    }
}

/// The words of a bitmap that are not zero, each after its place, with no branch for each word.
#[inline]
fn compress<'a>(bitmap: &[u32], key: &'a mut [u32]) -> &'a [u32] {
    let (pairs, mut len) = (key.as_chunks_mut().0, 0);
    for (place, &word) in (0..).zip(bitmap) {
        pairs[len] = [place, word];
        len += usize::from(word != 0);
    }
    pairs[..len].as_flattened()
}

impl Kernel for Sparse {
    const WIDTH: usize = 0;
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        let (members, alike, classes, bitmaps, places, waiting, key) = Default::default();
        let closer = Closer { bitmap: vec![0; self.bitmap_len], places, waiting, key };
        Scratch {
            members,
            targets: Vec::new(),
            alike,
            lists: vec![Vec::new(); self.nfa.symbol_count()],
            classes,
            bitmaps,
            closer,
        }
    }

    fn encode(&self, scratch: &mut Scratch, states: &[StateId]) -> Vec<u32> {
        let states: Vec<u32> = states.iter().map(|state| state.0).collect();
        self.close(&states, &mut scratch.closer).to_vec()
    }

    fn decode(&self, key: &[u32]) -> Vec<StateId> {
        let mut members = Vec::new();
        self.list(key, &mut members);
        members
    }

    fn for_each_span(&self, key: &[u32], mut visit: impl FnMut(Span)) {
        self.for_each_word(key, |place, word| {
            let states = ones(word.into()).map(|bit| (32 * place + bit) as u32);
            states.for_each(|state| visit([state, state + 1]));
        });
    }

    fn contains(&self, key: &[u32], state: StateId) -> bool {
        if key.len() == self.bitmap_len {
            return has_bit(key, state);
        }
        let pairs: &[[u32; 2]] = key.as_chunks().0;
        pairs
            .binary_search_by_key(&(state.0 / 32), |pair| pair[0])
            .is_ok_and(|at| pairs[at][1] >> (state.0 % 32) & 1 == 1)
    }

    #[inline]
    fn size(&self, key: &[u32]) -> usize {
        let mut size = 0;
        self.for_each_word(key, |_, word| size += word.count_ones() as usize);
        size
    }

    #[inline]
    fn successor<'a>(&self, scratch: &'a mut Scratch, states: &[u32], class: u32) -> &'a [u32] {
        if let Some(scatter) = &self.scatter
            && states.len() * WORDS_FOR_STATE >= self.bitmap_len
        {
            let Scratch { bitmaps: bitmap, closer: Closer { waiting, key, .. }, .. } = scratch;
            bitmap.clear();
            bitmap.resize(self.bitmap_len, 0);
            scatter.fill_one(states, class, bitmap);
            self.close_bitmap(bitmap, waiting);
            key.resize(self.bitmap_len + 2, 0);
            return if self.is_dense(bitmap) { bitmap } else { compress(bitmap, key) };
        }
        let targets = &mut scratch.targets;
        targets.clear();
        for &state in states {
            self.nfa.targets(StateId(state), Symbol(class)).for_each(|it| targets.push(it.0));
        }
        self.close(targets, &mut scratch.closer)
    }

    fn marks(&self, key: &[u32]) -> Marks {
        self.marked.iter().fold(Marks::NONE, |marks, (mark, states)| {
            let mut shared = 0;
            self.for_each_word(key, |place, word| shared |= word & states[place]);
            if shared == 0 { marks } else { marks | *mark }
        })
    }

    fn successors(
        &self,
        scratch: &mut Scratch,
        key: &[u32],
        row: &mut Row,
        mut number: impl FnMut(&[u32]) -> u32,
    ) -> usize {
        self.list(key, &mut scratch.members);
        match (&self.alike, &self.scatter) {
            (Some(alike), _) if scratch.members.len() <= FEW_MEMBERS => {
                alike.successors(&mut scratch.alike, &scratch.members, row, |targets| {
                    number(self.close(targets, &mut scratch.closer))
                })
            }
            (_, Some(scatter)) if scratch.members.len() >= self.many_members => {
                self.by_bitmaps(scatter, scratch, row, number)
            }
            _ => self.by_lists(scratch, row, number),
        }
    }
}
