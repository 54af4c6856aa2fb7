//! Exact time against the closed loop with every state spelled out.

use proptest::prelude::*;
use timeveil_automata::{Budget, Limit, Secret, Symbol, Transducer};
use timeveil_opacity::{Caveat, Problem, Step, Verdict};
use timeveil_testkit::timed::{ClosedLoop, Judgement, Secrecy, Table, Timed, any_timed};
use timeveil_testkit::*;

pub fn pose(timed: &Timed, attacker: &Transducer) -> Problem {
    let (secrets, alike) = timed.secrets();
    let problem = Problem::new(timed.graph.plant(), secrets, attacker.clone());
    problem.with_alike(&alike).with_exact_time(&timed.inputs)
}

pub fn judge(timed: &Timed, attacker: &Transducer) -> Result<Judgement, TestCaseError> {
    let observer = Transducer::identity(&alphabet());
    ClosedLoop { timed, attacker, observer: &observer, table: &Table::open() }
        .judge(&[])
        .ok_or(TestCaseError::reject("too large"))
}

fn seen(steps: &[Step]) -> Word {
    word(steps.iter().filter_map(Step::seen))
}

proptest! {
    #![proptest_config(seeded(192))]

    #[test]
    fn a_leak_is_found_as_the_definition_has_it(timed in any_timed(), observer in any_observer()) {
        let attacker = observer.transducer();
        let (mut problem, expected) = (pose(&timed, &attacker), judge(&timed, &attacker)?.leak);
        match problem.check(&Budget::new()) {
            Verdict::Leak(leak) => {
                prop_assert_eq!(Some(leak.observation().len()), expected);
                let without_clock = judge(&timed, &attacker.ignoring(T))?.leak;
                prop_assert_eq!(leak.timing_attack(), Some(without_clock.is_none()));
                prop_assert!(problem.offers(&word(leak.trace()), &Budget::new()).unwrap().is_some());
            }
            Verdict::Opaque(_) => prop_assert_eq!(expected, None),
            unknown => panic!("{unknown}"),
        }
    }

    #[test]
    fn buckets_are_counted_as_the_definition_has_it(
        timed in any_timed(), observer in sequential_observer(), most in 1..4u32,
    ) {
        let (timed, attacker) = (Timed { secrecy: Secrecy::None, ..timed }, observer.transducer());
        let mut problem = pose(&timed, &attacker).with_buckets(most);
        let (expected, verdict) = (judge(&timed, &attacker)?.buckets, problem.check(&Budget::new()));
        let Some(timing) = problem.timing(&Budget::new()).unwrap() else {
            prop_assert!(matches!(verdict, Verdict::Unknown(it) if it.stop().limit() == Limit::IllPosed));
            return Ok(());
        };
        prop_assert_eq!(timing.buckets(), expected);
        let Verdict::Leak(leak) = verdict else {
            prop_assert!(matches!(verdict, Verdict::Opaque(_)) && expected.is_some_and(|it| it <= most));
            return Ok(());
        };
        // The witnesses are traces, and differ only in the ticks before their last output.
        let runs: Vec<&[Step]> = leak.earlier_moments().iter().map(|it| &it[..]).chain([leak.steps()]).collect();
        prop_assert_eq!(runs.len(), most as usize + 1);
        for pair in runs.windows(2) {
            let (mut sooner, later) = (seen(pair[0]), seen(pair[1]));
            let output = sooner.pop().unwrap();
            prop_assert!(sooner.len() + 1 < later.len());
            sooner.resize(later.len() - 1, T);
            prop_assert_eq!([sooner, vec![output]].concat(), later);
        }
        for run in runs {
            let trace = word(run.iter().map(Step::action));
            prop_assert!(timed.is_urgent(trace[trace.len() - 1]));
            prop_assert!(problem.offers(&trace, &Budget::new()).unwrap().is_some());
        }
    }
}

fn timed(edges: &str, inputs: &[Symbol], secrecy: Secrecy) -> Problem {
    let timed = Timed { graph: Graph::parse(edges), inputs: inputs.to_vec(), secrecy };
    pose(&timed, &Observer::hiding(&[H]).transducer())
}

const JITTER: &str = "0 t 0, 0 b 1, 1 h 2, 1 tau 4, 1 tau 5, 2 t 3, 3 t 4, 4 t 5, 5 a 0, 5 t 5";

#[test]
fn the_moments_are_given_by_case() {
    let mut problem = timed(JITTER, &[B], Secrecy::Plain(Monitor::since(H, B)));
    let timing = problem.timing(&Budget::new()).unwrap().unwrap();
    let [reply] = timing.outputs() else { panic!("one output") };
    assert_eq!(
        (reply.output(), reply.after(), reply.ticks()),
        ("a", Some("b"), &[0..=1, 3..=3][..])
    );
    let cases: Vec<_> = reply.cases().iter().map(|case| (case.holds(), case.ticks())).collect();
    assert_eq!(cases, [(true, &[3..=3][..]), (false, &[0..=1][..])]);
    assert!(timing.caveats().is_empty() && timing.sees_every_tick());
}

#[test]
fn dawdling_hides_what_exact_time_shows() {
    let (graph, secret) = (Graph::parse(JITTER), Monitor::since(H, B).secret("Slow"));
    let mut problem = Problem::new(graph.plant(), [secret], Observer::hiding(&[H]).transducer());
    let budget = Budget::new();
    assert!(matches!(problem.check(&budget), Verdict::Opaque(_)));
    let inputs = problem.likely_inputs(&budget).unwrap();
    assert_eq!(inputs, [B]);
    let leak = problem.leak_under_exact_time(&inputs, &budget).unwrap().unwrap();
    assert_eq!(leak.observation(), ["b", "t", "t"]);
    assert!(!problem.has_exact_time());
}

