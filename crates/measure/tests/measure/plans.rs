use proptest::collection::vec;
use proptest::prelude::*;
use timeveil_measure::{Options, Samples, Unit};

use crate::{analyze, in_milliseconds};

fn release(moments: &[u64], tick: u64) -> u64 {
    *moments.iter().find(|&&moment| moment >= tick).unwrap()
}

/// The least sum of the times of release, over every set of ticks that ends at the greatest.
fn cheapest(ticks: &[u64], buckets: usize) -> u64 {
    let last = *ticks.iter().max().unwrap();
    let sets = (0..1u32 << last).filter(|set| (set.count_ones() as usize) < buckets);
    let cost = |set: u32| {
        let moments: Vec<u64> = (0..last).filter(|it| set >> it & 1 == 1).chain([last]).collect();
        ticks.iter().map(|&tick| release(&moments, tick)).sum()
    };
    sets.map(cost).min().unwrap()
}

/// The same by the plain dynamic programme, which takes quadratic time.
fn cheapest_by_table(sorted: &[u64], buckets: usize) -> u64 {
    let bucket = |start: usize, end: usize| (end - start) as u64 * sorted[end - 1];
    let mut costs: Vec<u64> =
        [0].into_iter().chain((1..=sorted.len()).map(|end| bucket(0, end))).collect();
    for _ in 1..buckets {
        let best = |end| (0..end).map(|start| costs[start] + bucket(start, end)).min().unwrap_or(0);
        costs = (0..=sorted.len()).map(best).collect();
    }
    costs[sorted.len()]
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn plans_are_those_of_an_enumeration(
        tenths in vec(vec(0..=100u64, 1..16), 1..4),
        cover in 40..=100u64,
        buckets in 1..12usize,
    ) {
        let times = |class: &Vec<u64>| class.iter().map(|&it| it as f64 / 10.0).collect();
        let options = in_milliseconds().with_cover(cover as f64).with_buckets(buckets);
        let analysis = analyze(&tenths.iter().map(times).collect::<Vec<_>>(), &options);
        prop_assert_eq!(analysis.plan().buckets(), buckets);

        let all = tenths.concat();
        let within = |tick: u64| all.iter().copied().filter(move |it| it.div_ceil(10) <= tick);
        let last = (0..).find(|&it| 100 * within(it).count() >= cover as usize * all.len()).unwrap();
        let ticks: Vec<u64> = within(last).map(|it| it.div_ceil(10)).collect();
        let late = std::iter::successors(Some(last), |it| Some((2 * it).max(1)));
        let doublings = late.take_while(|&it| within(it).count() < all.len()).count();
        for plan in analysis.plans() {
            let moments = plan.moments();
            prop_assert!(moments.is_sorted_by(|a, b| a < b) && moments.len() <= plan.buckets());
            prop_assert_eq!(moments.last(), Some(&last));
            let total: u64 = ticks.iter().map(|&tick| release(moments, tick)).sum();
            prop_assert_eq!(total, cheapest(&ticks, plan.buckets()));
            prop_assert_eq!(plan.mean_ticks(), total as f64 / ticks.len() as f64);

            let waits = || within(last).map(|it| 10 * release(moments, it.div_ceil(10)) - it);
            let mean = waits().sum::<u64>() as f64 / ticks.len() as f64;
            prop_assert!((10.0 * plan.mean_delay() - mean).abs() < 1e-9);
            prop_assert!((10.0 * plan.worst_delay() - waits().max().unwrap() as f64).abs() < 1e-9);
            prop_assert_eq!(plan.overruns(), all.len() - ticks.len());
            prop_assert_eq!(plan.bits(), ((moments.len() + doublings) as f64).log2());
        }
    }

    #[test]
    fn plans_over_many_ticks_are_those_of_the_plain_table(
        roots in vec(0..1_000_000u64, 1..60),
        buckets in 1..14usize,
    ) {
        let mut ticks: Vec<u64> = roots.iter().map(|root| root * root).collect();
        let options = in_milliseconds().with_cover(100.0).with_buckets(buckets);
        let analysis = analyze(&[ticks.iter().map(|&it| it as f64).collect()], &options);
        ticks.sort_unstable();
        let total: u64 = ticks.iter().map(|&tick| release(analysis.plan().moments(), tick)).sum();
        prop_assert_eq!(total, cheapest_by_table(&ticks, buckets));
    }

    #[test]
    fn a_time_is_rounded_up_to_ticks_exactly(
        ticks in 1..100_000u64,
        tick in 1..1000u64,
        zeros in 0..7u32,
        extra in 0..2u64,
    ) {
        let tick = tick * 10u64.pow(zeros);
        let seconds: f64 = format!("{}e-9", ticks * tick + extra).parse().unwrap();
        let mut samples = Samples::new(Some(Unit::Seconds));
        samples.add("only", [seconds]).unwrap();
        let options = Options::new().with_tick_length(format!("{tick}ns").parse().unwrap());
        prop_assert_eq!(samples.analyze(&options).unwrap().plan().moments()[0], ticks + extra);
    }
}

