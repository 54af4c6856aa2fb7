//! Whether the classes can be told apart.
//!
//! Two classes take one Kolmogorov-Smirnov test. Of more, each is tested against all the others
//! together, which finds one odd class among many small ones. Each pair is tested too, which finds
//! two that lie on either side of the rest. The rate of false alarms is split evenly between the
//! tests (Bonferroni), so it holds however they depend on each other. A small part of the rate
//! is kept for `tails`, which is asked if those tests find nothing.

mod p_value;
mod statistic;
mod tails;

use rayon::prelude::*;

use crate::Class;
use crate::class::least_time_for;
use p_value::Sizes;
use statistic::{Gap, Others};

/// With more classes the pairs are so many that they would weaken every test.
const MOST_CLASSES_FOR_PAIRS: usize = 32;
/// The steps that go to p-values after the first. Leaving one out can never raise a false alarm.
const WORK: u64 = 50_000_000;
/// An approximate p-value can be a few percent too small, so it must pass the level by this factor.
const MARGIN: f64 = 0.9;
/// The part of the false alarms that goes to the tails. What shows only there shows strongly.
const SHARE_OF_TAILS: f64 = 0.001;

/// The comparison with the strongest evidence of a difference, whether or not that suffices.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    sides: [Option<String>; 2],
    time: f64,
    shares: [f64; 2],
    gap: f64,
    p_value: f64,
    level: f64,
    comparisons: usize,
    is_in_tail: bool,
}

impl Difference {
    /// The faster class and the slower one. `None` stands for all the other classes together.
    pub fn sides(&self) -> [Option<&str>; 2] {
        self.sides.each_ref().map(Option::as_deref)
    }

    /// The time at which the faster side is furthest ahead, or at which the tail that differs
    /// begins, in the samples' numbers.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The share of each side that is done by then. The slower one is given the least difference
    /// of [`Options::with_min_difference`](crate::Options::with_min_difference) on top.
    pub fn shares(&self) -> [f64; 2] {
        self.shares
    }

    /// The difference of the shares. It is the statistic D of the Kolmogorov-Smirnov test, unless
    /// only [a tail](Self::is_in_tail) differs.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The chance of such a gap in this one comparison, if the sides do not differ. For a tail
    /// it is an upper bound.
    pub fn p_value(&self) -> f64 {
        self.p_value
    }

    /// The greatest p-value that counts as a leak: this comparison's part of the false alarms.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// How many comparisons were made.
    pub fn comparisons(&self) -> usize {
        self.comparisons
    }

    /// Whether only the slowest samples or the fastest show it, and the widest gap does not.
    pub fn is_in_tail(&self) -> bool {
        self.is_in_tail
    }

    pub(crate) fn is_significant(&self) -> bool {
        self.p_value <= self.level
    }
}

/// How small a difference the samples could have shown, in the smallest class that could show any.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sensitivity {
    gap: f64,
    shift: Option<f64>,
}

impl Sensitivity {
    /// The narrowest [gap](Difference::gap) that would have been a leak.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// About how much slower a whole class must be to open that gap, in the samples' numbers and
    /// with the least difference included. There is no estimate if the times do not vary.
    pub fn shift(&self) -> Option<f64> {
        self.shift
    }
}

pub(crate) struct Detection {
    pub difference: Difference,
    /// Set if at least two classes have enough samples to show a difference.
    pub sensitivity: Option<Sensitivity>,
    /// The classes that would show none even if they lay apart from all the rest.
    pub too_small: Vec<usize>,
}

/// There is nothing to detect in one class.
pub(crate) fn detect(classes: &[Class], allowance: f64, rate: f64) -> Option<Detection> {
    let pooled = (classes.len() > 2).then(|| Class::pooled(classes));
    let comparisons = comparisons(classes, pooled.as_ref());
    let level = |sizes: Sizes| {
        let margin = if sizes.is_exact() { 1.0 } else { MARGIN };
        rate * (1.0 - SHARE_OF_TAILS) / comparisons.len() as f64 * margin
    };
    let widest = |&(class, others): &(&Class, Others)| statistic::widest(class, others, allowance);
    let gaps: Vec<Gap> = comparisons.par_iter().map(widest).collect();
    let (index, p_value) = strongest(&gaps)?;

    let (gap, (class, others)) = (gaps[index], comparisons[index]);
    let mut sides = [Others::class(class), others];
    if !gap.is_class_faster {
        sides.reverse();
    }
    let mut difference = Difference {
        sides: names(sides),
        time: gap.time,
        shares: shares(sides, gap.time, allowance),
        gap: gap.sizes.share(gap.width),
        p_value,
        level: level(gap.sizes),
        comparisons: comparisons.len(),
        is_in_tail: false,
    };
    if !difference.is_significant() {
        let in_tail = tail_difference(classes, pooled.as_ref(), allowance, rate * SHARE_OF_TAILS);
        difference = in_tail.filter(Difference::is_significant).unwrap_or(difference);
    }

    let total: usize = classes.iter().map(Class::count).sum();
    let sizes = |index: usize| {
        let count = classes[index].count();
        Sizes(count as u64, (total - count) as u64)
    };
    let (enough, too_small): (Vec<usize>, Vec<usize>) =
        (0..classes.len()).partition(|&it| sizes(it).least_p_value() <= level(sizes(it)));
    let smallest = enough.iter().min_by_key(|&&it| classes[it].count());
    let sensitivity = smallest.filter(|_| enough.len() > 1).map(|&smallest| {
        let gap = sizes(smallest).critical_share(level(sizes(smallest)));
        let largest = classes.iter().max_by_key(|class| class.count());
        let shift = largest.and_then(|class| least_shift(class, gap));
        Sensitivity { gap, shift: shift.map(|shift| shift + allowance) }
    });
    Some(Detection { difference, sensitivity, too_small })
}

