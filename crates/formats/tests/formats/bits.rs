//! `@NFA-bits`, against the meaning of a guard on each single assignment.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use timeveil_automata::{Budget, Inclusion, Limit, Nfa, NfaBuilder, StateId, Symbol};
use timeveil_formats::{Automaton, Format, ReadOptions, read};

use crate::{assert_faults, events, load, outline, seeded, store};

pub const SAMPLE: &str = "@NFA-bits\n%Initial q0\n%Final !q0\n\
    q0 (a10 & !a2) q1\nq0 !a2&q0 # café\nq1 \\false q0\nq1 a2 | a10 & a2 q1\n";

#[test]
fn letters_are_named_by_their_formulae() {
    let automaton = load(SAMPLE, Format::Mata).unwrap();
    let expected = "q0 !a2&!a10 q0, q0 !a2&a10 q0, q0 !a2&a10 q1, q1 a2 q1; q0; q1";
    assert_eq!(outline(&automaton), expected);
    assert!(automaton.has_guards() && automaton.warnings().is_empty());
    for (guard, name) in
        [("\\true", "true"), ("a1 | a2", "a1|!a1&a2"), ("a1 | a2 | a3 | a4", "a1|...")]
    {
        assert!(events(&with_guard(guard)).iter().eq([name]));
    }
}

fn file_with(guards: impl IntoIterator<Item: AsRef<str>>) -> String {
    let lines = guards.into_iter().map(|guard| format!("q0 {} q1\n", guard.as_ref()));
    format!("@NFA-bits\n%Initial q0\n%Final q1\n{}", lines.collect::<String>())
}

fn with_guard(guard: &str) -> Automaton {
    load(file_with([guard]), Format::Mata).unwrap()
}

#[test]
fn faults_are_named_with_their_line() {
    assert_faults(
        Format::Mata,
        &[
            ("@NFA-bits\nq0 q1", "line 2: expected a transition"),
            ("@NFA-bits\nq0 (a1 q1", "line 2: expected a transition"),
            ("@NFA-bits\nq0 a1) q1", "line 2: expected a transition"),
            ("@NFA-bits\nq0 a1 a2 q1", "line 2: expected a transition"),
            ("@NFA-bits\nq0 (a1 & q1)", "line 2: expected a transition"),
            ("@NFA-bits\nq0 a1 | a2 & q1", "line 2: expected a transition"),
            ("@NFA-bits\nq0 a1 & q1 & q2", "line 2: `q1` is a state"),
            ("@NFA-bits\nq0 a1 & a2", "line 2: `a2` is a variable, not a state"),
            ("@NFA-bits\nq0 ~a1 q1", "line 2: `~a1` should be a variable"),
            ("@NFA-bits\n%Alphabet-enum x\nq0 x & y q1", "line 3: symbol `y` is not declared"),
            ("@NFA-bits\n%Epsilon a1", "line 2: `%Epsilon` is not supported"),
            (&file_with((0..1025).map(|it| format!("a{it}"))), "line 1028: the guards are over"),
        ],
    );
}

#[test]
fn wide_and_deep_guards_cost_little() {
    let literals: Vec<_> = (0..1024).map(|it| format!("a{it}")).collect();
    let nested = "(".repeat(100_000) + &literals.join(" & ") + &")".repeat(100_000);
    let automaton = load(file_with([&nested, &format!("!{nested}")]), Format::Mata).unwrap();
    assert_eq!(automaton.alphabet().len(), 2);
}

#[test]
fn a_blow_up_is_a_limit() {
    let independent = file_with((0..40).map(|it| format!("a{it}")));
    let pairs: Vec<_> = (10..50).map(|it| format!("a{it} & b{it}")).collect();
    let hasty =
        ReadOptions::new().with_budget(Budget::new().with_timeout(Duration::from_millis(50)));
    for file in [&independent, &file_with([pairs.join(" | ")])] {
        let error = read(file.as_bytes(), &hasty).unwrap_err();
        assert!(matches!(error.stop().unwrap().limit(), Limit::Time(_)));
    }
    let error = load(independent, Format::Mata).unwrap_err();
    assert!(matches!(error.stop().unwrap().limit(), Limit::Steps(_)));
}

#[test]
fn names_and_guards_do_not_mix() {
    let named = |event| load(format!("des (0,1,1)\n(0,{event},0)"), Format::Aut).unwrap();
    let share = |guard, event| {
        Automaton::share_letters([&mut with_guard(guard), &mut named(event)], &Budget::new())
    };
    assert!(share("a1 & a2", "a1&a2").is_ok());
    assert!(share("a1 & a2", "a1").unwrap_err().to_string().contains("the event `a1`"));
    assert!(share("a1 | a2 | a3 | a4", "a1|...").is_err());
    assert!(store(&with_guard("a1"), Format::Snapshot).unwrap().1[0].contains("has no guards"));
}

