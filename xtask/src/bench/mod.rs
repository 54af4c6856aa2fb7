//! Benchmarks against other tools. `docs/performance.md` has the method.

mod corpus;
mod families;
mod jobs;
mod peers;
mod process;
mod table;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};

use crate::workspace::{cargo, root};
use jobs::Job;
pub use jobs::explore::by_rewriting;
use process::{Run, Stopwatch};

#[derive(Args)]
pub struct Options {
    /// The jobs to run [default: all]
    jobs: Vec<Job>,
    /// Use fewer and smaller inputs, and a short time limit
    #[arg(long)]
    quick: bool,
    /// Add the .mata files of this folder to the inputs of `determinize` and `inclusion`
    #[arg(long, value_name = "DIR")]
    nfa: Option<PathBuf>,
    /// The program to time [default: a fresh release build]
    #[arg(long, value_name = "PATH")]
    bin: Option<PathBuf>,
    /// The older program that `secrets` compares with, built from commit a120a1a
    #[arg(long, value_name = "PATH")]
    older: Option<PathBuf>,
    /// Write the inputs and list the commands, for profiling, but time nothing
    #[arg(long)]
    dry_run: bool,
    /// The Python that has the peers `faudes`, `libmata`, `pandas` and `scipy`
    #[arg(long, value_name = "PATH", default_value = "python3")]
    python: PathBuf,
}

/// What every job needs.
struct Bench {
    options: Options,
    program: PathBuf,
    /// Where the generated inputs are kept.
    folder: PathBuf,
    stopwatch: Stopwatch,
}

/// Prints a table for each job. Fails if a target is missed.
pub fn run(options: Options) -> Result<ExitCode> {
    let bench = Bench::new(options)?;
    let jobs = match bench.options.jobs.as_slice() {
        [] => Job::value_variants(),
        jobs => jobs,
    };
    if bench.options.dry_run {
        jobs.iter().try_for_each(|job| job.run(&bench).map(drop))?;
        return Ok(ExitCode::SUCCESS);
    }
    println!("{}", hardware());
    let mut missed = 0;
    for job in jobs {
        for table in job.run(&bench)? {
            print!("\n{table}");
            missed += table.missed();
        }
    }
    println!("\nTargets missed: {missed}.");
    Ok(ExitCode::from(u8::from(missed > 0)))
}

impl Bench {
    fn new(options: Options) -> Result<Bench> {
        if let Some(folder) = &options.nfa {
            ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        }
        let program = options.bin.clone().map_or_else(build_program, Ok)?;
        ensure!(program.is_file(), "there is no program at {}", program.display());
        let folder = root().join("target/bench");
        fs::create_dir_all(&folder)?;
        let stopwatch =
            Stopwatch::new(&folder, if options.quick { 20 } else { 120 }, options.dry_run)?;
        Ok(Bench { program: program.canonicalize()?, options, folder, stopwatch })
    }

    fn pick<T>(&self, quick: T, full: T) -> T {
        if self.options.quick { quick } else { full }
    }

    /// Writes an input under a name that stays the same from run to run.
    fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }

    /// The program with these words and files as its arguments.
    fn command(&self, words: &str, files: &[&Path], threads: usize) -> Command {
        let mut command = Command::new(&self.program);
        command.args(words.split(' ')).args(files);
        command.args(["--json", "--threads", &threads.to_string()]);
        command
    }

    /// Times the program on two threads.
    fn timeveil(&self, words: &str, files: &[&Path]) -> Result<Run> {
        self.stopwatch.best(&self.command(words, files, 2))
    }
}

/// Makes a locked release build of the package in `package`, under `target`.
fn cargo_build(package: &Path, target: &Path) -> Result<()> {
    let mut cargo = cargo(package);
    cargo.args(["build", "--quiet", "--release", "--locked", "--target-dir"]).arg(target);
    let status = cargo.status().context("cannot run cargo")?;
    ensure!(status.success(), "cannot build {}", package.display());
    Ok(())
}

fn build_program() -> Result<PathBuf> {
    cargo_build(root(), &root().join("target"))?;
    Ok(root().join("target/release/timeveil"))
}

fn stem(path: &Path) -> String {
    path.file_stem().map(OsStr::to_string_lossy).unwrap_or_default().into_owned()
}

fn hardware() -> String {
    let field = |file: &str, key: &str| {
        let text = fs::read_to_string(file).ok()?;
        let line = text.lines().find(|line| line.starts_with(key))?;
        Some(line.split_once(':')?.1.trim().to_owned())
    };
    let processor = field("/proc/cpuinfo", "model name").unwrap_or(std::env::consts::ARCH.into());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|text| text.trim_end_matches(" kB").parse::<f64>().ok())
        .map_or_else(String::new, |kilobytes| format!(", {:.0} GB", kilobytes / 1_048_576.0));
    format!("Hardware: {processor}, {cores} cores{memory}.")
}
