//! The ways in which users get the Python package, tried in new environments outside the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::output_of;
use crate::workspace::root;

const MAIN_JOB: &str = "import timeveil; print(timeveil.load('pin.tpa').synth().to_json())";

pub fn check() -> Result<()> {
    let outside = TempDir::new()?;
    let (folder, url) = (outside.path(), format!("git+file://{}", root().display()));
    fs::copy(root().join("fixtures/pin.tpa"), folder.join("pin.tpa"))?;

    let from_git = environment(&folder.join("from-git"))?;
    output_of(pip_with_rust(&from_git).args(["install", &url])).context("installing from git")?;
    run_main_job(&from_git, folder)?;
    println!("ok  the Python package installs from git, and stops the PIN leak");

    let wheels = folder.join("wheels");
    output_of(pip_with_rust(&from_git).args(["wheel", &url, "--wheel-dir"]).arg(&wheels))?;
    let from_wheel = environment(&folder.join("from-wheel"))?;
    let mut install = alone(&from_wheel, "pip");
    output_of(install.args(["install", "--no-index", "timeveil", "--find-links"]).arg(&wheels))?;
    run_main_job(&from_wheel, folder)?;
    println!("ok  its wheel installs with no Rust on the path, and stops the PIN leak");
    Ok(())
}

/// Makes an environment, and returns the folder of its programs.
fn environment(home: &Path) -> Result<PathBuf> {
    output_of(Command::new("python3").args(["-m", "venv"]).arg(home))?;
    Ok(home.join("bin"))
}

/// It makes debug builds, which share their dependencies with the other checks.
fn pip_with_rust(programs: &Path) -> Command {
    let mut pip = Command::new(programs.join("pip"));
    pip.arg("--disable-pip-version-check").env("MATURIN_PEP517_ARGS", "--profile=dev");
    pip.env("CARGO_TARGET_DIR", root().join("target/release-check")).env("CARGO_INCREMENTAL", "0");
    pip
}

/// A program of the environment, with nothing else on its path.
fn alone(programs: &Path, name: &str) -> Command {
    let mut command = Command::new(programs.join(name));
    command.env_clear().env("PATH", programs);
    command
}

fn run_main_job(programs: &Path, folder: &Path) -> Result<()> {
    let module = output_of(alone(programs, "python").args(["-c", MAIN_JOB]).current_dir(folder))?;
    let mut program = alone(programs, "timeveil");
    let program = output_of(program.args(["synth", "pin.tpa", "--json"]).current_dir(folder))?;
    ensure!(module == program, "the module says {module}, and the program {program}");
    ensure!(module.contains(r#""verdict":"supervisor","worst_delay":2,"#), "got {module}");
    Ok(())
}
