use std::collections::BTreeSet;
use std::io::ErrorKind;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use timeveil_automata::{Alphabet, Budget, Inclusion, NfaBuilder, StateId, Symbol};
use timeveil_formats::{Automaton, Format, Language, ReadOptions, read, write, write_within};

use crate::{events, load, names, outline, seeded, store};

/// Any automaton with these events and states, and at least one initial state.
pub fn automaton_over(
    events: impl Strategy<Value = BTreeSet<String>>,
    states: impl Strategy<Value = BTreeSet<String>>,
) -> impl Strategy<Value = Automaton> {
    let moves = vec((0..12usize, 0..13usize, 0..12usize), 0..9);
    let some = |least| vec(0..12usize, least..3);
    (events, states, moves, [some(1), some(0), some(0), some(0)]).prop_map(
        |(events, states, moves, [initial, marked, controllable, hidden])| {
            let state = |it: usize| StateId::new(it % states.len());
            let event = |it: usize| Symbol::new(it % events.len());
            let mut nfa = NfaBuilder::new();
            for (source, label, target) in moves {
                let label = if label == 12 { Symbol::SILENT } else { event(label) };
                nfa.add_edge(state(source), label, state(target));
            }
            let nfa = nfa.build().with_accepting(marked.into_iter().map(state).collect());
            Automaton::new(
                events.iter().collect(),
                nfa.with_initial(initial.into_iter().map(state)),
            )
            .with_state_names(states.iter().cloned().collect())
            .with_controllable(controllable.into_iter().map(event))
            .with_unobservable(hidden.into_iter().map(event))
        },
    )
}

fn awkward() -> impl Strategy<Value = Automaton> {
    let name = || {
        prop_oneof![
            8 => "[a1,<>&%@!|()'+;]{1,3}",
            2 => "[a\"\\\\ \t\n\r#é,\u{a0}]{0,3}",
            2 => "tau|i|eps|start|true|0|c|o|uo|q c|\\+C\\+|0x1|&lt;|<T>|q#1|\"a\"|\"\"|\\(a,b\\)|EVENTS",
        ]
    };
    automaton_over(btree_set(name(), 1..4), btree_set(name(), 1..5))
}

fn accepts_the_same(left: &Automaton, right: &Automaton) -> bool {
    let mut shared = Alphabet::new();
    let [left, right] = [left, right].map(|it| {
        it.clone().into_acceptor().relabel(|event| shared.intern(it.alphabet().name(event)))
    });
    [(&left, &right), (&right, &left)].iter().all(|(part, whole)| {
        Inclusion::between(part, whole).decide(&Budget::new()).counterexample() == Ok(None)
    })
}

