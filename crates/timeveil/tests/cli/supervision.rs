//! Flags, formats and decision problems of supervision.

use std::fs;

use serde_json::json;
use timeveil::automata::Inclusion;
use timeveil::{Budget, Model, Outcome, Problem};

use crate::{Desk, model};

const SOLVABLE: [(&str, &str); 6] = [
    ("pin", "pin"),
    ("supervisors/hidden_control", "blind"),
    ("supervisors/hidden_delay", "both_powers"),
    ("supervisors/aware", "informed"),
    ("supervisors/persistent", "anywhere"),
    ("supervisors/goal", "must_finish"),
];

#[test]
fn a_saved_supervisor_reads_back_with_the_same_closed_loop() {
    for (fixture, problem) in SOLVABLE {
        let desk = Desk::new().with_fixture(fixture);
        let run = |command: &str| {
            let run = desk.run(&format!("{command} --problem {problem}"));
            assert_eq!(run.code, 0, "{fixture}: {command}: {run:?}");
        };
        run("synth m.tpa -o s.json -o s.bin -o s.tpa -o s.dot");
        assert!(desk.read("s.dot").starts_with("digraph"));
        fs::rename(desk.path("s.bin"), desk.path("binary")).unwrap();
        for saved in ["binary", "s.tpa", "s.tpa:Supervisor"] {
            run(&format!("verify m.tpa --supervisor {saved}"));
            run(&format!("below m.tpa s.json {saved}"));
            run(&format!("below m.tpa {saved} s.json"));
        }
    }
}

#[test]
fn a_printed_closed_loop_has_the_same_weak_traces() {
    let budget = Budget::new();
    for (fixture, name) in SOLVABLE {
        let desk = Desk::new().with_fixture(fixture);
        assert_eq!(desk.run(&format!("synth m.tpa --problem {name} --closed-loop l.tpa")).code, 0);
        let model = Model::parse(fixture, &(desk.read("m.tpa") + &desk.read("l.tpa"))).unwrap();
        let mut problem = Problem::new(&model, name, &budget).unwrap().synthesis().unwrap();
        let Ok(Outcome::Supervisor(found)) = problem.synthesize(&budget) else { panic!("{name}") };
        let expected = problem.closed_loop(found.supervisor(), &budget).unwrap().to_nfa();
        let printed = model.plant("ClosedLoop").unwrap().explore(&budget).unwrap().clone();
        for (left, right) in [(&expected, &printed), (&printed, &expected)] {
            let extra = Inclusion::between(left, right).decide(&budget).counterexample();
            assert_eq!(extra.unwrap(), None, "{fixture}");
        }
    }
}

#[test]
fn decisions() {
    let desk = Desk::new().with_fixture("supervisors/process");
    let shown = desk.transcript(&[
        "verify m.tpa --supervisor :Patient",
        "verify m.tpa --supervisor :Sluggish --max-delay 1",
        "verify m.tpa --supervisor :Nobody",
        "verify m.tpa --supervisor m.tpa",
        "below m.tpa :Sluggish :Patient",
        "below m.tpa :Patient :Sluggish",
        "below m.tpa :Patient :Sluggish --json",
        "maximal m.tpa --supervisor :Patient",
        "maximal m.tpa --supervisor :Open",
        "maximal m.tpa --supervisor :Sluggish -o better.json",
        "maximal m.tpa --supervisor better.json",
        "controllable m.tpa -o k.mata",
    ]);
    insta::assert_snapshot!(shown + &desk.read("k.mata"));
}

#[test]
fn automaton_files() {
    insta::assert_snapshot!(Desk::new().transcript(&[
        "synth building.fsm --secret-state lock~down -o s.json",
        "verify building.fsm --secret-state lock~down --supervisor s.json",
        "controllable building.fsm --secret-state lock~down",
        "synth building.fsm --secret-state vault --goal-marked --json",
        "synth building.fsm --secret-state hall",
        "synth building.fsm --secret-state hall --control walk",
    ]));
}

