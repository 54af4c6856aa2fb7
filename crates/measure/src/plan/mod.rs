//! What padding would cost, and what it can still leak.

mod moments;

use crate::decimal::grouped;
use crate::error::TICK_LENGTH;
use crate::{Class, Error, Scale, attacker};
use moments::{Bin, Programme};

/// The numbers of buckets that are always planned, to show the trade.
const USUAL_BUCKETS: [usize; 5] = [1, 2, 3, 4, 8];
/// The most entries, of four bytes each, in the table of the dynamic programme.
const MOST_ENTRIES: usize = 1 << 27;

/// Moments at which to reply. A reply goes at the first one that is not before it is ready.
///
/// A reply that is ready by the last moment is *covered*. A later one *overruns*, and goes at
/// twice that moment, four times, and so on.
///
/// ```
/// use timeveil_measure::{Options, Samples, Unit};
/// let mut samples = Samples::new(Some(Unit::Milliseconds));
/// samples.add("login", [30.0, 40.0, 50.0, 309.0])?;
/// let analysis = samples.analyze(&Options::new().with_buckets(2))?;
/// let plan = analysis.plan();
/// assert_eq!(plan.moments(), [50, 309]);
/// assert_eq!((plan.mean_ticks(), plan.worst_delay(), plan.bits()), (114.75, 20.0, 1.0));
/// assert_eq!(
///     plan.policy(),
///     "reply at the next of 50 ms and 309 ms; if late, at 618 ms, then 1,236 ms"
/// );
/// # Ok::<(), timeveil_measure::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    buckets: usize,
    moments: Vec<u64>,
    mean_ticks: f64,
    mean_delay: f64,
    worst_delay: f64,
    overruns: usize,
    doublings: usize,
    attacker_rate: Option<f64>,
    policy: String,
}

impl Plan {
    /// The number of buckets that it may use.
    pub fn buckets(&self) -> usize {
        self.buckets
    }

    /// The moments in ticks, ascending: one for each bucket, or for each tick that has a sample.
    pub fn moments(&self) -> &[u64] {
        &self.moments
    }

    /// The mean time of release over the covered samples, in ticks. No other moments give less.
    pub fn mean_ticks(&self) -> f64 {
        self.mean_ticks
    }

    /// The mean wait of the covered samples, in the samples' numbers, rounding to ticks included.
    pub fn mean_delay(&self) -> f64 {
        self.mean_delay
    }

    /// The longest wait of a covered sample, in the samples' numbers.
    pub fn worst_delay(&self) -> f64 {
        self.worst_delay
    }

    /// The number of samples that are not covered.
    pub fn overruns(&self) -> usize {
        self.overruns
    }

    /// How often the last moment must be doubled for the slowest sample.
    pub fn doublings(&self) -> usize {
        self.doublings
    }

    /// The most that the time of one reply can tell, if none is slower than the slowest sample:
    /// the binary logarithm of the number of moments and doublings.
    pub fn bits(&self) -> f64 {
        ((self.moments.len() + self.doublings) as f64).log2()
    }

    /// As [`Analysis::attacker_rate`](crate::Analysis::attacker_rate), for the padded times.
    pub fn attacker_rate(&self) -> Option<f64> {
        self.attacker_rate
    }

    /// The plan as one sentence, to be put into any program.
    pub fn policy(&self) -> &str {
        &self.policy
    }
}

/// The samples as the plans see them.
pub(crate) struct Planner<'a> {
    classes: &'a [Class],
    scale: &'a Scale,
    /// Of the covered samples.
    bins: Vec<Bin>,
    covered: usize,
    mean_time: f64,
    /// The times at which the overruns go.
    doublings: Vec<f64>,
}

