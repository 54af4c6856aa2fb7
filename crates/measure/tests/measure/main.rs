//! Tests of `timeveil-measure`. All their samples are synthetic.

mod detection;
mod files;
mod handover;
mod plans;
mod refusals;

use proptest::test_runner::{Config, RngSeed};
use timeveil_measure::{Analysis, Options, ReadOptions, Samples, Unit};

/// Analyses classes that are called `c0`, `c1` and so on, in milliseconds.
fn analyze(classes: &[Vec<f64>], options: &Options) -> Analysis {
    let mut samples = Samples::new(Some(Unit::Milliseconds));
    for (index, times) in classes.iter().enumerate() {
        samples.add(&format!("c{index}"), times.iter().copied()).unwrap();
    }
    samples.analyze(options).unwrap()
}

fn in_milliseconds() -> Options {
    Options::new().with_tick_length("1ms".parse().unwrap())
}

/// What a file is read as, in one line: `a 1 2, b 3 ms`, or else the error.
fn read_with(file: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    let samples = match Samples::read(file.as_ref(), options) {
        Ok(samples) => samples,
        Err(error) => return error.to_string(),
    };
    let class = |name: &str| {
        let times = samples.times(name).unwrap().iter();
        times.fold(name.to_owned(), |text, time| format!("{text} {time}"))
    };
    let unit = samples.unit().map(|unit| format!(" {unit}")).unwrap_or_default();
    samples.classes().map(class).collect::<Vec<_>>().join(", ") + &unit
}

fn read(file: impl AsRef<[u8]>) -> String {
    read_with(file, &ReadOptions::new())
}

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() }
}
