use proptest::prelude::*;
use timeveil_automata::{Budget, Limit, Notion, Secret, Symbol};
use timeveil_opacity::{Problem, Verdict};
use timeveil_testkit::*;

/// A run of an acyclic plant: its trace, what is seen, and for each state on it whether that is
/// secret and how many observed steps follow.
struct Run {
    trace: Word,
    seen: Word,
    points: Vec<(bool, u64)>,
}

fn runs(graph: &Graph, attacker: &Observer) -> Vec<Run> {
    let mut paths: Vec<(Vec<usize>, Word)> =
        graph.initial.iter().map(|&state| (vec![state], vec![])).collect();
    let mut at = 0;
    while let Some((states, steps)) = paths.get(at).cloned() {
        let leaving = graph.edges.iter().filter(|edge| Some(&edge.0) == states.last());
        paths.extend(
            leaving.map(|&(_, step, to)| {
                ([&states[..], &[to]].concat(), [&steps[..], &[step]].concat())
            }),
        );
        at += 1;
    }
    let visible =
        |steps: &[Symbol]| steps.iter().copied().filter(|step| !step.is_silent()).collect::<Word>();
    let run = |(states, steps): (Vec<usize>, Word)| {
        let seen = attacker.observe(&visible(&steps));
        let since =
            |at: usize| (seen.len() - attacker.observe(&visible(&steps[..at])).len()) as u64;
        let points = states
            .iter()
            .enumerate()
            .map(|(at, state)| (graph.marked.contains(state), since(at)))
            .collect();
        Run { trace: visible(&steps), seen, points }
    };
    paths.into_iter().map(run).collect()
}

fn is_exposed(run: &Run, all: &[Run], notion: Notion) -> bool {
    let mut alike = all.iter().filter(|other| other.seen == run.seen);
    let (k, strong) = match notion {
        Notion::CurrentState => return alike.all(|other| other.points.last().unwrap().0),
        Notion::InitialState => return alike.all(|other| other.points[0].0),
        Notion::KStep { k, strong } => (k, strong),
        Notion::InfiniteStep { strong } => (u64::MAX, strong),
        _ => unreachable!(),
    };
    let is_recent_secret = |&(is_secret, since): &(bool, u64)| is_secret && since <= k;
    if strong {
        return alike.all(|other| other.points.iter().any(is_recent_secret));
    }
    let is_uncovered = |&(_, since): &(bool, u64)| {
        alike.clone().all(|other| !other.points.contains(&(false, since)))
    };
    run.points.iter().filter(|point| is_recent_secret(point)).any(is_uncovered)
}

pub fn any_notion() -> impl Strategy<Value = Notion> {
    prop_oneof![
        1 => Just(Notion::CurrentState),
        1 => Just(Notion::InitialState),
        5 => (0..3u64, any::<bool>()).prop_map(|(k, strong)| Notion::KStep { k, strong }),
        2 => any::<bool>().prop_map(|strong| Notion::InfiniteStep { strong }),
    ]
}

fn problem(graph: &Graph, attacker: &Observer, notion: Notion) -> Problem {
    let secret = Secret::of_states("S", graph.marked.iter().map(usize::to_string));
    Problem::new(graph.plant(), [secret], attacker.transducer()).with_notion(notion)
}

