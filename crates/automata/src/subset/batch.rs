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
use super::memo::{Expander, Memory};
use super::standby::Standby;
use super::store::{Hash, Run, SHARDS, Shard, Store, hash};
use crate::rows::{NONE, Rows};

/// Marks a number that is not final yet.
const PROVISIONAL: u32 = 1 << 31;
/// A provisional target in a row is a shard, above this many bits of a place in its post.
const PLACE_BITS: u32 = 26;
/// How many keys ahead the table is prefetched. Records are prefetched half as far ahead.
const LOOKAHEAD: usize = 16;

/// A key with this many words is looked up where it is made: copying it costs more than a miss.
const LONG_KEY: usize = 24;

/// The least work that is worth a task.
const CHUNK_WORK: usize = 1 << 11;
/// With fewer words in the post, a task for each shard costs more than it gains.
const FEW_POSTED: usize = 1 << 13;

/// What one chunk sends to one shard.
#[derive(Default)]
struct Post {
    tags: Vec<u32>,
    records: Vec<u32>,
}

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
struct Chunk {
    rows: Rows,
    posts: Vec<Post>,
    work: usize,
    lookups: usize,
}

/// What one shard answers.
#[derive(Default)]
#[repr(align(128))]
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
    scratches: Mutex<Vec<(K::Scratch, Memory)>>,
    standby: Standby,
}

/// What a batch works on.
pub(super) struct Job<'a, K> {
    pub(super) expander: &'a Expander<K>,
    pub(super) skip: Option<fn(Marks) -> bool>,
    pub(super) sources: Range<usize>,
    /// An estimate.
    pub(super) work: usize,
    /// Whether most successors will be known already, so that it pays to look before posting.
    pub(super) expects_hits: bool,
}

impl<K: Kernel> Batch<K> {
    pub(super) fn new(class_count: usize) -> Self {
        let chunk_count = (8 * rayon::current_num_threads()).min(64);
        let posts = || (0..SHARDS).map(|_| Post::default()).collect();
        let chunk = |_| Chunk { rows: Rows::new(class_count), posts: posts(), work: 0, lookups: 0 };
        let reply = |_| Reply { numbers: vec![Vec::new(); chunk_count], ..Reply::default() };
        Batch {
            chunks: (0..chunk_count).map(chunk).collect(),
            replies: (0..SHARDS).map(reply).collect(),
            scratches: Mutex::default(),
            standby: Standby::default(),
        }
    }

    /// Whether the last batch looked up several keys for each subset that it expanded.
    pub(super) fn was_mostly_hits(&self) -> bool {
        self.chunks[0].lookups > 3 * self.chunks[0].rows.len()
    }

    /// Appends the rows of the job's subsets, and returns the work that it took.
    pub(super) fn expand(
        &mut self,
        job: &Job<'_, K>,
        store: &mut Store<K>,
        rows: &mut Rows,
    ) -> usize {
        self.standby.renew();
        let chunk_count = (job.work / CHUNK_WORK).clamp(2, self.chunks.len());
        let chunk_len = job.sources.len().div_ceil(chunk_count);
        let pool = || self.scratches.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        self.chunks[..chunk_count].par_iter_mut().enumerate().for_each(|(at, chunk)| {
            let start = (job.sources.start + at * chunk_len).min(job.sources.end);
            let spare = pool().pop();
            let mut scratch = spare.unwrap_or_else(|| job.expander.scratch());
            chunk.post(job, store, start..(start + chunk_len).min(job.sources.end), &mut scratch);
            pool().push(scratch);
        });

        let chunks = &self.chunks[..chunk_count];
        let posted: usize =
            chunks.iter().flat_map(|chunk| &chunk.posts).map(|post| post.records.len()).sum();
        let shards_per_task = if posted < FEW_POSTED { SHARDS / 2 } else { 1 };
        // The table grows beside the interning, since fresh pages are slow to touch.
        let shards = store
            .shards
            .par_iter_mut()
            .zip(&mut self.replies)
            .with_min_len(shards_per_task)
            .enumerate();
        let ((), mut room) = rayon::join(
            || {
                shards.for_each(|(at, (shard, reply))| {
                    reply.intern(
                        &job.expander.kernel,
                        shard,
                        chunks.iter().map(|chunk| &chunk.posts[at]),
                    )
                })
            },
            || rows.make_room(chunks.iter().map(|chunk| &chunk.rows)),
        );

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
        let rooms: Vec<_> = chunks
            .iter()
            .filter_map(|chunk| room.split_off_mut(..chunk.rows.words().len()))
            .collect();
        let shards = store.shards.par_iter_mut().zip(replies).with_min_len(shards_per_task);
        rayon::join(
            || shards.for_each(|(shard, reply)| reply.settle(shard)),
            || {
                rooms
                    .into_par_iter()
                    .enumerate()
                    .for_each(|(at, room)| chunks[at].settle(at, replies, room))
            },
        );
        chunks.iter().map(|chunk| chunk.work).sum()
    }
}

impl Chunk {
    fn post<K: Kernel>(
        &mut self,
        job: &Job<'_, K>,
        store: &Store<K>,
        sources: Range<usize>,
        scratch: &mut (K::Scratch, Memory),
    ) {
        for post in &mut self.posts {
            post.tags.clear();
            post.records.clear();
        }
        self.rows.clear();
        (self.work, self.lookups) = (0, 0);
        if sources.is_empty() {
            return;
        }
        let mut row = Vec::new();
        for (&marks, key) in store.marks[sources.clone()].iter().zip(store.keys_from(sources.start))
        {
            row.clear();
            if !job.skip.is_some_and(|skip| skip(marks)) {
                self.work += job.expander.successors(scratch, key, &mut row, |key, is_wanted| {
                    let Hash { shard, tag } = hash(key);
                    self.lookups += 1;
                    if (is_wanted || job.expects_hits || key.len() >= LONG_KEY)
                        && let Ok(number) = store.shards[shard].find(tag, key)
                    {
                        return number;
                    }
                    let post = &mut self.posts[shard];
                    post.tags.push(tag);
                    Shard::<K>::write(&mut post.records, 0, key);
                    PROVISIONAL | (shard as u32) << PLACE_BITS | (post.tags.len() as u32 - 1)
                });
            }
            self.rows.push(&row);
        }
    }

    fn settle(&self, chunk: usize, replies: &[Reply], room: &mut [u32]) {
        let answers: [_; SHARDS] = std::array::from_fn(|shard| {
            (&replies[shard].numbers[chunk][..], replies[shard].first_number)
        });
        for (settled, &word) in room.iter_mut().zip(self.rows.words()) {
            *settled = word;
            if word >= PROVISIONAL && word != NONE {
                let (numbers, first) = answers[(word >> PLACE_BITS) as usize % SHARDS];
                *settled = final_number(numbers[(word % (1 << PLACE_BITS)) as usize], first);
            }
        }
    }
}

/// `first` is the number of the first new subset of the shard.
#[inline(always)]
fn final_number(number: u32, first: u32) -> u32 {
    number % PROVISIONAL + first * (number / PROVISIONAL)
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

    fn settle<K: Kernel>(&self, shard: &mut Shard<K>) {
        let mut place = self.first_place;
        while place < shard.records.len() {
            shard.records[place] = final_number(shard.records[place], self.first_number);
            place = Shard::<K>::read(&shard.records, place).1;
        }
    }
}
