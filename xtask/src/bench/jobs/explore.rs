//! Exploring a compiled network of automata, against rewriting terms.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::Result;
use serde_json::json;
use timeveil::{Budget, Model};

use crate::bench::Bench;
use crate::bench::families::models::scheduler;
use crate::bench::table::{Ratio, Table, Target, grouped};

pub fn run(bench: &Bench) -> Result<Table> {
    let mut table =
        Table::new("Exploration", &["model", "states", "timeveil", "rewriting", "ratio"]);
    let input = scheduler(bench.pick(13, 16));
    let model = bench.model(&input)?;
    let ours = bench.timeveil("explore", &[&scheduler_in(&model)])?;
    let mut rewrite = Command::new(std::env::current_exe()?);
    let peer = bench.stopwatch.best(rewrite.arg("explore-by-rewriting").arg(&model))?;
    ours.agrees_with(&peer, "states")?;
    ours.agrees_with(&peer, "transitions")?;
    let optimized = !cfg!(debug_assertions);
    let cells = [&input.name as _, &grouped(ours.count("states")) as _, &ours as _, &peer as _];
    table.row(&cells, Ratio::speedup(&ours, &peer), optimized.then_some(Target::AtLeast(10.0)));
    if !optimized {
        table.note("Rewriting ran unoptimized, so the ratio is too high. Use `cargo xtask bench`.");
    }
    Ok(table)
}

/// How the command line names the process.
pub fn scheduler_in(model: &Path) -> PathBuf {
    model.with_extension("tpa:Scheduler")
}

/// The peer's side, which is a process of its own so that it has its own peak memory.
pub fn by_rewriting(file: &Path) -> Result<ExitCode> {
    let model = Model::parse(&file.to_string_lossy(), &std::fs::read_to_string(file)?)?;
    let mut plant = model.plant_by_rewriting("Scheduler")?;
    let nfa = plant.explore(&Budget::new())?;
    println!("{}", json!({ "states": nfa.state_count(), "transitions": nfa.edge_count() }));
    Ok(ExitCode::SUCCESS)
}
