//! Cases that random plants seldom are.

use timeveil_automata::{Actions, Budget, Secret, Symbol};
use timeveil_runtime::TickLength;
use timeveil_synthesis::{Change, Error, Outcome, Solution};
use timeveil_testkit::timed::{Secrecy, Timed};
use timeveil_testkit::*;

use super::Case;

const TAU: Symbol = Symbol::SILENT;

/// After `b`, the reply `a` is ready within one range if `h` happens, and otherwise within the other.
pub(super) fn login(slow: [usize; 2], fast: [usize; 2]) -> Case {
    let ready = 3 + slow[1].max(fast[1]);
    let mut edges = vec![(0, T, 0), (0, B, 1), (1, H, 2), (ready, T, ready), (ready, A, 0)];
    edges.extend((slow[0]..=slow[1]).map(|ticks| (2, TAU, ready - ticks)));
    edges.extend((fast[0]..=fast[1]).map(|ticks| (1, TAU, ready - ticks)));
    edges.extend((3..ready).map(|state| (state, T, state + 1)));
    let graph = Graph { size: ready + 1, edges, initial: [0].into(), marked: [].into() };
    case(graph, &[B])
}

pub(super) fn case(graph: Graph, inputs: &[Symbol]) -> Case {
    let attacker = Observer::hiding(&[H]).transducer();
    Case {
        timed: Timed { graph, inputs: inputs.to_vec(), secrecy: Secrecy::None },
        observer: attacker.clone(),
        attacker,
        control: vec![],
        delay: vec![A],
        max_delay: None,
        buckets: Some(1),
    }
}

pub(super) fn solution(outcome: Outcome) -> Solution {
    let Outcome::Supervisor(solution) = outcome else { panic!("{outcome}") };
    *solution
}

#[test]
fn long_ranges_are_padded_to_the_slowest() {
    let millisecond = TickLength::from_nanos(1_000_000);
    let mut problem = login([8000, 12_000], [100, 4100]).problem().with_tick_length(millisecond);
    let found = solution(problem.synthesize(&Budget::new()).unwrap());
    assert_eq!(found.worst_delay(), 11_900);
    assert_eq!(found.rules()[0].to_string(), "sends `a` 12000 ticks after `b`");
    assert_eq!(found.rules()[0].in_units(millisecond).to_string(), "sends `a` 12 s after `b`");
    assert_eq!(problem.tick_length(), millisecond);
    let supervisor = found.supervisor();
    assert_eq!((supervisor.state_count(), supervisor.tick_length()), (12_002, millisecond));
    // Code that is faster than the model is held too.
    assert!(supervisor.withheld(supervisor.next(0, "b").unwrap()).eq(["a"]));
}

#[test]
fn more_buckets_buy_a_shorter_delay() {
    let mut problem = login([185, 215], [25, 55]).problem().with_max_delay(0);
    let mut least = |most| solution(problem.synthesize_for_buckets(most, &Budget::new()).unwrap());
    assert_eq!([1, 2, 3, 4, 8, 62].map(|most| least(most).worst_delay()), [190, 30, 30, 15, 7, 0]);
    assert_eq!(least(2).rules()[0].to_string(), "sends `a` 55 or 215 ticks after `b`");
    // Here more moments have been used than an action may wait ticks.
    let even = Case { buckets: Some(4), ..login([1, 8], [1, 8]) };
    assert_eq!(solution(even.solve().unwrap()).worst_delay(), 1);
}

