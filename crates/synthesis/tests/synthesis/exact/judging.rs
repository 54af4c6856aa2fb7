//! What is said of a given supervisor: its leak, the attacker's beliefs, and where it fails.

use timeveil_automata::Budget;
use timeveil_opacity::Belief;
use timeveil_runtime::SupervisorBuilder;
use timeveil_synthesis::{Fault, Validity};
use timeveil_testkit::timed::{Secrecy, Table};
use timeveil_testkit::*;

use super::examples::{login, solution};
use super::{Case, supervisor_of};

fn secret_login() -> Case {
    let mut case = Case { buckets: None, ..login([2, 2], [1, 1]) };
    case.timed.secrecy = Secrecy::Plain(Monitor::since(H, B));
    case
}

#[test]
fn a_leak_and_the_beliefs_follow_the_supervisor() {
    let (case, budget, open) = (secret_login(), Budget::new(), supervisor_of(&Table::open()));
    let (mut problem, padded) = (case.problem(), solution(case.solve().unwrap()));
    let leak = problem.aware_leak(&open, &budget).unwrap().unwrap();
    let observation = ["b", "t", "t"].map(String::from).into();
    assert_eq!(leak.fault(), &Fault::Leak { secret: "S0".into(), observation });
    assert_eq!(problem.aware_leak(padded.supervisor(), &budget), Ok(None));

    let mut beliefs = |it| problem.beliefs(it, &[B, H, T, T], &budget).unwrap().concat();
    assert_eq!(beliefs(&open)[3..], [Belief::Either, Belief::Holds]);
    assert_eq!(beliefs(padded.supervisor())[3..], [Belief::Either; 2]);
}

#[test]
fn a_supervisor_that_rests_on_dawdling_leaks_under_exact_time() {
    let edges = "0 t 0, 0 b 1, 1 h 2, 2 t 3, 1 tau 3, 3 t 3, 3 a 4";
    let mut problem = crate::reference::Case::simple(edges, &[], &[A]).problem();
    let (open, budget) = (supervisor_of(&Table::open()), Budget::new());
    assert!(matches!(problem.verify(&open, &budget), Ok(Validity::Valid(_))));
    let leak = problem.leak_under_exact_time(&open, &[B], &budget).unwrap().unwrap();
    assert_eq!(leak.trace(), ["b", "h", "t"]);
}

#[test]
fn a_supervisor_is_followed_from_its_own_initial_state_to_the_start_of_its_longest_wait() {
    // State 0 withholds nothing. State 1 lets one `a` go, and no other after it.
    let fault = |initial| {
        let mut builder = SupervisorBuilder::new(alphabet().spell(&ACTIONS));
        builder.add_state([], (0..3).map(|seen| (seen, 0)));
        builder.add_state([], [(0, 1), (1, 2), (2, 1)]);
        builder.add_state([1], (0..3).map(|seen| (seen, 2)));
        let mut problem = Case { buckets: None, ..login([1, 1], [1, 1]) }.problem();
        match problem.verify(&builder.build(initial).unwrap(), &Budget::new()).unwrap() {
            Validity::Invalid(it) => Some((it.fault().clone(), word(it.trace()))),
            _ => None,
        }
    };
    assert_eq!(fault(0), None);
    let (fault, trace) = fault(1).unwrap();
    assert_eq!(fault, Fault::Stall { action: "a".into(), ticks: None });
    assert_eq!(Observer::hiding(&[H]).observe(&trace), [B, T, A, B, T]);
}
