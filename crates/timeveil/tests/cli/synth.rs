use crate::{Desk, model};

/// A supervisor that sees `l` and `t`, and has one state.
fn constant(withhold: &str) -> String {
    format!(
        r#"{{"format": "timeveil-supervisor", "version": 1, "initial": 0,
            "states": [{{"withhold": [{withhold}], "next": {{"l": 0, "t": 0}}}}]}}"#
    )
}

#[test]
fn what_synth_writes_is_valid() {
    let desk = Desk::new();
    let (code, answer) = desk.json("synth pin.tpa -o s.json --closed-loop l.aut");
    assert!(code == 0 && answer["worst_delay"] == 2 && answer["greatest"] == true, "{answer}");
    insta::assert_snapshot!(desk.read("s.json") + &desk.read("l.aut"));
    let (code, answer) = desk.json("verify pin.tpa --supervisor s.json");
    assert!(code == 0 && answer["verdict"] == "valid", "{answer}");
}

#[test]
fn an_invalid_supervisor_gets_a_counterexample() {
    let text = model("P = h.l.0 + t.l.0;", &["plant P; supervisor O; delay l;"]);
    let mut shown = String::new();
    for withhold in ["", r#""l""#, r#""h""#] {
        let desk = Desk::new().with("m.tpa", &text).with("s.json", constant(withhold));
        let (code, answer) = desk.json("verify m.tpa --supervisor s.json");
        assert!(code == 1 && answer["verdict"] == "invalid", "{answer}");
        shown += &format!("{}{answer}\n\n", desk.run("verify m.tpa --supervisor s.json").out);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn a_broken_supervisor_file_is_bad_input() {
    let desk = Desk::new().with("s.json", constant("").replace(r#""t": 0"#, r#""t": 5"#));
    desk.refuses("verify pin.tpa --supervisor s.json", "s.json: line 2: state 0 goes to state 5");
}

#[test]
fn one_file_cannot_hold_the_supervisors_of_several_problems() {
    let desk = Desk::new().with("m.tpa", model("P = h.l.0 + l.0;", &["plant P;", "plant P;"]));
    desk.refuses("synth m.tpa -o s.json", "--problem");
    desk.refuses("synth m.tpa --closed-loop l.aut", "--problem");
    assert_eq!(desk.run("synth m.tpa -o s.json --problem p1").code, 0);
}