#[test]
fn a_wait_may_have_to_outlast_every_chain_of_ticks() {
    // Each `b` in the slow case starts a new delay, and the fast case must wait through them all.
    let edges = "0 h 1, 0 tau 9, 1 t 2, 2 b 3, 3 t 4, 4 b 5, 5 t 6, 6 a 7, 7 t 7, \
                 9 t 10, 10 b 11, 11 t 12, 12 b 13, 13 t 13, 9 a 8, 10 a 8, 11 a 8, 12 a 8, 13 a 8, 8 t 8";
    let mut case = Case { buckets: None, ..case(Graph::parse(edges), &[]) };
    case.timed.secrecy = Secrecy::Plain(Monitor::contains(H));
    assert_eq!(solution(case.solve().unwrap()).worst_delay(), 3);
    assert_eq!(
        solution(Case { buckets: Some(1), ..case.clone() }.solve().unwrap()).worst_delay(),
        3
    );
    // It is the same if an input that is seen can come for ever while `a` waits.
    let edges =
        "0 a 8, 0 t 1, 1 a 8, 1 b 2, 2 a 8, 2 t 3, 3 a 8, 3 b 4, 4 a 8, 4 t 5, 5 a 6, 0 h 0";
    let case = keeping_out(edges, [8], &[H]);
    let all = Observer::hiding(&[]).transducer();
    let case = Case { attacker: all.clone(), observer: all, ..case };
    assert_eq!(solution(case.solve().unwrap()).worst_delay(), 3);
}

#[test]
fn inputs_without_end_do_not_count_as_waiting() {
    let edges = "0 h 1, 0 tau 3, 1 t 2, 2 t 3, 3 t 3, 3 a 4, 4 t 4, 1 b 1, 2 b 2, 3 b 3";
    let mut case = Case { buckets: None, ..case(Graph::parse(edges), &[B]) };
    case.timed.secrecy = Secrecy::Plain(Monitor::contains(H));
    assert_eq!(solution(case.solve().unwrap()).worst_delay(), 2);
}

#[test]
fn none_is_explained_and_repaired() {
    let mut problem = login([6, 8], [1, 2]).problem().with_max_delay(3);
    let Outcome::None(why) = problem.synthesize(&Budget::new()).unwrap() else { panic!() };
    assert_eq!(
        why.to_string(),
        "Say the supervisor withholds all that it can, for up to 3 ticks.\n\
         `a` is ready after `b.h.t^8`, and is held for 1 tick.\n\
         Even then, `a` can come at 2 moments, where `buckets` allows 1; one is the end of `b.h.t^9.a`."
    );
    let repairs = problem.repairs(&why, &Budget::new()).unwrap();
    let changes: Vec<_> = repairs.iter().take(2).map(|repair| repair.changes()).collect();
    assert_eq!(changes, [[Change::MaxDelay(7)], [Change::Buckets(2)]]);
    let trivial = repairs.iter().filter(|repair| repair.is_trivial());
    assert!(trivial.map(|repair| repair.changes()).eq([[Change::Control("b".into())]]));
}

#[test]
fn no_bound_helps_where_the_replies_differ() {
    let graph = Graph::parse("0 h 1, 0 tau 3, 1 t 2, 2 t 2, 2 a 4, 3 t 3, 3 b 4, 4 t 4");
    let mut case = Case { buckets: None, delay: vec![A, B], ..case(graph, &[]) };
    case.timed.secrecy = Secrecy::Plain(Monitor::contains(H));
    for max_delay in [None, Some(u32::MAX - 1)] {
        assert!(matches!(Case { max_delay, ..case.clone() }.solve().unwrap(), Outcome::None(_)));
    }
}

#[test]
fn only_what_must_be_is_refused() {
    let case = Case { control: vec![B, H], delay: vec![], ..login([2, 2], [1, 1]) };
    let found = solution(case.solve().unwrap());
    let price = case.problem().price(found.supervisor(), &Budget::new()).unwrap();
    assert_eq!(price.dead_actions(), ["h"]);
    assert_eq!(price.losses(), [["b", "h"]]);
    assert_eq!(rules(&found), ["never lets `h` happen"]);
    assert!(!found.has_least_delay());
}

fn rules(solution: &Solution) -> Vec<String> {
    solution.rules().iter().map(ToString::to_string).collect()
}

/// A problem whose secret is to be in one of some states.
pub(super) fn keeping_out<const N: usize>(
    edges: &str,
    states: [usize; N],
    inputs: &[Symbol],
) -> Case {
    let graph = Graph { marked: states.into(), ..Graph::parse(edges) };
    let mut case = Case { buckets: None, ..case(graph, inputs) };
    case.timed.secrecy = Secrecy::Marked;
    case
}

