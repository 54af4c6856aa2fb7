//! The paper's decision problems: controllability, the order of supervisors, and maximality.

use timeveil_automata::{Budget, Dfa, Inclusion, Limit, Nfa, Stop, Symbol};
use timeveil_runtime::Supervisor;

use crate::gate::Guide;
use crate::infer::Inferred;
use crate::outcome::Rank;
use crate::policy::Policy;
use crate::powers::{Power, Powers};
use crate::setting::Setting;
use crate::verify::self_check;
use crate::{Error, Solution, Violation, closed_loop, hidden};

/// The answer of [`Problem::maximality`](crate::Problem::maximality).
#[derive(Clone, Debug)]
pub enum Maximality {
    /// The supervisor is valid, and no valid one permits all that it does and more.
    Maximal,
    /// It is valid, but not maximal.
    Below {
        /// A shortest trace that only the better one permits.
        trace: Vec<String>,
        /// A valid supervisor that permits strictly more.
        better: Box<Solution>,
    },
    /// It is not valid.
    Invalid(Violation),
    /// A limit was hit.
    Unknown(Stop),
}

/// A shortest trace that leaves `safe` by an action that is not controllable.
pub(crate) fn uncontrollable_trace(
    plant: &Nfa,
    safe: &Dfa,
    powers: &Powers,
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    let is_safe = |at: Option<_>| at.is_some_and(|at| safe.accepting().contains(at));
    // `None` is the state after such a step.
    let initial = plant.initial().iter().map(|&state| Some((state, safe.initial())));
    let (nfa, keys) =
        Nfa::unfold(initial, budget.meter("checking controllability"), |&key, moves| {
            let Some((state, at)) = key else { return };
            for edge in plant.edges(state) {
                let next = if edge.symbol.is_silent() {
                    at
                } else {
                    at.and_then(|at| safe.next(at, edge.symbol))
                };
                let escapes =
                    is_safe(at) && !is_safe(next) && powers.of(edge.symbol) != Power::Control;
                moves.push((edge.symbol, (!escapes).then_some((edge.target, next))));
            }
        })?;
    Ok(nfa.shortest_word(|state| keys[state.index()].is_none()).map(|(trace, _)| trace))
}

impl Setting<'_> {
    pub(crate) fn closed_loop(&self, policy: &Policy) -> Result<Dfa, Stop> {
        closed_loop::minimal(self.facts.plant.nfa(), policy, &self.powers, self.facts.budget)
    }

    pub(crate) fn maximality(&self, supervisor: &Supervisor) -> Result<Maximality, Error> {
        if let Err(violation) = self.verify(supervisor)? {
            return Ok(Maximality::Invalid(violation));
        }
        let (budget, permitted) = (self.facts.budget, self.closed_loop(&self.policy(supervisor)?)?);
        let (best, rank) = if self.powers.hidden_controls().next().is_none() {
            (self.greatest(Guide::Free)?, Rank::Greatest)
        } else {
            // The floor is what the supervisor lets happen, not what it merely fails to forbid.
            let inferred = Inferred::new(self.facts.plant, &permitted, &self.powers, budget)?;
            let floor = inferred.policy(|offers| {
                self.powers
                    .withholdable()
                    .filter(|action| !offers.permitted.contains(action))
                    .collect()
            })?;
            (hidden::maximal(self, Guide::Floor(&floor))?, Rank::Maximal)
        };
        let best = best.map_err(|_| self_check())?;
        let Some(trace) = extra_trace(&self.closed_loop(&best)?, &permitted, budget)? else {
            return Ok(Maximality::Maximal);
        };
        if rank == Rank::Greatest || self.meets_requirements(&best)? {
            return Ok(Maximality::Below {
                trace: self.facts.spell(&trace),
                better: self.solution(&best, rank)?,
            });
        }
        let sharp = self.sharp_eyed()?;
        let bound = sharp.closed_loop(&sharp.greatest(Guide::Free)?.map_err(|_| self_check())?)?;
        let stop = Stop::new(Limit::Incomplete, "looking for a better supervisor");
        Ok(match extra_trace(&bound, &permitted, budget)? {
            None => Maximality::Maximal,
            Some(_) => Maximality::Unknown(stop.with_cause(
                "with hidden control, and `aware` or `goal`, that search is not complete",
            )),
        })
    }
}

/// A shortest trace of `first` that `second` lacks.
pub(crate) fn extra_trace(
    first: &Dfa,
    second: &Dfa,
    budget: &Budget,
) -> Result<Option<Vec<Symbol>>, Stop> {
    Inclusion::between(&first.to_nfa(), &second.to_nfa()).decide(budget).counterexample()
}
