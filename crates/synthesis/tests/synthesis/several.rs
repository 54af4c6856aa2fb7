//! Several secrets, which share their work, against the definitions on plants whose traces can be listed.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use timeveil_automata::{Budget, Secret, Symbol};
use timeveil_synthesis::{Fault, Outcome, Problem, Validity, Violation};
use timeveil_testkit::*;

use crate::reference::{Case, Language, any_case, own_name_case, supervisor};

#[derive(Clone, Debug)]
enum Property {
    Traces(Monitor),
    States(BTreeSet<usize>),
}

impl Property {
    fn secret(&self, name: &str, graph: &Graph) -> Secret {
        match self {
            Property::Traces(monitor) => monitor.secret(name),
            Property::States(states) => {
                Secret::of_states(name, states.range(..graph.size).map(usize::to_string))
            }
        }
    }

    /// Whether some run of the trace gives this verdict.
    fn can_be(&self, verdict: bool, graph: &Graph, trace: &[Symbol]) -> bool {
        match self {
            Property::Traces(monitor) => monitor.holds(trace) == verdict,
            Property::States(states) => {
                graph.after(trace).iter().any(|it| states.contains(it) == verdict)
            }
        }
    }
}

/// The secret of `case` is replaced by `secrets`, each perhaps against another property.
#[derive(Clone, Debug)]
struct Several {
    case: Case,
    secrets: Vec<(Property, Option<Property>)>,
}

impl Several {
    fn problem(&self, chosen: impl Iterator<Item = usize>) -> Problem {
        let Case { graph, attacker, sight, control, delay, max_delay, variant, .. } = &self.case;
        let secret = |at: usize| {
            let (property, against) = &self.secrets[at];
            let secret = property.secret(&format!("S{at}"), graph);
            against
                .iter()
                .fold(secret, |secret, it| secret.against(&it.secret(&format!("C{at}"), graph)))
        };
        Problem::new(timeveil_opacity::Problem::new(
            graph.plant(),
            chosen.map(secret),
            attacker.transducer(),
        ))
        .with_aware(variant.is_aware)
        .with_observer(sight.transducer())
        .with_control(control.iter().copied().collect())
        .with_delay(delay.iter().copied().collect())
        .with_max_delay(*max_delay)
    }

    fn whole(&self) -> Problem {
        self.problem(0..self.secrets.len())
    }

    /// The traces of a closed loop that give one secret away.
    fn exposing(&self, secret: usize, closed_loop: &Language) -> Language {
        let ((property, against), Case { graph, attacker, variant, .. }) =
            (&self.secrets[secret], &self.case);
        let covers =
            if variant.is_aware { closed_loop.iter().cloned().collect() } else { graph.traces() };
        let is_innocent = |trace: &&Word| match against {
            Some(other) => other.can_be(true, graph, trace),
            None => property.can_be(false, graph, trace),
        };
        let mut covered: Language =
            covers.iter().filter(is_innocent).map(|it| attacker.observe(it)).collect();
        covered.extend(matches!(property, Property::Traces(_)).then(Word::new));
        let is_exposing = |it: &&Word| {
            property.can_be(true, graph, it) && !covered.contains(&attacker.observe(it))
        };
        closed_loop.iter().filter(is_exposing).cloned().collect()
    }

    fn first_exposed(&self, closed_loop: &Language) -> Option<usize> {
        (0..self.secrets.len()).find(|&secret| !self.exposing(secret, closed_loop).is_empty())
    }

    fn is_valid(&self, closed_loop: &Language) -> bool {
        self.case.worst_delay(closed_loop).is_some() && self.first_exposed(closed_loop).is_none()
    }
}

/// The number of the secret that is given away, and the length of the observation.
fn leak_of(violation: &Violation) -> Option<(usize, usize)> {
    match violation.fault() {
        Fault::Leak { secret, observation, .. } | Fault::ToldApart { secret, observation, .. } => {
            Some((secret[1..].parse().unwrap(), observation.len()))
        }
        _ => None,
    }
}

