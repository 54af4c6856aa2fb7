//! Interned keys. Each shard is an arena of records under an open-addressing table, so that
//! threads can fill different shards without locks, and a hit allocates nothing.

use std::marker::PhantomData;

use super::Marks;
use super::kernel::Kernel;
use crate::StateId;
use crate::cpu::{prefetch, reserve};

/// Fixed, since state numbers depend on it.
pub(super) const SHARDS: usize = 32;

/// Not zero, because a page of zeros that is read and then written faults twice, and the second
/// fault interrupts every other thread.
const FREE: u64 = u64::MAX;

#[derive(Clone, Copy)]
pub(super) struct Hash {
    pub(super) shard: usize,
    /// Picks the slot, and is kept in it: growing a table reads no key.
    pub(super) tag: u32,
}

#[inline(always)]
pub(super) fn hash(key: &[u32]) -> Hash {
    const ODD: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];
    let fold = |a: u64, b: u64| {
        let wide = u128::from(a) * u128::from(b);
        wide as u64 ^ (wide >> 64) as u64
    };
    // Four words to a multiplication, as in wyhash.
    let join = |low: u32, high: u32| u64::from(high) << 32 | u64::from(low);
    let (quads, rest) = key.as_chunks::<4>();
    let step = |sum: u64, [a, b, c, d]: [u32; 4]| fold(join(a, b) ^ ODD[0], join(c, d) ^ sum);
    let (fours, quads) = quads.as_chunks::<4>();
    let mut sum = ODD[1] ^ key.len() as u64;
    if !fours.is_empty() {
        // Four chains, so that a long key does not wait for each product in turn.
        let advance = |[p, q, r, s]: [u64; 4], &[a, b, c, d]: &[[u32; 4]; 4]| {
            [step(p, a), step(q, b), step(r, c), step(s, d)]
        };
        let chains = fours.iter().fold([sum; 4], advance);
        sum = chains.into_iter().fold(sum, |sum, chain| fold(sum ^ chain, ODD[0]));
    }
    let sum = quads.iter().fold(sum, |sum, &quad| step(sum, quad));
    let word = |at: usize| rest.get(at).copied().unwrap_or(0);
    let sum = if rest.is_empty() { sum } else { step(sum, [word(0), word(1), word(2), 0]) };
    let mixed = fold(sum, ODD[1]);
    Hash { shard: mixed as usize % SHARDS, tag: (mixed >> 32) as u32 }
}

/// A record is a subset's number, the length of its key where that varies, and the key.
#[repr(align(128))]
pub(super) struct Shard<K> {
    /// A tag in the high half and a record's place in the low half, or `FREE`.
    slots: Vec<u64>,
    pub(super) records: Vec<u32>,
    len: usize,
    kernel: PhantomData<K>,
}

impl<K: Kernel> Shard<K> {
    const HEADER: usize = if K::WIDTH == 0 { 2 } else { 1 };

    fn new() -> Self {
        Shard { slots: vec![FREE; 4], records: Vec::new(), len: 0, kernel: PhantomData }
    }

    /// The key of the record at `place`, and the place of the next record.
    #[inline(always)]
    pub(super) fn read(records: &[u32], place: usize) -> (&[u32], usize) {
        let len = if K::WIDTH == 0 { records[place + 1] as usize } else { K::WIDTH };
        let start = place + Self::HEADER;
        (&records[start..start + len], start + len)
    }

    /// Appends a record.
    #[inline(always)]
    pub(super) fn write(records: &mut Vec<u32>, first: u32, key: &[u32]) {
        records.push(first);
        if K::WIDTH == 0 {
            records.push(key.len() as u32);
            records.extend_from_slice(key);
        } else {
            records.extend_from_slice(&key[..K::WIDTH]);
        }
    }

