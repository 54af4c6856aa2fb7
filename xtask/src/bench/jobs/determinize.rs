//! Determinization, against foma and against one thread.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::bench::corpus::Corpus;
use crate::bench::families::acceptors::{nth, rules, tabakov_vardi};
use crate::bench::peers::Foma;
use crate::bench::table::{Ratio, Table, Target, grouped};
use crate::bench::{Bench, stem};

/// Below this, the peer's time is mostly that of starting and reading.
const TRIVIAL_SECONDS: f64 = 0.3;

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let mut race =
        Table::new("Determinization", &["input", "subsets", "timeveil", "foma", "ratio"]);
    let mut threads = Table::new("Two threads", &["input", "two threads", "one thread", "ratio"]);
    let foma = race.admit(Foma::find());
    let (mut speedups, mut gains, mut memory) = (Vec::new(), Vec::new(), 0.0_f64);
    for file in inputs(bench)? {
        let name = stem(&file);
        let two = bench.timeveil("determinize", &[&file])?;
        if let Some(foma) = &foma {
            let peer = foma.determinize(bench, &file, two.count("states")).context(name.clone())?;
            if peer.seconds.max(two.seconds) < TRIVIAL_SECONDS {
                continue;
            }
            let (subsets, speedup) = (grouped(two.count("states")), Ratio::speedup(&two, &peer));
            race.row(&[&name, &subsets, &two, &peer], speedup, Some(Target::AtLeast(3.0)));
            speedups.push(speedup);
            memory = memory.max(two.megabytes / peer.megabytes);
        }
        let one = bench.stopwatch.best(&bench.command("determinize", &[&file], 1))?;
        let alike = one.output == two.output || !one.finished() || !two.finished();
        ensure!(alike, "{name}: the output depends on the number of threads");
        let gain = Ratio::speedup(&two, &one);
        threads.row(&[&name, &two, &one], gain, None);
        gains.push(gain);
    }
    if !speedups.is_empty() {
        race.mean(&speedups, Target::AtLeast(10.0));
        let label = "memory over foma's, at worst";
        race.row(&[&label], Ratio::Exactly(memory), Some(Target::AtMost(1.0)));
    }
    threads.mean(&gains, Target::AtLeast(1.6));
    Ok(vec![race, threads])
}

fn inputs(bench: &Bench) -> Result<Vec<PathBuf>> {
    let mut generated = vec![nth(20), tabakov_vardi(150, 1), rules(11, 1)];
    if !bench.options.quick {
        generated.extend([nth(22), tabakov_vardi(150, 2), rules(13, 1)]);
    }
    let mut files = generated.iter().map(|nfa| bench.acceptor(nfa)).collect::<Result<Vec<_>>>()?;
    files.extend(Corpus::of(bench)?.automata);
    Ok(files)
}