impl<'a> Planner<'a> {
    /// `last` is the last moment, which is the tick of some sample.
    pub fn new(classes: &'a [Class], scale: &'a Scale, last: u64) -> Self {
        let (mut bins, mut covered, mut sum) = (Vec::new(), 0, 0.0);
        for class in classes {
            let count = class.count_within(scale.time_of(last));
            let mut start = 0;
            while start < count {
                let tick = scale.ticks_for(class.time_at(start));
                let end = class.count_within_from(start, scale.time_of(tick));
                bins.push(Bin { tick, count: (end - start) as u64 });
                start = end;
            }
            covered += count;
            sum += class.sum_of_fastest(count);
        }
        // The stable sort merges the classes' ascending runs.
        bins.sort_by_key(|bin| bin.tick);
        bins.dedup_by(|next, kept| {
            let is_same = next.tick == kept.tick;
            kept.count += if is_same { next.count } else { 0 };
            is_same
        });

        let slowest = classes.iter().map(|class| class.quantile(1.0)).fold(0.0, f64::max);
        let (mut doublings, mut reach) = (Vec::new(), scale.time_of(last));
        while reach < slowest {
            reach = if reach == 0.0 { scale.time_of(doubled(0)) } else { 2.0 * reach };
            doublings.push(reach);
        }
        Self { classes, scale, bins, covered, mean_time: sum / covered as f64, doublings }
    }

    /// The usual plans and the one with `chosen` buckets, by their number of buckets.
    pub fn plans(&self, chosen: usize) -> Result<Vec<Plan>, Error> {
        let mut buckets = [&USUAL_BUCKETS[..], &[chosen]].concat();
        buckets.sort_unstable();
        buckets.dedup();
        let most = buckets.iter().copied().rfind(|&it| it < self.bins.len()).unwrap_or(1);
        if most.saturating_mul(self.bins.len()) > MOST_ENTRIES {
            let ticks = grouped(self.bins.len() as u64);
            return Err(Error::new(format!(
                "{most} buckets over {ticks} different ticks are too many to plan: \
                 take a longer {TICK_LENGTH}"
            )));
        }
        let programme = Programme::solve(&self.bins, most);
        Ok(buckets.into_iter().map(|it| self.price(it, programme.moments(it))).collect())
    }

    fn price(&self, buckets: usize, moments: Vec<u64>) -> Plan {
        let (mut bins, mut total) = (&self.bins[..], 0);
        for &moment in &moments {
            let bucket;
            (bucket, bins) = bins.split_at(bins.partition_point(|bin| bin.tick <= moment));
            total +=
                u128::from(moment) * bucket.iter().map(|it| u128::from(it.count)).sum::<u128>();
        }
        let mean_ticks = total as f64 / self.covered as f64;
        let times: Vec<f64> = moments.iter().map(|&moment| self.scale.time_of(moment)).collect();
        let worst_delays = self.classes.iter().map(|class| worst_delay(class, &times));
        Plan {
            buckets,
            mean_ticks,
            mean_delay: self.without_noise(mean_ticks * self.scale.time_of(1) - self.mean_time),
            worst_delay: worst_delays.fold(0.0, f64::max),
            overruns: self.classes.iter().map(Class::count).sum::<usize>() - self.covered,
            doublings: self.doublings.len(),
            attacker_rate: attacker::rate(self.classes, &[&times[..], &self.doublings].concat()),
            policy: policy(&moments, self.scale),
            moments,
        }
    }

    /// Two means that should be equal differ in their last digits.
    fn without_noise(&self, delay: f64) -> f64 {
        if delay < 1e-12 * self.mean_time { 0.0 } else { delay }
    }
}

/// The longest wait is that of the fastest sample in some bucket.
fn worst_delay(class: &Class, releases: &[f64]) -> f64 {
    let (mut start, mut worst) = (0, 0.0f64);
    while start < class.count() {
        let ready = class.time_at(start);
        let Some(&release) = releases.get(releases.partition_point(|&it| it < ready)) else {
            break;
        };
        worst = worst.max(release - ready);
        start = class.count_within_from(start, release);
    }
    worst
}

/// A moment of no ticks would never grow, so one tick follows it.
fn doubled(moment: u64) -> u64 {
    (2 * moment).max(1)
}

fn policy(moments: &[u64], scale: &Scale) -> String {
    let mut times: Vec<String> = moments.iter().map(|&it| scale.describe_ticks(it)).collect();
    let mut on_time = times.pop().unwrap_or_default();
    if !times.is_empty() {
        on_time = format!("the next of {} and {on_time}", times.join(", "));
    }
    let late = doubled(moments.last().copied().unwrap_or(0));
    let [late, later] = [late, doubled(late)].map(|ticks| scale.describe_ticks(ticks));
    format!("reply at {on_time}; if late, at {late}, then {later}")
}
