//! Exact time with one bucket, where time and memory must follow the delay, and a range must cost
//! about what a delay does.

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::process::Run;
use crate::bench::table::{Ratio, Table, Target, grouped};

/// The work of the slow case and of the fast one, up to `n` ticks in all.
struct Shape {
    name: &'static str,
    work: fn(n: u64) -> [String; 2],
}

const SHAPES: [Shape; 3] = [
    Shape { name: "delays", work: |n| [format!("t^{n}"), format!("t^{}", n / 10)] },
    Shape { name: "ranges", work: |n| [range(n / 2, n), range(n / 10, n * 3 / 5)] },
    Shape {
        name: "ranges in a row",
        work: |n| [format!("{0}.{0}", range(n / 4, n / 2)), range(n / 10, n * 3 / 5)],
    },
];

fn range(least: u64, most: u64) -> String {
    format!("t^({least}..{most})")
}

pub fn run(bench: &Bench) -> Result<Table> {
    let headings = ["login with", "command", "ticks", "run", "figure", "ratio"];
    let mut table = Table::new("Exact time", &headings);
    let ticks = bench.pick(100_000, 1_000_000);
    for (command, verdict) in [("check", "leak"), ("synth", "supervisor")] {
        let mut with_delays = None;
        for shape in &SHAPES {
            let [short, long] = [ticks / 10, ticks].map(|it| login(bench, shape, it, command));
            let (short, long) = (short?.expect(verdict)?, long?.expect(verdict)?);
            let mut row = |figure: &str, other: &Run, of: fn(&Run) -> f64, scale: f64| {
                let ratio = match long.finished() && other.finished() {
                    true => Ratio::Exactly(of(&long) / of(other) / scale),
                    false => Ratio::Unknown,
                };
                let size = grouped(Some(ticks));
                table.row(
                    &[&shape.name, &command, &size, &long, &figure],
                    ratio,
                    Some(Target::AtMost(2.0)),
                );
            };
            row("growth in time", &short, |run| run.seconds, 10.0);
            row("growth in memory", &short, |run| run.megabytes, 10.0);
            match &with_delays {
                Some(delays) => row("time against delays", delays, |run| run.seconds, 1.0),
                None => with_delays = Some(long),
            }
        }
    }
    table.note("Growth is that of the cost of a tick, from a tenth of the ticks: 1 is linear, 10 quadratic.");
    Ok(table)
}

fn login(bench: &Bench, shape: &Shape, ticks: u64, command: &str) -> Result<Run> {
    let [slow, fast] = (shape.work)(ticks);
    let text = format!(
        "Login = ask.(slow.{slow}.reply.Login + fast.{fast}.reply.Login);
         observer Net {{ hide slow, fast; }}
         secret Slow = matches (_* slow [^ask]*);
         secret Fast = matches (_* fast [^ask]*);
         problem login {{
           plant Login; attacker Net; supervisor Net; exact_time; input ask;
           alike Slow, Fast; buckets 1; delay reply;
         }}"
    );
    let model = bench.write(&format!("{}-{ticks}.tpa", shape.name.replace(' ', "-")), &text)?;
    bench.stopwatch.best(&bench.command(command, &[&model], 2))
}