#[test]
fn the_cover_is_counted_exactly() {
    let times = [(1..=10_000).map(f64::from).collect()];
    let last = |cover| analyze(&times, &in_milliseconds().with_cover(cover)).plan().moments()[0];
    let covers = [99.9, 99.99, 99.991, 100.0, 57.0, 0.07, 1e-300];
    assert_eq!(covers.map(last), [9990, 9999, 10_000, 10_000, 5700, 7, 1]);
}

#[test]
fn the_default_tick_gives_the_last_moment_three_digits() {
    let plan = |unit, time: f64| {
        let mut samples = Samples::new(unit);
        samples.add("only", [time]).unwrap();
        let analysis = samples.analyze(&Options::new()).unwrap();
        (analysis.plan().moments()[0], analysis.scale().describe_ticks(1))
    };
    assert_eq!(plan(Some(Unit::Seconds), 0.3085), (309, "1 ms".into()));
    assert_eq!(plan(Some(Unit::Milliseconds), 999.0), (999, "1 ms".into()));
    assert_eq!(plan(Some(Unit::Milliseconds), 999.1), (100, "10 ms".into()));
    assert_eq!(plan(Some(Unit::Milliseconds), 100.0), (100, "1 ms".into()));
    assert_eq!(plan(Some(Unit::Nanoseconds), 41.5), (42, "1 ns".into()));
    assert_eq!(plan(None, 0.00415), (415, "0.00001".into()));
    assert_eq!(plan(None, 1_067_424.0), (107, "10,000".into()));
}

#[test]
fn overruns_are_moments_that_the_attacker_sees() {
    let fast = vec![10.0; 100];
    let slow = [vec![20.0; 50], vec![30.0; 26], vec![150.0; 24]].concat();
    let analysis = analyze(&[fast, slow], &in_milliseconds().with_cover(75.0));
    let plan = analysis.plan();
    assert_eq!(plan.policy(), "reply at 20 ms; if late, at 40 ms, then 80 ms");
    assert_eq!((plan.overruns(), plan.doublings(), plan.bits()), (50, 3, 2.0));
    assert_eq!(plan.attacker_rate(), Some(0.75));
    assert_eq!(analysis.plans()[1].attacker_rate(), Some(1.0));
}

#[test]
fn a_cover_that_the_samples_cannot_bear_gets_a_warning() {
    let warnings = |count, cover| {
        let analysis = analyze(&[vec![5.0; count]], &Options::new().with_cover(cover));
        analysis.warnings().iter().map(ToString::to_string).collect::<String>()
    };
    assert!(
        warnings(999, 99.9)
            .starts_with("too few samples to cover 99.9%, which takes at least 1,000")
    );
    assert_eq!([warnings(1000, 99.9), warnings(100, 99.0)], ["", ""]);
}

#[test]
fn times_keep_the_digits_that_tell_them_apart() {
    let words = |times: Vec<f64>, time| analyze(&[times], &Options::new()).scale().describe(time);
    assert_eq!(words(vec![25.0, 55.0, 185.0, 215.0], 201.449), "201 ms");
    assert_eq!(words(vec![1.0514, 1.0516, 1.052, 1.0674], 1.051_438), "1,051.44 µs");
    assert_eq!(words(vec![1.0], 0.000_000_5), "0.5 ns");
}

#[test]
fn options_that_make_no_sense_are_errors() {
    let error = |unit, options: Options| {
        let mut samples = Samples::new(unit);
        samples.add("only", [1e15]).unwrap();
        samples.analyze(&options).unwrap_err().to_string()
    };
    let tick = |text: &str| Options::new().with_tick_length(text.parse().unwrap());
    let cases = [
        (None, Options::new().with_buckets(0), "at least one bucket"),
        (None, Options::new().with_cover(f64::NAN), "a percentage"),
        (None, Options::new().with_cover(100.1), "a percentage"),
        (None, Options::new().with_false_alarm_rate(0.0), "false alarms"),
        (None, tick("1ms"), "the samples have no unit"),
        (None, tick("0"), "above zero"),
        (None, tick("1e-9"), "too short"),
        (Some(Unit::Nanoseconds), tick("100"), "write `100ns`"),
        (Some(Unit::Seconds), Options::new(), "is the unit right?"),
    ];
    for (unit, options, expected) in cases {
        let found = error(unit, options);
        assert!(found.contains(expected), "{found}");
    }
    assert!(Samples::new(None).analyze(&Options::new()).is_err());
}