    #[inline(always)]
    fn home(&self, tag: u32) -> usize {
        ((u64::from(tag) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn prefetch_slot(&self, tag: u32) {
        prefetch(&self.slots, self.home(tag));
    }

    /// Worth calling once the slot is in the cache.
    #[inline(always)]
    pub(super) fn prefetch_record(&self, tag: u32) {
        let slot = self.slots[self.home(tag)];
        let place = if (slot >> 32) as u32 == tag { slot as u32 } else { 0 };
        prefetch(&self.records, place as usize);
    }

    /// The number of the subset with this key, or else the free slot where it belongs.
    #[inline(always)]
    pub(super) fn find(&self, tag: u32, key: &[u32]) -> Result<u32, usize> {
        let mut at = self.home(tag);
        while self.slots[at] != FREE {
            let slot = self.slots[at];
            let place = slot as u32 as usize;
            if (slot >> 32) as u32 == tag && Self::read(&self.records, place).0 == key {
                return Ok(self.records[place]);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        Err(at)
    }

    /// The number of the subset with this key. If it is new, that is `fresh`.
    #[inline(always)]
    pub(super) fn intern(&mut self, tag: u32, key: &[u32], fresh: u32) -> u32 {
        let at = match self.find(tag, key) {
            Ok(number) => return number,
            Err(at) => at,
        };
        self.slots[at] = u64::from(tag) << 32 | self.records.len() as u64;
        Self::write(&mut self.records, fresh, key);
        self.len += 1;
        if self.len * 8 > self.slots.len() * 5 {
            self.grow();
        }
        fresh
    }

    #[cold]
    fn grow(&mut self) {
        let mut larger = Vec::new();
        reserve(&mut larger, self.slots.len() * 2);
        larger.resize(self.slots.len() * 2, FREE);
        for slot in
            std::mem::replace(&mut self.slots, larger).into_iter().filter(|&slot| slot != FREE)
        {
            let mut at = self.home((slot >> 32) as u32);
            while self.slots[at] != FREE {
                at = (at + 1) & (self.slots.len() - 1);
            }
            self.slots[at] = slot;
        }
    }
}

/// Subsets with consecutive numbers whose records lie side by side in one shard.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) first: u32,
    pub(super) shard: u32,
    pub(super) place: u32,
}

pub(super) struct Store<K> {
    pub(super) shards: Vec<Shard<K>>,
    pub(super) runs: Vec<Run>,
    /// One entry for each subset.
    pub(super) marks: Vec<Marks>,
}

impl<K: Kernel> Store<K> {
    pub(super) fn new() -> Self {
        let shards = (0..SHARDS).map(|_| Shard::new()).collect();
        Store { shards, runs: Vec::new(), marks: Vec::new() }
    }

    #[inline]
    pub(super) fn intern(&mut self, kernel: &K, key: &[u32]) -> u32 {
        let (Hash { shard, tag }, first) = (hash(key), self.marks.len() as u32);
        let place = self.shards[shard].records.len() as u32;
        let number = self.shards[shard].intern(tag, key, first);
        if number == first {
            self.runs.push(Run { first, shard: shard as u32, place });
            self.marks.push(kernel.marks(key));
        }
        number
    }

    pub(super) fn key(&self, subset: StateId) -> &[u32] {
        self.keys_from(subset.index()).next().unwrap_or(&[])
    }

    /// The keys of the subsets from number `first` on.
    #[inline]
    pub(super) fn keys_from(&self, first: usize) -> impl Iterator<Item = &[u32]> {
        let mut next_run = match self.runs.get(first) {
            Some(run) if run.first as usize == first => first,
            _ => self.runs.partition_point(|run| run.first as usize <= first) - 1,
        };
        let start = self.runs[next_run].first as usize;
        let (mut records, mut place): (&[u32], usize) = (&[], 0);
        let keys = (start..self.marks.len()).map(move |number| {
            if let Some(run) = self.runs.get(next_run).filter(|run| run.first as usize == number) {
                (records, place) = (&self.shards[run.shard as usize].records, run.place as usize);
                next_run += 1;
            }
            let (key, next) = Shard::<K>::read(records, place);
            place = next;
            key
        });
        keys.skip(first - start)
    }
}

#[cfg(test)]
mod tests {
    use super::Shard;
    use crate::subset::sparse::Sparse;

    #[test]
    fn two_keys_with_one_tag_are_two_subsets() {
        let mut shard = Shard::<Sparse>::new();
        let numbers = [(5, 0), (6, 1), (5, 2)].map(|(word, fresh)| shard.intern(7, &[word], fresh));
        assert_eq!(numbers, [0, 1, 0]);
    }
}