/// Two processes side by side, of which one can do `h` and the other `b`. Both sides miss those.
fn concurrent_case() -> impl Strategy<Value = Case> {
    let process = |hidden| {
        let step = || (select(vec![hidden, T, T, A]), 0..2usize, 1..3usize);
        vec(step(), 1..4).prop_map(move |steps| {
            let steps =
                steps.into_iter().map(|(action, from, hop)| (from, action, (from + hop).min(2)));
            steps.chain([(0, hidden, 1)]).collect::<Vec<_>>()
        })
    };
    (process(H), process(B), any::<bool>()).prop_map(|(first, second, is_delayed)| {
        let mut edges = Vec::new();
        for other in 0..3 {
            edges.extend(
                first.iter().map(|&(from, action, to)| (3 * from + other, action, 3 * to + other)),
            );
            edges.extend(
                second.iter().map(|&(from, action, to)| (3 * other + from, action, 3 * other + to)),
            );
        }
        let graph = Graph { size: 9, edges, initial: [0].into(), marked: [].into() };
        let (control, delay): (&[_], &[_]) = if is_delayed { (&[], &[A]) } else { (&[A], &[]) };
        let (attacker, sight) = (Observer::hiding(&[H, B]), Observer::hiding(&[H, B]));
        Case { graph, attacker, sight, ..Case::simple("0 h 1", control, delay) }
    })
}

fn several(cases: impl Strategy<Value = Case>) -> impl Strategy<Value = Several> {
    let property = || {
        let hidden = || select(vec![H, B]);
        prop_oneof![
            2 => (any_monitor(), any::<[bool; 3]>()).prop_map(|(it, keep)| Property::Traces(it.narrowed(keep))),
            2 => hidden().prop_map(|action| Property::Traces(Monitor::contains(action))),
            1 => (hidden(), select(vec![T, A])).prop_map(|(it, reset)| Property::Traces(Monitor::since(it, reset))),
            1 => subsequence((1..9).collect::<Vec<_>>(), 1).prop_map(|it| Property::States(it.into_iter().collect())),
        ]
    };
    let secrets = vec((property(), prop::option::weighted(0.1, property())), 2..7);
    let cases = prop_oneof![cases, concurrent_case()];
    (cases, secrets, prop::bool::weighted(0.3)).prop_map(|(mut case, secrets, is_aware)| {
        case.variant.is_aware = is_aware;
        Several { case, secrets }
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_supervisor_permits_all_that_keeps_every_secret(it in several(own_name_case())) {
        let Some(all) = it.case.closed_loops() else { return Ok(()) };
        let union: Language = all.into_keys().filter(|closed_loop| it.is_valid(closed_loop)).flatten().collect();
        match it.whole().synthesize(&Budget::new()).unwrap() {
            Outcome::Supervisor(solution) => prop_assert_eq!(it.case.closed_loop(solution.supervisor()), union),
            Outcome::None(_) => prop_assert!(union.is_empty()),
            Outcome::Unknown(stop) => prop_assert!(false, "{stop}"),
        }
    }

    #[test]
    fn verification_names_the_first_secret_that_is_given_away(it in several(any_case()), pick in any::<Index>()) {
        let Some(all) = it.case.closed_loops() else { return Ok(()) };
        let all = Vec::from_iter(all);
        let (closed_loop, decisions) = pick.get(&all);
        let leak = match it.whole().verify(&supervisor(decisions), &Budget::new()).unwrap() {
            Validity::Valid(_) => None,
            Validity::Invalid(violation) => leak_of(&violation).map(|(secret, _)| (secret, word(violation.trace()))),
            Validity::Unknown(stop) => panic!("{stop}"),
        };
        prop_assert_eq!(leak.as_ref().map(|(secret, _)| *secret), it.first_exposed(closed_loop));
        prop_assert!(leak.is_none_or(|(secret, trace)| it.exposing(secret, closed_loop).contains(&trace)));
    }

    /// A single secret is followed as spans, which have a literal twin of their own.
    #[test]
    fn under_exact_time_the_shortest_leak_is_that_of_one_secret_alone(
        it in several(any_case()),
        inputs in subsequence(vec![A, B, H], 0..=3),
        pick in any::<Index>(),
    ) {
        let Some(all) = it.case.closed_loops() else { return Ok(()) };
        let supervisor = supervisor(pick.get(&all.into_values().collect::<Vec<_>>()));
        let leak = |mut problem: Problem| {
            problem.leak_under_exact_time(&supervisor, &inputs, &Budget::new()).unwrap().and_then(|it| leak_of(&it))
        };
        let alone: BTreeMap<_, _> = (0..it.secrets.len()).filter_map(|at| leak(it.problem(at..at + 1))).collect();
        let together = leak(it.whole());
        prop_assert_eq!(together.map(|(_, length)| length), alone.values().copied().min());
        prop_assert!(together.is_none_or(|(secret, length)| alone.get(&secret) == Some(&length)));
    }
}
