//! The moments with the least mean time of release (Köpf and Dürmuth, "A provably secure and
//! efficient countermeasure against timing attacks", 2009).
//!
//! A best moment is always some sample's tick. With `before[i]` samples in the first i bins, a bucket
//! for the bins from i to j costs `(before[j + 1] - before[i]) * tick[j]`. For each start i that is a
//! line in `tick[j]`, and both the slopes and the ticks come in order. So the lower envelope of the
//! lines gives a whole row of the dynamic programme in linear time, and in exact integers.

use std::collections::VecDeque;

/// The samples that are ready at one tick.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bin {
    pub tick: u64,
    pub count: u64,
}

/// A last bucket that starts at the bin `start`.
#[derive(Clone, Copy)]
struct Line {
    start: u32,
    /// The samples in earlier buckets, and the least sum of their times of release.
    before: u64,
    cost: i128,
}

impl Line {
    /// The cost if it ends at `tick`, less the part that is the same for every start.
    fn at(self, tick: u64) -> i128 {
        self.cost - i128::from(self.before) * i128::from(tick)
    }

    /// Whether at every tick one of its two neighbours is as cheap.
    fn is_hidden_between(self, earlier: Line, later: Line) -> bool {
        (later.cost - self.cost) * i128::from(self.before - earlier.before)
            <= (self.cost - earlier.cost) * i128::from(later.before - self.before)
    }
}

/// The best plans for every number of buckets up to some bound.
pub(super) struct Programme<'a> {
    bins: &'a [Bin],
    /// `starts[k - 2][j]` is the first bin of the last of at most k buckets that end at bin j.
    starts: Vec<Vec<u32>>,
}

impl<'a> Programme<'a> {
    /// The bins ascend, none is empty, and there are fewer than 2³² of them.
    pub fn solve(bins: &'a [Bin], most_buckets: usize) -> Self {
        let mut costs = Vec::with_capacity(bins.len());
        let mut within = 0;
        for bin in bins {
            within += bin.count;
            costs.push(i128::from(within) * i128::from(bin.tick));
        }
        let starts = (1..most_buckets).map(|_| add_bucket(bins, &mut costs)).collect();
        Self { bins, starts }
    }

    /// With a bucket for each bin, the programme need not have been solved that far.
    pub fn moments(&self, buckets: usize) -> Vec<u64> {
        if buckets >= self.bins.len() {
            return self.bins.iter().map(|bin| bin.tick).collect();
        }
        let mut last = self.bins.len() - 1;
        let mut moments = vec![self.bins[last].tick];
        for starts in self.starts[..buckets - 1].iter().rev() {
            let Some(previous) = starts[last].checked_sub(1) else { break };
            last = previous as usize;
            moments.push(self.bins[last].tick);
        }
        moments.reverse();
        moments
    }
}

/// Turns the least costs up to each bin into those with one more bucket, and says where it starts.
fn add_bucket(bins: &[Bin], costs: &mut [i128]) -> Vec<u32> {
    let mut starts = Vec::with_capacity(bins.len());
    let mut envelope: VecDeque<Line> = VecDeque::new();
    let mut line = Line { start: 0, before: 0, cost: 0 };
    for (bin, cost) in bins.iter().zip(costs) {
        while let Some(last) = envelope.len().checked_sub(1).filter(|&last| last > 0)
            && envelope[last].is_hidden_between(envelope[last - 1], line)
        {
            envelope.pop_back();
        }
        envelope.push_back(line);
        while envelope.len() > 1 && envelope[1].at(bin.tick) <= envelope[0].at(bin.tick) {
            envelope.pop_front();
        }
        line = Line { start: line.start + 1, before: line.before + bin.count, cost: *cost };
        *cost = envelope[0].at(bin.tick) + i128::from(line.before) * i128::from(bin.tick);
        starts.push(envelope[0].start);
    }
    starts
}