#[test]
fn a_cycle_without_time_is_shown() {
    let Verdict::Unknown(undecided) =
        timed("0 b 1, 1 a 2, 2 tau 1, 2 t 0", &[B], Secrecy::None).check(&Budget::new())
    else {
        panic!("time stops")
    };
    assert_eq!(undecided.stop().limit(), Limit::IllPosed);
    let cause = undecided.stop().cause().unwrap();
    assert!(cause.contains("after `b`, the plant can repeat `a.tau` for ever"), "{cause}");
}

#[test]
fn order_and_acceptance_are_caveats() {
    let caveats = |edges, inputs| {
        timed(edges, inputs, Secrecy::None)
            .timing(&Budget::new())
            .unwrap()
            .unwrap()
            .caveats()
            .to_vec()
    };
    let either = "0 h 1, 1 a 2, 2 t 3, 3 b 9, 0 tau 4, 4 t 5, 5 b 6, 6 a 9";
    assert_eq!(caveats(either, &[]), [Caveat::Order(["a", "b"].map(String::from))]);
    assert_eq!(caveats("0 a 1, 0 b 1, 1 t 1", &[]), []);
    assert_eq!(caveats("0 a 1, 1 t 2, 2 b 3, 3 t 0", &[]), []);
    let busy = "0 t 0, 0 b 1, 1 h 2, 1 tau 3, 2 a 4, 4 t 0, 3 a 0";
    assert_eq!(caveats(busy, &[B]), [Caveat::Acceptance("b".into())]);
    // The attacker does not see whether `h` is accepted.
    assert_eq!(caveats("0 tau 1, 0 tau 2, 1 t 1, 2 t 2, 2 h 2", &[H]), []);
}

#[test]
fn the_order_of_two_outputs_is_found_beside_a_third() {
    let graph = Graph::parse("0 h 1, 1 a 2, 2 b 9, 1 b 3, 3 a 9");
    let mut problem = Problem::new(graph.plant(), [], Transducer::identity(&alphabet()));
    problem = problem.with_exact_time(&[]);
    let timing = problem.timing(&Budget::new()).unwrap().unwrap();
    assert_eq!(timing.caveats(), [Caveat::Order(["a", "b"].map(String::from))]);
}

#[test]
fn each_of_the_cases_that_look_alike_has_the_moments_of_its_own_output() {
    // Without `h`, `a` comes at once or `b` after one tick. With it, `a` comes after two.
    let edges = "0 h 1, 1 t 2, 2 t 3, 3 a 9, 0 tau 3, 0 tau 4, 4 t 5, 5 b 9";
    let cases = Secrecy::Alike([H, B].map(Monitor::contains).into());
    let timing = timed(edges, &[], cases).timing(&Budget::new()).unwrap().unwrap();
    let reply = &timing.outputs()[0];
    assert_eq!((reply.output(), reply.ticks()), ("a", &[0..=0, 2..=2][..]));
    let cases = reply.cases().iter().map(|case| (case.secret(), case.holds(), case.ticks()));
    assert_eq!(Vec::from_iter(cases), [("S0", true, &[2..=2][..])]);
}

#[test]
fn buckets_are_counted_only_for_an_attacker_whose_ticks_are_ticks() {
    let timed = Timed { graph: Graph::parse(JITTER), inputs: vec![B], secrecy: Secrecy::None };
    let is_ill_posed = |shown, most: u32| {
        let mut problem = pose(&timed, &Observer::fixed(shown).transducer()).with_buckets(most);
        let verdict = problem.check(&Budget::new());
        matches!(verdict, Verdict::Unknown(it) if it.stop().limit() == Limit::IllPosed)
    };
    assert!(!is_ill_posed([T, A, B, H], 9));
    assert!(is_ill_posed([T, A, B, H], 0));
    assert!(is_ill_posed([T, T, B, H], 9));
    assert!(is_ill_posed([A, A, B, H], 9));
    let mut without_clock = pose(&timed, &Observer::hiding(&[T, H]).transducer());
    let timing = without_clock.timing(&Budget::new()).unwrap().unwrap();
    assert_eq!((timing.buckets(), timing.sees_every_tick()), (Some(1), false));
}

#[test]
fn a_leak_of_buckets_names_the_vacuous_secrets_and_is_not_called_shortest() {
    let (never, attacker) = (Secret::of_states("Never", [""; 0]), Observer::hiding(&[H]));
    let problem = Problem::new(Graph::parse(JITTER).plant(), [never], attacker.transducer());
    let Verdict::Leak(leak) = problem.with_exact_time(&[B]).with_buckets(1).check(&Budget::new())
    else {
        panic!("three moments")
    };
    assert_eq!(leak.vacuous_secrets(), ["Never"]);
    assert!(!leak.is_shortest());
}

#[test]
fn a_secret_misses_the_outputs_if_it_holds_only_between_them() {
    let misses = |states: &[&str]| {
        let case = Secret::of_states("S", states.iter().copied());
        timed(JITTER, &[B], Secrecy::None).misses_outputs(&case, &Budget::new()).unwrap()
    };
    assert_eq!([misses(&["3"]), misses(&["0", "3"]), misses(&[])], [true, false, false]);
}
