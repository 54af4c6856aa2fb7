//! Plants for exact time, and their closed loops with every state spelled out.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_automata::{Secret, StateId, Symbol, Transducer};

use crate::{A, ACTIONS, B, Graph, H, Monitor, T, any_monitor, cyclic_graph};

const TAU: Symbol = Symbol::SILENT;
const MOST_ESTIMATES: usize = 300;

/// What must be kept from the attacker.
#[derive(Clone, Debug)]
pub enum Secrecy {
    /// Nothing.
    None,
    /// One secret of traces.
    Plain(Monitor),
    /// The marked states.
    Marked,
    /// The first secret, against the second.
    Against([Monitor; 2]),
    /// Cases that must look alike.
    Alike(Vec<Monitor>),
}

/// A plant that cannot stop time, with its inputs and its secrets.
#[derive(Clone, Debug)]
pub struct Timed {
    /// The plant.
    pub graph: Graph,
    /// The actions that are not urgent.
    pub inputs: Vec<Symbol>,
    /// The secrets.
    pub secrecy: Secrecy,
}

/// A state of the plant, with those of the secrets' monitors and of the attacker's transducer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run {
    /// The plant's state.
    pub state: usize,
    monitors: Vec<usize>,
    attacker: StateId,
}

impl Timed {
    /// The secrets for the code under test, and then the cases that must look alike.
    pub fn secrets(&self) -> (Vec<Secret>, Vec<Secret>) {
        let named = |(at, monitor): (usize, &Monitor)| monitor.secret(&format!("S{at}"));
        let cases: Vec<Secret> = self.monitors().iter().enumerate().map(named).collect();
        let marked = self.graph.marked.iter().map(usize::to_string);
        match self.secrecy {
            Secrecy::Marked => (vec![Secret::of_states("Marked", marked)], vec![]),
            Secrecy::Against(_) => (vec![cases[0].clone().against(&cases[1])], vec![]),
            Secrecy::Alike(_) => (vec![], cases),
            Secrecy::None | Secrecy::Plain(_) => (cases, vec![]),
        }
    }

    fn monitors(&self) -> &[Monitor] {
        match &self.secrecy {
            Secrecy::None | Secrecy::Marked => &[],
            Secrecy::Plain(monitor) => std::slice::from_ref(monitor),
            Secrecy::Against(monitors) => monitors,
            Secrecy::Alike(monitors) => monitors,
        }
    }

    /// Whether an action is neither an input nor the tick.
    pub fn is_urgent(&self, action: Symbol) -> bool {
        action != T && !self.inputs.contains(&action)
    }

    /// Whether a state has a transition on an action.
    pub fn offers(&self, state: usize, action: Symbol) -> bool {
        self.graph.edges.iter().any(|edge| (edge.0, edge.1) == (state, action))
    }

    /// The runs before anything happens.
    pub fn start(&self, attacker: &Transducer) -> Vec<Run> {
        let monitors = vec![0; self.monitors().len()];
        let run = |&state, &attacker| Run { state, monitors: monitors.clone(), attacker };
        let initial = self.graph.initial.iter();
        initial.flat_map(|state| attacker.initial().iter().map(move |it| run(state, it))).collect()
    }

    /// The steps of the closed loop: each action, what the attacker sees of it, and the run after it.
    pub fn steps(
        &self,
        run: &Run,
        withheld: &[Symbol],
        attacker: &Transducer,
    ) -> Vec<(Symbol, Symbol, Run)> {
        let edges = self.graph.edges.iter();
        let edges = edges.filter(|edge| edge.0 == run.state && !withheld.contains(&edge.1));
        let may_tick = !edges.clone().any(|edge| self.is_urgent(edge.1));
        let mut steps = Vec::new();
        for &(_, action, state) in edges.filter(|edge| may_tick || edge.1 != T) {
            if action == TAU {
                steps.push((TAU, TAU, Run { state, ..run.clone() }));
            }
            for step in attacker.moves(run.attacker, action) {
                let monitors = self.monitors().iter().zip(&run.monitors);
                let monitors = monitors.map(|(monitor, &at)| monitor.step(at, action)).collect();
                steps.push((action, step.output, Run { state, monitors, attacker: step.target }));
            }
        }
        steps
    }

    /// Whether these runs, which are all that look alike, give a secret away.
    pub fn is_exposed<'a>(
        &self,
        runs: impl Iterator<Item = &'a Run>,
        is_start: bool,
        attacker: &Transducer,
    ) -> bool {
        let ended: Vec<&Run> =
            runs.filter(|it| attacker.accepting().contains(it.attacker)).collect();
        let holds = |case: usize, run: &Run| self.monitors()[case].holds_in(run.monitors[case]);
        let some = |case| ended.iter().any(|run| holds(case, run));
        match &self.secrecy {
            Secrecy::None => false,
            Secrecy::Marked => {
                !ended.is_empty() && ended.iter().all(|run| self.graph.marked.contains(&run.state))
            }
            _ if is_start => false,
            Secrecy::Plain(_) => some(0) && ended.iter().all(|run| holds(0, run)),
            Secrecy::Against(_) => some(0) && !some(1),
            Secrecy::Alike(cases) => (0..cases.len()).any(|case| some(case) != some(0)),
        }
    }
}

