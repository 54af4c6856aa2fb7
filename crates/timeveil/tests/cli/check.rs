use serde_json::{Value, json};

use crate::{Desk, model};

#[test]
fn a_leak_comes_with_its_witness() {
    let expected = json!({
        "problem": "pin", "verdict": "leak", "secret": "FirstDigitWrong",
        "witness": {
            "trace": ["request", "wrong", "t", "no"],
            "observation": ["request", "t", "no"],
        },
        "shortest": true, "timing_attack": true,
    });
    assert_eq!(Desk::new().json("check pin.tpa"), (1, expected));
}

#[test]
fn the_exit_code_is_the_gravest_of_all_problems() {
    let processes = "Good = h.0; Bad = h.l.0; C = up.(C | down.0); Endless = C | Good;";
    // The last cannot be persistent.
    let all = ["plant Good;", "plant Endless;", "plant Bad;", "plant Good; notion initial_state;"];
    for (count, code) in [(1, 0), (2, 3), (3, 1), (4, 2)] {
        let problems: Vec<_> = all[..count].iter().rev().copied().collect();
        let desk = Desk::new().with("m.tpa", model(processes, &problems));
        let run = desk.run("check m.tpa --json --max-states 200 --persistent");
        let objects = run.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        assert_eq!((run.code, objects.count()), (code, count.min(3)), "{run:?}");
    }
}

#[test]
fn one_problem_can_be_picked() {
    let desk =
        Desk::new().with("m.tpa", model("A = h.l.0; B = A + l.0;", &["plant A;", "plant B;"]));
    assert_eq!(desk.json("check m.tpa --problem p1").1["verdict"], "opaque");
    desk.refuses("check pin.tpa --problem pim", "there is no problem `pim`; did you mean `pin`?");
}

#[test]
fn a_secret_that_never_holds_is_warned_of() {
    let desk = Desk::new().with("m.tpa", model("P = l.0; Other = h.0;", &["plant P;"]));
    for command in ["check m.tpa", "synth m.tpa"] {
        let run = desk.run(command);
        assert!(run.code == 0 && run.err.contains("no trace satisfies the secret `S`"), "{run:?}");
    }
}

#[test]
fn a_secret_that_never_holds_is_warned_of_beside_a_leak() {
    let text = model("P = h.l.0; secret Never = matches(l l);", &["plant P;"]);
    let run = Desk::new()
        .with("m.tpa", text.replace("{ secret S", "{ secret Never, S"))
        .run("check m.tpa");
    assert!(run.code == 1 && run.err.contains("no trace satisfies the secret `Never`"), "{run:?}");
}

#[test]
fn a_long_trace_is_folded_and_wrapped() {
    let process = format!("P = h.t^1000.{}0;", "send.receive.".repeat(6));
    let secret = format!("matches(h t* {})", "send receive ".repeat(6));
    let text = model(&process, &["plant P;"]).replace("contains h", &secret);
    insta::assert_snapshot!(Desk::new().with("m.tpa", text).run("check m.tpa").out);
}

#[test]
fn every_error_of_a_model_is_shown_with_its_line() {
    let run = Desk::new().with("m.tpa", model("Pin = h.Pim;", &["plant Pan;"])).run("check m.tpa");
    assert_eq!((run.code, run.out.as_str()), (2, ""));
    insta::assert_snapshot!(run.err);
}

#[test]
fn flags_pose_the_problem_of_an_automaton_file() {
    let desk = Desk::new();
    let code = |flags: &str| desk.run(&format!("check building.fsm {flags}")).code;
    assert_eq!(code("--notion current-state --secret-state vault"), 0);
    assert_eq!(code("--secret-state vault --secret-state lobby"), 1);
    assert_eq!(code("--secret-state vault --initial vault"), 1);
    assert_eq!(code("--secret-state vault --initial vault --initial hall"), 0);
    assert_eq!(code("--secret-state lock~down --hide alarm"), 0);
    insta::assert_snapshot!(desk.run("check building.fsm --secret-state lock~down").out);
}

#[test]
fn flags_that_name_nothing_are_errors() {
    let desk = Desk::new();
    desk.refuses("check building.fsm", "no state is secret");
    desk.refuses("check building.fsm --secret-state valt", "did you mean `vault`?");
    desk.refuses("check building.fsm --secret-state hall --initial x", "the file has `lobby`");
    desk.refuses("check building.fsm --secret-state hall --hide alarn", "did you mean `alarm`?");
    desk.refuses("check building.fsm --secret-state hall --problem p", "does not apply");
    desk.refuses("check pin.tpa --hide no", "are for automaton files");
    desk.refuses("check pin.tpa --threads 0", "--threads");
}
