//! The estimates of exact time, which are kept as spans, against sets of single states.

use std::collections::BTreeSet;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::{Budget, Secret, Symbol, Transducer};
use timeveil_opacity::exact::{
    Closure, Follower, Member, Observations, Piece, Runs, Unsupervised, Watch, beliefs,
};
use timeveil_opacity::{Knowledge, Problem};
use timeveil_testkit::timed::{Secrecy, Timed, any_timed};
use timeveil_testkit::*;

use crate::exact::{judge, pose};

/// The states 0 to 2 each pick some ranges of one long delay, and inputs lead back to them from
/// within it. The spans of an estimate then overlap in every way, and a secret can cut them.
fn overlapping_ranges() -> impl Strategy<Value = Timed> {
    let ranges = vec((0..3usize, 3..16usize, 1..5usize), 3..8);
    let returns = vec((3..20usize, select(vec![H, H, B]), 0..3usize), 1..6);
    let secrecy = select(vec![Secrecy::Marked, Secrecy::Plain(Monitor::since(H, B))]);
    (ranges, returns, btree_set(3..20usize, 1..9), secrecy).prop_map(
        |(ranges, mut edges, marked, secrecy)| {
            edges.extend((3..19).map(|state| (state, T, state + 1)).chain([(19, A, 1)]));
            edges.push((0, Symbol::SILENT, 3));
            for (source, first, length) in ranges {
                edges.extend((first..first + length).map(|state| (source, Symbol::SILENT, state)));
            }
            let graph = Graph { size: 20, edges, initial: [0].into(), marked };
            Timed { graph, inputs: vec![B, H], secrecy }
        },
    )
}

fn members(pieces: &[Piece]) -> Vec<Member> {
    let mut members: Vec<Member> = pieces.iter().flat_map(|piece| piece.members()).collect();
    members.sort_unstable();
    members
}

/// What hidden steps lead to, taken from one state at a time.
fn plain_closure(runs: &Runs<'_, Unsupervised>, mut stack: Vec<Member>) -> Vec<Member> {
    let mut closed = BTreeSet::new();
    while let Some(member) = stack.pop() {
        if closed.insert(member) {
            runs.moves(member.into(), |step| {
                stack.extend(step.target.members().filter(|_| step.shown.is_silent()));
            });
        }
    }
    closed.into_iter().collect()
}

fn shortest_leak(mut problem: Problem) -> Option<usize> {
    let budget = Budget::new();
    let layout = &*problem.layout(&[], &budget).unwrap();
    let (plant, viewer) = (problem.plant(), problem.attacker());
    let runs = Runs { plant, layout, viewer, supervision: &Unsupervised };
    let leak = Observations::new(&runs, Watch::Secrets, &budget).unwrap().leak(&budget).unwrap();
    leak.map(|(_, run)| run.iter().filter(|step| !step.shown.is_silent()).count())
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_closure_lists_each_state_of_an_estimate_once(
        timed in overlapping_ranges(),
        observer in prop_oneof![Just(Observer::hiding(&[H])), Just(Observer::hiding(&[H, T])), any_observer()],
    ) {
        let (mut problem, budget) = (pose(&timed, &observer.transducer()), Budget::new());
        let layout = &*problem.layout(&[], &budget).unwrap();
        let runs = Runs { plant: problem.plant(), layout, viewer: problem.attacker(), supervision: &Unsupervised };
        let (mut cores, mut closure) = (vec![runs.start(Watch::Secrets)], Closure::default());
        for at in 0..8 {
            let (Some(core), mut pieces) = (cores.get(at), Vec::new()) else { break };
            core.unpack(&mut pieces);
            closure.compute(&runs, core, &mut budget.meter("testing")).unwrap();
            prop_assert_eq!(members(closure.pieces()), plain_closure(&runs, members(&pieces)));
            cores.extend(closure.images().map(|image| image.core));
        }
    }

    #[test]
    fn a_secret_within_a_delay_is_exposed_as_the_definition_has_it(timed in overlapping_ranges()) {
        let attacker = Observer::hiding(&[H]).transducer();
        let Ok(judged) = judge(&timed, &attacker) else { return Ok(()) };
        prop_assert_eq!(shortest_leak(pose(&timed, &attacker)), judged.leak);
    }

    #[test]
    fn spans_give_the_offers_and_beliefs_that_the_view_does(
        timed in any_timed(),
        observer in any_observer(),
        picks: [prop::sample::Index; 5],
    ) {
        let (mut problem, budget) = (pose(&timed, &observer.transducer()), Budget::new());
        let layout = problem.layout(&[], &budget).unwrap();
        let follower = Follower::new(problem.plant(), layout.clone());
        let (mut trace, mut states) = (Word::new(), follower.start());
        for pick in picks {
            let offers = problem.offers(&trace, &budget).unwrap().unwrap();
            for action in ACTIONS {
                prop_assert_eq!(follower.after(&states, action, &[]).is_some(), offers.contains(&action));
            }
            if !offers.is_empty() {
                trace.push(*pick.get(&offers));
                states = follower.after(&states, *pick.get(&offers), &[]).unwrap();
            }
        }
        let known = problem.knowledge(&trace, &budget).unwrap();
        let expected: Vec<Vec<_>> = known.iter().map(|row| row.iter().map(Knowledge::belief).collect()).collect();
        let runs = Runs { plant: problem.plant(), layout: &layout, viewer: problem.attacker(), supervision: &Unsupervised };
        prop_assert_eq!(beliefs(&runs, &problem.cases(), &trace, &budget), Ok(expected));
    }
}

#[test]
fn two_secrets_with_one_name_are_both_kept() {
    let secrets = [Secret::of_states("S", [""; 0]), Secret::of_states("S", ["1"])];
    let plant = Graph::parse("0 a 1, 1 t 1").plant();
    let problem = Problem::new(plant, secrets, Transducer::identity(&alphabet()));
    assert_eq!(shortest_leak(problem.with_exact_time(&[])), Some(1));
}