/// A supervisor as a table over what its observer shows. State 0 is initial.
#[derive(Clone, Debug)]
pub struct Table {
    /// For each state, the actions that it withholds.
    pub withheld: Vec<Vec<Symbol>>,
    /// For each state, the next one by what is seen.
    pub next: Vec<BTreeMap<Symbol, usize>>,
}

impl Table {
    /// The supervisor that withholds nothing.
    pub fn open() -> Table {
        Table { withheld: vec![vec![]], next: vec![ACTIONS.map(|action| (action, 0)).into()] }
    }
}

/// What the definitions say of a closed loop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    /// Whether the supervisor has a next state for all that it can see.
    pub is_well_formed: bool,
    /// The length of the shortest observation that gives a secret away.
    pub leak: Option<usize>,
    /// The buckets, or `None` if they have no bound.
    pub buckets: Option<u32>,
    /// The longest wait, or `None` if release fails whatever the bound.
    pub worst_delay: Option<u32>,
}

/// A run, and the states of the supervisor's observer and table.
type State = (Run, StateId, usize);

/// The closed loop of a plant and a supervisor.
pub struct ClosedLoop<'a> {
    /// The plant.
    pub timed: &'a Timed,
    /// What the attacker sees.
    pub attacker: &'a Transducer,
    /// What the supervisor sees.
    pub observer: &'a Transducer,
    /// The supervisor.
    pub table: &'a Table,
}

impl ClosedLoop<'_> {
    fn start(&self) -> Vec<State> {
        let runs = self.timed.start(self.attacker).into_iter();
        runs.map(|run| (run, self.observer.initial()[0], 0)).collect()
    }

    /// A step leads to `None` if the table does not expect it.
    fn steps(&self, (run, sight, at): &State) -> Vec<(Symbol, Symbol, Option<State>)> {
        let steps = self.timed.steps(run, &self.table.withheld[*at], self.attacker).into_iter();
        let supervised = |(action, shown, run)| {
            let next = match self.observer.moves(*sight, action).first() {
                None => Some((run, *sight, *at)),
                Some(seen) if seen.output == TAU => Some((run, seen.target, *at)),
                Some(seen) => {
                    self.table.next[*at].get(&seen.output).map(|&it| (run, seen.target, it))
                }
            };
            (action, shown, next)
        };
        steps.map(supervised).collect()
    }

    fn closure(&self, states: Vec<State>, follows: impl Fn(Symbol) -> bool) -> BTreeSet<State> {
        let (mut closed, mut stack) = (BTreeSet::new(), states);
        while let Some(state) = stack.pop() {
            if closed.insert(state.clone()) {
                let steps = self.steps(&state).into_iter();
                stack.extend(steps.filter(|step| follows(step.1)).filter_map(|step| step.2));
            }
        }
        closed
    }

    /// Applies the definitions. `delayed` are the actions that must be released. `None` if there
    /// are too many estimates to list.
    pub fn judge(&self, delayed: &[Symbol]) -> Option<Judgement> {
        let all = self.closure(self.start(), |_| true);
        let is_well_formed = all.iter().flat_map(|it| self.steps(it)).all(|step| step.2.is_some());
        let waits = delayed.iter().map(|&action| self.longest_wait(&all, action));
        let worst_delay = waits.into_iter().try_fold(0, |worst, wait| Some(wait?.max(worst)));

        // Each estimate with the length of its observation, and what each symbol leads to.
        let mut estimates = vec![(self.closure(self.start(), |shown| shown == TAU), 0)];
        let mut edges: Vec<BTreeMap<Symbol, (usize, bool)>> = Vec::new();
        while let Some((estimate, length)) = estimates.get(edges.len()).cloned() {
            let steps: Vec<_> = estimate.iter().flat_map(|state| self.steps(state)).collect();
            if estimates.len() > MOST_ESTIMATES {
                return None;
            }
            let mut row = BTreeMap::new();
            for shown in ACTIONS {
                let showing = || steps.iter().filter(|step| step.1 == shown && step.2.is_some());
                let targets = showing().filter_map(|step| step.2.clone()).collect();
                let next = self.closure(targets, |shown| shown == TAU);
                if next.is_empty() {
                    continue;
                }
                let known = estimates.iter().position(|it| it.1 > 0 && it.0 == next);
                if known.is_none() {
                    estimates.push((next, length + 1));
                }
                let is_output = showing().any(|step| self.timed.is_urgent(step.0));
                row.insert(shown, (known.unwrap_or(estimates.len() - 1), is_output));
            }
            edges.push(row);
        }
        let leaks = estimates.iter().filter(|(estimate, length)| {
            self.timed.is_exposed(estimate.iter().map(|it| &it.0), *length == 0, self.attacker)
        });
        let leak = leaks.map(|&(_, length)| length).min();
        Some(Judgement { is_well_formed, leak, buckets: buckets(&edges), worst_delay })
    }

    /// Counts along every run, and gives up past the number of states.
    fn longest_wait(&self, all: &BTreeSet<State>, action: Symbol) -> Option<u32> {
        let offers = |state: &State| self.timed.offers(state.0.state, action);
        let mut longest: BTreeMap<&State, u32> = all.iter().map(|state| (state, 0)).collect();
        let mut queue: VecDeque<&State> = all.iter().filter(|state| offers(state)).collect();
        while let Some(state) = queue.pop_front() {
            for (taken, _, next) in self.steps(state) {
                let Some(next) = next.and_then(|next| all.get(&next)) else { continue };
                let wait = longest[state] + u32::from(taken == T);
                let is_withheld = self.table.withheld[state.2].contains(&action);
                if !offers(next) && is_withheld && !self.timed.inputs.contains(&taken) {
                    return None;
                } else if taken != action && offers(next) && wait > longest[next] {
                    longest.insert(next, Some(wait).filter(|&it| it as usize <= all.len())?);
                    queue.push_back(next);
                }
            }
        }
        longest.into_values().max()
    }
}

