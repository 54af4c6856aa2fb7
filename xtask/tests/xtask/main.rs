//! The suite runner, and through it every fixture.

mod layers;
mod python;

use assert_cmd::Command;
use assert_cmd::assert::Assert;

const MODEL: &str = "P = h.l.0 + t.l.0; observer O { hide h; } secret S = contains h;
    problem p { plant P; secret S; attacker O; delay l; EXPECT }";

fn suite() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.arg("suite");
    command
}

fn run_on(expect: &str) -> Assert {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.tpa"), MODEL.replace("EXPECT", expect)).unwrap();
    suite().arg(folder.path()).assert()
}

#[test]
fn fixtures_have_the_verdicts_that_they_state() {
    suite().assert().success().stderr("");
}

#[test]
fn a_mismatch_fails_and_shows_both_sides() {
    run_on("expect leak, worst_delay 1;").success();
    run_on("expect opaque;").code(1);
    run_on("expect worst_delay 2;").code(1).stdout(
        "      model  problem  verdicts\n\
         FAIL  m.tpa  p        expected worst_delay 2; found supervisor, worst_delay 1\n\
         \n0 passed, 1 failed, 0 skipped\n",
    );
}

#[test]
fn a_limit_on_states_makes_an_infinite_plant_unknown() {
    let folder = tempfile::tempdir().unwrap();
    let model = MODEL.replace("P = h.l.0 + t.l.0;", "C = up.(C | down.0); P = C | (h.l.0 + l.0);");
    std::fs::write(folder.path().join("m.tpa"), model.replace("EXPECT", "expect unknown;"))
        .unwrap();
    suite().arg(folder.path()).args(["--max-states", "100"]).assert().success();
}

#[cfg(unix)]
#[test]
fn the_check_of_the_api_says_which_tool_to_install() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    // A cargo that knows no command.
    let run = command.args(["release-check", "api"]).env("CARGO", "false").assert().code(2);
    let said = String::from_utf8_lossy(&run.get_output().stderr).into_owned();
    assert!(said.contains("cargo install --locked cargo-semver-checks@"), "{said}");
}

#[test]
fn a_broken_model_fails() {
    run_on("expect leak").code(1);
}

#[test]
fn a_folder_with_nothing_to_check_fails() {
    run_on("").code(2);
    suite().arg("no such folder").assert().code(2);
}
