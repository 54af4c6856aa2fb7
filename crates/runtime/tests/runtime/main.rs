//! Supervisors as data: building, the text form and the files; and the gate.

mod files;
mod gate;
mod pacing;
mod tick_length;
mod timed;

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use timeveil_runtime::{Supervisor, SupervisorBuilder};

const FILE: &str = r#"{"format": "timeveil-supervisor", "version": 1, "initial": 0, "note": [],
"states": [
  {"withhold": ["l", "a b", "l"], "next": {"t": 1}},
  {"withhold": [], "next": {"t": 1, "l": 0}, "note": 1}]}"#;

#[test]
fn text_form_is_sorted_and_quotes_awkward_names() {
    assert_eq!(
        Supervisor::from_json(FILE).unwrap().to_string(),
        "state 0 (initial): withholds \"a b\", l\n  t -> 1\nstate 1\n  l -> 0\n  t -> 1\n"
    );
}

#[test]
fn faults_are_named_with_their_line() {
    for (old, new, message) in [
        ("timeveil-", "", "line 1: the format is `supervisor`, not `timeveil-supervisor`"),
        ("n\": 1", "n\": 2", "line 1: the file has version 2, and this release reads version 1"),
        ("al\": 0", "al\": 2", "line 1: the initial state is 2, but the states are 0 to 1"),
        (
            "\"l\": 0",
            "\"l\": 7",
            "line 4: state 1 goes to state 7 on `l`, but the states are 0 to 1",
        ),
        ("\"l\": 0", "\"t\": 0", "line 4: state 1 has more than one next state for `t`"),
        ("\"withhold\": [],", "", "line 4: missing field `withhold`"),
        ("\"note\": []", "\"initial\": 1", "line 1: duplicate field `initial`"),
        (
            "\"note\": []",
            "\n\"tick_nanoseconds\": 0",
            "line 2: `tick_nanoseconds` must be a whole number from 1 to 2^64 - 1",
        ),
        ("1}]}", "1}", "line 4: not valid JSON: EOF while parsing a list"),
    ] {
        let error = Supervisor::from_json(&FILE.replace(old, new)).unwrap_err();
        assert_eq!(error.to_string(), message);
    }
}

#[test]
fn builder_merges_repeated_names_and_refuses_missing_ones() {
    let mut builder = SupervisorBuilder::new(vec!["b".into(), "unused".into(), "b".into()]);
    assert!(builder.clone().build(0).is_err());
    builder.add_state([0, 2], [(2, 0)]);
    assert_eq!(
        builder.clone().build(0).unwrap().to_string(),
        "state 0 (initial): withholds b\n  b -> 0\n"
    );
    builder.add_state([3], []);
    assert!(builder.build(0).unwrap_err().to_string().contains("name number 3"));
}

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

/// After `request`, holds `reply` for three ticks.
fn padding() -> Supervisor {
    let (request, reply, tick) = (0, 1, 2);
    let mut builder = SupervisorBuilder::new(["request", "reply", "t"].map(Into::into).into());
    builder.add_state([], [(request, 1), (tick, 0)]);
    builder.add_state([], [(tick, 2)]);
    builder.add_state([reply], [(tick, 3)]);
    builder.add_state([reply], [(tick, 4)]);
    builder.add_state([], [(reply, 0), (tick, 4)]);
    builder.build(0).unwrap()
}

/// A supervisor from its states, the first initial: `"reply: t 1, reply 0"` withholds `reply`, and
/// has two transitions. A tick is 10 ms.
fn table(states: &[impl AsRef<str>]) -> Supervisor {
    let state = |text: &str| {
        let (withheld, next) = text.split_once(':').unwrap();
        let withheld: Vec<&str> = withheld.split_whitespace().collect();
        let next = next.split(',').filter_map(|it| it.trim().split_once(' '));
        let next: Vec<String> = next.map(|(seen, to)| format!("{seen:?}: {to}")).collect();
        format!(r#"{{"withhold": {withheld:?}, "next": {{{}}}}}"#, next.join(", "))
    };
    let states: Vec<String> = states.iter().map(|it| state(it.as_ref())).collect();
    let heading = r#""format": "timeveil-supervisor", "version": 1, "initial": 0"#;
    let file = format!(r#"{{{heading}, "states": [{}]}}"#, states.join(", "));
    Supervisor::from_json(&file).unwrap().with_tick_length("10ms".parse().unwrap())
}

/// A supervisor for exact time: `reply` goes so many ticks after `request`. A tick is 10 ms.
fn exact(moments: &[u32]) -> Supervisor {
    let (request, reply, tick) = (0, 1, 2);
    let mut builder = SupervisorBuilder::new(["request", "reply", "t"].map(Into::into).into());
    builder.add_state([], [(request, 1), (tick, 0)]);
    let last = moments[moments.len() - 1];
    for count in 0..=last {
        let later = (count < last).then_some((tick, count + 2));
        if moments.contains(&count) {
            builder.add_state([], later.into_iter().chain([(reply, 0)]));
        } else {
            builder.add_state([reply], later);
        }
    }
    builder.build(0).unwrap().with_tick_length("10ms".parse().unwrap())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn files_round_trip(
        names in vec("[a\"\\\\\n é]{0,3}", 4),
        states in vec((vec(0..4u32, 0..3), btree_map(0..4u32, 0..3u32, 0..4)), 3),
    ) {
        let names: Vec<_> = names.iter().enumerate().map(|(i, name)| format!("{name}{i}")).collect();
        let mut builder = SupervisorBuilder::new(names.clone());
        for (withhold, next) in states {
            builder.add_state(withhold, next);
        }
        let bare = builder.build(1).unwrap();
        let named = bare.clone().with_tick(&names[0]).with_own_names([(&names[1], &names[2])]);
        let timed = bare.clone().with_tick_length("1.5 ms".parse().unwrap());
        for supervisor in [bare.clone().with_own_names([("", ""); 0]), bare, named, timed] {
            for bytes in [supervisor.to_json().into_bytes(), supervisor.to_bincode()] {
                prop_assert_eq!(&Supervisor::from_bytes(&bytes).unwrap(), &supervisor);
            }
        }
    }
}
