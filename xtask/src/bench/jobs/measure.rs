//! From a file of timings to a verdict and all the plans.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::bench::peers::Python;
use crate::bench::process::Run;
use crate::bench::table::{Ratio, Table, Target, grouped};
use crate::bench::{Bench, stem};

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let headings = ["input", "samples", "timeveil", "compared with", "figure"];
    let mut table = Table::new("Measured timings", &headings);
    let scipy = table.admit(Python::scipy(bench));
    let count = bench.pick(1_000_000, 10_000_000);
    let (samples, mut megabytes) = (grouped(Some(count)), Ratio::Exactly(0.0));
    for spelling in [Spelling::Nanoseconds, Spelling::Milliseconds] {
        let file = logins(bench, spelling, count)?;
        let ours = bench.timeveil("measure", &[&file])?;
        megabytes = match megabytes {
            Ratio::Exactly(most) if ours.finished() => Ratio::Exactly(most.max(ours.megabytes)),
            _ => Ratio::Unknown,
        };
        if let Some(scipy) = &scipy {
            let peer = scipy.run(bench, "measure", &[&file])?;
            agree(&ours, &peer)?;
            let cells =
                [&stem(&file), &samples, &ours.to_string(), &format!("pandas and scipy: {peer}")];
            let speedup = Ratio::speedup(&ours, &peer);
            table.row(&cells.map(|it| it as _), speedup, Some(Target::AtLeast(5.0)));
        }
    }
    table.row(&[&"memory in MB, at worst"], megabytes, Some(Target::AtMost(300.0)));

    let more_samples = |count| logins(bench, Spelling::Nanoseconds, count);
    add_growth(bench, &mut table, "measure", count, &more_samples)?;
    let more_ticks = |count| distinct(bench, count);
    add_growth(bench, &mut table, "measure --tick-length 1ns", count / 5, &more_ticks)?;
    table.note(
        "Against a peer, the figure is how many times as fast timeveil is. Against a tenth, it is \
         the growth of the time for each sample.",
    );
    Ok(vec![table])
}

fn add_growth(
    bench: &Bench,
    table: &mut Table,
    command: &str,
    count: u64,
    input: &dyn Fn(u64) -> Result<PathBuf>,
) -> Result<()> {
    let file = input(count)?;
    let small = bench.timeveil(command, &[&input(count / 10)?])?;
    let large = bench.timeveil(command, &[&file])?;
    let growth = if small.finished() && large.finished() {
        Ratio::Exactly(large.seconds / small.seconds / 10.0)
    } else {
        Ratio::Unknown
    };
    let tenth = format!("a tenth: {small}");
    table.row(
        &[&stem(&file), &grouped(Some(count)), &large, &tenth],
        growth,
        Some(Target::AtMost(2.0)),
    );
    Ok(())
}

fn agree(ours: &Run, peer: &Run) -> Result<()> {
    for (field, tolerance) in [("gap", 1e-9), ("p_value", 0.01)] {
        let [left, right] = [ours, peer].map(|run| run.field(field).and_then(|it| it.as_f64()));
        let is_close =
            left.zip(right).is_some_and(|(it, other)| (it - other).abs() <= tolerance * other);
        ensure!(
            is_close || !ours.finished() || !peer.finished(),
            "`{field}` differs: {left:?} and {right:?}"
        );
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Spelling {
    Nanoseconds,
    Milliseconds,
}

/// Two classes in random order. Both have a long tail, and one is slower by a little.
fn logins(bench: &Bench, spelling: Spelling, count: u64) -> Result<PathBuf> {
    let unit = match spelling {
        Spelling::Nanoseconds => "ns",
        Spelling::Milliseconds => "ms",
    };
    let (mut text, mut random) = (format!("class,time_{unit}\n"), fastrand::Rng::with_seed(count));
    for _ in 0..count {
        let (class, extra) = if random.bool() { ("known", 2000.0) } else { ("unknown", 0.0) };
        let stages: f64 = (0..3).map(|_| -(1.0 - random.f64()).ln()).sum();
        let nanoseconds = (600_000.0 + extra + 150_000.0 * stages).round();
        match spelling {
            Spelling::Nanoseconds => writeln!(text, "{class},{nanoseconds}")?,
            Spelling::Milliseconds => writeln!(text, "{class},{}", nanoseconds / 1e6)?,
        }
    }
    bench.write(&format!("logins-{unit}-{count}.csv"), &text)
}

/// Times that all fall on different ticks, which is the most work for the plans.
fn distinct(bench: &Bench, count: u64) -> Result<PathBuf> {
    let mut random = fastrand::Rng::with_seed(count);
    let mut times: Vec<u64> = (0..count).map(|rank| 100 * rank + random.u64(..100)).collect();
    random.shuffle(&mut times);
    let mut text = String::from("time_ns\n");
    times.iter().try_for_each(|time| writeln!(text, "{time}"))?;
    bench.write(&format!("distinct-{count}.csv"), &text)
}
