//! A check from Python, against libFAUDES and against the program.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::bench::families::{binomial, plants};
use crate::bench::peers::Python;
use crate::bench::table::{Ratio, Table, Target, grouped};
use crate::workspace::root;

pub fn run(bench: &Bench) -> Result<Vec<Table>> {
    let headings = ["plant", "estimates", "from Python", "libFAUDES", "ratio"];
    let mut against_peer = Table::new("From Python, against libFAUDES", &headings);
    let headings = ["plant", "estimates", "from Python", "the program", "Python over program"];
    let mut against_program = Table::new("From Python, against the program", &headings);
    let (faudes, python) = (against_peer.admit(Python::faudes(bench)), install(bench)?);
    let ring = |(places, tokens)| (plants::opaque_ring(places, tokens), binomial(places, tokens));
    let n = bench.pick(15, 17);
    // The last takes long enough for the start of the program not to count, and is beyond the peer.
    for ((plant, estimates), is_for_peer) in [
        ((plants::opaque_window(n), 1 << n), true),
        (ring(bench.pick((17, 8), (20, 8))), true),
        (ring(bench.pick((22, 11), (26, 12))), false),
    ] {
        let (model, estimates) = (bench.plant(&plant)?, grouped(Some(estimates)));
        let mut driver = Command::new(&python);
        driver.arg(root().join("xtask/peers/timeveil_driver.py")).arg(&model);
        let ours = bench.stopwatch.best_of_driver(&driver)?.expect("opaque")?;
        let program = bench.timeveil("check", &[&model])?.expect("opaque")?;
        let cells = [&plant.name as _, &estimates as _, &ours as _, &program as _];
        against_program.row(&cells, Ratio::speedup(&program, &ours), Some(Target::AtMost(1.1)));
        if let Some(faudes) = faudes.as_ref().filter(|_| is_for_peer) {
            let peer = faudes.run(bench, "opacity", &[&model.with_extension("gen")])?;
            ours.agrees_with(&peer, "verdict").context(plant.name.clone())?;
            let cells = [&plant.name as _, &estimates as _, &ours as _, &peer as _];
            against_peer.row(&cells, Ratio::speedup(&ours, &peer), Some(Target::AtLeast(300.0)));
        }
    }
    Ok(vec![against_peer, against_program])
}

/// The interpreter of a new environment, with a release build of the package as `pip` makes it.
fn install(bench: &Bench) -> Result<PathBuf> {
    let environment = bench.folder.join("python");
    let python = environment.join("bin/python");
    let (mut create, mut pip) = (Command::new(&bench.options.python), Command::new(&python));
    create.args(["-m", "venv", "--clear"]).arg(&environment);
    pip.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]).arg(root());
    for mut step in [create, pip].into_iter().filter(|_| !bench.options.dry_run) {
        let status = step.status().with_context(|| format!("cannot run {step:?}"))?;
        ensure!(status.success(), "{step:?} ended with {status}");
    }
    Ok(python)
}
