use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use timeveil_automata::StateId;
use timeveil_formats::{Automaton, Error, Format};

fn read_fsm(text: &str) -> Result<Automaton, Error> {
    crate::load(text, Format::Fsm)
}

const FILE: &str =
    "2\n\nq\t1\t2\na\t(p, 1)\tc\to\t0.5\ntau\tq\tuc\tuo\n\n(p, 1)\t0\t1\nb\tq\tc\tuo";

fn transitions(automaton: &Automaton) -> BTreeSet<[String; 3]> {
    let names = automaton.state_names();
    let spelt = automaton.nfa().transitions().map(|(source, edge)| {
        let event = automaton.alphabet().name(edge.symbol);
        [&names[source.index()], event, &names[edge.target.index()]].map(str::to_owned)
    });
    spelt.collect()
}

fn flags(automaton: &Automaton, name: &str) -> (bool, bool) {
    let event = automaton.alphabet().symbol(name).unwrap();
    (automaton.is_controllable(event), automaton.is_observable(event))
}

#[test]
fn reads_names_marks_and_flags() {
    let automaton = read_fsm(FILE).unwrap();
    assert_eq!(automaton.state_names(), ["q", "(p, 1)"]);
    assert!(automaton.nfa().accepting().iter().eq(automaton.nfa().initial().iter().copied()));
    assert_eq!(flags(&automaton, "a"), (true, true));
    assert_eq!(flags(&automaton, "tau"), (false, false));
    assert_eq!(flags(&automaton, "b"), (true, false), "the last line has no line end");
    assert_eq!(automaton.warnings(), []);
}

