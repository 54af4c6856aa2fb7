//! Whether time and memory grow faster than the output.

use std::path::PathBuf;

use anyhow::Result;

use super::explore::scheduler_in;
use crate::bench::families::{acceptors, binomial, models, plants};
use crate::bench::process::Run;
use crate::bench::table::{Ratio, Table, Target, grouped};
use crate::bench::{Bench, stem};

/// The files of one run, and the size of its output if the program does not report that.
type Instance = (Vec<PathBuf>, Option<u64>);
type Family<'a> = &'a dyn Fn(u32) -> Result<Instance>;

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let headings = ["job", "input", "size", "timeveil", "ns each", "bytes each", "growth"];
    let mut table = Table::new("Ten times the size", &headings);
    let nth = |n| Ok((vec![bench.acceptor(&acceptors::nth(n))?], None));
    let pair = |places| {
        let [left, right] = acceptors::ring_pair(places, 7).map(|nfa| bench.acceptor(&nfa));
        Ok((vec![left?, right?], Some(binomial(places, 7))))
    };
    let opaque = |places| {
        Ok((vec![bench.plant(&plants::opaque_ring(places, 9))?], Some(binomial(places, 9))))
    };
    let leaky = |places| Ok((vec![bench.plant(&plants::leaky_ring(places, 7))?], None));
    let scheduler = |n| Ok((vec![scheduler_in(&bench.model(&models::scheduler(n))?)], None));
    let series: [(&str, Family, [u32; 2]); 5] = [
        ("determinize", &nth, bench.pick([18, 21], [20, 23])),
        ("compare --by inclusion", &pair, bench.pick([16, 21], [21, 28])),
        ("check", &opaque, bench.pick([16, 20], [20, 25])),
        ("synth", &leaky, bench.pick([13, 17], [16, 21])),
        ("explore", &scheduler, bench.pick([11, 14], [14, 17])),
    ];
    for (command, instance, sizes) in series {
        add_series(bench, &mut table, command, [instance(sizes[0])?, instance(sizes[1])?])?;
    }
    table.note(
        "Growth is that of the time or the memory for each unit of size, whichever is worse.",
    );
    let mut tables = vec![table];
    if !bench.options.quick {
        tables.push(largest(bench)?);
    }
    Ok(tables)
}

fn add_series(bench: &Bench, table: &mut Table, job: &str, instances: [Instance; 2]) -> Result<()> {
    let mut before: Option<[f64; 2]> = None;
    for (index, (files, size)) in instances.into_iter().enumerate() {
        let run = bench.timeveil(job, &Vec::from_iter(files.iter().map(PathBuf::as_path)))?;
        let size = size.or(run.count("states"));
        let each = size.filter(|_| run.finished()).map(|size| cost_of_each(&run, size));
        let growth = before.zip(each).map_or(Ratio::Unknown, |(small, large)| {
            Ratio::Exactly((large[0] / small[0]).max(large[1] / small[1]))
        });
        let [time, memory] = [0, 1].map(|cost| grouped(each.map(|each| each[cost].round() as u64)));
        let (job, input) = (format!("`{job}`"), stem(&files[0]));
        let target = (index > 0).then_some(Target::AtMost(2.0));
        table.row(&[&job, &input, &grouped(size), &run, &time, &memory], growth, target);
        before = each;
    }
    Ok(())
}

/// Nanoseconds and bytes.
fn cost_of_each(run: &Run, size: u64) -> [f64; 2] {
    [run.seconds * 1e9, run.megabytes * 1_048_576.0].map(|total| total / size as f64)
}

fn largest(bench: &Bench) -> Result<Table> {
    let mut table = Table::new("The largest input", &["input", "subsets", "timeveil", "GB"]);
    let input = acceptors::nth(26);
    let run = bench.timeveil("determinize", &[&bench.acceptor(&input)?])?;
    let memory =
        if run.finished() { Ratio::Exactly(run.megabytes / 1024.0) } else { Ratio::Unknown };
    table.row(
        &[&input.name, &grouped(run.count("states")), &run],
        memory,
        Some(Target::AtMost(3.0)),
    );
    Ok(table)
}