/// Two copies of a plant, of which the second is innocent but lacks one edge: it covers for a while.
fn shadowed_graph() -> impl Strategy<Value = Graph> {
    (acyclic_graph(5), any::<prop::sample::Index>(), 0..5usize).prop_map(
        |(mut graph, dropped, secret)| {
            let (size, mut shadow) = (graph.size, graph.edges.clone());
            shadow.remove(dropped.index(shadow.len()));
            graph.edges.extend(
                shadow
                    .into_iter()
                    .map(|(source, step, target)| (source + size, step, target + size)),
            );
            graph.marked.insert(size + secret % size);
            Graph { size: 2 * size, initial: [0, size].into(), ..graph }
        },
    )
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn verdicts_follow_from_the_listed_runs(
        graph in prop_oneof![acyclic_graph(6), shadowed_graph()],
        attacker in sequential_observer(),
        notion in any_notion(),
    ) {
        let all = runs(&graph, &attacker);
        let exposed: Vec<&Run> = all.iter().filter(|run| is_exposed(run, &all, notion)).collect();
        match problem(&graph, &attacker, notion).check(&Budget::new()) {
            Verdict::Opaque(_) => prop_assert!(exposed.is_empty()),
            Verdict::Leak(leak) => {
                let secret_point = (true, leak.steps_ago().unwrap_or(0) as u64);
                prop_assert!(exposed.iter().any(|run| run.trace == word(leak.trace()) && run.points.contains(&secret_point)));
                prop_assert!(graph.marked.contains(&leak.secret_state().unwrap().parse().unwrap()));
                prop_assert_eq!(Some(leak.observation().len()), exposed.iter().map(|run| run.seen.len()).min());
                if let Notion::KStep { k, .. } = notion {
                    prop_assert!(secret_point.1 <= k);
                }
                // The point that is named is one at which the attacker is sure.
                let mut alike = all.iter().filter(|run| run.seen == word(leak.observation()));
                match notion {
                    Notion::InitialState => prop_assert_eq!(leak.steps_ago(), Some(leak.observation().len())),
                    Notion::KStep { strong: false, .. } | Notion::InfiniteStep { strong: false } => {
                        prop_assert!(alike.all(|run| !run.points.contains(&(false, secret_point.1))));
                    }
                    _ => {}
                }
            }
            Verdict::Unknown(undecided) => prop_assert!(false, "{undecided:?}"),
        }
    }
}

#[test]
fn a_huge_k_needs_no_more_states_than_no_bound() {
    // Only the third `a` after the secret state 1 rules out the other branch.
    let graph =
        Graph { marked: [1].into(), ..Graph::parse("0 b 1, 1 a 2, 2 a 2, 0 b 3, 3 a 4, 4 a 5") };
    for strong in [false, true] {
        let check = |k| {
            problem(&graph, &Observer::hiding(&[]), Notion::KStep { k, strong })
                .check(&Budget::new().with_max_states(40))
        };
        assert!(matches!(check(2), Verdict::Opaque(_)));
        for k in [3, 1_000_000, u64::MAX] {
            assert!(matches!(check(k), Verdict::Leak(leak) if leak.steps_ago() == Some(3)));
        }
    }
}

#[test]
fn the_horizon_also_bounds_the_search_for_a_recent_secret() {
    // State 1 is given away two steps after it, which is too late. State 7 is given away at once.
    let edges = "0 b 1, 1 a 2, 2 a 6, 6 t 7, 0 b 3, 3 a 4";
    let graph = Graph { marked: [1, 7].into(), ..Graph::parse(edges) };
    let check = |horizon| {
        let notion = Notion::KStep { k: 1, strong: false };
        problem(&graph, &Observer::hiding(&[]), notion).with_horizon(horizon).check(&Budget::new())
    };
    assert!(matches!(check(4), Verdict::Leak(leak) if leak.trace() == ["b", "a", "a", "t"]));
    assert!(matches!(check(3), Verdict::Unknown(it) if it.stop().limit() == Limit::Horizon(3)));
}

#[test]
fn only_a_notion_about_the_past_replaces_persistence() {
    let is_persistent = |notion| {
        let problem = problem(&Graph::parse("0 a 1"), &Observer::hiding(&[]), Notion::CurrentState);
        problem.with_persistence(true).with_notion(notion).is_persistent()
    };
    assert_eq!([Notion::CurrentState, Notion::InitialState].map(is_persistent), [true, false]);
}

#[test]
fn an_initial_secret_is_dated_from_the_start_though_it_holds_again() {
    let graph =
        Graph { initial: [0, 2].into(), marked: [0, 1].into(), ..Graph::parse("0 a 1, 2 b 2") };
    let verdict =
        problem(&graph, &Observer::hiding(&[]), Notion::InitialState).check(&Budget::new());
    let Verdict::Leak(leak) = verdict else { panic!("only state 0 can do `a`") };
    assert_eq!((leak.secret_state(), leak.steps_ago()), (Some("0"), Some(1)));
}
