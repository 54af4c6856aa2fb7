//! K, the set of safe traces, as an automaton.

use timeveil_automata::{
    Budget, Dfa, Marks, Nfa, StateSet, Stop, SubsetConfig, determinize, minimize,
};

use crate::{StepId, View};

const TRACE: Marks = Marks::bit(0);
const UNSAFE: Marks = Marks::bit(1);
const STAGE: &str = "collecting the safe traces";

/// The traces of `plant` that no view exposes, and that cannot end in one of `leaking`.
pub(crate) fn safe_traces(
    plant: &Nfa,
    views: &[View],
    leaking: StateSet,
    budget: &Budget,
) -> Result<Dfa, Stop> {
    let mut watchers = plant.clone().with_accepting(leaking);
    for view in views {
        watchers.append(&exposed(view, budget)?);
    }
    let mut subsets = SubsetConfig::new()
        .mark(plant.accepting(), TRACE)
        .mark(watchers.accepting(), UNSAFE)
        .build(&watchers);
    subsets.add(watchers.initial());
    subsets.complete(&mut budget.meter(STAGE))?;
    minimize(&subsets.into_dfa(|marks| marks == TRACE), budget)
}

/// The secret traces with no cover.
fn exposed(view: &View, budget: &Budget) -> Result<Nfa, Stop> {
    let covered = minimize(&determinize(&view.covered().trim(), budget)?, budget)?;
    let initial = view.nfa().initial().iter().map(|&state| (state, covered.initial()));
    let (nfa, keys) = Nfa::unfold(initial, budget.meter(STAGE), |&(state, known), moves| {
        for edge in view.nfa().edges(state) {
            let step = StepId::of(edge.symbol);
            let shown = view.shown(step);
            let known = if shown.is_silent() {
                known
            } else {
                known.and_then(|at| covered.next(at, shown))
            };
            moves.push((view.action(step), (edge.target, known)));
        }
    })?;
    let is_exposed = |(state, known): (_, Option<_>)| {
        view.secret().contains(state) && !known.is_some_and(|at| covered.accepting().contains(at))
    };
    Ok(nfa.with_accepting(StateSet::select(keys, is_exposed)).trim())
}
