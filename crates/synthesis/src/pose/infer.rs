//! From the traces that are to be permitted to the policy that permits them.

use std::collections::BTreeMap;

use timeveil_automata::{Budget, Dfa, Nfa, Plant, StateId, Stop, SubsetConfig, Subsets, Symbol};

use super::capabilities::Capabilities;
use super::policy::Policy;
use crate::IndexSet;
use crate::answer::{Error, self_check};

const STAGE: &str = "matching the supervisor to its observer";

/// The actions on offer after one observation, each list in order.
pub(crate) struct Offers {
    pub(crate) permitted: Vec<Symbol>,
    pub(crate) refused: Vec<Symbol>,
}

/// The traces of a plant that `allowed` has too, and the supervisor's estimates of them.
pub(crate) struct Inferred<'a> {
    plant: &'a Plant,
    allowed: &'a Dfa,
    budget: &'a Budget,
    /// A symbol is a place in `steps`: an action with what is seen of it.
    runs: Nfa,
    steps: IndexSet<(Symbol, Symbol)>,
    /// For each state of `runs`, those of the plant, the observer and `allowed`.
    keys: Vec<(StateId, StateId, Option<StateId>)>,
    estimates: Subsets,
}

impl<'a> Inferred<'a> {
    pub(crate) fn new(
        plant: &'a Plant,
        allowed: &'a Dfa,
        capabilities: &Capabilities,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let start = |&state| {
            capabilities
                .observer
                .initial()
                .iter()
                .map(move |&sight| (state, sight, allowed.initial()))
        };
        let initial = plant.nfa().initial().iter().flat_map(start);
        let mut steps = IndexSet::default();
        let (runs, keys) =
            Nfa::unfold(initial, budget.meter(STAGE), |&(state, sight, at), moves| {
                for edge in plant.nfa().edges(state) {
                    if edge.symbol.is_silent() {
                        moves.push((edge.symbol, (edge.target, sight, at)));
                    } else if let Some(at) = at.and_then(|at| allowed.next(at, edge.symbol)) {
                        for step in capabilities.observer.moves(sight, edge.symbol) {
                            let symbol =
                                Symbol::new(steps.insert_full((edge.symbol, step.output)).0);
                            moves.push((symbol, (edge.target, step.target, Some(at))));
                        }
                    }
                }
            })?;
        let mut estimates = SubsetConfig::new().build(&runs.relabel(|step| steps[step.index()].1));
        estimates.add(runs.initial());
        estimates.complete(&mut budget.meter(STAGE))?;
        Ok(Inferred { plant, allowed, budget, runs, steps, keys, estimates })
    }

    /// The minimal policy that withholds what `withhold` picks after each observation.
    pub(crate) fn policy(&self, withhold: impl Fn(Offers) -> Vec<Symbol>) -> Result<Policy, Error> {
        let decide = |estimate| self.offers(StateId::new(estimate)).map(&withhold);
        let decisions: Vec<Vec<Symbol>> =
            (0..self.estimates.len()).map(decide).collect::<Result<_, _>>()?;
        let policy = Policy::unfold(StateId::new(0), self.budget, |&estimate, withheld, moves| {
            withheld.extend(decisions.get(estimate.index()).into_iter().flatten());
            moves.extend(self.estimates.edges(estimate).map(|edge| (edge.symbol, edge.target)));
        })?;
        Ok(policy.minimized(self.budget)?)
    }

    /// It is an error if two members of the estimate disagree about an action.
    fn offers(&self, estimate: StateId) -> Result<Offers, Error> {
        // For each action, a member that refuses it and one that permits it.
        let mut members: BTreeMap<Symbol, [Option<StateId>; 2]> = BTreeMap::new();
        for member in self.estimates.members(estimate) {
            let (state, _, at) = self.keys[member.index()];
            for edge in self.plant.nfa().edges(state).iter().filter(|edge| !edge.symbol.is_silent())
            {
                let is_permitted = at.and_then(|at| self.allowed.next(at, edge.symbol)).is_some();
                members.entry(edge.symbol).or_default()[usize::from(is_permitted)]
                    .get_or_insert(member);
            }
        }
        let mut offers = Offers { permitted: Vec::new(), refused: Vec::new() };
        for (action, members) in members {
            match members {
                [Some(refusing), Some(permitting)] => {
                    let [withheld, permitted] =
                        [refusing, permitting].map(|member| self.trace(estimate, member));
                    let action = self.plant.alphabet().name(action).to_owned();
                    return Err(Error::SeesTooMuch {
                        action,
                        permitted: permitted?,
                        withheld: withheld?,
                    });
                }
                [Some(_), None] => offers.refused.push(action),
                [None, _] => offers.permitted.push(action),
            }
        }
        Ok(offers)
    }

    /// A trace that leads to a member, with the shortest observation that leads to its estimate.
    fn trace(&self, estimate: StateId, member: StateId) -> Result<Vec<String>, Stop> {
        let (observations, estimates) =
            Nfa::unfold([StateId::new(0)], self.budget.meter(STAGE), |&at, moves| {
                moves.extend(self.estimates.edges(at).map(|edge| (edge.symbol, edge.target)));
            })?;
        let (seen, _) = observations
            .shortest_word(|found| estimates[found.index()] == estimate)
            .ok_or_else(self_check)?;
        let found = self.runs.path_showing(
            |step| self.steps[step.index()].1,
            &seen,
            &[member].into_iter().collect(),
            self.budget,
        )?;
        let (_, path) = found.ok_or_else(self_check)?;
        let steps = path.iter().filter_map(|edge| self.steps.get_index(edge.symbol.index()));
        Ok(self.plant.alphabet().spell(&steps.map(|&(action, _)| action).collect::<Vec<_>>()))
    }
}
