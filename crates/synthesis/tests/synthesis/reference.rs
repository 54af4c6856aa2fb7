//! Validity by its definition, on plants whose traces can be listed.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::subsequence;
use timeveil_automata::{Budget, Secret, Symbol};
use timeveil_runtime::{Supervisor, SupervisorBuilder};
use timeveil_synthesis::Problem;
use timeveil_testkit::*;

pub type Language = BTreeSet<Word>;
/// What is withheld after each observation.
pub type Decisions = BTreeMap<Word, Vec<Symbol>>;

#[derive(Clone, Debug, Default)]
pub struct Variant {
    pub is_aware: bool,
    pub is_persistent: bool,
    pub goal: Option<Goal>,
}

#[derive(Clone, Debug)]
pub enum Goal {
    /// To be able to end in one of these states.
    States(BTreeSet<usize>),
    Traces(Monitor),
}

impl Goal {
    fn secret(&self) -> Secret {
        match self {
            Goal::States(states) => Secret::of_states("G", states.iter().map(usize::to_string)),
            Goal::Traces(monitor) => monitor.secret("G"),
        }
    }

    fn holds(&self, graph: &Graph, trace: &[Symbol]) -> bool {
        match self {
            Goal::States(states) => !graph.after(trace).is_disjoint(states),
            Goal::Traces(monitor) => monitor.holds(trace),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub graph: Graph,
    pub secret: Monitor,
    pub attacker: Observer,
    pub sight: Observer,
    pub control: Vec<Symbol>,
    pub delay: Vec<Symbol>,
    pub max_delay: Option<u32>,
    pub variant: Variant,
}

fn extended(trace: &[Symbol], ticks: usize, action: Symbol) -> Word {
    [trace, &vec![T; ticks], &[action]].concat()
}

impl Case {
    /// `h` is secret and hidden from both sides.
    pub fn simple(edges: &str, control: &[Symbol], delay: &[Symbol]) -> Case {
        let (attacker, sight) = (Observer::hiding(&[H]), Observer::hiding(&[H]));
        let (graph, secret) = (Graph::parse(edges), Monitor::contains(H));
        Case {
            graph,
            secret,
            attacker,
            sight,
            control: control.into(),
            delay: delay.into(),
            max_delay: None,
            variant: Variant::default(),
        }
    }

    pub fn problem(&self) -> Problem {
        let opacity = timeveil_opacity::Problem::new(
            self.graph.plant(),
            [self.secret.secret("S")],
            self.attacker.transducer(),
        );
        let problem = Problem::new(opacity.with_persistence(self.variant.is_persistent));
        let goal = self.variant.goal.iter().map(Goal::secret);
        goal.fold(problem, Problem::with_goal)
            .with_aware(self.variant.is_aware)
            .with_observer(self.sight.transducer())
            .with_control(self.control.iter().copied().collect())
            .with_delay(self.delay.iter().copied().collect())
            .with_max_delay(self.max_delay)
    }

    fn are_safe(&self, traces: &Language, covers: &[Word]) -> bool {
        let innocent = covers.iter().filter(|cover| !self.secret.holds(cover));
        let covered: Language =
            innocent.map(|cover| self.attacker.observe(cover)).chain([Word::new()]).collect();
        traces.iter().all(|trace| {
            !self.secret.holds(trace) || covered.contains(&self.attacker.observe(trace))
        })
    }

    /// Whether `traces`, a part of the closed loop, are safe.
    pub fn is_safe(&self, traces: &Language, closed_loop: &Language) -> bool {
        let covers = if self.variant.is_aware {
            closed_loop.iter().cloned().collect()
        } else {
            self.graph.traces()
        };
        let is_opaque = |state| {
            let traces = self.graph.from(state).traces();
            self.are_safe(&traces.iter().cloned().collect(), &traces)
        };
        let states =
            || traces.iter().flat_map(|trace| self.graph.after(trace)).collect::<BTreeSet<_>>();
        self.are_safe(traces, &covers)
            && (!self.variant.is_persistent || states().into_iter().all(is_opaque))
    }

    pub fn is_blocked(&self, trace: &Word, closed_loop: &Language) -> bool {
        let mut onward = closed_loop.iter().filter(|longer| longer.starts_with(trace));
        self.variant
            .goal
            .as_ref()
            .is_some_and(|goal| onward.all(|longer| !goal.holds(&self.graph, longer)))
    }

    /// Every valid closed loop, with a supervisor that gives it. `None` if there are too many.
    pub fn valid_loops(&self) -> Option<BTreeMap<Language, Decisions>> {
        Some(
            self.closed_loops()?
                .into_iter()
                .filter(|(closed_loop, _)| self.is_valid(closed_loop))
                .collect(),
        )
    }

    /// `None` if release fails.
    pub fn worst_delay(&self, closed_loop: &Language) -> Option<u32> {
        let traces = self.graph.traces();
        let mut worst = 0;
        for (trace, &action) in closed_loop
            .iter()
            .flat_map(|trace| self.delay.iter().map(move |action| (trace, action)))
        {
            if !self.control.contains(&action) && traces.contains(&extended(trace, 0, action)) {
                let most = self.max_delay.unwrap_or(self.graph.size as u32);
                worst = worst.max(
                    (0..=most)
                        .find(|&k| closed_loop.contains(&extended(trace, k as usize, action)))?,
                );
            }
        }
        Some(worst)
    }

    pub fn is_valid(&self, closed_loop: &Language) -> bool {
        self.worst_delay(closed_loop).is_some()
            && self.is_safe(closed_loop, closed_loop)
            && !closed_loop.iter().any(|trace| self.is_blocked(trace, closed_loop))
    }

    /// Every closed loop, each with one supervisor that gives it. `None` if there are too many.
    pub fn closed_loops(&self) -> Option<BTreeMap<Language, Decisions>> {
        let traces: Vec<(Word, Word)> = self
            .graph
            .traces()
            .into_iter()
            .map(|trace| (self.sight.observe(&trace), trace))
            .collect();
        let (mut found, mut stack) = (BTreeMap::new(), vec![Decisions::new()]);
        for _ in 0..400 {
            let Some(decisions) = stack.pop() else { return Some(found) };
            let mut permitted: BTreeMap<&[Symbol], &Word> = BTreeMap::new();
            for (seen, trace) in &traces {
                let allows = |(last, before): (&Symbol, &[Symbol])| {
                    permitted
                        .get(before)
                        .and_then(|&seen| decisions.get(seen))
                        .is_some_and(|withheld| !withheld.contains(last))
                };
                if trace.split_last().is_none_or(allows) {
                    permitted.insert(trace, seen);
                }
            }
            let Some(&open) = permitted.values().find(|seen| !decisions.contains_key(**seen))
            else {
                found.insert(permitted.into_keys().map(Word::from).collect(), decisions);
                continue;
            };
            let is_offered = |action: &Symbol| {
                traces.iter().any(|(_, trace)| {
                    trace.split_last().is_some_and(|(last, before)| {
                        last == action && self.sight.observe(before) == *open
                    })
                })
            };
            let choices: BTreeSet<Symbol> =
                self.control.iter().chain(&self.delay).copied().filter(is_offered).collect();
            for mask in 0..1 << choices.len() {
                let withheld = choices
                    .iter()
                    .enumerate()
                    .filter(|(bit, _)| mask >> bit & 1 == 1)
                    .map(|(_, &action)| action);
                stack.push(
                    decisions
                        .clone()
                        .into_iter()
                        .chain([(open.clone(), withheld.collect())])
                        .collect(),
                );
            }
        }
        None
    }

    /// The closed loop of a supervisor, by running it on each trace.
    pub fn closed_loop(&self, supervisor: &Supervisor) -> Language {
        let names = alphabet();
        let permits = |trace: &Word, at: usize| {
            let seen = self.sight.observe(&trace[..at]);
            let state = seen.iter().fold(supervisor.initial(), |state, &shown| {
                supervisor.next(state, names.name(shown)).unwrap()
            });
            supervisor.withheld(state).all(|action| action != names.name(trace[at]))
        };
        let permitted: Language = self
            .graph
            .traces()
            .into_iter()
            .filter(|trace| (0..trace.len()).all(|at| permits(trace, at)))
            .collect();
        let built = self.problem().closed_loop(supervisor, &Budget::new()).unwrap();
        assert!(
            self.graph
                .traces()
                .iter()
                .all(|trace| built.accepts(trace) == permitted.contains(trace))
        );
        permitted
    }
}

/// The supervisor with one state for each observation.
pub fn supervisor(decisions: &Decisions) -> Supervisor {
    let mut builder = SupervisorBuilder::new(alphabet().spell(&ACTIONS));
    for (seen, withheld) in decisions {
        let next = |shown: Symbol| {
            Some((
                shown.index() as u32,
                decisions.keys().position(|key| *key == extended(seen, 0, shown))? as u32,
            ))
        };
        builder.add_state(
            withheld.iter().map(|action| action.index() as u32),
            ACTIONS.into_iter().filter_map(next),
        );
    }
    builder.build(0).unwrap()
}

/// A plant in which the secret branch answers early, and can often wait for the innocent one.
fn racing_graph() -> impl Strategy<Value = Graph> {
    let offers = || prop::collection::vec(subsequence(vec![A, B], 0..=2), 4);
    (
        offers(),
        offers(),
        prop::collection::vec((0..8usize, prop::sample::select(ACTIONS.to_vec()), 1..5usize), 0..3),
    )
        .prop_map(|(innocent, secret, extra)| {
            let mut edges = vec![(0, H, 1)];
            for state in 0..8 {
                edges.extend((state < 6).then_some((state, T, state + 2)));
                let offers = if state % 2 == 0 { &innocent } else { &secret };
                edges.extend(offers[state / 2].iter().map(|&action| (state, action, 8)));
            }
            edges.extend([(6, A, 8), (7, A, 8), (6, B, 8), (7, B, 8)]);
            edges.extend(
                extra
                    .into_iter()
                    .map(|(source, action, hop)| (source, action, (source + hop).min(8))),
            );
            Graph { size: 9, edges, initial: [0].into(), marked: [8].into() }
        })
}

/// A problem whose supervisor sees the tick and what it delays. It may not see what it controls.
pub fn any_case() -> impl Strategy<Value = Case> {
    let graph = prop_oneof![acyclic_graph(6), racing_graph()];
    let attacker = prop_oneof![Just(Observer::hiding(&[H])), any_observer()];
    let powers = (
        subsequence(vec![A, B, H], 0..=2),
        subsequence(vec![A, B], 0..=2),
        prop::option::of(0..3u32),
    );
    (graph, any_monitor(), attacker, sequential_observer(), powers).prop_map(
        |(graph, secret, attacker, sight, (control, mut delay, max_delay))| {
            delay.retain(|action| !control.contains(action));
            let sight =
                if delay.is_empty() { sight } else { sight.naming(&[&delay[..], &[T]].concat()) };
            Case {
                graph,
                secret,
                attacker,
                sight,
                control,
                delay,
                max_delay,
                variant: Variant::default(),
            }
        },
    )
}

/// A problem whose supervisor sees all that it can withhold.
pub fn own_name_case() -> impl Strategy<Value = Case> {
    any_case().prop_map(|case| Case {
        sight: case.sight.naming(&[&case.control[..], &case.delay, &[T]].concat()),
        ..case
    })
}

/// The same problems, some of them aware, persistent or with a goal.
pub fn with_variants(cases: impl Strategy<Value = Case>) -> impl Strategy<Value = Case> {
    let chance = prop::bool::weighted;
    let monitor =
        prop_oneof![Just(Monitor::contains(A)), Just(Monitor::contains(B)), any_monitor()];
    let goal = prop::option::weighted(0.5, prop::option::weighted(0.6, monitor));
    (cases, chance(0.3), chance(0.15), goal).prop_map(|(case, is_aware, is_persistent, goal)| {
        let states =
            Goal::States(case.graph.marked.iter().copied().chain([case.graph.size - 1]).collect());
        let goal = goal.map(|monitor| monitor.map_or(states, Goal::Traces));
        Case { variant: Variant { is_aware, is_persistent, goal }, ..case }
    })
}

/// A problem in which the supervisor controls something that it does not see.
pub fn hidden_case() -> impl Strategy<Value = Case> {
    (any_case(), any::<bool>()).prop_map(|(case, is_blind)| {
        let control: Word =
            [A, B, H].into_iter().filter(|action| !case.delay.contains(action)).collect();
        let sight = if is_blind { Observer::hiding(&control) } else { case.sight };
        Case { control, sight, ..case }
    })
}
