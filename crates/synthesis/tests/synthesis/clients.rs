//! Independent clients, whose estimates are wide enough to be built in stages.

use timeveil_automata::{Budget, Plant, Secret, Transducer};
use timeveil_synthesis::{Outcome, Problem};

/// A client asks, and then its answer takes one tick if it is `fast` and `ticks` if it is `slow`.
/// State 0 is idle, 1 has asked, and 2 + n is n ticks from the answer.
fn clients(count: u32, ticks: usize) -> Plant {
    let (size, mut transitions) = (ticks + 3, Vec::new());
    for state in 0..size.pow(count) {
        let mut later = state;
        for client in 0..count {
            let (unit, local) = (size.pow(client), state / size.pow(client) % size);
            later -= unit * usize::from(local > 2);
            let moves = [(0, "ask", 1), (1, "fast", 3), (1, "slow", ticks + 2), (2, "answer", 0)];
            for (_, action, to) in moves.into_iter().filter(|it| it.0 == local) {
                transitions.push((
                    state,
                    format!("{action}{client}"),
                    state - local * unit + to * unit,
                ));
            }
        }
        transitions.push((state, "t".to_owned(), later));
    }
    let named =
        transitions.into_iter().map(|(from, by, to)| (from.to_string(), by, to.to_string()));
    Plant::builder("0").with_tick("t").with_transitions(named).build()
}

#[test]
fn only_the_clients_with_a_secret_wait_for_the_slow_case() {
    let budget = Budget::new();
    for (count, ticks, secret_count) in [(2, 20, 1), (2, 20, 2), (3, 5, 2)] {
        let plant = clients(count, ticks);
        let alphabet = plant.alphabet().clone();
        let named = |name: &'static str| (0..count).map(move |client| format!("{name}{client}"));
        let symbols = |name| named(name).map(|it| alphabet.symbol(&it).unwrap());
        let observer = Transducer::hiding(&alphabet, named("fast").chain(named("slow")));
        let secrets =
            symbols("fast").take(secret_count).map(|it| Secret::containing(&alphabet, &[it]));
        let mut problem =
            Problem::new(timeveil_opacity::Problem::new(plant, secrets, observer.clone()))
                .with_observer(observer)
                .with_delay(symbols("answer").collect());
        let Ok(Outcome::Supervisor(solution)) = problem.synthesize(&budget) else { panic!() };

        let closed_loop = problem.closed_loop(solution.supervisor(), &budget).unwrap();
        let tick = alphabet.tick().unwrap();
        for (client, ((ask, fast), answer)) in
            symbols("ask").zip(symbols("fast")).zip(symbols("answer")).enumerate()
        {
            let goes_after = |&wait: &usize| {
                closed_loop.accepts(&[vec![ask, fast], vec![tick; wait], vec![answer]].concat())
            };
            assert_eq!(
                (0..=ticks).find(goes_after),
                Some(if client < secret_count { ticks } else { 1 })
            );
        }
        let price = problem.price(solution.supervisor(), &budget).unwrap();
        assert_eq!((price.losses().len(), price.dead_actions().len()), (secret_count, 0));
        let inputs: Vec<_> = symbols("ask").collect();
        assert_eq!(
            problem.leak_under_exact_time(solution.supervisor(), &inputs, &budget).unwrap(),
            None
        );
    }
}