/// What was read back, and the writer's warnings. A refusal must name an event.
fn round_trip(automaton: &Automaton, format: Format) -> Option<(Automaton, String)> {
    match store(automaton, format) {
        Ok((file, warnings)) => {
            Some((read(&file[..], &ReadOptions::new()).unwrap(), warnings.join("\n")))
        }
        Err(error) => {
            let escape =
                |name: &str| name.replace('\t', "\\t").replace('\n', "\\n").replace('\r', "\\r");
            let mut names = automaton.alphabet().symbols().map(|it| automaton.alphabet().name(it));
            assert!(
                names.any(|it| error.to_string().contains(&format!("event `{}`", escape(it)))),
                "{error}"
            );
            None
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_traces_always_survive(automaton in awkward()) {
        for format in [Format::Fsm, Format::Gen, Format::Aut, Format::Mata] {
            let Some((back, _)) = round_trip(&automaton, format) else { continue };
            prop_assert!(accepts_the_same(&automaton, &back), "{format}");
            let written = write_within(Vec::new(), &automaton, format, &Budget::new()).unwrap();
            let size = (back.nfa().state_count(), back.nfa().edge_count());
            prop_assert_eq!((written.states(), written.transitions()), size, "{}", format);
        }
    }

    #[test]
    fn marks_and_names_survive_or_get_a_warning(automaton in awkward()) {
        let automaton = automaton.with_language(Language::Accepted);
        for format in [Format::Fsm, Format::Gen, Format::Mata] {
            let Some((back, warnings)) = round_trip(&automaton, format) else { continue };
            prop_assert!(accepts_the_same(&automaton, &back.clone().with_language(Language::Accepted)));
            let gets_q = format == Format::Mata && automaton.state_names()[0] == "0";
            if !gets_q && !["numbered", "silent", "initial"].iter().any(|it| warnings.contains(it)) {
                prop_assert_eq!(outline(&back), outline(&automaton));
            }
            if !warnings.contains("controllable or") {
                prop_assert!(events(&back).is_subset(&events(&automaton)));
                prop_assert!(events(&back) == events(&automaton) || warnings.contains("no alphabet"));
            }
        }
    }

    #[test]
    fn secret_states_survive_in_fsm(automaton in awkward()) {
        let automaton = automaton.with_secret_states([StateId::new(0)]);
        if let Some((back, warnings)) = round_trip(&automaton, Format::Fsm) && !warnings.contains("numbered") {
            prop_assert_eq!(names(&back, back.secret_states().iter()), names(&automaton, [StateId::new(0)]));
            prop_assert_eq!(back.nfa().edge_count(), automaton.nfa().edge_count());
            prop_assert_eq!(back.nfa().initial().len(), automaton.nfa().initial().len());
        }
    }

    #[test]
    fn a_snapshot_loses_nothing(automaton in awkward(), is_accepted: bool) {
        let language = if is_accepted { Language::Accepted } else { Language::Traces };
        let automaton = automaton.with_secret_states([StateId::new(1)]).with_language(language);
        let (back, warnings) = round_trip(&automaton, Format::Snapshot).unwrap();
        let all = |it: &Automaton| {
            (outline(it), events(it), it.state_names().to_vec(), it.secret_states().clone(), it.language())
        };
        prop_assert_eq!((all(&back), warnings), (all(&automaton), String::new()));
    }

    #[test]
    fn no_name_breaks_out_of_its_quotes_in_dot(automaton in awkward()) {
        let dot = String::from_utf8(store(&automaton, Format::Dot).unwrap().0).unwrap();
        for line in dot.lines().filter(|line| line.contains("[label=")) {
            let unescaped = line.replace("\\\\", "").replace("\\\"", "");
            let (_, after) = unescaped.split_once("[label=\"").unwrap().1.split_once('"').unwrap();
            prop_assert!(after == "];" || after.starts_with(", style") || after.starts_with(", periph"));
        }
    }
}

/// Has everything that some format lacks.
fn rich() -> Automaton {
    let file =
        "@NFA\n%Alphabet a tock idle\n%Epsilon e\n%Initial p q\n%Final q\np a q\nq tock q\nq e p";
    let automaton = read(file.as_bytes(), &ReadOptions::new().with_tick("tock")).unwrap();
    automaton.with_controllable([Symbol::new(0)]).with_secret_states([StateId::new(0)])
}

#[test]
fn every_loss_gets_a_warning() {
    let expected: [(Format, &[&str]); 7] = [
        (
            Format::Aut,
            &[
                "`idle`",
                "state names",
                "all traces",
                "secret",
                "controllable",
                "`tock`",
                "one initial",
            ],
        ),
        (
            Format::Fsm,
            &["`idle`", "`tock`", "all traces", "unobservable event `tau`", "any product"],
        ),
        (Format::Gen, &["secret", "`tock`", "all traces", "silent", "any product"]),
        (Format::Mata, &["secret", "controllable", "`tock`", "silent"]),
        (
            Format::Tpa,
            &[
                "`idle`",
                "`tock`",
                "where time passes",
                "one initial",
                "state names",
                "all traces",
                "secret",
                "controllable",
            ],
        ),
        (Format::Dot, &[]),
        (Format::Snapshot, &[]),
    ];
    for (format, topics) in expected {
        let (_, warnings) = store(&rich(), format).unwrap();
        assert_eq!(warnings.len(), topics.len(), "{warnings:?}");
        assert!(warnings.iter().zip(topics).all(|(it, topic)| it.contains(topic)), "{warnings:?}");
    }
    let back = load(store(&rich(), Format::Snapshot).unwrap().0, Format::Snapshot).unwrap();
    assert_eq!(back.alphabet().tick(), back.alphabet().symbol("tock"));
}

#[test]
fn a_file_goes_back_as_it_came() {
    for (format, file) in [
        (Format::Fsm, "2\n\np q\t1\t1\na\tr\tc\tuo\n\nr\t0\t0\n"),
        (Format::Fsm, "2\t2\n\np\t1\t1\na\tr\tuo\n\nr\t0\t0\n"),
        (Format::Aut, "des (1, 2, 3)\n(0, \"tau\", 1)\n(1, \"f(a, b)\", 0)\n"),
        (
            Format::Mata,
            "@NFA-explicit\n%Alphabet-auto\n%States-enum p q\n%Initial p\n%Final q\np \"a\\\"b\" q\n",
        ),
    ] {
        assert_eq!(store(&load(file, format).unwrap(), format), Ok((file.into(), Vec::new())));
    }
}

#[test]
fn an_uncontrollable_event_stays_so_in_a_product() {
    let strict = load("1\np 1 1\na p uc o", Format::Fsm).unwrap();
    let lax = load("1\nq 1 1\na q c o", Format::Fsm).unwrap();
    for format in [Format::Fsm, Format::Gen, Format::Snapshot, Format::Aut, Format::Mata] {
        let (back, warnings) = round_trip(&strict, format).unwrap();
        let product = Automaton::compose(&[back, lax.clone()], &Budget::new()).unwrap();
        let expected = if warnings.contains("controllable") { "a+c" } else { "a" };
        assert!(events(&product).iter().eq([expected]), "{format}");
        assert_eq!(warnings.contains("controllable"), matches!(format, Format::Aut | Format::Mata));
    }
}

#[test]
fn no_state_starts_with_the_bracket_that_desops_evaluates() {
    let automaton = load("1\n(p,q) 1 1\n(a) (p,q) c o", Format::Fsm).unwrap();
    let (file, warnings) = store(&automaton, Format::Fsm).unwrap();
    assert_eq!(str::from_utf8(&file), Ok("1\n\n (p,q)\t1\t1\n(a)\t (p,q)\tc\to\n"));
    assert_eq!(outline(&load(file, Format::Fsm).unwrap()), outline(&automaton));
    assert!(warnings.is_empty());
}

#[test]
fn a_label_that_the_tools_read_differently_gets_a_warning() {
    for (label, topic) in [("PUT !\"ok\"", "fails in mCRL2"), ("i", "silent moves in CADP")] {
        let file = format!("des (0, 1, 1)\n(0, \"{label}\", 0)\n");
        let (written, warnings) = store(&load(&file, Format::Aut).unwrap(), Format::Aut).unwrap();
        assert_eq!(written, file.as_bytes());
        assert!(matches!(&warnings[..], [only] if only.contains(topic)), "{warnings:?}");
    }
}

#[test]
fn mata_gets_no_silent_moves() {
    let automaton = load("des (0,2,3)\n(0,tau,1)\n(1,a,2)", Format::Aut).unwrap();
    let file = String::from_utf8(store(&automaton, Format::Mata).unwrap().0).unwrap();
    assert!(file.ends_with("auto\n%Initial q0\n%Final q0 q1 q2\nq0 a q2\nq1 a q2\n"), "{file}");
}

#[test]
fn what_cannot_be_written_is_an_error() {
    for format in [Format::Fsm, Format::Aut, Format::Tpa] {
        let error = store(&rich().with_initial([]), format).unwrap_err();
        assert!(error.to_string().contains("needs an initial state"));
    }
    let stray = Automaton::new(Alphabet::new(), rich().nfa().clone());
    assert!(store(&stray, Format::Dot).unwrap_err().to_string().contains("not in the alphabet"));
    let full = write(&mut [0; 8][..], &rich(), Format::Gen).unwrap_err();
    assert_eq!(std::io::Error::from(full).kind(), ErrorKind::WriteZero);
}

#[test]
fn a_process_warns_just_when_it_gains_a_tau() {
    for (moves, gains) in [
        ("(0,t,0)\n(0,a,1)\n(1,t,1)", false),
        ("(0,tau,1)\n(0,a,1)\n(1,t,1)", false),
        ("(0,t,1)\n(0,a,1)\n(1,t,1)", true),
        ("(0,t,0)\n(0,a,1)\n(1,a,1)", true),
    ] {
        let file = format!("des (0,3,2)\n{moves}");
        let options = timeveil_formats::ReadOptions::new().with_tick("t");
        let automaton = timeveil_formats::read(file.as_bytes(), &options).unwrap();
        let (_, warnings) = store(&automaton, Format::Tpa).unwrap();
        assert_eq!(warnings.iter().any(|it| it.contains("`tau`")), gains, "{moves}");
    }
}
