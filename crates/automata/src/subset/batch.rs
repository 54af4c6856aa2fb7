//! Expands many subsets at once, in three parallel phases with no locks.
//!
//! 1. Each chunk of subsets computes successors, and posts each to the shard that its hash picks.
//! 2. Each shard interns its post, in chunk order. It numbers new subsets from zero.
//! 3. Those numbers are made global, shard after shard, and written into the chunks' rows.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::Marks;
use super::kernel::Kernel;
use super::store::{Hash, Run, SHARDS, Shard, Store, hash};
use crate::rows::{NONE, Rows};

/// Marks a number that is not final yet.
const PROVISIONAL: u32 = 1 << 31;
/// A provisional target in a row is a shard, above this many bits of a place in its post.
const PLACE_BITS: u32 = 26;
/// How many keys ahead the table is prefetched. Records are prefetched half as far ahead.
const LOOKAHEAD: usize = 16;

/// What one chunk sends to one shard.
#[derive(Default)]
struct Post {
    tags: Vec<u32>,
    records: Vec<u32>,
}

struct Chunk {
    rows: Rows,
    posts: Vec<Post>,
    work: usize,
}

/// What one shard answers.
#[derive(Default)]
struct Reply {
    /// For each chunk, the number of each key that it sent.
    numbers: Vec<Vec<u32>>,
    /// The marks of the new subsets.
    marks: Vec<Marks>,
    first_place: usize,
    first_number: u32,
}

/// Buffers that are kept from one batch to the next.
pub(super) struct Batch<K: Kernel> {
    chunks: Vec<Chunk>,
    replies: Vec<Reply>,
    scratches: Mutex<Vec<K::Scratch>>,
}

/// What a batch works on.
pub(super) struct Job<'a, K> {
    pub(super) kernel: &'a K,
    pub(super) skip: Option<fn(Marks) -> bool>,
    pub(super) sources: Range<usize>,
}

impl<K: Kernel> Batch<K> {
    pub(super) fn new(class_count: usize) -> Self {
        let chunk_count = (8 * rayon::current_num_threads()).min(64);
        let posts = || (0..SHARDS).map(|_| Post::default()).collect();
        let chunk = |_| Chunk { rows: Rows::new(class_count), posts: posts(), work: 0 };
        let reply = |_| Reply { numbers: vec![Vec::new(); chunk_count], ..Reply::default() };
        Batch {
            chunks: (0..chunk_count).map(chunk).collect(),
            replies: (0..SHARDS).map(reply).collect(),
            scratches: Mutex::default(),
        }
    }

    /// Appends the rows of the job's subsets, and returns the work that it took.
    pub(super) fn expand(
        &mut self,
        job: &Job<'_, K>,
        store: &mut Store<K>,
        rows: &mut Rows,
    ) -> usize {
        let chunk_len = job.sources.len().div_ceil(self.chunks.len());
        let pool = || self.scratches.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        self.chunks.par_iter_mut().enumerate().for_each(|(at, chunk)| {
            let start = (job.sources.start + at * chunk_len).min(job.sources.end);
            let spare = pool().pop();
            let mut scratch = spare.unwrap_or_else(|| job.kernel.scratch());
            chunk.post(job, store, start..(start + chunk_len).min(job.sources.end), &mut scratch);
            pool().push(scratch);
        });

        let shards = store.shards.par_iter_mut().zip(&mut self.replies).enumerate();
        shards.for_each(|(at, (shard, reply))| {
            reply.intern(job.kernel, shard, self.chunks.iter().map(|chunk| &chunk.posts[at]));
        });

        for (shard, reply) in (0..).zip(&mut self.replies) {
            reply.first_number = store.marks.len() as u32;
            if !reply.marks.is_empty() {
                store.runs.push(Run {
                    first: reply.first_number,
                    shard,
                    place: reply.first_place as u32,
                });
                store.marks.append(&mut reply.marks);
            }
        }
        let replies = &self.replies;
        rayon::join(
            || {
                store
                    .shards
                    .par_iter_mut()
                    .zip(replies)
                    .for_each(|(shard, reply)| reply.settle(shard))
            },
            || {
                self.chunks
                    .par_iter_mut()
                    .enumerate()
                    .for_each(|(at, chunk)| chunk.settle(at, replies))
            },
        );
        self.chunks.iter_mut().for_each(|chunk| rows.append(&mut chunk.rows));
        self.chunks.iter().map(|chunk| chunk.work).sum()
    }
}

impl Chunk {
    fn post<K: Kernel>(
        &mut self,
        job: &Job<'_, K>,
        store: &Store<K>,
        sources: Range<usize>,
        scratch: &mut K::Scratch,
    ) {
        for post in &mut self.posts {
            post.tags.clear();
            post.records.clear();
        }
        self.work = 0;
        if sources.is_empty() {
            return;
        }
        let mut row = Vec::new();
        for (&marks, key) in store.marks[sources.clone()].iter().zip(store.keys_from(sources.start))
        {
            row.clear();
            if !job.skip.is_some_and(|skip| skip(marks)) {
                self.work += job.kernel.successors(scratch, key, |class, key| {
                    let Hash { shard, tag } = hash(key);
                    let post = &mut self.posts[shard];
                    row.push((
                        class,
                        PROVISIONAL | (shard as u32) << PLACE_BITS | post.tags.len() as u32,
                    ));
                    post.tags.push(tag);
                    Shard::<K>::write(&mut post.records, 0, key);
                });
            }
            self.rows.push(&row);
        }
    }

    fn settle(&mut self, chunk: usize, replies: &[Reply]) {
        let is_provisional = |word: &&mut u32| **word >= PROVISIONAL && **word != NONE;
        for word in self.rows.words_mut().iter_mut().filter(is_provisional) {
            let reply = &replies[(*word >> PLACE_BITS) as usize % SHARDS];
            *word = reply.final_number(reply.numbers[chunk][(*word % (1 << PLACE_BITS)) as usize]);
        }
    }
}

impl Reply {
    fn intern<'a, K: Kernel>(
        &mut self,
        kernel: &K,
        shard: &mut Shard<K>,
        posts: impl Iterator<Item = &'a Post>,
    ) {
        self.first_place = shard.records.len();
        for (post, numbers) in posts.zip(&mut self.numbers) {
            numbers.clear();
            post.tags.iter().take(LOOKAHEAD).for_each(|&tag| shard.prefetch_slot(tag));
            let mut place = 0;
            for (at, &tag) in post.tags.iter().enumerate() {
                post.tags.get(at + LOOKAHEAD).inspect(|&&tag| shard.prefetch_slot(tag));
                post.tags.get(at + LOOKAHEAD / 2).inspect(|&&tag| shard.prefetch_record(tag));
                let (key, next) = Shard::<K>::read(&post.records, place);
                let fresh = PROVISIONAL | self.marks.len() as u32;
                let number = shard.intern(tag, key, fresh);
                if number == fresh {
                    self.marks.push(kernel.marks(key));
                }
                numbers.push(number);
                place = next;
            }
        }
    }

    #[inline]
    fn final_number(&self, number: u32) -> u32 {
        if number >= PROVISIONAL { number - PROVISIONAL + self.first_number } else { number }
    }

    fn settle<K: Kernel>(&self, shard: &mut Shard<K>) {
        let mut place = self.first_place;
        while place < shard.records.len() {
            shard.records[place] = self.final_number(shard.records[place]);
            place = Shard::<K>::read(&shard.records, place).1;
        }
    }
}
