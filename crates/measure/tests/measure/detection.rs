use fastrand::Rng;
use proptest::collection::vec;
use proptest::prelude::*;
use timeveil_measure::{Options, Verdict};

use crate::analyze;

fn uniform(random: &mut Rng, count: usize, from: f64, width: f64) -> Vec<f64> {
    (0..count).map(|_| from + width * random.f64()).collect()
}

#[test]
fn p_values_are_those_of_scipy() {
    let series = |count: u64, factor: u64, shift: u64, modulus: u64| -> Vec<f64> {
        let time = |i: u64| (i * i * factor + i * 7919) % 1_000_003 % modulus + shift;
        (0..count).map(|i| time(i) as f64).collect()
    };
    // The sizes, the shift and the modulus, and what `ks_2samp` of scipy 1.17 says.
    let cases = [
        ([5, 7], 300_000, 1_000_003, 1.0, 2.525252525e-03),
        ([10, 10], 500_000, 1_000_003, 1.0, 1.082508822e-05),
        ([40, 55], 100_000, 1_000_003, 0.490909090909, 1.324421649e-05),
        ([300, 200], 1, 12, 0.136666666667, 2.109180516e-02),
        ([1_000, 1_000], 0, 1_000_003, 0.01, 9.999999998e-01),
        ([3_000, 2_500], 150_000, 1_000_003, 0.156533333333, 1.308452239e-29),
        ([20, 9_000], 400_000, 1_000_003, 1.0, 3.910016329e-61),
        ([150, 12_000], 150_000, 1_000_003, 0.2355, 1.053685659e-07),
        ([12_000, 11_000], 0, 1_000_003, 0.00775, 8.781361151e-01),
        ([12_000, 11_000], 8_000, 1_000_003, 0.0132424242424, 2.642635654e-01),
        ([20_000, 20_000], 100_000, 1_000_003, 0.1035, 1.011233125e-93),
        ([450_000, 450_000], 9_000, 1_000_003, 0.00934666666667, 1.678764473e-17),
    ];
    for ([left, right], shift, modulus, gap, p_value) in cases {
        let classes = [series(left, 31, 0, modulus), series(right, 57, shift, modulus)];
        // At this rate no tail takes the place of the widest gap.
        let rate = if p_value < 0.001 { 0.01 } else { 1e-200 };
        let analysis = analyze(&classes, &Options::new().with_false_alarm_rate(rate));
        let found = analysis.difference().unwrap();
        let tolerance = if left.max(right) <= 10_000 { 1e-8 } else { 1e-3 };
        assert!((found.gap() - gap).abs() < 1e-11, "{left}, {right}: {found:?}");
        assert!((found.p_value() / p_value - 1.0).abs() < tolerance, "{left}, {right}: {found:?}");
    }
}

/// The most by which `fast` is ahead of `slow`, which gets `allowance` more time.
fn lead(fast: &[f64], slow: &[f64], allowance: f64) -> f64 {
    let share = |times: &[f64], limit: f64| {
        times.iter().filter(|&&time| time <= limit).count() as f64 / times.len() as f64
    };
    fast.iter().map(|&time| share(fast, time) - share(slow, time + allowance)).fold(0.0, f64::max)
}

