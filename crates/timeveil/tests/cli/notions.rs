//! Persistence, and the notions about the past.

use std::fs;

use serde_json::json;

use crate::{Desk, fixture_folder, model};

fn doors() -> Desk {
    Desk::new().with("g.fsm", fs::read(fixture_folder().join("automata/two_doors.fsm")).unwrap())
}

#[test]
fn a_veip_file_names_its_secret_and_each_notion_has_its_verdict() {
    let desk = doors();
    for (flags, code) in [
        ("--notion current-state", 0),
        ("--notion k-step --k 1", 0),
        ("--notion k-step --k 2", 1),
        ("--notion k-step --k 1000000", 1),
        ("--notion k-step --k 1 --strong", 0),
        ("--notion infinite-step", 1),
        ("--notion initial-state", 0),
        ("--notion initial-state --secret-state back", 1),
        ("--initial back", 1),
        ("--persistent", 1),
    ] {
        assert_eq!(desk.run(&format!("check g.fsm {flags}")).code, code, "{flags}");
    }
    let seen = ["enter", "walk", "climb"];
    assert_eq!(
        desk.json("check g.fsm --notion infinite-step").1["witness"],
        json!({"trace": seen, "observation": seen, "secret_state": "vault", "steps_ago": 2})
    );
}

#[test]
fn a_persistent_leak_has_a_path_and_a_state() {
    let desk = Desk::new().with_fixture("notions/persistent");
    let expected = json!({
        "origin": {"path": ["tau"], "state": "Cold"},
        "trace": ["fetch", "reply"], "observation": ["reply"],
    });
    assert_eq!(desk.json("check m.tpa --problem from_anywhere").1["witness"], expected);
    assert_eq!(
        desk.json("check m.tpa --problem from_the_start --persistent").1["witness"],
        expected
    );
}

#[test]
fn flags_override_the_notion_and_the_secret_of_a_model() {
    let processes = "P = a.In + a.Out; In = b.c.0; Out = b.d.0; Other = h.0;";
    let desk = Desk::new().with("m.tpa", model(processes, &["plant P; notion k_step 2;"]));
    assert_eq!(desk.json("check m.tpa --secret-state In").1["witness"]["steps_ago"], 2);
    assert_eq!(desk.json("check m.tpa --secret-state In --notion k-step --k 1").0, 0);
    desk.refuses("check m.tpa --secret-state Oot", "there is no process `Oot`");
    desk.refuses("check m.tpa --persistent", "current-state only");
    desk.refuses("synth m.tpa", "another `notion` is not supported");
}

#[test]
fn a_secret_process_is_the_same_on_the_command_line_as_in_the_model() {
    for processes in ["P = a.(In | b.0); In = c.0;", "P = a.In + a.Twin; In = c.0; Twin = c.0;"] {
        let text = model(processes, &["plant P;"]).replace("contains h", "in In");
        let desk =
            Desk::new().with("m.tpa", &text).with("n.tpa", text.replace("in In", "contains a"));
        let [stated, given] =
            ["check m.tpa", "check n.tpa --secret-state In"].map(|it| desk.json(it));
        assert_eq!((stated.0, &stated.1["witness"]), (given.0, &given.1["witness"]));
    }
}

#[test]
fn flags_that_do_not_go_together_are_errors() {
    let desk = doors().with_fixture("notions/persistent");
    desk.refuses("check g.fsm --notion k-step", "needs --k");
    desk.refuses("check g.fsm --k 1", "--k needs --notion k-step");
    desk.refuses("check g.fsm --notion infinite-step --k 1", "--k needs --notion k-step");
    desk.refuses("check g.fsm --notion initial-state --strong", "--strong needs");
    desk.refuses("check g.fsm --notion infinite-step --persistent", "current-state only");
    desk.refuses("check m.tpa --problem steady --notion infinite-step", "current-state only");
}

#[test]
fn witnesses() {
    insta::assert_snapshot!(doors().with_fixture("notions/persistent").transcript(&[
        "check g.fsm --notion k-step --k 5",
        "check g.fsm --notion k-step --k 5 --strong",
        "check g.fsm --notion infinite-step --strong",
        "check g.fsm --notion initial-state --secret-state back",
        "check g.fsm --persistent",
        "check m.tpa --problem from_anywhere",
    ]));
}
