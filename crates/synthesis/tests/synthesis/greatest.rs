use proptest::prelude::*;
use timeveil_automata::{Budget, Inclusion};
use timeveil_runtime::SupervisorBuilder;
use timeveil_synthesis::{Fault, Outcome, Validity};
use timeveil_testkit::*;

use crate::reference::*;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_supervisor_permits_the_union_of_all_valid_closed_loops(case in with_variants(own_name_case())) {
        let Some(valid) = case.valid_loops() else { return Ok(()) };
        let union: Language = valid.into_keys().flatten().collect();
        match case.problem().synthesize(&Budget::new()).unwrap() {
            Outcome::Supervisor(solution) => {
                prop_assert_eq!(Some(solution.worst_delay()), case.worst_delay(&union));
                prop_assert_eq!(case.closed_loop(solution.supervisor()), union);
                prop_assert!(solution.is_greatest());
            }
            Outcome::None(_) => prop_assert!(union.is_empty()),
            Outcome::Unknown(stop) => prop_assert!(false, "{stop}"),
        }
    }

    #[test]
    fn verification_agrees_with_the_definition(case in with_variants(any_case()), picks in any::<[prop::sample::Index; 4]>()) {
        let Some(all) = case.closed_loops() else { return Ok(()) };
        let all: Vec<_> = all.into_iter().collect();
        for (closed_loop, decisions) in picks.map(|pick| pick.get(&all)) {
            match case.problem().verify(&supervisor(decisions), &Budget::new()).unwrap() {
                Validity::Valid(delays) => {
                    prop_assert!(case.is_valid(closed_loop));
                    prop_assert_eq!(Some(delays.worst()), case.worst_delay(closed_loop));
                }
                Validity::Invalid(violation) => {
                    let trace = word(violation.trace());
                    prop_assert!(closed_loop.contains(&trace));
                    match violation.fault() {
                        Fault::Leak { .. } | Fault::Exposed { .. } => prop_assert!(!case.is_safe(&[trace].into(), closed_loop)),
                        Fault::Blocks => prop_assert!(case.is_blocked(&trace, closed_loop)),
                        Fault::Stall { action, .. } => {
                            prop_assert!(case.worst_delay(closed_loop).is_none());
                            prop_assert!(case.graph.traces().contains(&[trace, word([action])].concat()));
                        }
                        fault => prop_assert!(false, "{fault:?}"),
                    }
                }
                Validity::Unknown(stop) => prop_assert!(false, "{stop}"),
            }
        }
    }

    /// Waits of many ticks, whose releases are lost in any order.
    #[test]
    fn long_waits_are_measured_exactly(
        offers in prop::collection::vec((prop::bool::weighted(0.3), prop::bool::weighted(0.8), 0..4usize), 14),
        max_delay in 1..9u32,
    ) {
        // At each tick the innocent branch may offer `b`, and the secret one may offer a `b` that
        // is followed by some forced steps. The deeper the leak, the later its estimate is lost.
        let mut graph = Graph::parse("0 h 20, 14 b 40, 34 b 40, 40 a 41, 41 a 42, 42 a 43, 43 a 44");
        for (tick, &(innocent, secret, depth)) in offers.iter().enumerate() {
            graph.edges.extend([(tick, T, tick + 1), (20 + tick, T, 21 + tick), (20 + tick, B, 40)].into_iter().take(2 + usize::from(secret)));
            graph.edges.push((tick, B, if innocent { 40 } else { 41 + depth }));
        }
        let case = Case { graph, max_delay: Some(max_delay), ..Case::simple("0 h 1", &[], &[B]) };
        let can_answer = |tick: usize| offers.get(tick).is_none_or(|&(innocent, secret, _)| innocent && secret);
        let worst = (0..14).filter(|&tick| offers[tick].1).filter_map(|tick| (0..).find(|&wait| can_answer(tick + wait as usize))).max();
        let found = match case.problem().synthesize(&Budget::new()).unwrap() {
            Outcome::Supervisor(solution) => Some(solution.worst_delay()),
            Outcome::None(_) => None,
            Outcome::Unknown(stop) => panic!("{stop}"),
        };
        prop_assert_eq!(found, worst.or(Some(0)).filter(|&ticks| ticks <= max_delay));
    }

    /// Plants with cycles have too many traces to list, so small supervisors are tried instead.
    #[test]
    fn no_valid_small_supervisor_permits_more(
        case in own_name_case(),
        graph in cyclic_graph(4),
        rivals in any::<[[(u8, [bool; 4]); 2]; 4]>(),
    ) {
        let budget = Budget::new();
        let case = Case { graph, ..case };
        let (mut problem, withholdable) = (case.problem(), [&case.control[..], &case.delay].concat());
        let best = match problem.synthesize(&budget).unwrap() {
            Outcome::Supervisor(solution) => Some(problem.closed_loop(solution.supervisor(), &budget).unwrap().to_nfa()),
            Outcome::None(_) => None,
            Outcome::Unknown(stop) => panic!("{stop}"),
        };
        for states in rivals {
            let mut builder = SupervisorBuilder::new(alphabet().spell(&ACTIONS));
            for (mask, next) in states {
                let withheld = withholdable.iter().map(|action| action.index() as u32).filter(|bit| mask >> bit & 1 == 1);
                builder.add_state(withheld, (0..4).zip(next.map(u32::from)));
            }
            let rival = builder.build(0).unwrap();
            if let Validity::Valid(_) = problem.verify(&rival, &budget).unwrap() {
                let permitted = problem.closed_loop(&rival, &budget).unwrap().to_nfa();
                let more = Inclusion::between(&permitted, best.as_ref().unwrap()).decide(&budget).counterexample();
                prop_assert_eq!(more, Ok(None));
            }
        }
    }
}
