//! Hides the actions of concurrent processes one process at a time.
//!
//! If each of n processes may be in any of d states, an estimate has dⁿ members. With the actions of
//! one process hidden it has d. The result is minimized, so the next process again costs only d.

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_automata::{Budget, Edge, Nfa, Stop, Symbol};

use super::coloured::{Coloured, Colouring};
use super::labelled::LabelledRuns;

/// The stages only decide the cost, so a few states for each choice of hidden actions are looked at,
/// and only the first moves of each.
const SAMPLED_STATES: usize = 4;
const SAMPLED_MOVES: usize = 32;
const MOST_STAGES: usize = 16;
/// An automaton may have this many times the states of the one before it.
const MOST_GROWTH: usize = 8;
/// Estimates are *wide* if they take more than this much work for each transition of the runs.
const WIDE: usize = 32;

/// The hidden actions, in groups of which no two members are concurrent.
#[derive(Debug)]
pub(crate) struct Stages(Vec<Vec<Symbol>>);

impl Stages {
    /// `None` unless some of the actions that `labelled` hides are concurrent.
    pub(crate) fn of(labelled: &LabelledRuns) -> Option<Stages> {
        let concurrent = concurrent_actions(labelled);
        if concurrent.is_empty() {
            return None;
        }
        let mut stages: Vec<Vec<Symbol>> = Vec::new();
        for action in labelled.hidden_actions() {
            let is_free = |stage: &Vec<Symbol>| {
                stage.iter().all(|&other| !concurrent.contains(&(other, action)))
            };
            let stage = stages.iter().position(is_free).unwrap_or(stages.len());
            let stage = stage.min(MOST_STAGES - 1);
            stages.resize(stages.len().max(stage + 1), Vec::new());
            stages[stage].push(action);
        }
        Some(Stages(stages))
    }

    /// A deterministic automaton of `labelled` over joints, or `None` if the stages grow too much
    /// for so many secrets. Before each stage, `prepare` may refine the automaton. It is told the
    /// actions that are about to be hidden, or `None` if all are about to become joints.
    pub(crate) fn determinize(
        &self,
        labelled: &LabelledRuns,
        colouring: &Colouring,
        secret_count: usize,
        budget: &Budget,
        mut prepare: impl FnMut(Coloured, Option<&[Symbol]>, &Budget) -> Result<Coloured, Stop>,
    ) -> Result<Option<Coloured>, Stop> {
        let most_states = (2 + secret_count) * MOST_GROWTH * labelled.nfa.state_count();
        let mut runs = Coloured { nfa: labelled.nfa.clone(), colouring: colouring.clone() };
        let grown = |runs: &Coloured| most_states.min(MOST_GROWTH * runs.nfa.state_count());
        for (number, stage) in self.0.iter().enumerate() {
            let before = runs.nfa.state_count();
            let hidden = Some(&stage[..]).filter(|_| number + 1 < self.0.len());
            let prepared = budget.attempt(most_states, |budget| prepare(runs, hidden, budget))?;
            let Some(prepared) = prepared else { return Ok(None) };
            let nfa = match hidden {
                Some(actions) => labelled.hiding(&prepared.nfa, actions),
                None => labelled.over_joints(&prepared.nfa),
            };
            let next = budget.attempt(grown(&prepared), |budget| {
                let next = prepared.colouring.determinize(&nfa, budget)?;
                // Minimizing costs more than the stage, and is needed only to keep growth in check.
                if next.nfa.state_count() > before { next.reduce(budget) } else { Ok(next) }
            })?;
            let Some(next) = next else { return Ok(None) };
            runs = next;
        }
        Ok(Some(runs))
    }
}

/// The subset construction in one go, unless its estimates are so wide that stages will do better.
pub(crate) fn unless_wide(
    runs: &Nfa,
    colouring: &Colouring,
    budget: &Budget,
) -> Result<Option<Coloured>, Stop> {
    colouring.determinize_within(runs, WIDE * runs.edge_count(), budget)
}

/// The pairs of hidden actions, the lesser first, of which each can still happen after the other.
fn concurrent_actions(labelled: &LabelledRuns) -> FxHashSet<(Symbol, Symbol)> {
    let nfa: &Nfa = &labelled.nfa;
    let (mut pairs, mut moves) = (FxHashSet::default(), Vec::<(Symbol, Edge)>::new());
    let mut looks: FxHashMap<Vec<Symbol>, usize> = FxHashMap::default();
    for state in nfa.states() {
        let leaving = nfa.edges(state).iter().filter(|edge| edge.target != state);
        let hidden = leaving.filter_map(|&edge| Some((labelled.hidden_action(edge.symbol)?, edge)));
        moves.clear();
        moves.extend(hidden.take(SAMPLED_MOVES));
        if moves.len() < 2 {
            continue;
        }
        let count = looks.entry(moves.iter().map(|&(action, _)| action).collect()).or_default();
        *count += 1;
        if *count > SAMPLED_STATES {
            continue;
        }
        let survives =
            |first: Edge, then: Edge| nfa.targets(first.target, then.symbol).next().is_some();
        for &(action, edge) in &moves {
            for &(other, rival) in moves.iter().filter(|&&(other, _)| action < other) {
                if edge.target != rival.target && survives(edge, rival) && survives(rival, edge) {
                    pairs.insert((action, other));
                }
            }
        }
    }
    pairs
}