/// An output that comes later than there are estimates comes again for ever.
fn buckets(edges: &[BTreeMap<Symbol, (usize, bool)>]) -> Option<u32> {
    let arrivals = edges.iter().flatten().filter(|(shown, _)| **shown != T);
    let mut most = 1;
    for anchor in arrivals.map(|(_, &(target, _))| target).chain([0]) {
        for output in ACTIONS {
            let ticking = std::iter::successors(Some(anchor), |&at| Some(edges[at].get(&T)?.0));
            let is_moment =
                |&(_, at): &(usize, usize)| edges[at].get(&output).is_some_and(|it| it.1);
            let moments: Vec<_> =
                ticking.take(2 * edges.len()).enumerate().filter(is_moment).collect();
            if moments.last().is_some_and(|&(ticks, _)| ticks >= edges.len()) {
                return None;
            }
            most = most.max(moments.len() as u32);
        }
    }
    Some(most)
}

/// Any small graph, less the urgent steps that could close a cycle.
fn tangle() -> impl Strategy<Value = (Graph, Vec<Symbol>)> {
    let inputs = select(vec![vec![], vec![B], vec![B], vec![H], vec![B, H]]);
    (cyclic_graph(6), inputs, any::<bool>()).prop_map(|(mut graph, inputs, idles)| {
        graph
            .edges
            .retain(|&(from, action, to)| action == T || inputs.contains(&action) || from < to);
        for state in 0..graph.size {
            if idles && !graph.edges.iter().any(|edge| (edge.0, edge.1) == (state, T)) {
                graph.edges.push((state, T, state));
            }
        }
        (graph, inputs)
    })
}

/// A server: the input `b`, a hidden choice, a range of ticks, and the reply `a`. Some can be asked
/// again while they work, and some reply twice.
fn server() -> impl Strategy<Value = (Graph, Vec<Symbol>)> {
    let branches = vec((select(vec![H, TAU]), 0..4usize, 0..3usize, 0..6u8), 2..=3);
    (branches, 0..4u8).prop_map(|(branches, interruptions)| {
        let (mut edges, mut size) = (vec![(0, T, 0), (0, B, 1)], 2);
        for (choice, least, spread, ending) in branches {
            // The range is `size`, its chain follows, and the last state is ready.
            let ready = size + 1 + least + spread;
            edges.push((1, choice, size));
            edges.extend((0..=spread).map(|skipped| (size, TAU, size + 1 + skipped)));
            edges.extend((size + 1..ready).map(|state| (state, T, state + 1)));
            edges.extend([(ready, T, ready), (ready, A, if ending == 0 { ready + 1 } else { 0 })]);
            match interruptions {
                0 => edges.extend((size + 1..=ready).map(|state| (state, B, state))),
                1 if ending == 1 => edges.push((ready, B, 0)),
                _ => {}
            }
            edges.extend([(ready + 1, T, ready + 2), (ready + 2, T, ready + 2), (ready + 2, A, 0)]);
            size = ready + 3;
        }
        (Graph { size, edges, initial: [0].into(), marked: [2, 3].into() }, vec![B])
    })
}

/// A plant for exact time, with any kind of secret.
pub fn any_timed() -> impl Strategy<Value = Timed> {
    let lately = || Monitor::since(H, B);
    let secrecy = prop_oneof![
        2 => Just(Secrecy::None),
        2 => Just(Secrecy::Plain(lately())),
        1 => any_monitor().prop_map(Secrecy::Plain),
        1 => Just(Secrecy::Marked),
        1 => (any_monitor(), any_monitor()).prop_map(|both| Secrecy::Against(both.into())),
        1 => vec(any_monitor(), 2..=3).prop_map(Secrecy::Alike),
    ];
    (prop_oneof![tangle(), server()], secrecy).prop_map(|((graph, inputs), secrecy)| Timed {
        graph,
        inputs,
        secrecy,
    })
}
