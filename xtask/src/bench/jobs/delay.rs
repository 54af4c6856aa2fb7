//! Long delays, where an estimate or a fixpoint could grow with the square of the ticks.

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::bench::families::models::{PINS, Pin};
use crate::bench::process::Run;
use crate::bench::table::{Ratio, Table, Target};

const DELAYS: [u32; 3] = [1_000, 10_000, 100_000];

pub fn run(bench: &Bench) -> Result<Table> {
    let headings = ["PIN check", "command", "`t^1000`", "`t^10000`", "`t^100000`", "growth"];
    let mut table = Table::new("Long delays", &headings);
    for pin in &PINS {
        for (command, verdict) in ["check", "synth"].into_iter().zip(pin.verdicts) {
            let runs = series(bench, pin, command, verdict).context(pin.shape)?;
            let growth = match runs.as_slice() {
                [_, short, long] if long.finished() => {
                    Ratio::Exactly(long.seconds / short.seconds / 10.0)
                }
                _ => Ratio::Unknown,
            };
            let mut cells = vec![&pin.shape as _, &command as _];
            cells.extend(runs.iter().map(|run| run as &dyn std::fmt::Display));
            table.row(&cells, growth, Some(Target::AtMost(2.0)));
        }
    }
    table.note("Growth is that of the time per tick in the last step: 1 is linear, 10 quadratic.");
    Ok(table)
}

/// A run for each delay, up to the first that hits a limit.
fn series(bench: &Bench, pin: &Pin, command: &str, verdict: &str) -> Result<Vec<Run>> {
    let stopwatch = bench.stopwatch.with_limit(bench.pick(2, 10));
    let mut runs: Vec<Run> = Vec::new();
    for ticks in DELAYS {
        let model = bench.model(&pin.with_delay(ticks))?;
        if bench.options.dry_run || runs.last().is_none_or(Run::finished) {
            runs.push(stopwatch.best(&bench.command(command, &[&model], 2))?.expect(verdict)?);
        }
    }
    Ok(runs)
}
