//! The widest gap between two distribution functions: the statistic of Kolmogorov and Smirnov.
//!
//! Both functions only rise, so their values at the ends of a stretch bound the gap inside it. Most
//! stretches are never opened, and n samples take about √n searches. That makes it cheap to compare
//! many pairs of large classes.

use super::p_value::Sizes;
use crate::Class;

/// What a class is compared with.
#[derive(Clone, Copy)]
pub(super) struct Others<'a> {
    all: &'a Class,
    except: Option<&'a Class>,
}

impl<'a> Others<'a> {
    pub fn class(class: &'a Class) -> Self {
        Self { all: class, except: None }
    }

    pub fn rest(pooled: &'a Class, except: &'a Class) -> Self {
        Self { all: pooled, except: Some(except) }
    }

    pub fn name(self) -> Option<&'a str> {
        self.except.is_none().then(|| self.all.name())
    }

    pub fn counting(self, count: impl Fn(&Class) -> usize) -> u64 {
        (count(self.all) - self.except.map_or(0, count)) as u64
    }
}

#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub sizes: Sizes,
    /// In the steps of [`Sizes`].
    pub width: u64,
    /// By this time the faster side is ahead by the gap.
    pub time: f64,
    pub is_class_faster: bool,
}

/// The most by which one side is ahead, when the other is given `allowance` more time.
pub(super) fn widest(class: &Class, others: Others, allowance: f64) -> Gap {
    let sizes @ Sizes(own, theirs) = Sizes(class.count() as u64, others.counting(Class::count));
    let earlier = |rank| class.time_at(rank) - with_slack(allowance, class.time_at(rank));

    let (ahead, ahead_at) = greatest_lead(class.count(), |rank| {
        let done = others.counting(|it| it.count_within(later(class.time_at(rank), allowance)));
        Lead { ahead: (rank as u64 + 1) * theirs, behind: done * own }
    });
    let (behind, behind_at) = greatest_lead(class.count(), |rank| {
        let done = others.counting(|it| it.count_below(earlier(rank)));
        Lead { ahead: done * own, behind: rank as u64 * theirs }
    });
    if ahead >= behind {
        return Gap { sizes, width: ahead, time: class.time_at(ahead_at), is_class_faster: true };
    }
    let time = others.all.time_at(others.all.count_below(earlier(behind_at)) - 1);
    Gap { sizes, width: behind, time, is_class_faster: false }
}

pub(super) fn later(time: f64, allowance: f64) -> f64 {
    time + with_slack(allowance, time)
}

/// Without this, rounding could put 0.8 more than 0.1 after 0.7.
fn with_slack(allowance: f64, time: f64) -> f64 {
    if allowance == 0.0 { 0.0 } else { allowance + 4.0 * f64::EPSILON * (time + allowance) }
}

/// Two values, neither of which falls as the rank rises.
#[derive(Clone, Copy)]
struct Lead {
    ahead: u64,
    behind: u64,
}

/// The greatest lead over the ranks below `count`, or 0, and a rank that has it.
fn greatest_lead(count: usize, lead_at: impl Fn(usize) -> Lead) -> (u64, usize) {
    type Point = (usize, Lead);
    let bound = |(low, high): (Point, Point)| high.1.ahead.saturating_sub(low.1.behind);
    let mut best = (0, 0);
    let visit = |rank, best: &mut (u64, usize)| {
        let point = (rank, lead_at(rank));
        *best = (*best).max((bound((point, point)), rank));
        point
    };
    let mut stretches = vec![(visit(0, &mut best), visit(count - 1, &mut best))];
    while let Some(stretch @ (low, high)) = stretches.pop() {
        if high.0 - low.0 > 1 && bound(stretch) > best.0 {
            let middle = visit(low.0.midpoint(high.0), &mut best);
            // The more promising half is opened first, so that it may rule out the other.
            let mut halves = [(low, middle), (middle, high)];
            halves.sort_by_key(|&half| bound(half));
            stretches.extend(halves);
        }
    }
    best
}
