//! The promise that a program written against the last release still builds.

use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::{output_of, published};
use crate::workspace::{cargo, root};

/// The commit of the last release.
const RELEASED: &str = "a120a1a";

/// Each version of the tool reads the rustdoc of a few compilers only. This one reads ours.
const TOOL: &str = "cargo-semver-checks@0.51.0";

/// The tool's exit code for a break. Any other failure means that it could not look.
const BROKEN: i32 = 100;

/// The tool prints each break that it finds.
pub fn holds() -> Result<bool> {
    let version = semver_checks().arg("--version").output().context("cannot run cargo")?;
    ensure!(version.status.success(), "a tool is missing: run `cargo install --locked {TOOL}`");

    let packages = released_packages()?;
    let mut check = semver_checks();
    // The promise outlasts any version number, so no change of that may excuse a break.
    check.args(["--baseline-rev", RELEASED, "--release-type", "minor", "--all-features"]);
    check.args(packages.iter().flat_map(|name| ["--package", name]));
    // The tool documents each side of each package apart, and would build their dependencies anew.
    check.env("CARGO_BUILD_BUILD_DIR", root().join("target/release-check/api"));
    check.env("CARGO_PROFILE_DEV_DEBUG", "false");
    let status = check.status().with_context(|| format!("cannot run {check:?}"))?;
    match status.code() {
        Some(0) => println!("ok  {} libraries keep the API of {RELEASED}", packages.len()),
        Some(BROKEN) => println!("FAIL  a program written against {RELEASED} may no longer build"),
        _ => bail!("the API could not be checked ({status}); {TOOL} is known to work"),
    }
    Ok(status.success())
}

fn semver_checks() -> Command {
    let mut command = cargo(root());
    command.arg("semver-checks");
    command
}

/// The packages of the release, each of which must still be published. Newer ones promise nothing yet.
fn released_packages() -> Result<Vec<String>> {
    let git =
        |arguments: &[&str]| output_of(Command::new("git").args(arguments).current_dir(root()));
    let files = git(&["ls-tree", "-r", "--name-only", RELEASED, "crates"])
        .with_context(|| format!("the history must reach back to {RELEASED}"))?;
    let (current, mut released) = (published()?, Vec::new());
    for path in files.lines().filter(|path| path.ends_with("/Cargo.toml")) {
        let manifest = git(&["show", &format!("{RELEASED}:{path}")])?;
        if manifest.lines().any(|line| line == "publish = false") {
            continue;
        }
        let name = manifest.lines().find_map(|line| line.strip_prefix("name = "));
        let name = name.with_context(|| format!("{path} names no package"))?.trim_matches('"');
        ensure!(current.iter().any(|it| it == name), "the released package {name} is gone");
        released.push(name.to_owned());
    }
    ensure!(!released.is_empty(), "{RELEASED} has no packages");
    Ok(released)
}
