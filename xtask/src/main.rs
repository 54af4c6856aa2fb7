//! Project automation, run as `cargo xtask`.

mod bench;
mod judge;
mod release;
mod suite;
mod workspace;

use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::Context;
use clap::Parser;
use timeveil::Budget;
use timeveil::semantics::Setting;

/// Project automation for timeveil.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run each model of a folder against the verdicts that it states with `expect`
    Suite {
        /// Searched for .tpa files, subfolders included [default: fixtures, without its errors]
        dir: Option<PathBuf>,
        /// The most states of any one automaton; a low one makes `expect unknown` quick
        #[arg(long, value_name = "N")]
        max_states: Option<usize>,
        /// Give a constant another value in each model that declares it; may be repeated
        #[arg(long = "set", value_name = "NAME=VALUE")]
        settings: Vec<Setting>,
    },
    /// Time the program against the peers that are installed, and print the tables
    Bench(bench::Options),
    /// Run every check that a change must pass
    Ci,
    /// Check that the released API still holds, and that users can install and import the last commit
    ReleaseCheck {
        /// Run this part only [default: all]
        part: Option<release::Part>,
    },
    /// The peer of `bench explore`
    #[command(hide = true)]
    ExploreByRewriting { model: PathBuf },
}

fn with_causes<E: From<String>>(error: anyhow::Error) -> E {
    format!("{error:#}").into()
}

fn ci() -> anyhow::Result<ExitCode> {
    let script = workspace::root().join(".ci/run");
    let status = Command::new(script).status().context("cannot run .ci/run")?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Suite { dir, max_states, settings } => {
            let budget = max_states.into_iter().fold(Budget::new(), Budget::with_max_states);
            suite::run(dir.as_deref(), &settings, &budget)
        }
        Task::Bench(options) => bench::run(options).map_err(with_causes),
        Task::Ci => ci().map_err(with_causes),
        Task::ReleaseCheck { part } => release::check(part).map_err(with_causes),
        Task::ExploreByRewriting { model } => bench::by_rewriting(&model).map_err(with_causes),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
