//! The chance of a gap between two samples of one continuous distribution.
//!
//! Ties can only narrow the gap, so with them the chance is an upper bound. The methods, and the size
//! at which one gives way to the other, are those of scipy's `ks_2samp`, so that the p-values agree.

use statrs::function::factorial::ln_binomial;

/// Samples of up to this size get the exact distribution.
const MOST_EXACT: u64 = 10_000;
/// The approximation is poor for a sample below this size, however large the other is.
const SMALL: u64 = 100;
/// The chance falls as e to the power of -2 z², which is below any `f64` past this z².
const HOPELESS: f64 = 375.0;
/// Up to this size the one-sided distribution is summed term by term.
const MOST_SUMMED: u64 = 200_000;

/// The sizes of two samples. A gap between them is counted in steps of one over their product.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes(pub u64, pub u64);

impl Sizes {
    /// The gap between two samples that do not overlap.
    pub fn whole_gap(self) -> u64 {
        self.0 * self.1
    }

    pub fn share(self, gap: u64) -> f64 {
        gap as f64 / self.whole_gap() as f64
    }

    /// The size of one sample that varies as much as the two do together.
    fn effective(self) -> f64 {
        self.whole_gap() as f64 / (self.0 + self.1) as f64
    }

    /// The gap on a scale that is about the same for all sizes.
    pub fn z(self, gap: u64) -> f64 {
        self.share(gap) * self.effective().sqrt()
    }

    pub fn is_exact(self) -> bool {
        let is_lopsided = self.0.min(self.1) < SMALL && self.whole_gap() <= MOST_EXACT.pow(2);
        self.0.max(self.1) <= MOST_EXACT || is_lopsided
    }

    /// About how many steps [`Self::p_value`] takes.
    pub fn cost(self, gap: u64) -> u64 {
        if self.is_exact() { 2 * gap + 4 * (self.0 + self.1) } else { 50 * self.effective() as u64 }
    }

    /// The chance of the whole gap: only two orders of the samples have it.
    pub fn least_p_value(self) -> f64 {
        (2.0 * (-ln_binomial(self.0 + self.1, self.0)).exp()).min(1.0)
    }

    /// The chance of a gap at least this wide.
    pub fn p_value(self, gap: u64) -> f64 {
        if gap == 0 {
            1.0
        } else if self.z(gap).powi(2) > HOPELESS {
            0.0
        } else if self.is_exact() {
            self.chance_of_leaving_band(gap).min(1.0)
        } else {
            let size = self.effective().round_ties_even().max(1.0);
            one_sample(size, self.share(gap)).clamp(self.least_p_value(), 1.0)
        }
    }

    /// The narrowest gap whose p-value is at most `level`, as a share.
    pub fn critical_share(self, level: f64) -> f64 {
        if self.whole_gap() > 250_000 {
            return ((2.0 / level).ln() / (2.0 * self.effective())).sqrt().min(1.0);
        }
        // Every gap is a multiple of the sizes' greatest common divisor.
        let divides = |it: &u64| self.0.is_multiple_of(*it) && self.1.is_multiple_of(*it);
        let step = (1..=self.0.min(self.1)).rfind(divides).unwrap_or(1);
        let (mut low, mut high) = (1, self.whole_gap() / step);
        while low < high {
            let middle = low.midpoint(high);
            if self.p_value(middle * step) <= level { high = middle } else { low = middle + 1 }
        }
        self.share(low * step)
    }

    /// Draws the samples in a random order, and adds up the chance of each first time that the gap is
    /// reached (Hodges 1958). Nothing is subtracted, so the smallest chances keep their digits.
    fn chance_of_leaving_band(self, gap: u64) -> f64 {
        let (few, many) = (self.0.min(self.1) as usize, self.0.max(self.1) as usize);
        let total = few + many;
        // By the number drawn from the smaller sample. Only `low..=high` can be above zero.
        let mut chances = vec![0.0; few + 2];
        chances[0] = 1.0;
        let (mut low, mut high, mut left) = (0, 0, 0.0);
        for drawn in 0..total {
            let each = 1.0 / (total - drawn) as f64;
            let mut carried = 0.0;
            for (taken, chance) in (low..).zip(&mut chances[low..=high]) {
                let of_few = (few - taken) as f64;
                let of_many = (total - drawn) as f64 - of_few;
                (*chance, carried) = (*chance * each * of_many + carried, *chance * each * of_few);
            }
            if high < few {
                high += 1;
                chances[high] = carried;
            }
            let on_diagonal = (drawn as u64 + 1) * few as u64;
            let is_out = |taken: usize| (taken as u64 * total as u64).abs_diff(on_diagonal) >= gap;
            while is_out(low) {
                left += chances[low];
                if low == high {
                    return left;
                }
                low += 1;
            }
            while is_out(high) {
                left += chances[high];
                high -= 1;
            }
        }
        left
    }
}

/// The chance that a sample of this size is at least `share` away from its own distribution.
fn one_sample(size: f64, share: f64) -> f64 {
    let z = share * size.sqrt();
    // So far out, a gap to both sides at once is too rare to count.
    if z > 1.2 || share >= 0.5 {
        return 2.0 * one_sided(size, share);
    }
    // Kolmogorov's limit in the form that converges quickly for small z, with Vrbik's correction.
    let z = (z + 1.0 / (6.0 * size.sqrt()) + (z - 1.0) / (4.0 * size)).max(0.01);
    let term = |odd: f64| (-(odd * std::f64::consts::PI / z).powi(2) / 8.0).exp();
    1.0 - std::f64::consts::TAU.sqrt() / z * [1.0, 3.0, 5.0, 7.0].map(term).iter().sum::<f64>()
}

fn one_sided(size: f64, share: f64) -> f64 {
    if size as u64 > MOST_SUMMED {
        // Maag and Dicaire's expansion.
        let exponent = (6.0 * size * share + 1.0).powi(2) / (18.0 * size);
        let correction = (2.0 * exponent * exponent - 4.0 * exponent - 1.0) / (18.0 * size);
        return (-exponent - correction).exp();
    }
    // Birnbaum and Tingey's sum.
    let term = |count: u64| {
        let (below, reach) = (count as f64, share + count as f64 / size);
        let logarithm = (size - below) * (-reach).max(-1.0).ln_1p() + (below - 1.0) * reach.ln();
        (ln_binomial(size as u64, count) + logarithm).exp()
    };
    share * (0..=(size * (1.0 - share)) as u64).map(term).sum::<f64>()
}