fn tail_difference(
    classes: &[Class],
    pooled: Option<&Class>,
    allowance: f64,
    rate: f64,
) -> Option<Difference> {
    let others = |index: usize| match pooled {
        Some(pooled) => Others::rest(pooled, &classes[index]),
        None => Others::class(&classes[1 - index]),
    };
    let each: Vec<_> = classes.iter().enumerate().map(|(at, class)| (class, others(at))).collect();
    let time_for = |count: usize| match pooled {
        Some(pooled) => pooled.time_at(count - 1),
        None => least_time_for(classes, count),
    };
    let total = classes.iter().map(Class::count).sum();
    let (crowding, comparisons) = tails::strongest(&each, total, time_for, allowance)?;
    let shares = shares(crowding.sides, crowding.time, allowance);
    Some(Difference {
        sides: names(crowding.sides),
        time: crowding.time,
        shares,
        gap: shares[0] - shares[1],
        p_value: crowding.p_value,
        level: rate / comparisons as f64,
        comparisons,
        is_in_tail: true,
    })
}

fn names(sides: [Others; 2]) -> [Option<String>; 2] {
    sides.map(|side| side.name().map(str::to_owned))
}

/// The share of the faster side that is done by `time`, and of the slower one `allowance` later.
fn shares([faster, slower]: [Others; 2], time: f64, allowance: f64) -> [f64; 2] {
    [(faster, time), (slower, statistic::later(time, allowance))].map(|(side, time)| {
        side.counting(|it| it.count_within(time)) as f64 / side.counting(Class::count) as f64
    })
}

fn comparisons<'a>(
    classes: &'a [Class],
    pooled: Option<&'a Class>,
) -> Vec<(&'a Class, Others<'a>)> {
    let mut comparisons = Vec::new();
    if classes.len() <= MOST_CLASSES_FOR_PAIRS {
        for (index, class) in classes.iter().enumerate() {
            comparisons.extend(classes[index + 1..].iter().map(|it| (class, Others::class(it))));
        }
    }
    if let Some(pooled) = pooled {
        comparisons.extend(classes.iter().map(|class| (class, Others::rest(pooled, class))));
    }
    comparisons
}

/// The index of the gap with the least p-value, and that value.
fn strongest(gaps: &[Gap]) -> Option<(usize, f64)> {
    let z = |index: &usize| gaps[*index].sizes.z(gaps[*index].width);
    let mut order: Vec<usize> = (0..gaps.len()).collect();
    order.sort_by(|left, right| z(right).total_cmp(&z(left)));
    let p_value = |index: usize| gaps[index].sizes.p_value(gaps[index].width);
    let (&first, rest) = order.split_first()?;
    let (mut best, mut work) = ((first, p_value(first)), WORK);
    for &index in rest {
        let Gap { sizes, width, .. } = gaps[index];
        if sizes.cost(width) <= work && sizes.least_p_value() < best.1 {
            work -= sizes.cost(width);
            let p_value = p_value(index);
            if p_value < best.1 {
                best = (index, p_value);
            }
        }
    }
    Some(best)
}

/// A shift opens a gap where the samples are densest, so it is the width of the narrowest stretch
/// that holds that share of them. Among ties it is the step to the next value.
fn least_shift(class: &Class, gap: f64) -> Option<f64> {
    let span = ((gap * class.count() as f64).ceil() as usize).min(class.count() - 1);
    let starts = (0..class.count() - span).step_by((span / 16).max(1));
    let widths = starts.map(|start| class.time_at(start + span) - class.time_at(start));
    widths.filter(|&width| width > 0.0).min_by(f64::total_cmp)
}
