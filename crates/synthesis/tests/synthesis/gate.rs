//! Synthesized supervisors, run by the gate.

use proptest::prelude::*;
use timeveil_automata::{Budget, Symbol};
use timeveil_runtime::{Decision, Gate, Supervisor};
use timeveil_synthesis::Outcome;
use timeveil_testkit::*;

use crate::reference::*;

fn ask(gate: &Gate, action: Symbol) -> Decision {
    gate.action(alphabet().name(action)).map_or(Decision::Go, |action| gate.ask(action))
}

/// Every trace of the plant that obeys the gate, with the gate after it.
fn drive(case: &Case, supervisor: &Supervisor) -> Vec<(Word, Gate)> {
    let mut runs = vec![(Word::new(), Gate::new(supervisor))];
    let mut at = 0;
    while let Some((trace, gate)) = runs.get(at).cloned() {
        at += 1;
        for action in ACTIONS {
            let (longer, mut gate) = ([&trace[..], &[action]].concat(), gate.clone());
            if case.graph.after(&longer).is_empty() || ask(&gate, action) != Decision::Go {
                continue;
            }
            let seen = case.sight.observe(&longer).get(case.sight.observe(&trace).len()).copied();
            match seen {
                _ if action == T && gate.sees_ticks() => gate.tick().unwrap(),
                Some(seen) => {
                    gate.observe(gate.observation(alphabet().name(seen)).unwrap()).unwrap()
                }
                None => {}
            }
            runs.push((longer, gate));
        }
    }
    runs
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn what_obeys_the_gate_is_safe_and_waits_no_longer_than_it_must(
        case in prop_oneof![own_name_case(), any_case(), hidden_case()],
    ) {
        let Outcome::Supervisor(solution) = case.problem().synthesize(&Budget::new()).unwrap() else {
            return Ok(());
        };
        let supervisor = solution.supervisor();
        let runs = drive(&case, supervisor);
        let traces: Language = runs.iter().map(|(trace, _)| trace.clone()).collect();
        prop_assert!(case.is_safe(&traces, &traces));
        prop_assert_eq!(&traces, &case.closed_loop(supervisor));
        if supervisor.tick().is_none() {
            return Ok(());
        }

        // The gate knows only what it has seen, so a wait is exact among the traces that look alike.
        let looks: Language = traces.iter().map(|trace| case.sight.observe(trace)).collect();
        let tick = word(supervisor.tick());
        for (trace, gate) in &runs {
            for (action, shown) in supervisor.own_names() {
                let happens_after = |&ticks: &usize| {
                    looks.contains(&[case.sight.observe(trace), tick.repeat(ticks), word([shown])].concat())
                };
                let expected = match (0..=case.graph.size).find(happens_after) {
                    Some(0) => Decision::Go,
                    Some(ticks) => Decision::Wait(ticks as u32),
                    None => Decision::Refused,
                };
                prop_assert_eq!(ask(gate, word([action])[0]), expected);
            }
        }
    }
}