fn classes(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Vec<f64>>> {
    let class = (0..20u32, 1..60u32)
        .prop_flat_map(|(from, width)| vec((from..from + width).prop_map(f64::from), 1..50));
    vec(class, count)
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn the_gap_is_the_widest_between_the_sides(classes in classes(2..5), allowance in 0..4u8) {
        let options = Options::new().with_min_difference(match allowance {
            0 => "0".parse().unwrap(),
            _ => format!("{allowance}ms").parse().unwrap(),
        });
        let analysis = analyze(&classes, &options);
        let found = analysis.difference().unwrap();
        let indices = found.sides().map(|side| side.map(|name| name[1..].parse().unwrap()));
        let [fast, slow] = indices.map(|index: Option<usize>| match index {
            Some(index) => classes[index].clone(),
            None => {
                let rest = (0..classes.len()).filter(|it| !indices.contains(&Some(*it)));
                rest.flat_map(|it| classes[it].clone()).collect()
            }
        });
        let allowance = f64::from(allowance);
        prop_assert!((found.gap() - lead(&fast, &slow, allowance)).abs() < 1e-12);
        prop_assert!(found.gap() + 1e-12 >= lead(&slow, &fast, allowance));
        let [ahead, behind] = found.shares();
        prop_assert!(found.gap() == 0.0 || (ahead - behind - found.gap()).abs() < 1e-12);
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn the_least_p_value_of_all_comparisons_is_reported(classes in classes(3..5)) {
        // At this rate no tail takes the place of the widest gap.
        let options = Options::new().with_false_alarm_rate(1e-200);
        let p_value = |classes: &[Vec<f64>]| analyze(classes, &options).difference().unwrap().p_value();
        let mut least = 1.0f64;
        for (at, class) in classes.iter().enumerate() {
            let rest = [&classes[..at], &classes[at + 1..]].concat().concat();
            for other in classes[..at].iter().chain([&rest]) {
                least = least.min(p_value(&[class.clone(), other.clone()]));
            }
        }
        prop_assert!((p_value(&classes) / least - 1.0).abs() < 1e-9);
    }
}

#[test]
fn the_false_alarms_are_shared_between_all_comparisons() {
    let share = |classes: &[Vec<f64>]| {
        let analysis = analyze(classes, &Options::new().with_false_alarm_rate(0.01));
        let found = analysis.difference().unwrap();
        (found.comparisons(), (found.level() * found.comparisons() as f64 * 1e8).round() / 1e6)
    };
    // Three pairs, and each class against the rest.
    assert_eq!(share(&[vec![1.0; 9], vec![2.0; 9], vec![3.0; 9]]), (6, 0.999));
    // An approximate p-value has to pass by a margin.
    assert_eq!(share(&[vec![1.0; 10_001], vec![2.0; 200]]), (1, 0.8991));
    // Each of two classes at each end, in 19 tails of 16 to 827 samples.
    let late = [vec![1.0; 1960], vec![2.0; 40]].concat();
    assert_eq!(share(&[vec![1.0; 2000], late]), (76, 0.001));
}

/// The leaks in `runs` runs that each deal the same times to classes of these sizes.
fn false_alarms(sizes: &[usize], distinct: u32, runs: usize, rate: f64) -> usize {
    let mut random = Rng::with_seed(u64::from(distinct) + sizes.len() as u64);
    let total = sizes.iter().sum();
    let mut times: Vec<f64> = (0..total).map(|_| random.u32(1..=distinct).into()).collect();
    let options = Options::new().with_false_alarm_rate(rate).with_cover(1.0);
    let is_alarm = |_: &usize| {
        random.shuffle(&mut times);
        let mut deck = times.iter().copied();
        let hands: Vec<Vec<f64>> =
            sizes.iter().map(|&it| deck.by_ref().take(it).collect()).collect();
        analyze(&hands, &options).verdict() == Verdict::Leak
    };
    (0..runs).filter(is_alarm).count()
}

#[test]
fn shuffled_labels_keep_to_the_rate_of_false_alarms() {
    let uneven: Vec<usize> = (1..=20).collect();
    let shapes: [&[usize]; 6] = [&[8, 8], &[3, 90], &[40, 50], &[20; 5], &uneven, &[3; 40]];
    for sizes in shapes {
        for distinct in [3, 25, 1_000_000] {
            // 20 are expected at most, and over 34 have a chance of one in 1,000.
            let alarms = false_alarms(sizes, distinct, 200, 0.1);
            assert!(alarms <= 34, "{alarms} for {sizes:?} with {distinct} values");
        }
    }
    // The bound is not met by never raising an alarm.
    assert!(false_alarms(&[40, 51], 1_000_000, 400, 0.1) >= 25);
}

#[test]
fn the_default_is_one_false_alarm_in_a_thousand() {
    assert!(false_alarms(&[30, 31], 1_000_000, 4000, 0.001) <= 10);
    let analysis = analyze(&[vec![1.0], vec![2.0]], &Options::new());
    assert!((analysis.difference().unwrap().level() - 0.000_999).abs() < 1e-12);
}

#[test]
fn equal_means_do_not_hide_a_leak() {
    let mut random = Rng::with_seed(1);
    let classes = [uniform(&mut random, 2000, 90.0, 20.0), uniform(&mut random, 2000, 87.0, 26.0)];
    assert_eq!(analyze(&classes, &Options::new()).verdict(), Verdict::Leak);
}

#[test]
fn a_tail_that_one_class_crowds_is_a_leak() {
    let mut random = Rng::with_seed(4);
    for (odd_time, sides) in [(81.0, [Some("c0"), Some("c1")]), (2.0, [Some("c1"), Some("c0")])] {
        let mut classes = [0, 1].map(|_| uniform(&mut random, 2000, 41.0, 1.0));
        assert_eq!(analyze(&classes, &Options::new()).verdict(), Verdict::NoEvidence);
        classes[1][..40].fill(odd_time);
        let analysis = analyze(&classes, &Options::new());
        assert_eq!(analysis.verdict(), Verdict::Leak);
        let found = analysis.difference().unwrap();
        assert_eq!((found.sides(), found.is_in_tail()), (sides, true));
        assert!((found.gap() - 0.02).abs() < 0.005, "{found:?}");

        let allowing = |least: &str| Options::new().with_min_difference(least.parse().unwrap());
        assert_eq!(analyze(&classes, &allowing("30ms")).verdict(), Verdict::Leak);
        assert_eq!(analyze(&classes, &allowing("45ms")).verdict(), Verdict::NoEvidence);
        classes[0][..40].fill(odd_time);
        assert_eq!(analyze(&classes, &Options::new()).verdict(), Verdict::NoEvidence);
    }

    let mut classes: Vec<_> = (0..10).map(|_| uniform(&mut random, 1000, 41.0, 1.0)).collect();
    classes[3][..16].fill(81.0);
    let analysis = analyze(&classes, &Options::new());
    assert_eq!(analysis.verdict(), Verdict::Leak);
    assert_eq!(analysis.difference().unwrap().sides(), [None, Some("c3")]);
}

#[test]
fn one_odd_class_is_found_among_many_small_ones() {
    let mut random = Rng::with_seed(2);
    let mut classes: Vec<_> = (0..256).map(|_| uniform(&mut random, 12, 10.0, 5.0)).collect();
    classes[77] = uniform(&mut random, 12, 14.5, 5.0);
    let analysis = analyze(&classes, &Options::new());
    assert_eq!(analysis.verdict(), Verdict::Leak);
    assert_eq!(analysis.difference().unwrap().sides(), [None, Some("c77")]);
}

#[test]
fn a_difference_below_the_least_is_no_leak() {
    let verdict = |classes: &[Vec<f64>], least: &str| {
        analyze(classes, &Options::new().with_min_difference(least.parse().unwrap())).verdict()
    };
    let mut random = Rng::with_seed(3);
    // The first lies between the others, so only the pair of those is 2 ms apart.
    let classes = [11.0, 10.0, 12.0].map(|from| uniform(&mut random, 1500, from, 2.0));
    assert_eq!(verdict(&classes, "1.7ms"), Verdict::Leak);
    assert_eq!(verdict(&classes, "2ms"), Verdict::NoEvidence);
    // In floating point 0.7 + 0.1 is less than 0.8.
    assert_eq!(verdict(&[vec![0.7; 50], vec![0.8; 50]], "100us"), Verdict::NoEvidence);
    assert_eq!(verdict(&[vec![0.8; 50], vec![0.7; 50]], "100us"), Verdict::NoEvidence);
    assert_eq!(verdict(&[vec![0.7; 50], vec![0.8; 50]], "99999ns"), Verdict::Leak);
}

#[test]
fn too_few_samples_are_unknown_and_one_class_is_planned() {
    let apart = |count| analyze(&[vec![1.0; count], vec![9.0; count]], &Options::new()).verdict();
    // Two of the 924 orders of 6 and 6 lie apart, and two of the 3,432 of 7 and 7.
    assert_eq!([apart(6), apart(7)], [Verdict::Unknown, Verdict::Leak]);
    assert_eq!(analyze(&[vec![1.0; 9]], &Options::new()).verdict(), Verdict::Planned);

    let analysis = analyze(&[vec![1.0; 600], vec![1.0; 600], vec![9.0]], &Options::new());
    assert_eq!(analysis.verdict(), Verdict::NoEvidence);
    assert_eq!(
        analysis.warnings()[0].to_string(),
        "there are too few samples of `c2` to show any difference"
    );
}

#[test]
fn a_lone_sample_at_the_edge_of_many_gets_its_true_chance() {
    for faster in [0.0, 3.0] {
        let many = (1..=20_000).map(f64::from).collect();
        let analysis = analyze(&[vec![faster + 0.5], many], &Options::new());
        let chance = 2.0 * (faster + 1.0) / 20_001.0;
        assert!((analysis.difference().unwrap().p_value() - chance).abs() < 1e-12);
    }
}

#[test]
fn the_stated_sensitivity_is_where_leaks_begin() {
    for count in [60, 2000] {
        let even = |shift: f64| (0..count).map(|i| shift + f64::from(i)).collect::<Vec<_>>();
        let is_gap_a_leak = |shift| {
            let analysis = analyze(&[even(0.0), even(shift)], &Options::new());
            analysis.verdict() == Verdict::Leak && !analysis.difference().unwrap().is_in_tail()
        };
        let same = analyze(&[even(0.0), even(0.0)], &Options::new());
        let shift = same.sensitivity().unwrap().shift().unwrap();
        assert_eq!([0.95 * shift - 1.0, shift].map(is_gap_a_leak), [false, true]);
    }
}

#[test]
fn the_stated_shift_steps_over_ties_and_includes_the_least_difference() {
    let steps = [vec![10.0; 500], vec![13.0; 500]].concat();
    let options = Options::new().with_min_difference("2ms".parse().unwrap());
    let analysis = analyze(&[steps.clone(), steps], &options);
    assert_eq!(analysis.sensitivity().unwrap().shift(), Some(5.0));
}

#[test]
fn one_class_that_is_large_enough_is_not_enough() {
    // The large class could stand out from the other two, but neither of those from the rest.
    let analysis = analyze(&[vec![1.0; 400], vec![1.0], vec![1.0]], &Options::new());
    assert_eq!(analysis.verdict(), Verdict::Unknown);
}

#[test]
fn the_attacker_is_scored_on_samples_that_it_has_not_seen() {
    let mut random = Rng::with_seed(4);
    let mut rates = |counts: [usize; 2], shift: f64| {
        let fast = uniform(&mut random, counts[0], 10.0, 10.0);
        let slow = uniform(&mut random, counts[1], 10.0 + shift, 10.0);
        let analysis = analyze(&[fast, slow], &Options::new());
        [analysis.attacker_rate().unwrap(), analysis.guessing_rate().unwrap()]
    };
    assert_eq!(rates([10, 30], 50.0), [1.0, 0.75]);
    // Where the classes overlap by half, the best attacker is right three times in four.
    for (shift, best) in [(0.0, 0.5), (5.0, 0.75)] {
        let [attacker, guessing] = rates([6000, 6000], shift);
        assert!((attacker - best).abs() < 0.02 && guessing == 0.5, "{attacker} for {shift}");
    }
}

#[test]
fn a_stray_sample_does_not_blind_the_attacker() {
    let mut random = Rng::with_seed(6);
    let mut fast = uniform(&mut random, 990, 20.0, 30.0);
    fast.extend([205.0; 10]);
    let analysis = analyze(&[fast, uniform(&mut random, 1000, 180.0, 40.0)], &Options::new());
    assert!(analysis.attacker_rate().unwrap() > 0.99, "{:?}", analysis.attacker_rate());
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let mut random = Rng::with_seed(5);
    let classes = [uniform(&mut random, 70_000, 1.0, 9.0), uniform(&mut random, 900, 1.5, 9.0)];
    let [one, four] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        format!("{:?}", pool.install(|| analyze(&classes, &Options::new())))
    });
    assert!(one == four);
}
