//! Numbers for states that are a few words of bits.

use crate::StateId;
use crate::cpu::{prefetch, reserve};

/// How many keys ahead the slots are fetched while the table is rebuilt.
const LOOK_AHEAD: usize = 16;
/// A search starts at a multiple of this, and compares so many slots at once.
const BUCKET: usize = 4;

/// Numbers keys of `WORDS` words in the order in which they are first seen, for a
/// [`Source`](crate::Source) whose states are packed into bits.
///
/// Keys lie in one array, under an open-addressing table of 32-bit slots that is at most half full.
/// A breadth-first search mostly meets recent keys, so only the slot is far from the cache, and
/// [`PackedStates::prefetch`] hides that.
#[derive(Clone, Debug)]
pub struct PackedStates<const WORDS: usize> {
    keys: Vec<[u64; WORDS]>,
    /// Zero, or a state's number plus one in the bits that index the table, and hash in the others.
    slots: Vec<u32>,
}

impl<const WORDS: usize> PackedStates<WORDS> {
    /// A table in which `initial` is state 0.
    pub fn new(initial: [u64; WORDS]) -> Self {
        let mut states = Self { keys: Vec::new(), slots: vec![0; 64] };
        states.intern(initial);
        states
    }

    /// The key of each state.
    #[inline]
    pub fn keys(&self) -> &[[u64; WORDS]] {
        &self.keys
    }

    /// Hints that `key` will be interned soon.
    #[inline]
    pub fn prefetch(&self, key: [u64; WORDS]) {
        prefetch(&self.slots, self.locate(key).0);
    }

    /// The state with this key, which is the next number if the key is new.
    #[inline]
    pub fn intern(&mut self, key: [u64; WORDS]) -> StateId {
        let (at, tag) = self.locate(key);
        // One guess from the whole bucket spares the processor a branch that it cannot predict.
        let bucket = self.slots[at..at + BUCKET].iter();
        let guess = bucket.fold(u32::MAX, |least, &slot| least.min(number_in(slot, tag)));
        if self.keys.get(guess as usize) == Some(&key) {
            return StateId(guess);
        }
        self.find_or_add(key, at, tag)
    }

    #[inline]
    fn find_or_add(&mut self, key: [u64; WORDS], mut at: usize, tag: u32) -> StateId {
        let mask = self.slots.len() - 1;
        while self.slots[at] != 0 {
            let number = number_in(self.slots[at], tag) as usize;
            if self.keys.get(number) == Some(&key) {
                return StateId::new(number);
            }
            at = (at + 1) & mask;
        }
        reserve(&mut self.keys, 1);
        self.keys.push(key);
        self.slots[at] = tag | self.keys.len() as u32;
        if self.keys.len() * 2 > self.slots.len() {
            self.grow();
        }
        StateId::new(self.keys.len() - 1)
    }

    /// The first slot to try, and the hash bits that the key's slot has.
    #[inline]
    fn locate(&self, key: [u64; WORDS]) -> (usize, u32) {
        let hash = key.iter().fold(0xd6e8_feb8_6659_fd93, |hash: u64, word| {
            let wide = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            wide as u64 ^ (wide >> 64) as u64
        });
        let (hash, mask) = (hash.wrapping_mul(0xd6e8_feb8_6659_fd93), self.slots.len() - 1);
        (hash.rotate_left(32) as usize & mask & !(BUCKET - 1), (hash >> 32) as u32 & !(mask as u32))
    }

    #[cold]
    fn grow(&mut self) {
        let len = self.slots.len() * 2;
        self.slots.clear();
        reserve(&mut self.slots, len);
        self.slots.resize(len, 0);
        for (number, &key) in self.keys.iter().enumerate() {
            self.keys.get(number + LOOK_AHEAD).inspect(|&&later| self.prefetch(later));
            let (mut at, tag) = self.locate(key);
            while self.slots[at] != 0 {
                at = (at + 1) & (len - 1);
            }
            self.slots[at] = tag | (number as u32 + 1);
        }
    }
}

/// The state in a slot. If the slot is empty or has another tag, this is past the last state.
#[inline]
fn number_in(slot: u32, tag: u32) -> u32 {
    (slot ^ tag).wrapping_sub(1)
}

#[cfg(test)]
mod tests {
    use super::PackedStates;

    #[test]
    fn keys_are_numbered_as_an_index_set_numbers_them() {
        let (mut states, mut plain) = (PackedStates::new([0, 0]), crate::IndexSet::default());
        for key in (0..50_000u64).map(|n| [n * n % 1009, (n % 31) << 59]) {
            assert_eq!(states.intern(key).index(), plain.insert_full(key).0);
        }
        assert!(states.keys().iter().eq(&plain));
    }
}
