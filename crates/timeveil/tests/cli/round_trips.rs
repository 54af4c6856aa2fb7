//! A plant goes from one format to another and back, and keeps its verdicts unless a writer warns.

use std::collections::BTreeSet;
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use timeveil::automata::{NfaBuilder, Relation, StateId, Strength, Symbol};
use timeveil::formats::{Automaton, Format, ReadOptions, Written, read, write_within};
use timeveil::{Budget, Loader, Query};

const FORMATS: [Format; 5] =
    [Format::Fsm, Format::Gen, Format::Aut, Format::Mata, Format::Snapshot];
/// The secret is the second. Names that are numbers survive even in `.aut`.
const NAMES: [[&str; 4]; 2] = [["0", "1", "2", "3"], ["(p,q)", "\"r\"", "s", "t<"]];

/// Every state is reachable, so that no verdict is for want of a secret.
fn plant() -> impl Strategy<Value = Automaton> {
    let event = prop_oneof![20 => (0..3usize).prop_map(Symbol::new), 1 => Just(Symbol::SILENT)];
    let moves = vec((0..4usize, event, 0..4usize), 3..8);
    let flags = prop::option::weighted(0.8, vec((any::<bool>(), prop::bool::weighted(0.3)), 3));
    let shape = (0..2usize, prop::bool::weighted(0.1), prop::bool::weighted(0.2));
    (moves, flags, vec(0..4usize, 1..4), shape).prop_map(
        |(moves, flags, marked, (names, has_two_starts, has_secret))| {
            let mut nfa = NfaBuilder::new();
            for (position, (source, event, target)) in moves.into_iter().enumerate() {
                let (source, target) = match position {
                    0..3 => (source % (position + 1), position + 1),
                    _ => (source, target),
                };
                nfa.add_edge(StateId::new(source), event, StateId::new(target));
            }
            let initial = (0..=usize::from(has_two_starts)).map(StateId::new);
            let marked = marked.into_iter().map(StateId::new).collect();
            let nfa = nfa.build().with_initial(initial).with_accepting(marked);
            let mut plant = Automaton::new(["a", "b", "c"].into_iter().collect(), nfa)
                .with_state_names(NAMES[names].map(String::from).into())
                .with_secret_states(has_secret.then_some(StateId::new(1)));
            for (event, (is_controllable, is_hidden)) in flags.into_iter().flatten().enumerate() {
                let event = Symbol::new(event);
                plant = plant
                    .with_uncontrollable([event])
                    .with_controllable(is_controllable.then_some(event))
                    .with_unobservable(is_hidden.then_some(event));
            }
            plant
        },
    )
}

/// What can change each verdict, in the words of the warnings.
const FOR_ALL: [&str; 3] = ["a verdict on secret states", "or unobservable", "states are numbered"];
const FOR_GOAL: [&str; 3] = ["marks are lost", "marks the others", "all traces"];
const FOR_PRODUCT: [&str; 2] = ["in any product", "no alphabet"];

/// Of `check`, `synth`, `synth` with a goal, and `synth` on a product, each with its excuses.
fn verdicts(plant: &Automaton, secret: &str) -> [(&'static str, &'static [&'static str]); 4] {
    let budget = &Budget::new();
    let file = "1\nx 1 3\na x c o\nb x c o\nc x c o";
    let partner = read(file.as_bytes(), &ReadOptions::new()).unwrap();
    let product = Automaton::compose(&[plant.clone(), partner], budget).unwrap();
    let ask = |plant: Automaton, secret: &str| {
        Query::of_automaton("plant", plant).with_repairs(false).with_secret_state(secret)
    };
    let alone = ask(plant.clone(), secret);
    [
        (alone.clone().check(budget), &[][..]),
        (alone.clone().synth(budget), &[]),
        (alone.with_goal_marked(true).synth(budget), &FOR_GOAL),
        (ask(product, &format!("({secret},x)")).synth(budget), &FOR_PRODUCT),
    ]
    .map(|(answer, excuses)| (answer.map_or("refused", |it| it.verdict()), excuses))
}

fn write(automaton: &Automaton, format: Format) -> (Vec<u8>, Written) {
    let mut file = Vec::new();
    let written = write_within(&mut file, automaton, format, &Budget::new()).unwrap();
    (file, written)
}

/// What is read back, and the writer's warnings.
fn through(automaton: &Automaton, format: Format) -> (Automaton, String) {
    let (file, written) = write(automaton, format);
    let back = read(&file[..], &ReadOptions::new().with_format(format)).unwrap();
    // Mata wants a `q` before a number.
    let plain = |name: &String| name.strip_prefix('q').unwrap_or(name).to_owned();
    let names = back.state_names().iter().map(plain).collect();
    (back.with_state_names(names), written.warnings().iter().map(ToString::to_string).collect())
}

/// Silent moves may have become the event `tau`, which `.aut` cannot keep visible.
fn is_refused(automaton: &Automaton, format: Format) -> bool {
    let has_tau = automaton.alphabet().symbol("tau").is_some();
    has_tau && write_within(Vec::new(), automaton, format, &Budget::new()).is_err()
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_verdict_changes_only_with_a_warning(plant in plant()) {
        let secret = &plant.state_names()[1];
        for home in FORMATS {
            let (original, _) = through(&plant, home);
            let expected = verdicts(&original, secret);
            for abroad in FORMATS {
                if is_refused(&original, abroad) {
                    continue;
                }
                let (there, outward) = through(&original, abroad);
                if is_refused(&there, home) {
                    continue;
                }
                let (back, homeward) = through(&there, home);
                for (automaton, warnings) in [(there, outward.clone()), (back, outward + &homeward)] {
                    if FOR_ALL.iter().any(|excuse| warnings.contains(excuse)) {
                        continue;
                    }
                    for ((found, _), (verdict, excuses)) in verdicts(&automaton, secret).into_iter().zip(expected) {
                        let is_excused = excuses.iter().any(|excuse| warnings.contains(excuse));
                        prop_assert!(found == verdict || is_excused, "{home} to {abroad}: {verdict} became {found}; {warnings}");
                    }
                }
            }
        }
    }

    #[test]
    fn a_process_reads_back_with_the_size_that_was_reported(plant in plant(), has_time: bool) {
        let options = if has_time { ReadOptions::new().with_tick("a") } else { ReadOptions::new() };
        let plant = read(&write(&plant, Format::Snapshot).0[..], &options).unwrap();
        let (file, written) = write(&plant, Format::Tpa);
        let model = Loader::new().read(&file[..], Path::new("plant.tpa"), None).unwrap();
        let process = Query::new("plant.tpa", model).with_process("Plant");
        // Two definitions with one body are explored as one state.
        let bodies: Vec<_> = str::from_utf8(&file).unwrap().lines().map(|it| it.split_once('=').unwrap().1).collect();
        if bodies.iter().collect::<BTreeSet<_>>().len() == bodies.len() {
            prop_assert_eq!(size_of(process.clone()), (written.states(), written.transitions()));
        }
        let answer = process.compare(Query::of_automaton("plant", plant), Relation::Traces, Strength::Weak, &Budget::new());
        prop_assert_eq!(answer.unwrap().verdict(), "holds");
    }
}

fn size_of(query: Query) -> (usize, usize) {
    let answer = query.explore(&Budget::new()).unwrap();
    let timeveil::Report::Size(size) = answer.report() else { panic!("{answer}") };
    (size.states, size.transitions)
}
