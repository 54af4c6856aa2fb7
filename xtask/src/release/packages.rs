//! Each way in which users get timeveil, tried outside the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use super::{output_of, published};
use crate::workspace::{cargo, root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A package has no profiles. These are the workspace's, so that all builds share dependencies.
const PROFILES: &str = "profile.dev.debug = false\nprofile.dev.package.lalrpop.opt-level = 1\n";

/// Libraries to import alone, each with what that must not build.
const IMPORTS: [(&str, &[&str]); 4] = [
    ("timeveil-automata", &["lalrpop", "timeveil-syntax"]),
    ("timeveil-runtime", &["lalrpop", "timeveil-automata"]),
    ("timeveil-measure", &["lalrpop", "timeveil-automata"]),
    ("timeveil", &["clap", "indicatif", "maud", "signal-hook", "sysinfo"]),
];

pub fn check() -> Result<()> {
    let outside = Outside { folder: TempDir::new()?, target: root().join("target/release-check") };
    outside.unpack_packages().context("packaging")?;
    println!("ok  each package has its README and licence");

    let url = format!("file://{}", root().display());
    outside.install("git", &["--git", &url, "timeveil"]).context("installing from git")?;
    println!("ok  the program installs from git, and stops the PIN leak");

    // The lock file expects the sibling crates from a registry. This amends those entries alone.
    output_of(outside.cargo(&package_folder("timeveil")).args(["update", "--workspace"]))?;
    let path = package_folder("timeveil");
    outside.install("packages", &["--path", &path]).context("installing from the packages")?;
    println!("ok  the program installs from the packages, and stops the PIN leak");

    for (name, unwanted) in IMPORTS {
        outside.import(name, unwanted).with_context(|| format!("importing {name}"))?;
        println!("ok  {name} runs its README's example without {}", unwanted.join(", "));
    }
    Ok(())
}

/// A folder in which nothing of the checkout is within reach.
struct Outside {
    folder: TempDir,
    /// Kept between runs, for the dependencies that it holds.
    target: PathBuf,
}

impl Outside {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Cargo in a subfolder. Under `packages`, the unpacked ones stand in for the registry's.
    fn cargo(&self, subfolder: &str) -> Command {
        let mut cargo = cargo(&self.path(subfolder));
        cargo.env("CARGO_TARGET_DIR", &self.target).env("CARGO_INCREMENTAL", "0");
        cargo
    }

    fn unpack_packages(&self) -> Result<()> {
        let mut package = cargo(root());
        package.args(["package", "--workspace", "--locked", "--no-verify", "--target-dir"]);
        output_of(package.arg(&self.target))?;

        fs::create_dir_all(self.path("packages/.cargo"))?;
        let mut patches = String::from("[patch.crates-io]\n");
        for name in published()? {
            let archive = self.target.join(format!("package/{name}-{VERSION}.crate"));
            let mut tar = Command::new("tar");
            output_of(tar.arg("-xzmf").arg(archive).current_dir(self.path("packages")))?;
            for file in ["README.md", "LICENSE"] {
                let path = self.path(&package_folder(&name)).join(file);
                ensure!(path.is_file(), "{name} has no {file}");
            }
            patches += &format!("{name}.path = \"{name}-{VERSION}\"\n");
        }
        fs::write(self.path("packages/.cargo/config.toml"), format!("{PROFILES}{patches}"))?;
        Ok(())
    }

    /// Installs the program into a folder of its own, and runs the README's main job with it.
    fn install(&self, name: &str, source: &[&str]) -> Result<()> {
        let home = self.path(&format!("from-{name}"));
        let mut install = self.cargo("");
        output_of(
            install.args(["install", "--locked", "--debug", "--root"]).arg(&home).args(source),
        )?;

        fs::copy(root().join("fixtures/pin.tpa"), home.join("pin.tpa"))?;
        let mut synth = Command::new(home.join("bin/timeveil"));
        let report = output_of(synth.args(["synth", "pin.tpa", "--json"]).current_dir(&home))?;
        let report: Value = serde_json::from_str(&report)?;
        ensure!(report["verdict"] == "supervisor" && report["worst_delay"] == 2, "got {report}");
        Ok(())
    }

    /// Runs the first example of a package's README as a new project that depends on it alone.
    fn import(&self, name: &str, unwanted: &[&str]) -> Result<()> {
        let project = format!("packages/uses-{name}");
        let folder = self.path(&project);
        let manifest = format!(
            "[package]\nname = \"uses-{name}\"\nedition = \"2024\"\n[dependencies]\n\
             {name} = {{ version = \"{VERSION}\", default-features = {} }}\n",
            name != "timeveil"
        );
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let readme = self.path(&package_folder(name)).join("README.md");
        fs::write(folder.join("src/main.rs"), first_example(&readme)?)?;
        output_of(self.cargo(&project).arg("run"))?;

        let tree = output_of(self.cargo(&project).args(["tree", "--prefix", "none"]))?;
        for package in tree.lines().filter_map(|line| line.split(' ').next()) {
            ensure!(!unwanted.contains(&package), "it builds {package}");
        }
        Ok(())
    }
}

fn package_folder(name: &str) -> String {
    format!("packages/{name}-{VERSION}")
}

/// A doctest as a program, with its hidden lines shown.
fn first_example(readme: &Path) -> Result<String> {
    let text = fs::read_to_string(readme)?;
    let block = text.split("```").find_map(|block| block.strip_prefix("rust"));
    let body = block.context("its README has no example")?.replace("\n# ", "\n");
    Ok(format!("fn main() {{ (|| {{ {body} }})().unwrap() }}\n"))
}
