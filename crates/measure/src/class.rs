//! The times of one class, sorted. Everything after sorting is a search in them.

/// The training samples are counted once for each block of this many keys.
const BLOCK: usize = 256;

/// A time, and in the lowest bit whether the attacker trains on it. Keys sort as their times do.
///
/// A time has no sign, so that bit is free, and one array serves the test, the plans and both
/// halves of the attack.
type Key = u64;

fn key(time: f64, is_training: bool) -> Key {
    time.to_bits() << 1 | Key::from(is_training)
}

fn time(key: Key) -> f64 {
    f64::from_bits(key >> 1)
}

/// One of each two successive samples trains. A fixed rule could fall in step with the workload.
fn is_training(position: usize) -> bool {
    let pair = (position as u64 / 2).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let coin = (pair ^ pair >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 63;
    position as u64 % 2 == coin
}

/// The measured distribution of one class. It has at least one sample.
#[derive(Clone, Debug)]
pub struct Class {
    name: String,
    keys: Vec<Key>,
    /// For each block, the training samples in those before it.
    training_before: Vec<usize>,
}

impl Class {
    pub(crate) fn new(name: String, times: Vec<f64>, threads: usize) -> Self {
        let keyed = times.into_iter().enumerate().map(|(at, time)| key(time, is_training(at)));
        let mut keys: Vec<Key> = keyed.collect();
        sort(&mut keys, threads);
        let mut training_before = vec![0];
        for (block, keys) in keys.chunks(BLOCK).enumerate() {
            training_before.push(training_before[block] + count_training(keys));
        }
        Self { name, keys, training_before }
    }

    /// All the samples as one class, which is not for the attacker.
    pub(crate) fn pooled(classes: &[Class]) -> Self {
        let mut keys = classes.iter().map(|class| &class.keys[..]).collect::<Vec<_>>().concat();
        sort(&mut keys, rayon::current_num_threads());
        Self { name: String::new(), keys, training_before: Vec::new() }
    }

    /// The name, as the samples gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of samples.
    pub fn count(&self) -> usize {
        self.keys.len()
    }

    /// The number of samples that took at most `time`.
    pub fn count_within(&self, time: f64) -> usize {
        if time < 0.0 { 0 } else { self.keys.partition_point(|&it| it <= key(time, true)) }
    }

    /// The least sample that `share` of all do not exceed: 0 gives the fastest, 1 the slowest.
    pub fn quantile(&self, share: f64) -> f64 {
        let rank = (share * self.count() as f64).ceil() as usize;
        self.time_at(rank.clamp(1, self.count()) - 1)
    }

    pub(crate) fn count_below(&self, time: f64) -> usize {
        if time < 0.0 { 0 } else { self.keys.partition_point(|&it| it < key(time, false)) }
    }

    /// As [`Self::count_within`] where that is at least `start`, and quick where it is near.
    pub(crate) fn count_within_from(&self, start: usize, time: f64) -> usize {
        let (rest, last) = (&self.keys[start..], key(time, true));
        let mut reach = 1;
        while reach < rest.len() && rest[reach] <= last {
            reach *= 2;
        }
        start + rest[..reach.min(rest.len())].partition_point(|&it| it <= last)
    }

    pub(crate) fn time_at(&self, rank: usize) -> f64 {
        time(self.keys[rank])
    }

    /// The sum of the `count` fastest times.
    pub(crate) fn sum_of_fastest(&self, count: usize) -> f64 {
        // Short sums lose fewer digits, and the processor overlaps them.
        let sum = |keys: &[Key]| keys.iter().copied().map(time).sum::<f64>();
        self.keys[..count].chunks(32).map(sum).sum()
    }

    /// How many of the `count` fastest samples are for training.
    pub(crate) fn training_among(&self, count: usize) -> usize {
        let block = count / BLOCK;
        self.training_before[block] + count_training(&self.keys[block * BLOCK..count])
    }

    /// The time of the first training sample from `rank` on.
    pub(crate) fn training_time_from(&self, rank: usize) -> Option<f64> {
        self.keys[rank..].iter().copied().find(|key| key & 1 == 1).map(time)
    }

    /// The time of the slowest training sample.
    pub(crate) fn slowest_training_time(&self) -> Option<f64> {
        self.keys.iter().copied().rfind(|key| key & 1 == 1).map(time)
    }
}

fn count_training(keys: &[Key]) -> usize {
    keys.iter().map(|key| (key & 1) as usize).sum()
}

/// The standard library's sort is faster than rayon's, so each thread gets one piece for it.
fn sort(keys: &mut [Key], threads: usize) {
    if threads < 2 || keys.len() < 1 << 16 {
        return keys.sort_unstable();
    }
    let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
    rayon::join(|| sort(low, threads / 2), || sort(high, threads - threads / 2));
}

/// The least time within which `count` samples of all the classes lie. There are that many.
pub(crate) fn least_time_for(classes: &[Class], count: usize) -> f64 {
    // Times that are not negative are in the order of their bits.
    let (mut low, mut high) = (0, f64::MAX.to_bits());
    while low < high {
        let middle = low.midpoint(high);
        let within = classes.iter().map(|class| class.count_within(f64::from_bits(middle)));
        if within.sum::<usize>() >= count { high = middle } else { low = middle + 1 }
    }
    f64::from_bits(low)
}
