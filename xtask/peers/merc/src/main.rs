//! `merc-driver LEFT.aut RIGHT.aut [reduce]`: trace inclusion by `merc_refinement`.

use std::error::Error;
use std::fs::File;
use std::time::Instant;

use merc_lts::read_aut;
use merc_refinement::{ExplorationStrategy, RefinementType, refines};
use merc_utilities::Timing;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (left, right, reduce) = match arguments.as_slice() {
        [left, right] => (left, right, false),
        [left, right, mode] if mode == "reduce" => (left, right, true),
        _ => return Err("usage: merc-driver LEFT.aut RIGHT.aut [reduce]".into()),
    };
    let read = |path| read_aut(File::open(path)?);
    let (left, right) =
        (read(left).map_err(|e| e.to_string())?, read(right).map_err(|e| e.to_string())?);

    let start = Instant::now();
    let (relation, order) = (RefinementType::Trace, ExplorationStrategy::BFS);
    let (holds, _) = refines(left, right, relation, order, reduce, false, &mut Timing::new());
    let seconds = start.elapsed().as_secs_f64();
    let verdict = if holds { "holds" } else { "fails" };
    println!(r#"{{"verdict": "{verdict}", "seconds": {seconds}}}"#);
    Ok(())
}
