use timeveil_automata::{Budget, Limit};
use timeveil_formats::{Format, ReadOptions, read};

use crate::{assert_faults, events, load, outline, warnings};

pub const SAMPLE: &str =
    "des (1, 4, 3)\n(1, \"f(é, b)\", 0)\n( 0 ,go,2 )\n(0,go,2)\n(2,\"tau\",1)\n";

#[test]
fn labels_are_quoted_or_bare_and_may_repeat() {
    let automaton = load(SAMPLE, Format::Aut).unwrap();
    assert_eq!(outline(&automaton), "0 go 2, 1 f(é, b) 0, 2 - 1; 1; 0 1 2");
    assert!(events(&automaton).iter().eq(["f(é, b)", "go"]));
}

#[test]
fn the_silent_label_is_assumed_aloud_or_given() {
    let file = |first, second| format!("des (0,2,2)\n(0,{first},1)\n(1,{second},0)");
    for (first, second, visible, warning) in [
        ("i", "a", &["a"][..], "line 2: `i` is assumed to be silent, as in CADP"),
        ("a", "tau", &["a"], "line 3: `tau` is assumed to be silent, as in mCRL2"),
        (
            "i",
            "tau",
            &["i"],
            "line 2: `tau` is assumed to be silent, as in mCRL2, so `i` is visible",
        ),
        (
            "\"i\"",
            "a",
            &["a", "i"],
            "line 2: `tau` is assumed to be silent, as in mCRL2, so `i` is visible",
        ),
    ] {
        let automaton = load(file(first, second), Format::Aut).unwrap();
        assert!(events(&automaton).iter().eq(visible));
        assert_eq!(warnings(&automaton), [warning]);
    }
    let options = ReadOptions::new().with_silent_label("i").with_tick("tau");
    let automaton = read(file("\"i\"", "tau").as_bytes(), &options).unwrap();
    assert_eq!(outline(&automaton), "0 - 1, 1 tau 0; 0; 0 1");
    assert_eq!(automaton.alphabet().tick(), automaton.alphabet().symbol("tau"));
    assert!(automaton.warnings().is_empty());
}

#[test]
fn other_silent_labels_leave_the_usual_one_visible_aloud() {
    for usual in ["tau", "i"] {
        let file = format!("des (0,2,2)\n(0,log,1)\n(1,{usual},0)");
        let with = |labels: &[&str]| {
            let options = ReadOptions::new().with_silent_labels(labels.iter().copied());
            read(file.as_bytes(), &options).unwrap()
        };
        let expected =
            format!("line 3: `{usual}` is visible, since it is not among the silent labels given");
        assert_eq!(warnings(&with(&["log"])), [expected]);
        assert!(events(&with(&["log"])).iter().eq([usual]));
        let both = with(&["log", usual]);
        assert_eq!((outline(&both), warnings(&both)), ("0 - 1, 1 - 0; 0; 0 1".into(), Vec::new()));
    }
}

#[test]
fn silent_labels_apply_to_a_snapshot_too() {
    let file = "des (0,2,1)\n(0,log,0)\n(0,tock,0)";
    let timed = read(file.as_bytes(), &ReadOptions::new().with_tick("tock")).unwrap();
    let (stored, _) = crate::store(&timed, Format::Snapshot).unwrap();
    let back = read(&stored[..], &ReadOptions::new().with_silent_label("log")).unwrap();
    assert_eq!(outline(&back), "0 - 0, 0 tock 0; 0; 0");
    assert_eq!(back.alphabet().tick().map(|tick| back.alphabet().name(tick)), Some("tock"));
}

#[test]
fn the_order_in_a_multi_action_does_not_count() {
    let file = "des (0,3,1)\n(0,\"a(x||y)|b\",0)\n(0,\"b|a(x||y)\",0)\n(0,\"PUT !b|a\",0)";
    let automaton = load(file, Format::Aut).unwrap();
    assert!(events(&automaton).iter().eq(["PUT !b|a", "a(x||y)|b"]));
    assert_eq!(warnings(&automaton), ["line 3: `b|a(x||y)` is read as `a(x||y)|b`, as in mCRL2"]);
}

#[test]
fn a_tick_that_is_not_there_gets_a_warning() {
    let automaton = read(&b"des (0,0,1)"[..], &ReadOptions::new().with_tick("tock")).unwrap();
    assert_eq!(warnings(&automaton), ["there is no event `tock` to be the tick"]);
    assert!(automaton.alphabet().is_empty());
}

#[test]
fn huge_numbers_cost_nothing() {
    let automaton = load("des (7,1,4000000000)\n(7,a,3999999999)", Format::Aut).unwrap();
    assert_eq!(outline(&automaton), "7 a 3999999999; 7; 3999999999 7");
}

#[test]
fn the_budget_holds_for_every_reader() {
    let options = ReadOptions::new().with_budget(Budget::new().with_max_states(1));
    for (_, sample) in crate::saved::SAMPLES {
        let error = read(sample.as_bytes(), &options).unwrap_err();
        assert_eq!(error.stop().unwrap().limit(), Limit::States(1));
    }
}

#[test]
fn faults_are_named_with_their_line() {
    assert_faults(
        Format::Aut,
        &[
            (
                "des (0,4000000000,2)\n(0,a,1)",
                "line 1: 4000000000 transitions are declared, but 1 follow",
            ),
            ("des (0,0,2)\n(0,a,1)", "line 1: 0 transitions are declared, but 1 follow"),
            ("des (0,1,2)\n\n(0,a,2)", "line 3: state 2 is not declared"),
            ("des (0,0,0)", "line 1: state 0 is not declared"),
            ("des (0,1,2)\n(0,\"a,1)", "line 2: expected a transition"),
            ("des (0,1,2)\n(0,a,0 1/2 1)", "line 2: `0 1/2 1` is a probability distribution"),
            ("des (5000000000,0,9000000000)", "line 1: state 5000000000 is over the limit"),
            ("des 0 1 2", "line 1: expected `des"),
        ],
    );
}