#[test]
fn hiding_an_event_blinds_the_attacker_only() {
    let fsm = "3\n\n0 0 1\na 1 uc o\n\n1 0 1\nb 2 c o\n\n2 0 0\n";
    let desk = Desk::new().with("g.fsm", fsm);
    let (_, answer) = desk.json("synth g.fsm --secret-state 2 --hide a -o s.json");
    assert_eq!(answer["lost_traces"], json!([["a", "b"]]));
    assert!(desk.read("s.json").contains(r#""a": "#));
    desk.refuses("synth g.fsm --secret-state 2 --goal-marked", "needs a marked state");
}

#[test]
fn flags_override_the_problem() {
    let verdict = |fixture, flags| {
        let desk = Desk::new().with_fixture(&format!("supervisors/{fixture}"));
        desk.json(&format!("synth m.tpa {flags}")).1
    };
    assert_eq!(verdict("max_delay", "--problem too_tight --max-delay 3")["worst_delay"], 3);
    assert_eq!(verdict("aware", "--problem unaware")["withstands_aware"], false);
    assert_eq!(
        verdict("aware", "--problem unaware --aware")["dead_actions"],
        json!(["c", "x", "y"])
    );
    assert_eq!(verdict("aware", "--problem informed --max-rounds 1")["flag"], "--max-rounds");
    let lost = &verdict("persistent", "--problem from_start --persistent")["lost_traces"];
    assert_eq!(*lost, json!([["enter"]]));
}

#[test]
fn a_pasted_repair_gives_a_supervisor() {
    let desk = Desk::new().with_fixture("supervisors/repairs");
    assert!(desk.json("synth m.tpa --no-repairs").1.get("repairs").is_none());
    let (text, (code, answer)) = (desk.read("m.tpa"), desk.json("synth m.tpa"));
    let repairs = answer["repairs"].as_array().unwrap();
    assert!(code == 1 && !repairs.is_empty(), "{answer}");
    for repair in repairs {
        let field = repair["paste"][0].as_str().unwrap();
        let kept = if field.starts_with("delay") { "" } else { "delay log;" };
        let repaired = text.replace("delay log;", &format!("{kept} {field}"));
        assert_eq!(Desk::new().with("m.tpa", repaired).run("synth m.tpa").code, 0, "{repair}");
    }
}

#[test]
fn a_supervisor_that_stops_everything_says_so() {
    let desk = Desk::new().with("m.tpa", model("P = a.h.u.0;", &["plant P; control a;"]));
    assert_eq!(desk.json("synth m.tpa").1["trivial"], true);
    assert!(desk.run("synth m.tpa").out.contains("it stops everything"));
}

#[test]
fn the_least_delay_may_cost_traces() {
    let fields = "plant P; control c; delay l;";
    let desk = Desk::new().with("m.tpa", model("P = c.(h.l.0 + t^3.l.0) + a.0;", &[fields]));
    assert_eq!(desk.json("synth m.tpa").1["delays"], json!({"l": 3}));
    let (_, least) = desk.json("synth m.tpa --least-delay");
    assert!(least["worst_delay"] == 0 && least["greatest"] == false, "{least}");
}

#[test]
fn what_does_not_fit_is_refused_before_anything_is_written() {
    let desk = Desk::new();
    desk.refuses("synth pin.tpa -o s.json -o s.ccs", "a supervisor is written as one of .json");
    desk.refuses("synth pin.tpa -o s.json --closed-loop l.json", "a closed loop is written as");
    desk.refuses("controllable pin.tpa -o k.aut", "accepting states is written as one of .mata");
    desk.refuses("synth pin.tpa --control no", "are for automaton files");
    desk.refuses("synth building.fsm --secret-state vault --max-delay 1", "has no time");
    desk.refuses("synth building.fsm --secret-state vault --see bage", "`badge`");
    desk.refuses("verify building.fsm --secret-state vault --supervisor :S", "no processes");
    assert!(!desk.path("s.json").exists());
}
