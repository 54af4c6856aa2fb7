//! The tests of the Python package, so that one command runs all.

use std::process::Command;

#[test]
fn the_wheel_installs_and_passes_its_tests() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/python/tests/run.py");
    let mut python = Command::new("python3");
    // With the variables that cargo gives a test, the build scripts of dependencies would run again.
    for (name, _) in std::env::vars_os() {
        let is_of_test =
            |it: &str| it.starts_with("CARGO_PKG_") || it.starts_with("CARGO_MANIFEST_");
        if name.to_str().is_some_and(is_of_test) {
            python.env_remove(name);
        }
    }
    let status = python.arg(script).status();
    let status = status.expect("this test needs python3; `-- --skip python::` leaves it out");
    assert!(status.success(), "{script} ended with {status}");
}
