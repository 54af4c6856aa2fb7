//! The kernel for small automata: a set is a fixed number of words, one bit for each state.

use super::Marks;
use super::kernel::{Kernel, Row};
use crate::state::ones;
use crate::{Nfa, Span, StateId};

/// The largest table by bytes that is worth its cache misses.
const BYTE_TABLE_BYTES: usize = 512 << 10;

/// With more classes, a row of all successors is faster to unite than one table for each.
const FEW_CLASSES: usize = 8;

pub(super) struct Bitset<const W: usize> {
    class_count: usize,
    closures: Vec<[u32; W]>,
    /// The closed successors of each state, for each class.
    by_state: Vec<[u32; W]>,
    /// The same for each value of each byte of a key. Empty where it would be too large.
    by_byte: Vec<[u32; W]>,
    marked: Vec<(Marks, [u32; W])>,
}

impl<const W: usize> Bitset<W> {
    pub(super) fn new(nfa: &Nfa, marks: &[Marks]) -> Self {
        let class_count = nfa.symbol_count();
        let closures: Vec<[u32; W]> =
            nfa.states().map(|state| bits(nfa.closure([state]).iter())).collect();
        let mut by_state = vec![[0; W]; 32 * W * class_count];
        for (source, edge) in nfa.transitions().filter(|(_, edge)| !edge.symbol.is_silent()) {
            let cell = &mut by_state[source.index() * class_count + edge.symbol.index()];
            unite(cell, &closures[edge.target.index()]);
        }
        let is_small = class_count <= FEW_CLASSES
            && nfa.state_count() > 16
            && 4 * W * 256 * class_count * 4 * W <= BYTE_TABLE_BYTES;
        let by_byte = if is_small { byte_table(&by_state, class_count) } else { Vec::new() };
        let marked = (0..8)
            .map(Marks::bit)
            .map(|mark| {
                (mark, bits(nfa.states().filter(|state| marks[state.index()].contains(mark))))
            })
            .filter(|(_, states)| *states != [0; W])
            .collect();
        Bitset { class_count, closures, by_state, by_byte, marked }
    }
}

fn byte_table<const W: usize>(by_state: &[[u32; W]], class_count: usize) -> Vec<[u32; W]> {
    let mut table = vec![[0; W]; 4 * W * 256 * class_count];
    for (class, byte) in
        (0..class_count).flat_map(|class| (0..4 * W).map(move |byte| (class, byte)))
    {
        let values = &mut table[(class * 4 * W + byte) * 256..][..256];
        for value in 1..256usize {
            let state = byte * 8 + value.trailing_zeros() as usize;
            values[value] = values[value & (value - 1)];
            unite(&mut values[value], &by_state[state * class_count + class]);
        }
    }
    table
}

fn bits<const W: usize>(states: impl Iterator<Item = StateId>) -> [u32; W] {
    let mut words = [0; W];
    states.for_each(|state| words[state.index() / 32] |= 1 << (state.0 % 32));
    words
}

#[inline(always)]
fn unite<const W: usize>(into: &mut [u32; W], other: &[u32; W]) {
    for at in 0..W {
        into[at] |= other[at];
    }
}

#[inline(always)]
fn digest<const W: usize>(set: &[u32; W]) -> usize {
    let folded = set.iter().fold(0u32, |sum, word| sum.rotate_left(5) ^ word);
    (folded.wrapping_mul(0x9e37_79b9) >> 24) as usize
}

#[inline(always)]
fn is_empty<const W: usize>(set: &[u32; W]) -> bool {
    set.iter().fold(0, |any, word| any | word) == 0
}

#[inline(always)]
fn members(key: &[u32]) -> impl Iterator<Item = usize> + '_ {
    key.iter().enumerate().flat_map(|(at, &word)| ones(word.into()).map(move |bit| at * 32 + bit))
}

#[inline(always)]
pub(super) fn has_bit(key: &[u32], state: StateId) -> bool {
    key.get(state.index() / 32).is_some_and(|word| word >> (state.0 % 32) & 1 == 1)
}

impl<const W: usize> Kernel for Bitset<W> {
    const WIDTH: usize = W;
    type Scratch = Vec<[u32; W]>;

    fn scratch(&self) -> Self::Scratch {
        vec![[0; W]; self.class_count]
    }

    fn encode(&self, _: &mut Self::Scratch, states: &[StateId]) -> Vec<u32> {
        let mut set = [0; W];
        states.iter().for_each(|state| unite(&mut set, &self.closures[state.index()]));
        set.to_vec()
    }

    fn decode(&self, key: &[u32]) -> Vec<StateId> {
        members(key).map(StateId::new).collect()
    }

    fn for_each_span(&self, key: &[u32], mut visit: impl FnMut(Span)) {
        members(key).for_each(|state| visit([state as u32, state as u32 + 1]));
    }

    fn contains(&self, key: &[u32], state: StateId) -> bool {
        has_bit(key, state)
    }

    #[inline]
    fn size(&self, key: &[u32]) -> usize {
        key[..W].iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    fn successor<'a>(&self, sets: &'a mut Self::Scratch, states: &[u32], class: u32) -> &'a [u32] {
        let mut set = [0; W];
        for &state in states {
            unite(&mut set, &self.by_state[state as usize * self.class_count + class as usize]);
        }
        sets[0] = set;
        if is_empty(&set) { &[] } else { &sets[0] }
    }

    #[inline]
    fn marks(&self, key: &[u32]) -> Marks {
        let key = &key[..W];
        self.marked.iter().fold(Marks::NONE, |marks, (mark, states)| {
            let shared = (0..W).fold(0, |any, at| any | key[at] & states[at]);
            marks | Marks(mark.0 * u8::from(shared != 0))
        })
    }

    #[inline]
    fn successors(
        &self,
        sets: &mut Self::Scratch,
        key: &[u32],
        row: &mut Row,
        mut number: impl FnMut(&[u32]) -> u32,
    ) -> usize {
        let key = &key[..W];
        if self.by_byte.is_empty() {
            sets.fill([0; W]);
            members(key).for_each(|state| {
                let targets = &self.by_state[state * self.class_count..][..self.class_count];
                sets.iter_mut().zip(targets).for_each(|(set, more)| unite(set, more));
            });
            // Many classes often lead to one set, so each is first looked for in the row so far.
            let mut recent = [0u8; 256];
            for (class, set) in (0..).zip(sets.iter()).filter(|(_, set)| !is_empty(set)) {
                let slot = &mut recent[digest(set)];
                match row.get(usize::from(*slot)) {
                    Some(&(earlier, subset)) if sets[earlier as usize] == *set => {
                        row.push((class, subset))
                    }
                    _ => {
                        *slot = row.len() as u8;
                        row.push((class, number(set)));
                    }
                }
            }
        } else {
            for (class, table) in (0..).zip(self.by_byte.chunks_exact(4 * W * 256)) {
                let mut set = [0; W];
                for byte in 0..4 * W {
                    let value = (key[byte / 4] >> (byte % 4 * 8)) as u8;
                    unite(&mut set, &table[byte * 256 + usize::from(value)]);
                }
                if !is_empty(&set) {
                    row.push((class, number(&set)));
                }
            }
        }
        self.class_count * (W + 3)
    }
}
