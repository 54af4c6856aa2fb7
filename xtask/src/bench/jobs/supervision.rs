//! Opacity and synthesis, against libFAUDES.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::bench::families::{binomial, plants};
use crate::bench::peers::Python;
use crate::bench::table::{Ratio, Table, Target, grouped};

pub fn opacity(bench: &Bench) -> Result<Table> {
    let mut table =
        Table::new("Opacity", &["plant", "estimates", "timeveil", "libFAUDES", "ratio"]);
    let Some(faudes) = table.admit(Python::faudes(bench)) else { return Ok(table) };
    let (n, places, tokens) = bench.pick((14, 16, 8), (17, 20, 9));
    for (plant, estimates) in [
        (plants::opaque_window(n), 1 << n),
        (plants::opaque_ring(places, tokens), binomial(places, tokens)),
    ] {
        let model = bench.plant(&plant)?;
        let ours = bench.timeveil("check", &[&model])?.expect("opaque")?;
        let peer = faudes.run(bench, "opacity", &[&model.with_extension("gen")])?;
        ours.agrees_with(&peer, "verdict").context(plant.name.clone())?;
        let cells = [&plant.name as _, &grouped(Some(estimates)) as _, &ours as _, &peer as _];
        table.row(&cells, Ratio::speedup(&ours, &peer), Some(Target::AtLeast(50.0)));
    }
    Ok(table)
}

pub fn synthesis(bench: &Bench) -> Result<Table> {
    let headings = ["plant", "supervisor states", "timeveil", "libFAUDES", "its K", "ratio"];
    let mut table = Table::new("Synthesis without delays", &headings);
    let Some(faudes) = table.admit(Python::faudes(bench)) else { return Ok(table) };
    let (n, places, tokens) = bench.pick((10, 13, 6), (12, 15, 7));
    for plant in [plants::leaky_window(n), plants::leaky_ring(places, tokens)] {
        let model = bench.plant(&plant)?;
        let theirs = model.with_extension("peer.gen");
        let ours = bench.timeveil("synth", &[&model])?.expect("supervisor")?;
        let peer = faudes.run(bench, "synthesis", &[&model.with_extension("gen"), &theirs])?;
        if ours.finished() && peer.finished() {
            same_closed_loop(bench, &model, &theirs).context(plant.name.clone())?;
        }
        let setup = peer.field("specification_seconds").and_then(|seconds| seconds.as_f64());
        let setup = setup.map_or("-".to_owned(), |seconds| format!("{seconds:.2} s"));
        let states = grouped(ours.count("states"));
        let cells = [&plant.name as _, &states as _, &ours as _, &peer as _, &setup as _];
        table.row(&cells, Ratio::speedup(&ours, &peer), Some(Target::AtLeast(20.0)));
    }
    table.note("The time that libFAUDES takes to build the specification K is not in the ratio.");
    Ok(table)
}

fn same_closed_loop(bench: &Bench, model: &Path, theirs: &Path) -> Result<()> {
    let ours = model.with_extension("loop.gen");
    all_succeed([
        bench.command("synth --closed-loop", &[&ours, model], 2),
        bench.command("compare --by traces", &[&ours, theirs], 2),
    ])
}

/// Runs the commands that write closed loops and compare them.
pub fn all_succeed(commands: impl IntoIterator<Item = Command>) -> Result<()> {
    for mut command in commands {
        let done = command.output()?;
        let said = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
        ensure!(done.status.success(), "the closed loops are not shown to agree: {said:.300}");
    }
    Ok(())
}
