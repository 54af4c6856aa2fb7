//! The jobs, each of which fills a table or two.

mod components;
mod delay;
mod determinize;
mod exact;
pub mod explore;
mod gate;
mod inclusion;
mod measure;
mod python;
mod scale;
mod secrets;
mod supervision;

use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;

use super::Bench;
use super::families::{Input, plants};
use super::table::Table;

#[derive(Clone, Copy, ValueEnum)]
pub enum Job {
    /// The subset construction, against foma and against one thread
    Determinize,
    /// Language inclusion, against Mata and merc
    Inclusion,
    /// Proving opacity, against libFAUDES
    Opacity,
    /// Untimed synthesis, against libFAUDES
    Synthesis,
    /// Synthesis for many secrets and for several clients, against an older program
    Secrets,
    /// Milner's scheduler, against exploring it by rewriting terms
    Explore,
    /// Plants of 200 and of 2,000 components
    Components,
    /// Each job at two sizes, and 67 million subsets
    Scale,
    /// PIN checks with ever longer delays
    Delay,
    /// Measured timings, against pandas and scipy
    Measure,
    /// A login under exact time, with delays and ranges of up to a million ticks
    Exact,
    /// 10,000 requests held by the tower layer, against tokio's `sleep_until`
    Gate,
    /// A check from Python, against libFAUDES and against the program
    Python,
}

impl Job {
    pub(super) fn run(self, bench: &Bench) -> Result<Vec<Table>> {
        Ok(match self {
            Job::Determinize => determinize::run(bench)?,
            Job::Inclusion => vec![inclusion::run(bench)?],
            Job::Opacity => vec![supervision::opacity(bench)?],
            Job::Synthesis => vec![supervision::synthesis(bench)?],
            Job::Secrets => vec![secrets::run(bench)?],
            Job::Explore => vec![explore::run(bench)?],
            Job::Components => vec![components::run(bench)?],
            Job::Scale => scale::run(bench)?,
            Job::Exact => vec![exact::run(bench)?],
            Job::Delay => vec![delay::run(bench)?],
            Job::Measure => measure::run(bench)?,
            Job::Python => python::run(bench)?,
            Job::Gate => vec![gate::run(bench)?],
        })
    }
}

impl Bench {
    fn acceptor(&self, input: &Input) -> Result<PathBuf> {
        self.write(&format!("{}.mata", input.name), &input.text)
    }

    fn model(&self, input: &Input) -> Result<PathBuf> {
        self.write(&format!("{}.tpa", input.name), &input.text)
    }

    /// Writes a `.gen` file and, beside it, the model that is returned.
    fn plant(&self, input: &Input) -> Result<PathBuf> {
        self.write(&format!("{}.gen", input.name), &input.text)?;
        self.write(&format!("{}.tpa", input.name), &plants::problem(&input.name))
    }
}
