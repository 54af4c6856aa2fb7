//! The program, run as a user runs it.

mod analysis;
mod check;
mod components;
mod enforce;
mod escapes;
mod evidence;
mod exact;
mod explore;
mod files;
mod fixtures;
mod formats;
mod html;
mod library;
mod limits;
mod manual;
mod measure;
mod notions;
mod outputs;
mod round_trips;
mod simulate;
mod supervision;
mod synth;
mod terminal;
mod terms;
mod traces;
mod workbench;

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

fn fixture_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures")
}

/// A folder to run in, with `pin.tpa` and `building.fsm` in it.
struct Desk(TempDir);

#[derive(Debug, PartialEq)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { code: output.status.code().unwrap(), out, err }
    }
}

fn run_with_input(mut command: Command, input: &str) -> Run {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
    command.stdin(Stdio::from(file)).output().unwrap().into()
}

impl Desk {
    fn new() -> Self {
        let read = |name| fs::read(fixture_folder().join(name)).unwrap();
        Self(TempDir::new().unwrap())
            .with("pin.tpa", read("pin.tpa"))
            .with("building.fsm", read("automata/building.fsm"))
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    #[cfg(unix)]
    fn with_pipe(self, name: &str) -> Self {
        assert!(Command::new("mkfifo").arg(self.path(name)).status().unwrap().success());
        self
    }

    /// Copies a model of `fixtures/` to `m.tpa`.
    fn with_fixture(self, name: &str) -> Self {
        self.with("m.tpa", fs::read(fixture_folder().join(format!("{name}.tpa"))).unwrap())
    }

    /// Copies the files of a folder of `fixtures/`.
    fn with_folder(self, name: &str) -> Self {
        for entry in fs::read_dir(fixture_folder().join(name)).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), self.0.path().join(entry.file_name())).unwrap();
        }
        self
    }

    /// Each command, with what it prints and its exit code.
    fn transcript(&self, commands: &[&str]) -> String {
        let show = |command: &&str| {
            let Run { code, out, err } = self.run(command);
            format!("$ {command}\n{out}{err}[{code}]\n\n")
        };
        commands.iter().map(show).collect()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Arguments are split at spaces, and `~` stands for a space within one.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_timeveil"));
        command.args(arguments.split(' ').map(|argument| argument.replace('~', " ")));
        command.current_dir(&self.0).env_remove("CLICOLOR_FORCE");
        command
    }

    /// A script for `sh`, in which `$0` is the program.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_timeveil")]).current_dir(&self.0);
        shell
    }

    fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// The exit code and the one JSON object of a run.
    fn json(&self, arguments: &str) -> (i32, Value) {
        let run = self.run(&format!("{arguments} --json"));
        (run.code, serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}")))
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, message: &str) {
        let run = self.run(arguments);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(message), "{run:?}");
    }
}

/// A model with the hidden secret action `h`, and a problem for each list of fields.
fn model(processes: &str, problems: &[&str]) -> String {
    let mut text = format!("{processes}\nobserver O {{ hide h; }}\nsecret S = contains h;\n");
    for (number, fields) in problems.iter().enumerate() {
        text += &format!("problem p{number} {{ secret S; attacker O; {fields} }}\n");
    }
    text
}
