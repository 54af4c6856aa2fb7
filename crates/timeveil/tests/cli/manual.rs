//! The examples in README.md and docs/, which must be true.
//!
//! A `tpa` block must parse, and one whose first line is `// NAME.tpa` is saved under that name.
//! The commands of a `console` block then run beside those files and a copy of `fixtures/`. A line
//! `...` in their output stands for any lines.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use timeveil::syntax::{SourceFile, parse};
use walkdir::WalkDir;

use crate::{fixture_folder, run_with_input};

#[test]
fn the_examples_in_the_manual_are_true() {
    let root = fixture_folder().join("..");
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let (mut faults, mut commands) = (Vec::new(), 0);
    for page in pages.chain([root.join("README.md")]) {
        let (text, mut reader) = (fs::read_to_string(&page).unwrap(), Reader::new());
        blocks(&text).iter().for_each(|(language, lines)| reader.follow(language, lines));
        faults.extend(reader.faults.iter().map(|fault| format!("{}: {fault}", page.display())));
        commands += reader.commands;
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(commands >= 5, "only {commands} commands were found");
}

#[test]
fn dots_stand_for_any_lines_and_nothing_else_is_left_out() {
    let actual = ["a", "b", "c"];
    for good in [&["a", "b", "c"][..], &["...", "c"], &["a", "...", "b", "..."]] {
        assert!(matches(good, &actual), "{good:?}");
    }
    for bad in [&["a", "b"][..], &["...", "b"], &["b", "..."], &["a", "b", "c", "...", "d"]] {
        assert!(!matches(bad, &actual), "{bad:?}");
    }
}

/// The fenced blocks, each with its language.
fn blocks(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(language) = lines.find_map(|line| line.trim_start().strip_prefix("```")) {
        blocks.push((language, lines.by_ref().take_while(|line| line.trim() != "```").collect()));
    }
    blocks
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        [dots, rest @ ..] if dots.trim() == "..." => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        [line, rest @ ..] => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

/// Someone who types one page in, from top to bottom.
struct Reader {
    folder: TempDir,
    commands: usize,
    faults: Vec<String>,
}

impl Reader {
    fn new() -> Self {
        let (folder, fixtures) = (TempDir::new().unwrap(), fixture_folder());
        for entry in WalkDir::new(&fixtures).into_iter().map(Result::unwrap) {
            let inner = entry.path().strip_prefix(&fixtures).unwrap();
            let copy = folder.path().join("fixtures").join(inner);
            match entry.file_type().is_dir() {
                true => fs::create_dir_all(copy).unwrap(),
                false => _ = fs::copy(entry.path(), copy).unwrap(),
            }
        }
        Self { folder, commands: 0, faults: Vec::new() }
    }

    fn follow(&mut self, language: &str, lines: &[&str]) {
        match language {
            "tpa" => self.save(&(lines.join("\n") + "\n")),
            "console" => {
                let mut here = self.folder.path().to_owned();
                for exchange in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
                    self.run(&mut here, exchange[0], &exchange[1..]);
                }
            }
            _ => {}
        }
    }

    fn save(&mut self, model: &str) {
        let first = model.lines().next().and_then(|line| line.strip_prefix("// "));
        let name = first.filter(|name| name.ends_with(".tpa") && !name.contains(' '));
        name.iter().for_each(|name| fs::write(self.folder.path().join(name), model).unwrap());
        if let Err(errors) = parse(&SourceFile::new(name.unwrap_or("block"), model)) {
            self.faults.push(format!("{errors:#}"));
        }
    }

    fn run(&mut self, here: &mut PathBuf, command: &str, expected: &[&str]) {
        let words = shlex::split(command).unwrap_or_default();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let output = match &words[..] {
            ["$", "cd", folder] => return here.push(folder),
            ["$", "timeveil", arguments @ ..] => output(here, arguments, ""),
            ["$", "echo", input, "|", "timeveil", arguments @ ..] => {
                output(here, arguments, &format!("{input}\n"))
            }
            ["$", "printf", input, "|", "timeveil", arguments @ ..] => {
                output(here, arguments, &input.replace("\\n", "\n"))
            }
            _ if words.contains(&"timeveil") && words.get(1) != Some(&"cargo") => {
                return self.faults.push(format!("cannot run `{command}`"));
            }
            _ => return,
        };
        self.commands += 1;
        if !matches(expected, &output.lines().collect::<Vec<_>>()) {
            self.faults.push(format!("`{command}` prints:\n{output}"));
        }
    }
}

/// Warnings and errors, and then the rest.
fn output(folder: &Path, arguments: &[&str], input: &str) -> String {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_timeveil"));
    command.args(arguments).current_dir(folder).env_remove("CLICOLOR_FORCE");
    let run = run_with_input(command, input);
    run.err + &run.out
}