#[test]
fn an_action_is_spared_where_one_that_is_refused_anyway_will_do() {
    // At first it is enough to refuse `a` or `h`. After a tick both `h` and `b` have to go.
    let edges = "0 h 2, 2 a 3, 0 t 1, 1 h 4, 4 t 3, 1 b 3";
    let case =
        Case { control: vec![A, B, H], delay: vec![], ..keeping_out(edges, [3], &[A, B, H]) };
    let withheld = super::table_of(solution(case.solve().unwrap()).supervisor()).withheld.concat();
    assert!(!withheld.contains(&A), "{withheld:?}");
}

#[test]
fn a_refusal_in_one_place_does_not_replace_a_delay_in_another() {
    // The input `h` must be refused at the start. After `b` it only makes the reply slower.
    let edges = "0 h 8, 8 a 9, 0 b 1, 1 h 2, 2 t 3, 3 t 4, 1 t 4, 4 t 4, 4 a 5, 5 t 5";
    let case = Case { control: vec![H], buckets: Some(1), ..keeping_out(edges, [9], &[B, H]) };
    assert_eq!(solution(case.solve().unwrap()).worst_delay(), 1);
}

#[test]
fn anchors_share_a_rule_only_if_they_share_its_moments() {
    // Each reply is ready at once, or after a delay: of one tick, of two after `b`, and then the last.
    let first = "0 tau 1, 0 tau 2, 1 t 2, 2 t 2, 2 a 3, 3 t 3, 3 b 4";
    let rules_with = |second: &str, last: &str| {
        let edges = format!("{first}, {second}, 7 t 7, 7 a 8, {last}, 8 tau 10, 10 t 10, 10 a 11");
        rules(&solution(case(Graph::parse(&edges), &[B]).solve().unwrap()))
    };
    assert_eq!(
        rules_with("4 tau 5, 4 tau 7, 5 t 6, 6 t 7", "8 tau 9, 9 t 10"),
        ["sends `a` 1 tick after the start or `a`", "sends `a` 2 ticks after `b`"]
    );
    assert_eq!(
        rules_with("4 tau 7", "8 tau 9, 9 t 10, 11 t 12, 12 t 13, 13 a 14"),
        [
            "sends `a` 1 tick after the start",
            "sends `a` 1 to 2 ticks after `a`, depending on what came before"
        ]
    );
}

#[test]
fn a_defeat_lists_the_last_three_replies_that_were_held() {
    let held = |state: usize| format!("{state} a {0}, {state} t {state}, ", 1 + state);
    let edges = (0..4).map(held).collect::<String>() + "4 b 6";
    let case = Case { max_delay: Some(1), ..keeping_out(&edges, [6], &[]) };
    let Outcome::None(why) = case.solve().unwrap() else { panic!() };
    let listed = why.releases().iter().map(|it| (it.trace().join("."), it.ticks()));
    assert_eq!(
        Vec::from_iter(listed),
        ["t.a", "t.a.t.a", "t.a.t.a.t.a"].map(|it| (it.to_owned(), 1))
    );
}

#[test]
fn what_has_no_meaning_here_is_refused_by_name() {
    let (budget, pose) = (Budget::new(), || login([2, 2], [1, 1]).problem());
    let found = solution(pose().with_delay(Actions::All).synthesize(&budget).unwrap());
    let errors = [
        pose().with_delay(Actions::Only(vec![B])).synthesize(&budget).err(),
        pose().with_goal(Secret::of_states("Idle", ["0"])).synthesize(&budget).err(),
        pose().maximality(found.supervisor(), &budget).err(),
        pose().uncontrollable_trace(&budget).err(),
    ];
    let refusals = ["a goal", "maximality", "controllability"].map(Error::NotUnderExactTime);
    assert!(
        errors
            .into_iter()
            .flatten()
            .eq([Error::DelayedInput("b".into())].into_iter().chain(refusals))
    );
}
