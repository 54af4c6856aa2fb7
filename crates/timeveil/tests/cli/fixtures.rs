//! What people and snapshots see of the fixtures. Their verdicts are the business of `xtask`.

use std::fs;

use timeveil::{Budget, Model, Outcome, Problem};

use crate::{Desk, fixture_folder, model};

const SUPERVISED: [&str; 15] = [
    "pin",
    "paper/example2",
    "observers/dynamic",
    "observers/window",
    "observers/orwellian",
    "supervisors/max_delay",
    "supervisors/ticks_leak",
    "supervisors/upstream",
    "traps/slow_secret",
    "supervisors/hidden_control",
    "supervisors/hidden_delay",
    "supervisors/aware",
    "supervisors/persistent",
    "supervisors/goal",
    "supervisors/repairs",
];

fn read(fixture: &str) -> String {
    fs::read_to_string(fixture_folder().join(format!("{fixture}.tpa"))).unwrap()
}

const CASES: [&str; 8] = [
    "auction",
    "browser_cache",
    "exponentiation",
    "grid",
    "keystrokes",
    "login",
    "pin_compare",
    "table_lookup",
];

fn synthesized(fixtures: &[&str]) -> String {
    let (budget, mut shown) = (Budget::new(), String::new());
    for &fixture in fixtures {
        let model = Model::parse(fixture, &read(fixture)).unwrap();
        for name in model.problem_names() {
            let mut problem = Problem::new(&model, name, &budget).unwrap().synthesis().unwrap();
            if let Outcome::Supervisor(solution) = problem.synthesize(&budget).unwrap() {
                shown += &format!("== {fixture}: {name}\n{}\n", solution.supervisor());
            }
        }
    }
    shown
}

#[test]
fn supervisors() {
    insta::assert_snapshot!(synthesized(&SUPERVISED));
}

#[test]
fn supervisors_of_the_case_studies() {
    for case in CASES {
        insta::assert_snapshot!(case, synthesized(&[&format!("cases/{case}")]));
    }
}

#[test]
fn reports() {
    let mut shown = String::new();
    for fixture in SUPERVISED {
        let desk = Desk::new().with("m.tpa", read(fixture));
        let run = desk.run("synth m.tpa");
        shown += &format!("== synth {fixture}\n{}{}\n", run.out, run.err);
    }
    let desk = Desk::new().with("m.tpa", read("paper/example1"));
    shown += &format!("== check paper/example1\n{}", desk.run("check m.tpa").out);
    insta::assert_snapshot!(shown);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    // The estimates remember the last nine letters, so there are enough to share out.
    let chain: String = (0..8).map(|n| format!("X{n} = a.X{0} + b.X{0};", n + 1)).collect();
    let processes = format!("P = a.P + b.P + a.X0; {chain} X8 = h.l.0 + t.l.0;");
    let wide = model(&processes, &["plant P; supervisor O; delay l;"]);
    for text in [read("pin"), wide] {
        let desk = Desk::new().with("m.tpa", text);
        let [one, two] = [1, 2].map(|threads| {
            let check = desk.run(&format!("check m.tpa --threads {threads}"));
            let synth = desk.run(&format!("synth m.tpa -o s --closed-loop l --threads {threads}"));
            (check, synth, desk.read("s"), desk.read("l"))
        });
        assert_eq!((one.0.code, one.1.code), (1, 0));
        assert_eq!(one, two);
    }
}
