//! CAAL's dialects and projects.

use timeveil_semantics::{CaalProject, CaalQuestion, CaalRelation, Dialect, Model};

fn transitions(dialect: Dialect, text: &str) -> Vec<String> {
    let model = Model::parse_as(dialect, "test", text).unwrap_or_else(|it| panic!("{it}"));
    crate::transitions(model.plant("P").unwrap())
}

#[test]
fn ccs_has_no_time_and_no_reserved_word_but_tau() {
    let text = "* note\nagent P = t.Nil; Nil = 'mu.Q'-2; Q'-2 = (set.0 + agent.0 + a?#.0) \\ L; set L = {set, agent};";
    assert_eq!(transitions(Dialect::Ccs, text), ["Nil -'mu-> Q'-2", "P -t-> Nil", "Q'-2 -a?#-> 0"]);
    let model = Model::parse_as(Dialect::Ccs, "test", text).unwrap();
    assert_eq!(model.alphabet().tick(), None);
}

#[test]
fn tccs_tells_the_action_t_from_the_tick() {
    let text = "P = 0.2.Q; Q = t.R; R = tau.P;";
    assert_eq!(
        transitions(Dialect::Tccs, text),
        ["1.Q -<1>-> Q", "P -<1>-> 1.Q", "Q -<1>-> Q", "Q -t-> R", "R -<tau>-> P"]
    );
    for (text, tick) in [(text, "_t"), ("P = 100.a.P;", "t")] {
        let model = Model::parse_as(Dialect::Tccs, "test", text).unwrap();
        assert_eq!(model.alphabet().name(model.alphabet().tick().unwrap()), tick);
    }
}

#[test]
fn a_hidden_action_is_an_urgent_tau() {
    for body in ["(a.0)[tau/a]", "('a.0)[tau/a]", "((b.0)[a/b])[tau/a]", "(a.0)[tau/a] \\ {a}"] {
        assert_eq!(
            transitions(Dialect::Tccs, &format!("P = {body};")),
            ["0 -<1>-> 0", "P -<tau>-> 0"]
        );
    }
    let hidden_apart = transitions(Dialect::Tccs, "P = (a.0 | b.0)[tau/a];");
    assert!(!hidden_apart.iter().any(|it| it.starts_with("P -<1>")), "{hidden_apart:?}");
}

#[test]
fn a_delay_of_nothing_guards_nothing() {
    assert!(Model::parse_as(Dialect::Tccs, "test", "P = 1.P;").is_ok());
    let errors = Model::parse_as(Dialect::Tccs, "test", "P = 0.P;").unwrap_err();
    assert!(errors.to_string().contains("unguarded recursion"));
}

#[test]
fn a_project_gives_its_model_and_properties() {
    let text = r#"{"ccs": "P = 2.a.P;", "inputMode": "TCCS", "properties": [
        {"className": "Simulation", "status": 1, "options":
            {"type": "weak", "time": "untimed", "firstProcess": "P", "secondProcess": "Gone"}},
        {"className": "HML", "options":
            {"process": "P", "definitions": "X max= X; * all", "topFormula": "X;", "comment": "c"}}]}"#;
    let project = CaalProject::parse("p.caal", text).unwrap();
    assert!(project.model().alphabet().tick().is_some());
    let [first, second] = project.properties() else { panic!("two properties") };
    assert!(matches!(&first.question, CaalQuestion::Compare {
        relation: CaalRelation::Simulation, is_weak: true, is_untimed: true, right, ..
    } if right == "Gone"));
    assert!(
        matches!(&second.question, CaalQuestion::Holds { formula, .. } if formula == "X max= X; * all\nX;")
    );
    assert_eq!(second.comment, "c");
    for end in 0..text.len() {
        let errors = CaalProject::parse("p.caal", &text[..end]).unwrap_err();
        assert!(errors.to_string().contains("cut off"), "{errors}");
    }
}
