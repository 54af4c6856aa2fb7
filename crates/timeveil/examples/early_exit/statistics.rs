//! Whether two classes of timings can be told apart.

#[derive(Clone, Copy)]
pub struct Sample {
    pub is_early: bool,
    pub micros: f64,
}

fn sorted(samples: &[Sample]) -> Vec<Sample> {
    let mut sorted = samples.to_vec();
    sorted.sort_by(|a, b| a.micros.total_cmp(&b.micros));
    sorted
}

fn class(samples: &[Sample], is_early: bool) -> Vec<f64> {
    samples.iter().filter(|it| it.is_early == is_early).map(|it| it.micros).collect()
}

pub fn median(samples: &[Sample], is_early: bool) -> f64 {
    let times = class(&sorted(samples), is_early);
    times.get(times.len() / 2).copied().unwrap_or(f64::NAN)
}

/// Drops the slow tail, where a few pauses of the thread would drown a small difference.
pub fn fastest(samples: &[Sample], percent: usize) -> Vec<Sample> {
    sorted(samples)[..samples.len() * percent / 100].to_vec()
}

/// The late class's mean less the early one's, in standard errors.
pub fn welch_t(samples: &[Sample]) -> f64 {
    let [(early, early_error), (late, late_error)] = [true, false].map(|is_early| {
        let times = class(samples, is_early);
        let count = times.len() as f64;
        let mean = times.iter().sum::<f64>() / count;
        let variance = times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0);
        (mean, variance / count)
    });
    (late - early) / (early_error + late_error).sqrt()
}

/// The share of `test` that is classed right by the threshold that does best on `training`,
/// whichever class it finds to be the faster.
pub fn threshold_success(training: &[Sample], test: &[Sample]) -> f64 {
    let total = training.len();
    // The score of "early up to the threshold", which starts below every sample.
    let mut right = class(training, false).len();
    let (mut best, mut threshold, mut is_early_faster) = (0, f64::NEG_INFINITY, true);
    for tie in sorted(training).chunk_by(|a, b| a.micros == b.micros) {
        right = right + class(tie, true).len() - class(tie, false).len();
        let score = right.max(total - right);
        if score > best {
            (best, threshold, is_early_faster) = (score, tie[0].micros, score == right);
        }
    }
    let says_early = |sample: &Sample| (sample.micros <= threshold) == is_early_faster;
    test.iter().filter(|it| says_early(it) == it.is_early).count() as f64 / test.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(early: &[f64], late: &[f64]) -> Vec<Sample> {
        let early = early.iter().map(|&micros| Sample { is_early: true, micros });
        early.chain(late.iter().map(|&micros| Sample { is_early: false, micros })).collect()
    }

    #[test]
    fn t_weighs_each_class_by_its_own_variance() {
        // Means 2 and 6; variances 2 and 4, over 2 and 3 samples.
        let t = welch_t(&samples(&[1.0, 3.0], &[4.0, 6.0, 8.0]));
        assert!((t - 4.0 / (1.0_f64 + 4.0 / 3.0).sqrt()).abs() < 1e-12);
    }

    #[test]
    fn the_attacker_learns_either_order_and_is_scored_on_other_samples() {
        let (usual, reversed) = (samples(&[1.0, 2.0], &[3.0, 4.0]), samples(&[3.0], &[1.0]));
        assert_eq!(threshold_success(&usual, &usual), 1.0);
        assert_eq!(threshold_success(&reversed, &reversed), 1.0);
        assert_eq!(threshold_success(&usual, &reversed), 0.0);
        assert_eq!(threshold_success(&usual, &samples(&[1.0], &[1.0])), 0.5);
    }
}
