//! Plants of hundreds and thousands of components, whose cost must follow their number.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::families::networks::{FAMILIES, Family, caches};
use crate::bench::process::Run;
use crate::bench::table::{Ratio, Table, Target, grouped};

pub fn run(bench: &Bench) -> Result<Table> {
    let mut table = Table::new(
        "Many components",
        &["family", "verdict", "units", "timeveil", "figure", "value"],
    );
    let few = bench.pick(50, 200);
    for family in FAMILIES.iter().map(Some).chain([None]) {
        for (leaks, verdict) in [(false, "opaque"), (true, "leak")] {
            let check = |units| {
                let model = match family {
                    Some(family) => imported(bench, family, units, leaks)?,
                    None => bench.model(&caches(units, leaks))?,
                };
                bench.timeveil("check", &[&model])?.expect(verdict)
            };
            let (small, large, name) =
                (check(few)?, check(few * 10)?, family.map_or("caches", |it| it.name));
            let mut row = |units: u32, run: &Run, figure: &str, value: f64, most: f64| {
                let value = if small.finished() && run.finished() {
                    Ratio::Exactly(value)
                } else {
                    Ratio::Unknown
                };
                let units = grouped(Some(units.into()));
                table.row(
                    &[&name, &verdict, &units, run, &figure],
                    value,
                    Some(Target::AtMost(most)),
                );
            };
            row(few, &small, "seconds", small.seconds, 10.0);
            row(few, &small, "gigabytes", small.megabytes / 1024.0, 1.0);
            row(few * 10, &large, "time against a tenth", large.seconds / small.seconds, 100.0);
        }
    }
    Ok(table)
}

fn imported(bench: &Bench, family: &Family, units: u32, leaks: bool) -> Result<PathBuf> {
    let (files, model) = family.inputs(units, leaks);
    fs::create_dir_all(bench.folder.join(&model.name))?;
    for file in files {
        bench.write(&format!("{}.gen", file.name), &file.text)?;
    }
    bench.model(&model)
}