#[test]
fn one_line_makes_an_event_unobservable_everywhere() {
    let automaton = read_fsm("1\nq 0 3\na q c 0\na q c uo\na q c o\n").unwrap();
    assert_eq!(flags(&automaton, "a"), (true, false));
    assert_eq!(
        automaton.warnings().iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "line 3: the digit `0` is read as `o`, observable",
            "line 4: `a` is observable on some lines only; it is read as unobservable"
        ]
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (old, new, message) in [
        (FILE, " \n", "line 1: the file is empty"),
        (FILE, "0", "line 1: the automaton has no states"),
        ("2\n\nq", "4000000000\n\nq", "line 1: 4000000000 states are declared, but 2 follow"),
        ("2\n\nq", "two\n\nq", "line 1: expected the number of states, found `two`"),
        ("q\t1\t2", "q\t1\t3", "line 3: state `q` declares 3 transitions, but 2 follow"),
        ("q\t1\t2", "q\t1\t1", "line 3: state `q` declares 1 transitions, but 2 follow"),
        ("q\t1\t2", "q\t2\t2", "line 3: `2` should be 1 (marked) or 0"),
        ("b\tq", "b\tr", "line 8: state `r` is not declared"),
        ("\n(p, 1)", "\nq", "line 7: state `q` is already declared on line 3"),
        ("q\tc\tuo", "q\tc\tu", "line 8: `u` should be `o` or `uo`"),
        (
            "q\tc\tuo",
            "q",
            "line 8: expected a transition, as `event target c|uc o|uo`, found `b q`",
        ),
    ] {
        assert_eq!(read_fsm(&FILE.replace(old, new)).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_spreadsheet_may_have_saved_it() {
    let expected = read_fsm("2\nq\t1\t2\na\t(p, 1)\tc\to\ns\"t\tq\tuc\tuo\n(p, 1)\t0\t0").unwrap();
    for file in [
        "2,,,\n,,,\nq,1,2,\na,\"(p, 1)\",c,o\n\"s\"\"t\",q,uc,uo\n,,,\n\"(p, 1)\",0,0,\n",
        "2\nq;1;2\na;(p, 1);c;o;0,5\ns\"t;q;uc;uo;0,5\n(p, 1);0;0",
        "\"2\",\"\"\n\"\",\"\"\n\"q\", 1, 2\n\"a\", \"(p, 1)\", c, o\ns\"t,q,uc,uo\n\"(p, 1)\",0,0",
        "2\t\t\n\"q\"\t1\t2\n\"a\"\t\"(p, 1)\"\t\"c\"\t\"o\"\ns\"t\tq\tuc\tuo\n\"(p, 1)\"\t0\t0",
        "2\nq 1 2\na \"(p, 1)\" c o\ns\"t q uc uo\n\"(p, 1)\" 0 0",
    ] {
        assert_eq!(Format::sniff(file.as_bytes()), Some(Format::Fsm));
        let automaton = read_fsm(file).unwrap();
        assert_eq!(crate::outline(&automaton), crate::outline(&expected), "{file}");
        assert_eq!(crate::events(&automaton), crate::events(&expected));
    }
    assert_eq!(read_fsm("1\na,0,0 1 0").unwrap().state_names(), ["a,0,0"]);
}

#[test]
fn a_state_may_have_a_fourth_column() {
    let automaton = read_fsm("2\np\t0\t0\t1\nq\t1\t1\tTrue\na\tp\tc\to").unwrap();
    assert_eq!(crate::outline(&automaton), "q a p; p; q");
    let expected = "line 2: the fourth column of a state is ignored: it makes no state secret";
    assert_eq!(crate::warnings(&automaton), [expected]);
}

#[test]
fn umdes_lists_further_events_at_the_end() {
    for state in ["p 1 1\na p c o", "p 1 0"] {
        let automaton = read_fsm(&format!("1\n{state}\n\nEVENTS\nb uc uo\na c o")).unwrap();
        assert!(crate::events(&automaton).iter().eq(["a+c", "b+h"]));
    }
}

#[test]
fn a_message_names_the_true_cause() {
    crate::assert_faults(
        Format::Fsm,
        &[
            ("1\np 1 1\na p c o\n\n1\nq 1 0", "line 5: a second automaton starts here"),
            ("1\np 1 0\n\n1 1\nq 1 0", "line 4: a second automaton starts here"),
            ("1\np\t1\t1\na\tp\t\tuo", "line 3: the cell for the transition's `c|uc` is empty"),
            ("1\np\t1\t1\na\t\tc\to", "line 3: the cell for the transition's target is empty"),
            ("1\np,1,2\na,p,c,o\n,p,c,o", "line 4: the cell for the transition's event is empty"),
            ("1\np,1,1\na,p,c,", "line 3: expected a transition, as `event target c|uc o|uo`"),
        ],
    );
}

const VEIP: &str = "3\t2\n\np\t1\t2\na\tr 1\to\nu\tc\tuo\n\nc\t0\t0\n\nr 1\t1\t0\n";
const EDISYN: &str = "3\t2\n\nq\t0\t0\n\np\t1\t2\na\tr 1\nb\tq\n\nr 1\t1\t0\n";

/// The names of the initial states, and of the secret ones.
fn roles(text: &str) -> [String; 2] {
    let automaton = read_fsm(text).unwrap();
    let name = |state: StateId| automaton.state_names()[state.index()].as_str();
    let initial = automaton.nfa().initial().iter().copied().map(name).collect::<Vec<_>>();
    [initial, automaton.secret_states().iter().map(name).collect()].map(|names| names.join(","))
}

#[test]
fn veip_has_secret_states_and_several_initial_ones() {
    assert_eq!(roles(VEIP), ["p,c", "c"]);
    assert_eq!(roles(&VEIP.replace("3\t2", "3")), ["p", "c"]);
    let unannounced = read_fsm(&VEIP.replace("3\t2", "3")).unwrap();
    assert!(crate::warnings(&unannounced)[0].contains("read as a file of VEiP"));
    assert_eq!(roles("2 1\np 1 1\na q c o\nq 0 0"), ["p", "q"]);
    assert_eq!(roles("2 2\np 1 0\nq 0 0"), ["p,q", "q"]);
    assert_eq!(roles("2\np 1 1\na q\tc\to\nq 0 0"), ["p", ""], "this is no VEiP file");
    let automaton = read_fsm(VEIP).unwrap();
    assert_eq!([flags(&automaton, "a"), flags(&automaton, "u")], [(false, true), (false, false)]);
}

#[test]
fn edisyn_counts_its_transitions_and_has_no_flags() {
    let automaton = read_fsm(EDISYN).unwrap();
    let expected = [["p", "a", "r 1"], ["p", "b", "q"]].map(|it| it.map(str::to_owned));
    assert_eq!(transitions(&automaton), expected.into());
    assert_eq!(flags(&automaton, "a"), (false, true));
    assert_eq!(roles(EDISYN), ["q", ""]);
    assert_eq!(roles("1 0\nq 0 0"), ["q", ""]);
}

#[test]
fn a_dialect_is_held_to_its_heading_and_its_columns() {
    for (file, old, new, message) in [
        (VEIP, "3\t2", "3\t4", "line 1: 4 initial states are declared; there must be 1 to 3"),
        (VEIP, "3\t2", "3\t0", "line 1: 0 initial states are declared; there must be 1 to 3"),
        (VEIP, "\tuo", "", "line 5: expected a transition, as `event target o|uo`, found `u c`"),
        (EDISYN, "3\t2", "3\t1", "line 1: 1 transitions are declared, but 2 follow"),
        (
            EDISYN,
            "b\tq",
            "b q uo",
            "line 7: expected a transition, as `event target`, found `b q uo`",
        ),
    ] {
        assert_eq!(read_fsm(&file.replace(old, new)).unwrap_err().to_string(), message);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn layout_does_not_change_the_transitions(
        rows in vec(vec(("[ab0]", 0..4usize), 0..4), 4),
        gap in "\t|\t\t| |  | \t",
        end in "\n|\n\n|\t\n| \r\n",
    ) {
        let mut text = format!("4{end}");
        let mut expected = BTreeSet::new();
        for (source, row) in rows.iter().enumerate() {
            text += &format!("{source}{gap}0{gap}{}{end}", row.len());
            for (event, target) in row {
                text += &format!("{event}{gap}{target}{gap}c{gap}o{end}");
                expected.insert([source.to_string(), event.clone(), target.to_string()]);
            }
        }
        prop_assert_eq!(transitions(&read_fsm(&text).unwrap()), expected);
    }

    #[test]
    fn a_cut_off_file_is_an_error(length in 0..FILE.len()) {
        prop_assert!(read_fsm(&FILE[..length]).is_err());
    }
}
