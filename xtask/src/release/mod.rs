//! `cargo xtask release-check`: what must hold before a release, and is too slow for every change.

mod api;
mod packages;
mod wheel;

use std::process::{Command, ExitCode, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::workspace::{cargo, root};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Part {
    /// Hold the working tree's libraries to the API of the last release
    Api,
    /// Install and import the last commit from outside the checkout, as users will
    Packages,
    /// Install the last commit with pip, from git and as a wheel
    Wheel,
}

pub fn check(only: Option<Part>) -> Result<ExitCode> {
    let runs = |part| only.is_none_or(|it| it == part);
    if runs(Part::Api) && !api::holds()? {
        return Ok(ExitCode::FAILURE);
    }
    if runs(Part::Packages) {
        packages::check()?;
    }
    if runs(Part::Wheel) {
        wheel::check()?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The names of the packages that go to a registry.
fn published() -> Result<Vec<String>> {
    let metadata = output_of(cargo(root()).args(["metadata", "--no-deps", "--format-version=1"]))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array().context("cargo lists no packages")?;
    let published = packages.iter().filter(|package| package["publish"].is_null());
    Ok(published.filter_map(|package| package["name"].as_str().map(str::to_owned)).collect())
}

/// What a command prints, if it succeeds. Its progress and errors go to the terminal.
fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}
