//! Whether one class crowds the slowest samples, or the fastest.
//!
//! The widest gap hardly moves when one reply in twenty is late, though each of those gives its
//! class away. That is how padding usually fails. So the classes are also counted among the 16
//! slowest samples, the 20 slowest and so on, and likewise among the fastest.

use super::statistic::{Others, later};
use crate::Class;

/// The fewest samples that are looked at. Two equal classes need more to show anything.
const FEWEST: usize = 16;
/// The tails end at this fraction of all samples. Further in, the widest gap is the better test.
const TAIL_FRACTION: usize = 4;

/// A class that has more than its share of a tail.
#[derive(Clone, Copy)]
pub(super) struct Crowding<'a> {
    /// The faster side and the slower one.
    pub sides: [Others<'a>; 2],
    /// Where the tail begins.
    pub time: f64,
    /// An upper bound on the chance of it.
    pub p_value: f64,
}

/// The least likely crowding, and the number of counts that it was picked from. `time_for` gives
/// the least time within which a number of all the samples lie.
pub(super) fn strongest<'a>(
    comparisons: &[(&'a Class, Others<'a>)],
    total: usize,
    time_for: impl Fn(usize) -> f64,
    allowance: f64,
) -> Option<(Crowding<'a>, usize)> {
    let sizes = std::iter::successors(Some(FEWEST), |size| Some(size + size / 4));
    let sizes = sizes.take_while(|&size| size <= total / TAIL_FRACTION);
    let cuts: Vec<(f64, f64)> =
        sizes.map(|size| (time_for(size), time_for(total - size))).collect();
    let crowdings = comparisons.iter().flat_map(|&(class, others)| {
        let (own, share) = (Others::class(class), class.count() as f64 / total as f64);
        let within = |side: Others, time| side.counting(|it| it.count_within(time));
        let beyond = move |side: Others, time| side.counting(Class::count) - within(side, time);
        cuts.iter().flat_map(move |&(early, late)| {
            let fast = chance(within(own, early), within(others, later(early, allowance)), share);
            let slow = chance(beyond(own, later(late, allowance)), beyond(others, late), share);
            [
                Crowding { sides: [own, others], time: early, p_value: fast },
                Crowding { sides: [others, own], time: late, p_value: slow },
            ]
        })
    });
    let least = crowdings.min_by(|left, right| left.p_value.total_cmp(&right.p_value))?;
    Some((least, 2 * cuts.len() * comparisons.len()))
}

/// Hoeffding's bound on the chance that a class with `share` of the samples has `own` or more of
/// `own + others` that are drawn from them at random.
fn chance(own: u64, others: u64, share: f64) -> f64 {
    let (own, others) = (own as f64, others as f64);
    let drawn = own + others;
    if own <= share * drawn {
        return 1.0;
    }
    let surprise = |count: f64, share: f64| {
        if count > 0.0 { count * (count / (drawn * share)).ln() } else { 0.0 }
    };
    (-surprise(own, share) - surprise(others, 1.0 - share)).exp()
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{DiscreteCDF, Hypergeometric};

    use super::chance;

    #[test]
    fn the_bound_is_no_less_than_the_exact_chance() {
        for (total, size, drawn) in [(200, 100, 40), (200, 7, 16), (1000, 900, 64)] {
            let exact = Hypergeometric::new(total, size, drawn).unwrap();
            for own in 1..=drawn.min(size) {
                let bound = chance(own, drawn - own, size as f64 / total as f64);
                assert!(bound >= exact.sf(own - 1) * (1.0 - 1e-9), "{own} of {drawn}");
            }
        }
        assert!((chance(30, 0, 0.5) / 0.5f64.powi(30) - 1.0).abs() < 1e-9);
    }
}
