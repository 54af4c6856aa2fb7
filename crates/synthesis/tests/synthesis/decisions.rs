use proptest::prelude::*;
use timeveil_automata::{Budget, Plant};
use timeveil_synthesis::{Error, Outcome};
use timeveil_testkit::*;

use crate::reference::*;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn safe_traces_and_their_controllability(case in any_case(), is_persistent in prop::bool::weighted(0.2)) {
        let case = Case { variant: Variant { is_persistent, ..Variant::default() }, ..case };
        let traces = case.graph.traces();
        let safe: Language = traces.iter().filter(|&trace| case.is_safe(&[trace.clone()].into(), &Language::new())).cloned().collect();
        let exported = case.problem().opacity_mut().safe_traces(&Budget::new()).unwrap();
        prop_assert!(words(3).iter().chain(&traces).all(|trace| exported.accepts(trace) == safe.contains(trace)));

        let escapes = |trace: &&Word| {
            trace.split_last().is_some_and(|(last, before)| safe.contains(before) && !safe.contains(*trace) && !case.control.contains(last))
        };
        let found = case.problem().uncontrollable_trace(&Budget::new()).unwrap().map(word);
        prop_assert_eq!(found.as_ref().map(Vec::len), traces.iter().find(escapes).map(Vec::len));
        prop_assert!(found.is_none_or(|trace| traces.contains(&trace) && escapes(&&trace)));
    }

    #[test]
    fn the_order_of_supervisors(case in hidden_case(), picks: [prop::sample::Index; 2]) {
        let Some(all) = case.closed_loops() else { return Ok(()) };
        let [(first, ours), (second, theirs)] = picks.map(|pick| all.iter().nth(pick.index(all.len())).unwrap());
        let extra = case.problem().extra_trace(&supervisor(ours), &supervisor(theirs), &Budget::new()).unwrap().map(word);
        prop_assert_eq!(extra.as_ref().map(Vec::len), first.difference(second).map(Vec::len).min());
        prop_assert!(extra.is_none_or(|trace| first.contains(&trace) && !second.contains(&trace)));
    }

    #[test]
    fn a_supervisor_survives_as_a_process(case in any_case(), pick: prop::sample::Index) {
        let Some(all) = case.closed_loops() else { return Ok(()) };
        let (closed_loop, decisions) = all.iter().nth(pick.index(all.len())).unwrap();
        let (mut problem, budget) = (case.problem(), Budget::new());
        let traces = problem.supervisor_traces(&supervisor(decisions), &budget).unwrap();
        let again = problem.supervisor_of_process(&mut Plant::from_nfa(alphabet(), traces.to_nfa()), &budget).unwrap();
        prop_assert_eq!(&case.closed_loop(&again), closed_loop);
    }

    #[test]
    fn the_least_worst_delay(case in any_case()) {
        let Some(valid) = case.valid_loops() else { return Ok(()) };
        let found = match case.problem().synthesize_least_delay(&Budget::new()).unwrap() {
            Outcome::Supervisor(solution) => Some(solution.worst_delay()),
            _ => None,
        };
        prop_assert_eq!(found, valid.keys().filter_map(|closed_loop| case.worst_delay(closed_loop)).min());
    }
}

#[test]
fn a_process_may_not_know_more_than_its_observer_shows() {
    let mut process = Graph::parse("0 b 0, 0 h 1").plant();
    let error = Case::simple("0 b 1, 0 h 2, 2 b 1", &[B], &[])
        .problem()
        .supervisor_of_process(&mut process, &Budget::new());
    assert_eq!(
        error.unwrap_err(),
        Error::SeesTooMuch { action: "b".into(), permitted: vec![], withheld: vec!["h".into()] }
    );
}

#[test]
fn a_short_early_wait_can_spare_a_long_late_one() {
    // After an early `a`, only `h` can answer before tick 3. After a late `a`, anyone can.
    let early = "0 a 1, 1 h 2, 2 t 2, 2 b 9, 1 tau 3, 3 t 4, 4 t 5, 5 t 6, 6 t 6, 6 b 9";
    let case = Case::simple(&format!("{early}, 0 t 7, 7 t 7, 7 a 6"), &[], &[A, B]);
    assert_eq!(crate::examples::solve(&case).worst_delay(), 3);
    let Ok(Outcome::Supervisor(least)) = case.problem().synthesize_least_delay(&Budget::new())
    else {
        panic!()
    };
    assert_eq!((least.worst_delay(), least.is_greatest()), (1, false));
}

#[test]
fn a_process_is_matched_by_its_names_its_tick_and_its_weak_traces() {
    let steps = [("0", "b", "1"), ("2", "tick", "3"), ("3", "a", "4")];
    let process = Plant::builder("0").with_tick("tick").with_transitions(steps);
    let mut process = process.with_silent_step("1", "2").build();
    let case = Case::simple("0 a 1, 0 b 2, 2 t 3, 3 a 4, 3 b 4", &[A, B], &[]);
    let supervisor = case.problem().supervisor_of_process(&mut process, &Budget::new()).unwrap();
    assert_eq!(case.closed_loop(&supervisor), [vec![], vec![B], vec![B, T], vec![B, T, A]].into());
}
