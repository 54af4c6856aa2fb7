//! Project automation, run as `cargo xtask`.

mod judge;
mod suite;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

/// Project automation for timeveil.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run each model of a folder against the verdicts that it states with `expect`
    Suite {
        /// Searched for .tpa files, subfolders included [default: fixtures, without its errors]
        dir: Option<PathBuf>,
    },
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Suite { dir } => suite::run(dir.as_deref()),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
