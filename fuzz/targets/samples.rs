#![no_main]

use timeveil_measure::{DecimalMark, Options, ReadOptions, Samples, Unit};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = match bytes.len() % 8 {
        0 => ReadOptions::new().with_unit(Unit::Milliseconds),
        1 => ReadOptions::new().with_wide().with_decimal_mark(DecimalMark::Comma),
        2 => ReadOptions::new().with_class_column("1").with_time_column("2"),
        _ => ReadOptions::new(),
    };
    let Ok(samples) = Samples::read(bytes, &options) else { return };
    for (_, times) in contents(&samples) {
        assert!(!times.is_empty() && times.iter().all(|time| time.is_finite() && *time >= 0.0));
    }
    if let Some(text) =
        str::from_utf8(bytes).ok().filter(|it| !it.contains(['\0', '\u{feff}', '\u{fffd}']))
    {
        let wide = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
        let again = Samples::read(&wide.collect::<Vec<u8>>()[..], &options).unwrap();
        assert_eq!(contents(&again), contents(&samples));
    }

    let Ok(analysis) = samples.analyze(&Options::new().with_buckets(3).with_cover(80.0)) else {
        return;
    };
    assert!(analysis.difference().is_none_or(|it| (0.0..=1.0).contains(&it.p_value())));
    assert!(analysis.plans().is_sorted_by(|few, more| few.mean_ticks() >= more.mean_ticks()));
    for class in analysis.classes() {
        assert!(!analysis.scale().describe(class.quantile(1.0)).is_empty());
    }
    assert_eq!(analysis.handover().is_ok(), analysis.scale().unit().is_some());
});

fn contents(samples: &Samples) -> Vec<(&str, &[f64])> {
    samples.classes().map(|class| (class, samples.times(class).unwrap())).collect()
}
