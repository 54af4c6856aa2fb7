use std::collections::BTreeSet;

use proptest::prelude::*;
use timeveil_automata::{Budget, StateId};
use timeveil_opacity::Verdict;
use timeveil_testkit::*;

use crate::traces::{leaks, problem};

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_reachable_state_is_checked_afresh(
        graph in acyclic_graph(6),
        secrets in prop::collection::vec(any_monitor(), 1..=2),
        attacker in any_observer(),
    ) {
        let unsafe_from = |state| leaks(&graph.from(state), &secrets, |trace| attacker.observe(trace));
        let reachable: BTreeSet<usize> = graph.traces().iter().flat_map(|trace| graph.after(trace)).collect();
        let leaking: BTreeSet<usize> = reachable.into_iter().filter(|&state| !unsafe_from(state).is_empty()).collect();
        let mut problem = problem(&graph, &secrets, &attacker).with_persistence(true);
        prop_assert!(problem.leaking_states(&Budget::new()).unwrap().iter().map(StateId::index).eq(leaking.iter().copied()));
        match problem.check(&Budget::new()) {
            Verdict::Opaque(_) => prop_assert!(leaking.is_empty()),
            Verdict::Leak(leak) => {
                prop_assert!(leak.is_shortest());
                let origin = leak.origin().unwrap();
                let state: usize = origin.state().parse().unwrap();
                prop_assert!(graph.after(&word(origin.path().iter().filter(|name| *name != "tau"))).contains(&state));
                prop_assert!(unsafe_from(state).contains(&word(leak.trace())));
            }
            Verdict::Unknown(undecided) => prop_assert!(false, "{undecided:?}"),
        }
    }
}
