//! From a supervisor to the traces that it permits, and back.

use timeveil_automata::{
    Budget, Dfa, Nfa, Plant, StateId, StateSet, Stop, SubsetConfig, Symbol, determinize, minimize,
};

use crate::policy::Policy;
use crate::powers::Powers;
use crate::verify::self_check;
use crate::{Error, IndexSet};

/// The part of an automaton over actions that a policy permits. A state accepts if the state of
/// `runs` in it does.
pub(crate) fn permitted(
    runs: &Nfa,
    policy: &Policy,
    powers: &Powers,
    budget: &Budget,
) -> Result<Nfa, Stop> {
    let sights = powers.observer.initial();
    let start =
        |&state: &StateId| sights.iter().map(move |&sight| (state, sight, policy.initial()));
    let meter = budget.meter("building the closed loop");
    let (nfa, keys) =
        Nfa::unfold(runs.initial().iter().flat_map(start), meter, |&(state, sight, at), moves| {
            for edge in runs.edges(state) {
                if edge.symbol.is_silent() {
                    moves.push((edge.symbol, (edge.target, sight, at)));
                } else if !policy.withholds(at, edge.symbol) {
                    for step in powers.observer.moves(sight, edge.symbol) {
                        moves.extend(
                            policy
                                .next(at, step.output)
                                .map(|at| (edge.symbol, (edge.target, step.target, at))),
                        );
                    }
                }
            }
        })?;
    Ok(nfa.with_accepting(StateSet::select(keys, |(state, ..)| runs.accepting().contains(state))))
}

/// The least deterministic automaton of [`permitted`].
pub(crate) fn minimal(
    runs: &Nfa,
    policy: &Policy,
    powers: &Powers,
    budget: &Budget,
) -> Result<Dfa, Stop> {
    minimize(&determinize(&permitted(runs, policy, powers, budget)?, budget)?, budget)
}

/// What a policy withholds, given the actions on offer that are permitted and those that are not.
pub(crate) type Withhold<'a> = &'a dyn Fn(&[Symbol], &[Symbol]) -> Vec<Symbol>;

/// The policy under which a plant does just those of its traces that `allowed` has too.
pub(crate) fn policy_for(
    plant: &Plant,
    allowed: &Dfa,
    powers: &Powers,
    withhold: Withhold<'_>,
    budget: &Budget,
) -> Result<Policy, Error> {
    let runs = plant.nfa();
    let start = |&state| {
        powers.observer.initial().iter().map(move |&sight| (state, sight, allowed.initial()))
    };
    let mut steps = IndexSet::default();
    let next = |at: Option<StateId>, action| allowed.next(at?, action);
    let meter = budget.meter("matching the supervisor to its observer");
    let (nfa, keys) =
        Nfa::unfold(runs.initial().iter().flat_map(start), meter, |&(state, sight, at), moves| {
            for edge in runs.edges(state) {
                if edge.symbol.is_silent() {
                    moves.push((edge.symbol, (edge.target, sight, at)));
                } else if let Some(at) = next(at, edge.symbol) {
                    for step in powers.observer.moves(sight, edge.symbol) {
                        let symbol = Symbol::new(steps.insert_full((edge.symbol, step.output)).0);
                        moves.push((symbol, (edge.target, step.target, Some(at))));
                    }
                }
            }
        })?;
    let shown = |step: Symbol| steps[step.index()].1;
    let mut estimates = SubsetConfig::new().build(&nfa.relabel(shown));
    let root = estimates.add(nfa.initial());
    estimates.complete(&mut budget.meter("matching the supervisor to its observer"))?;

    let mut decisions = Vec::new();
    for estimate in (0..estimates.len()).map(StateId::new) {
        // Each action on offer, with whether it is permitted and a member that shows it.
        let mut offers = std::collections::BTreeMap::new();
        for member in estimates.members(estimate) {
            let (state, _, at) = keys[member.index()];
            for action in runs
                .edges(state)
                .iter()
                .map(|edge| edge.symbol)
                .filter(|action| !action.is_silent())
            {
                let is_permitted = next(at, action).is_some();
                let (was_permitted, other) =
                    *offers.entry(action).or_insert((is_permitted, member));
                if was_permitted == is_permitted {
                    continue;
                }
                let seen = estimates
                    .into_dfa(|_| true)
                    .to_nfa()
                    .shortest_word(|found| found == estimate)
                    .ok_or_else(self_check)?
                    .0;
                let trace = |end: StateId| -> Result<Vec<String>, Stop> {
                    let (_, path) = nfa
                        .path_showing(shown, &seen, &[end].into_iter().collect(), budget)?
                        .ok_or_else(self_check)?;
                    let actions: Vec<Symbol> = path
                        .iter()
                        .filter_map(|edge| steps.get_index(edge.symbol.index()))
                        .map(|step| step.0)
                        .collect();
                    Ok(plant.alphabet().spell(&actions))
                };
                let (yes, no) = if is_permitted { (member, other) } else { (other, member) };
                let action = plant.alphabet().name(action).to_owned();
                return Err(Error::SeesTooMuch {
                    action,
                    permitted: trace(yes)?,
                    withheld: trace(no)?,
                });
            }
        }
        let those = |wanted| {
            offers
                .iter()
                .filter(|(_, offer)| offer.0 == wanted)
                .map(|(&action, _)| action)
                .collect::<Vec<_>>()
        };
        decisions.push(withhold(&those(true), &those(false)));
    }
    let policy = Policy::unfold(root, budget, |&estimate, withheld, moves| {
        let Some(estimate) = estimate else { return };
        withheld.extend(&decisions[estimate.index()]);
        moves.extend(estimates.edges(estimate).map(|edge| (edge.symbol, Some(edge.target))));
    })?;
    Ok(policy.minimized(budget)?)
}
