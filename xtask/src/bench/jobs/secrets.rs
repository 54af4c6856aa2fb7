//! Synthesis for many secrets, against an older program that solves and verifies them one by one.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::bench::families::secrets::{lookups, tenants};
use crate::bench::table::{Ratio, Table, Target, grouped};

pub fn run(bench: &Bench) -> Result<Table> {
    let headings = ["model", "supervisor states", "timeveil", "older program", "ratio"];
    let mut table = Table::new("Many secrets", &headings);
    let missing = "The older program is skipped. To compare with it: `--older PATH`.";
    let Some(older) = table.admit(bench.options.older.as_deref().ok_or(missing.to_owned())) else {
        return Ok(table);
    };
    ensure!(older.is_file(), "there is no program at {}", older.display());
    let inputs = match bench.options.quick {
        true => vec![lookups(64), tenants(3, 14)],
        false => vec![lookups(112), tenants(2, 110), tenants(3, 22), tenants(4, 9)],
    };
    for input in inputs {
        let model = bench.model(&input)?;
        let ours = bench.timeveil("synth", &[&model])?.expect("supervisor")?;
        let theirs = bench.stopwatch.best(&run_by(older, &bench.command("synth", &[&model], 2)))?;
        for field in ["verdict", "states", "worst_delay"] {
            ours.agrees_with(&theirs, field).context(input.name.clone())?;
        }
        if ours.finished() && theirs.finished() {
            same_closed_loop(bench, older, &model).context(input.name.clone())?;
        }
        let states = grouped(ours.count("states"));
        let cells = [&input.name as _, &states as _, &ours as _, &theirs as _];
        table.row(
            &cells,
            Ratio::speedup(&ours, &theirs),
            Some(Target::AtLeast(bench.pick(4.0, 10.0))),
        );
    }
    Ok(table)
}

/// The same arguments, for another program.
fn run_by(program: &Path, command: &Command) -> Command {
    let mut other = Command::new(program);
    other.args(command.get_args());
    other
}

fn same_closed_loop(bench: &Bench, older: &Path, model: &Path) -> Result<()> {
    let [ours, theirs] = ["loop.aut", "older.aut"].map(|extension| model.with_extension(extension));
    let write = |file: &Path| bench.command("synth --closed-loop", &[file, model], 2);
    let compare = bench.command("compare --by traces", &[&ours, &theirs], 2);
    super::supervision::all_succeed([write(&ours), run_by(older, &write(&theirs)), compare])
}
