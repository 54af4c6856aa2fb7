//! Partition refinement, for both minimization and bisimulation.
//!
//! States are split by signature, and only those with a successor that changed block are signed
//! again. The largest part of a block keeps its number, so a state changes block O(log n) times,
//! and a long chain costs its length rather than its square. The idea is that of Jacobs and
//! Wißmann, "Fast Coalgebraic Bisimilarity Minimization" (2023).

use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

use crate::reach::Groups;
use crate::{Meter, Stop};

/// The coarsest partition that refines `colour` and in which the states of a block have the same
/// labelled moves into blocks.
pub(crate) fn refine<I: Iterator<Item = (u32, u32)>>(
    state_count: usize,
    colour: impl Fn(usize) -> u32,
    moves: impl Fn(usize) -> I,
    mut meter: Meter<'_>,
) -> Result<Refined, Stop> {
    let sources = Groups::new(state_count, || {
        (0..state_count)
            .flat_map(|state| moves(state).map(move |(_, to)| (to as usize, state as u32)))
    });
    let mut partition = Partition::new(state_count);
    let (mut signatures, mut signature) = (Signatures::default(), Vec::new());
    let (mut splits, mut moved) = (Vec::new(), Vec::new());
    while !partition.touched.is_empty() {
        partition.round += 1;
        // Sign first and renumber afterwards, so that one round sees one partition.
        for block in std::mem::take(&mut partition.touched) {
            signatures.clear();
            for &state in &partition.states[partition.dirty(block)] {
                signature.clear();
                let block_of = |state: u32| u64::from(partition.block_of[state as usize]);
                signature
                    .extend(moves(state as usize).map(|(l, to)| u64::from(l) << 32 | block_of(to)));
                signature.sort_unstable();
                signature.dedup();
                signature.push(colour(state as usize).into());
                signatures.add(state, &signature);
                meter.work(signature.len())?;
            }
            partition.split(block, &signatures, &mut splits);
        }
        for block in splits.drain(..) {
            let Block { start, end, .. } = partition.blocks[block as usize];
            for &state in &partition.states[start as usize..end as usize] {
                partition.block_of[state as usize] = block;
                moved.push(state);
            }
        }
        for state in moved.drain(..) {
            sources.get(state as usize).iter().for_each(|&source| partition.soil(source));
        }
    }
    Ok(Refined { block_of: partition.block_of, origins: partition.origins })
}

/// A stable partition, and how it came about.
pub(crate) struct Refined {
    block_of: Vec<u32>,
    /// For each block, the one that it was split from and the round in which that happened.
    origins: Vec<(u32, u32)>,
}

impl Refined {
    /// The first round after which two states were apart. With one colour, that is the least depth
    /// of a formula that tells them apart.
    pub(crate) fn separation(&self, first: usize, second: usize) -> Option<u32> {
        let (mut blocks, mut round) = ([self.block_of[first], self.block_of[second]], None);
        while blocks[0] != blocks[1] {
            blocks.sort_unstable();
            let (parent, split) = self.origins[blocks[1] as usize];
            (blocks[1], round) = (parent, Some(split));
        }
        round
    }

    /// The block of each state, with blocks numbered in the order of their least states.
    pub(crate) fn into_numbers(mut self) -> Vec<u32> {
        let (mut numbers, mut count) = (vec![u32::MAX; self.origins.len()], 0);
        for block in &mut self.block_of {
            if numbers[*block as usize] == u32::MAX {
                numbers[*block as usize] = count;
                count += 1;
            }
            *block = numbers[*block as usize];
        }
        self.block_of
    }
}

/// A range of `Partition::states`. Those before `clean` have to be signed again.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    clean: u32,
    end: u32,
}

struct Partition {
    states: Vec<u32>,
    place_of: Vec<u32>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
    origins: Vec<(u32, u32)>,
    round: u32,
    /// Scratch: where each part of the block being split starts.
    bounds: Vec<u32>,
}

impl Partition {
    fn new(state_count: usize) -> Partition {
        let end = state_count as u32;
        Partition {
            states: (0..end).collect(),
            place_of: (0..end).collect(),
            block_of: vec![0; state_count],
            blocks: vec![Block { start: 0, clean: end, end }],
            touched: vec![0],
            origins: vec![(0, 0)],
            round: 0,
            bounds: Vec::new(),
        }
    }

    fn dirty(&self, block: u32) -> Range<usize> {
        let block = self.blocks[block as usize];
        block.start as usize..block.clean as usize
    }

    fn soil(&mut self, state: u32) {
        let number = self.block_of[state as usize];
        let (block, place) = (&mut self.blocks[number as usize], self.place_of[state as usize]);
        if place < block.clean || block.end - block.start == 1 {
            return;
        }
        if block.clean == block.start {
            self.touched.push(number);
        }
        self.states.swap(place as usize, block.clean as usize);
        self.place_of[self.states[place as usize] as usize] = place;
        self.place_of[state as usize] = block.clean;
        block.clean += 1;
    }

    /// Splits a block into its clean states and one part for each signature. A dirty state has a
    /// move into a block made in the last round, so it never belongs with the clean ones.
    fn split(&mut self, number: u32, signatures: &Signatures, splits: &mut Vec<u32>) {
        let block = self.blocks[number as usize];
        self.bounds.clear();
        self.bounds.extend(signatures.parts.iter().scan(block.start, |end, part| {
            *end += part.size;
            Some(*end)
        }));
        for &(state, part) in signatures.members.iter().rev() {
            let place = &mut self.bounds[part as usize];
            *place -= 1;
            self.states[*place as usize] = state;
            self.place_of[state as usize] = *place;
        }
        self.bounds.extend([block.clean, block.end]);
        let parts = self.bounds.windows(2).map(|ends| Block {
            start: ends[0],
            clean: ends[0],
            end: ends[1],
        });
        let parts = parts.filter(|part| part.start < part.end);
        let Some(largest) = parts.clone().max_by_key(|part| part.end - part.start) else { return };
        self.blocks[number as usize] = largest;
        for part in parts.filter(|part| part.start != largest.start) {
            splits.push(self.blocks.len() as u32);
            self.blocks.push(part);
            self.origins.push((number, self.round));
        }
    }
}

struct Part {
    words: Range<usize>,
    size: u32,
}

/// The dirty states of one block, grouped by signature.
#[derive(Default)]
struct Signatures {
    words: Vec<u64>,
    parts: Vec<Part>,
    index: HashTable<u32>,
    members: Vec<(u32, u32)>,
}

impl Signatures {
    fn clear(&mut self) {
        self.words.clear();
        self.parts.clear();
        self.members.clear();
        // Clearing a table costs its capacity, and most blocks are small.
        if self.index.capacity() > 64 { self.index = HashTable::new() } else { self.index.clear() }
    }

    fn add(&mut self, state: u32, signature: &[u64]) {
        let words_of = |part: &u32| &self.words[self.parts[*part as usize].words.clone()];
        let next = self.parts.len() as u32;
        let hash = |words: &[u64]| FxBuildHasher.hash_one(words);
        let entry =
            self.index.entry(hash(signature), |p| words_of(p) == signature, |p| hash(words_of(p)));
        let part = *entry.or_insert(next).get();
        if part == next {
            let start = self.words.len();
            self.words.extend_from_slice(signature);
            self.parts.push(Part { words: start..self.words.len(), size: 0 });
        }
        self.parts[part as usize].size += 1;
        self.members.push((state, part));
    }
}