const VARIABLES: [&str; 4] = ["a1", "a10", "a2", "x"];

/// A formula, how tightly it binds, and a bit for each of the 16 assignments.
#[derive(Clone, Debug)]
struct Guard(String, u8, u16);

fn table_of(variable: usize) -> u16 {
    (0..16).filter(|it| it >> variable & 1 == 1).map(|it| 1 << it).sum()
}

fn guard() -> impl Strategy<Value = Guard> {
    let atom = prop_oneof![
        8 => (0..4usize).prop_map(|it| Guard(VARIABLES[it].into(), 3, table_of(it))),
        1 => Just(Guard("\\true".into(), 3, !0)),
        1 => Just(Guard("\\false".into(), 3, 0)),
    ];
    let within = |Guard(text, binding, _): &Guard, least| {
        if *binding < least { format!("({text})") } else { text.clone() }
    };
    atom.prop_recursive(3, 8, 2, move |inner| {
        (inner.clone(), inner, 0..3).prop_map(move |(a, b, kind)| match kind {
            0 => Guard(format!("!{}", within(&a, 3)), 3, !a.2),
            1 => Guard(format!("{} & {}", within(&a, 2), within(&b, 2)), 2, a.2 & b.2),
            _ => Guard(format!("{}|{}", a.0, b.0), 1, a.2 | b.2),
        })
    })
}

/// The automaton that is read, and its twin with a symbol for each assignment.
fn automaton() -> impl Strategy<Value = (Automaton, Nfa)> {
    vec((0..2usize, guard(), 0..2usize), 0..5).prop_map(|moves| {
        let (mut file, mut twin) = (file_with([""; 0]), NfaBuilder::new());
        twin.add_initial(StateId::new(0)).add_accepting(StateId::new(1));
        for (source, Guard(text, _, table), target) in moves {
            file += &format!("q{source} {text} q{target}\n");
            for assignment in (0..16).filter(|it| table >> it & 1 == 1) {
                twin.add_edge(StateId::new(source), Symbol::new(assignment), StateId::new(target));
            }
        }
        (load(file, Format::Mata).unwrap(), twin.build())
    })
}

fn counterexample(part: &Nfa, whole: &Nfa) -> Option<Vec<Symbol>> {
    Inclusion::between(part, whole).decide(&Budget::new()).counterexample().unwrap()
}

/// An assignment that a reader would take from the name of a letter.
fn assignment_of(name: &str) -> Symbol {
    let cube = name.split('|').next().unwrap();
    let holds = |variable: &usize| cube.split('&').any(|literal| literal == VARIABLES[*variable]);
    Symbol::new((0..4).filter(holds).map(|variable| 1 << variable).sum())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn shared_letters_decide_inclusion((mut left, left_twin) in automaton(), (mut right, right_twin) in automaton()) {
        Automaton::share_letters([&mut left, &mut right], &Budget::new()).unwrap();
        let found = counterexample(left.nfa(), right.nfa());
        prop_assert_eq!(found.is_some(), counterexample(&left_twin, &right_twin).is_some());
        if let Some(word) = found {
            let word: Vec<_> = word.iter().map(|&it| assignment_of(left.alphabet().name(it))).collect();
            prop_assert!(left_twin.accepts(&word) && !right_twin.accepts(&word));
        }
    }

    #[test]
    fn a_written_product_accepts_what_both_do(
        (left, left_twin) in automaton(),
        (right, right_twin) in automaton(),
        words in vec(vec((0..16usize).prop_map(Symbol::new), 0..3), 20),
    ) {
        let product = Automaton::compose(&[left, right], &Budget::new()).unwrap();
        let mut back = load(store(&product, Format::Mata).unwrap().0, Format::Mata).unwrap();
        let mut all_bits = load(file_with(VARIABLES.map(|it| [it.into(), format!("!{it}")]).concat()), Format::Mata).unwrap();
        Automaton::share_letters([&mut back, &mut all_bits], &Budget::new()).unwrap();
        let spelt = back.nfa().relabel(|letter| assignment_of(back.alphabet().name(letter)));
        for word in words {
            prop_assert_eq!(spelt.accepts(&word), left_twin.accepts(&word) && right_twin.accepts(&word));
        }
    }
}
