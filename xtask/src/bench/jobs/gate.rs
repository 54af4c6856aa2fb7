//! Many requests held at once. An example of the runtime measures, so that xtask needs no executor.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::bench::table::{Ratio, Table, Target, grouped};
use crate::workspace::{cargo, root};

const DRIVER: &str = "held_requests";

pub fn run(bench: &Bench) -> Result<Table> {
    let mut table =
        Table::new("Held requests", &["of 10,000 requests", "gate", "against", "ratio"]);
    let run = bench.stopwatch.best(&build_driver()?)?;
    if bench.options.dry_run {
        return Ok(table);
    }
    let count = |name| run.count(name).with_context(|| format!("{DRIVER} gave no `{name}`"));
    for (measure, unit, ours, peer, theirs, most) in [
        (
            "lateness, 99th percentile",
            "µs",
            count("gate_us")?,
            "`sleep_until`",
            count("sleep_until_us")?,
            1.2,
        ),
        ("memory for each", "bytes", count("bytes_each")?, "1 KB", 1000, 1.0),
    ] {
        let ratio = Ratio::Exactly(ours as f64 / theirs as f64);
        let [ours, theirs] = [ours, theirs].map(|it| format!("{} {unit}", grouped(Some(it))));
        table.row(
            &[&measure, &ours, &format!("{peer}: {theirs}")],
            ratio,
            Some(Target::AtMost(most)),
        );
    }
    Ok(table)
}

fn build_driver() -> Result<Command> {
    let (mut cargo, target) = (cargo(root()), root().join("target"));
    cargo.args(["build", "--quiet", "--release", "--locked", "--package", "timeveil-runtime"]);
    cargo.args(["--example", DRIVER, "--target-dir"]).arg(&target);
    ensure!(cargo.status().context("cannot run cargo")?.success(), "cannot build {DRIVER}");
    Ok(Command::new(target.join("release/examples").join(DRIVER)))
}
