//! Holds the crates to the layers and the invariants of `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use walkdir::WalkDir;

/// The crates that each one uses, by the names of their folders.
type Layers = BTreeMap<String, BTreeSet<String>>;

const FRONT_ENDS: &[&str] = &[
    "crates/python/",
    "crates/timeveil/src/bin/",
    "crates/timeveil/src/host/",
    "crates/timeveil/src/program/",
];
const FILES: &[&str] = &["fs", "OpenOptions", "TcpStream"];
const TERMINAL: &[&str] =
    &["print!", "println!", "eprint!", "eprintln!", "dbg!", "stdin", "stdout", "stderr"];
const PROCESS: &[&str] = &["std::process", "process::exit", "process::abort"];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn documented() -> Layers {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|it| *it != "| crate | job | uses |").skip(2);
    let layer = |row: &str| {
        let cells: Vec<&str> = row.strip_prefix('|')?.split('|').map(str::trim).collect();
        let name = cells[0].trim_matches('`').trim_start_matches("crates/");
        let uses = cells[2].split(", ").filter(|it| !it.is_empty());
        Some((name.to_owned(), uses.map(str::to_owned).collect()))
    };
    rows.map_while(layer).collect()
}

fn actual() -> Layers {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--format-version=1"]).current_dir(root());
    let metadata: Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    let name = |it: &Value| it["name"].as_str().unwrap().trim_start_matches("timeveil-").to_owned();
    let layer = |package: &Value| {
        let all = package["dependencies"].as_array().unwrap().iter();
        let ours = all.filter(|it| it["path"].is_string() && it["kind"] != "dev");
        (name(package), ours.map(name).collect())
    };
    metadata["packages"].as_array().unwrap().iter().map(layer).collect()
}

/// The files under the crates' `src` whose code, comments aside, has one of the words.
fn sources_with(words: &[&str]) -> Vec<String> {
    let has_word = |path: &String| {
        let text = fs::read_to_string(root().join(path)).unwrap();
        let mut code = text.lines().filter_map(|line| line.split("//").next());
        code.any(|line| words.iter().any(|word| mentions(line, word)))
    };
    let files = WalkDir::new(root().join("crates")).sort_by_file_name().into_iter();
    files
        .map(|entry| entry.unwrap().path().strip_prefix(root()).unwrap().display().to_string())
        .map(|path| path.replace('\\', "/"))
        .filter(|path| path.contains("/src/") && path.ends_with(".rs"))
        .filter(has_word)
        .collect()
}

fn mentions(line: &str, word: &str) -> bool {
    let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
    line.match_indices(word).any(|(at, _)| {
        !line[..at].ends_with(is_in_name) && !line[at + word.len()..].starts_with(is_in_name)
    })
}

fn libraries_with(words: &[&str]) -> Vec<String> {
    let mut found = sources_with(words);
    let before = found.len();
    found.retain(|path| !FRONT_ENDS.iter().any(|folder| path.starts_with(folder)));
    assert!(found.len() < before, "the search for {words:?} misses even the program");
    found
}

#[test]
fn each_crate_uses_what_the_architecture_says() {
    assert_eq!(actual(), documented());
}

#[test]
fn the_loader_is_the_only_library_code_that_opens_files() {
    assert_eq!(libraries_with(FILES), ["crates/timeveil/src/load/mod.rs"]);
}

#[test]
fn no_library_prints_or_exits() {
    assert_eq!(libraries_with(TERMINAL), [""; 0]);
    assert_eq!(libraries_with(PROCESS), [""; 0]);
}

#[test]
fn one_module_is_unsafe() {
    assert_eq!(sources_with(&["unsafe_code"]), ["crates/automata/src/cpu.rs"]);
    // The lint that denies it elsewhere holds only in the crates that inherit it.
    for folder in fs::read_dir(root().join("crates")).unwrap().map(|it| it.unwrap().path()) {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        let lints = manifest.lines().skip_while(|line| *line != "[lints]").nth(1);
        assert_eq!(lints, Some("workspace = true"), "{}", folder.display());
    }
}
