use serde_json::{Value, json};

use crate::{Desk, model, run_with_input};

/// The state after each line that was obeyed, and the warnings.
fn converse(desk: &Desk, arguments: &str, lines: &str) -> (Vec<Value>, String) {
    let run = run_with_input(desk.command(&format!("simulate {arguments} --json")), lines);
    assert_eq!(run.code, 0, "{run:?}");
    (run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect(), run.err)
}

fn traces(states: &[Value]) -> Vec<String> {
    let action = |step: &Value| step["action"].as_str().unwrap().to_owned();
    let steps = states.iter().map(|state| state["steps"].as_array().unwrap());
    steps.map(|steps| steps.iter().map(action).collect::<Vec<_>>().join(".")).collect()
}

#[test]
fn the_supervisor_takes_away_what_the_attacker_knew() {
    let desk = Desk::new();
    let (code, bare) = desk.json("simulate pin.tpa --trace request.wrong.t.no");
    assert_eq!((code, &bare["secrets"][0]["belief"]), (0, &json!("holds")));
    assert_eq!(bare["steps"][1]["seen"], Value::Null);

    let (_, held) = desk.json("simulate pin.tpa --supervised --trace request.wrong.t");
    assert_eq!(held["offers"], json!([{"action": "no", "wait": 2}, {"action": "t", "wait": 0}]));
    let (_, late) = desk.json("simulate pin.tpa --supervised --trace request.wrong.t.no");
    assert_eq!(late["secrets"][0]["belief"], "either");
    let inserted: Vec<_> = (0..6).map(|at| late["steps"][at]["inserted"] == true).collect();
    assert_eq!(inserted, [false, false, false, true, true, false]);
}

#[test]
fn mistakes_change_nothing_and_undo_takes_back_a_line() {
    let lines = "undo\nreqest\n1\r\n \n9\nwrong no\nwrong t\nno\nundo\nno\nqiut\nreset\nquit\n1\n";
    let (states, warnings) = converse(&Desk::new(), "pin.tpa --supervised", lines);
    let (ready, done) = ("request.wrong.t", "request.wrong.t.t.t.no");
    assert_eq!(traces(&states), ["", "request", ready, done, ready, done, ""]);
    for expected in ["no step to undo", "`request`", "number 9", "cannot do `no`", "`quit`"] {
        assert!(warnings.contains(expected), "{expected}: {warnings}");
    }
}

#[test]
fn an_infinite_plant_can_be_walked_and_its_actions_come_before_commands() {
    let desk = Desk::new().with("m.tpa", model("C = reset.(C | h.l.0);", &["plant C;"]));
    let (states, _) = converse(&desk, "m.tpa --max-states 2000", "reset\nh l\n:reset\n");
    assert_eq!(traces(&states), ["", "reset", "reset.h.l", ""]);
    assert_eq!(states[2]["secrets"][0]["belief"], "holds");
}

#[test]
fn a_given_trace_must_be_possible_and_permitted() {
    let problems = ["plant P; control h;", "plant P;"];
    let desk = Desk::new().with("m.tpa", model("P = h.l.0 + a.0;", &problems));
    desk.refuses("simulate m.tpa --trace a", "--problem: p0, p1");
    desk.refuses("simulate m.tpa --problem p0 --trace a~l", "column 3: the plant cannot do `l`");
    desk.refuses("simulate pin.tpa --trace t^99999999999", "at most 100000 steps");
    let cut = desk.run("simulate m.tpa --problem p0 --supervised --trace t.h");
    assert!(cut.code == 1 && cut.out.contains("h  (refused)"), "{cut:?}");
}
