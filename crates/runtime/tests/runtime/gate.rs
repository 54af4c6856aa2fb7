use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use timeveil_runtime::Decision::{Go, Refused, Wait};
use timeveil_runtime::{Decision, Gate, Supervisor, SupervisorBuilder};

use crate::{exact, padding, seeded};

#[test]
fn code_that_is_faster_than_its_model_waits() {
    let mut gate = Gate::new(&padding());
    let [request, reply] = ["request", "reply"].map(|name| gate.action(name).unwrap());
    assert_eq!(gate.action("replay"), None);
    assert_eq!([gate.admit(reply), gate.admit(request), gate.admit(reply)], [Refused, Go, Wait(3)]);
    gate.ticks(u64::MAX).unwrap();
    assert_eq!([gate.admit(reply), gate.admit(reply)], [Go, Refused]);
}

#[test]
fn a_surprise_closes_the_gate_for_good() {
    let mut gate = Gate::new(&padding());
    let (fresh, request) = (gate.clone(), gate.action("request").unwrap());
    let breach = gate.observe(gate.observation("reply").unwrap()).unwrap_err();
    assert_eq!(
        breach.to_string(),
        "the model does not allow `reply` in state 0 of the supervisor, so the gate is closed"
    );
    assert_eq!(gate.observe(gate.seen_as(request).unwrap()), Err(breach.clone()));
    assert_eq!((gate.tick(), gate.state()), (Err(breach.clone()), Err(breach)));
    assert_eq!([gate.ask(request), fresh.ask(request)], [Refused, Go]);
}

#[test]
fn handles_of_another_gate_fail_closed() {
    let (mut gate, other) = (Gate::new(&padding()), Gate::new(&padding()));
    assert_eq!(gate.ask(other.action("request").unwrap()), Refused);
    assert!(gate.observe(other.observation("request").unwrap()).is_err());
}

#[test]
fn recorded_names_are_not_guessed_at() {
    let mut gate = Gate::new(&padding().with_own_names([("ask", "request")]));
    assert_eq!((gate.action("request"), gate.sees_ticks()), (None, false));
    assert_eq!(gate.admit(gate.action("ask").unwrap()), Go);
    gate.tick().unwrap();
    assert_eq!(gate.state(), Ok(1));
}

#[test]
fn an_own_name_that_is_shared_cannot_shorten_a_wait() {
    let honest = [("request", "request"), ("reply", "reply")];
    for claims in [&[("wrong", "t"), ("t", "t")][..], &[("wrong", "t")]] {
        let names = honest.iter().chain(claims).copied();
        let mut gate = Gate::new(&padding().with_tick("t").with_own_names(names));
        let [request, wrong, reply] =
            ["request", "wrong", "reply"].map(|it| gate.action(it).unwrap());
        assert_eq!([request, wrong, reply].map(|it| gate.admit(it)), [Go, Refused, Wait(3)]);
        assert_eq!(gate.seen_as(wrong), None);
    }
    let names = honest.into_iter().chain([("probe", "request")]);
    let mut gate = Gate::new(&padding().with_tick("t").with_own_names(names));
    let clashing = ["probe", "request"].map(|it| gate.action(it).unwrap());
    assert_eq!((clashing.map(|it| gate.admit(it)), gate.state()), ([Refused; 2], Ok(0)));
}

#[test]
fn under_exact_time_a_tick_after_the_last_moment_closes_the_gate() {
    let mut gate = Gate::new(&exact(&[2, 5]));
    let [request, reply] = ["request", "reply"].map(|name| gate.action(name).unwrap());
    assert_eq!(gate.admit(request), Go);
    for decision in [Wait(2), Wait(1), Go, Wait(2), Wait(1)] {
        assert_eq!((gate.ask(reply), gate.tick()), (decision, Ok(())));
    }
    assert_eq!((gate.ask(reply), gate.tick().is_err(), gate.ask(reply)), (Go, true, Refused));
}

/// A ring of ticks, in which state `n` expects only `a<n>`.
fn ring(size: u32) -> Supervisor {
    let names = (0..size).map(|n| format!("a{n}")).chain(["t".into()]);
    let mut builder = SupervisorBuilder::new(names.collect());
    (0..size).for_each(|n| builder.add_state([(n + 1) % size], [(n, 0), (size, (n + 1) % size)]));
    builder.build(0).unwrap()
}

#[test]
fn memory_is_linear_and_running_allocates_nothing() {
    for size in [10, 30_000] {
        let (supervisor, mut made) = (ring(size), None);
        let used = allocation_counter::measure(|| made = Some(Gate::new(&supervisor)));
        assert!(used.bytes_max < 1000 * u64::from(size), "{used:?}");
        let gate = made.unwrap();
        let used = allocation_counter::measure(|| {
            let mut gate = gate.clone();
            let [a0, a1, a5] = ["a0", "a1", "a5"].map(|name| gate.action(name).unwrap());
            assert_eq!([a0, a1, a5].map(|it| gate.ask(it)), [Go, Wait(1), Wait(5)]);
            gate.tick().unwrap();
            assert_eq!(gate.ask(a0), Wait(size - 1));
            gate.ticks(u64::from(size) * 1_000_000 + 4).unwrap();
            assert_eq!(gate.admit(a5), Go);
            assert!(gate.observe(gate.seen_as(a5).unwrap()).is_err());
        });
        assert_eq!(used.count_total, 0);
    }
}

const SIZE: u32 = 9;

/// The state after each number of ticks, for as long as there is one.
fn idling(supervisor: &Supervisor) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(supervisor.initial()), |&state| supervisor.next(state, "t"))
}

fn plain_decision(supervisor: &Supervisor, action: &str, seen: Option<&str>) -> Decision {
    let goes = |state| {
        supervisor.withheld(state).all(|it| it != action)
            && seen.is_none_or(|seen| supervisor.next(state, seen).is_some())
    };
    match idling(supervisor).take(SIZE as usize).position(goes) {
        Some(0) => Go,
        Some(ticks) => Wait(ticks as u32),
        None => Refused,
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn waits_and_jumps_agree_with_single_steps(
        states in vec((any::<[bool; 3]>(), weighted(0.9, 0..SIZE)), SIZE as usize),
    ) {
        let mut builder = SupervisorBuilder::new(["a", "hidden", "x", "t"].map(Into::into).into());
        for ([a, hidden, x], tick) in states {
            let withheld = a.then_some(0).into_iter().chain(hidden.then_some(1));
            builder.add_state(withheld, x.then_some((2, 0)).into_iter().chain(tick.map(|to| (3, to))));
        }
        for initial in 0..SIZE as usize {
            let built = builder.clone().build(initial).unwrap();
            let supervisor = built.with_tick("t").with_own_names([("a", "x")]);
            let gate = Gate::new(&supervisor);
            for (name, seen) in [("a", Some("x")), ("hidden", None)] {
                let decision = gate.action(name).map_or(Go, |action| gate.ask(action));
                prop_assert_eq!(decision, plain_decision(&supervisor, name, seen));
            }
            let states: Vec<usize> = idling(&supervisor).take(30).collect();
            for count in 0..30 {
                let mut later = gate.clone();
                let reached = later.ticks(count as u64).and(later.state()).map_err(|it| it.state());
                prop_assert_eq!(reached, states.get(count).copied().ok_or(states[states.len() - 1]));
            }
        }
    }
}
