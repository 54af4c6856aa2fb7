//! A policy that keeps the goal within reach, whenever there is one.
//!
//! Every choice that is left has a way to meet each of its needs. But two needs may call for
//! different choices at one position, so one choice for each position need not do. The policy
//! therefore remembers a queue of needs. It steers for the first until that is met, or until an
//! observation leaves its way, and then for the next. With an empty queue it permits all it can.
//!
//! Only needs that would otherwise starve are ever queued. Most policies then have no more states
//! than positions, and give up no more than they must.

use rustc_hash::FxHashSet;
use timeveil_automata::{Budget, Nfa, StateId, StateSet, Stop, Symbol};

use super::base::BaseGame;
use super::choices::{Effort, Explorer, Need, STAGE};
use super::needs::{Needs, Token};
use crate::answer::self_check;
use crate::pose::Policy;
use crate::solve::arena::GoalStates;

/// `None` if every safe supervisor that releases in time blocks. `root` has to win the base game.
///
/// If some supervisor permits more than the steps that the arena forces, so does this one.
pub(super) fn policy(
    base: &mut BaseGame<'_>,
    root: StateId,
    goal: &GoalStates,
    effort: &mut Effort,
) -> Result<Option<Policy>, Stop> {
    let mut lost = FxHashSet::default();
    loop {
        let choices =
            Explorer { base, first_of_goal: goal.first, lost: &lost, effort }.explore(root)?;
        let needs = Needs::solve(&choices, base, &goal.fulfilled, effort)?;
        let is_lost = |position| needs.left(position).next().is_none();
        if is_lost(0) {
            return Ok(None);
        }
        // An action that leads to a lost position has to be withheld. If it is delayable, that
        // makes new deadlines, and so new positions.
        let left = (0..choices.positions.len()).flat_map(|position| needs.left(position));
        if !left.flat_map(|at| &choices.all[at].moves).any(|step| is_lost(step.position)) {
            return fair_policy(&needs, base.budget, effort).map(Some);
        }
        let positions = choices.positions.iter().enumerate();
        lost.extend(positions.filter(|&(at, _)| is_lost(at)).map(|(_, known)| known.clone()));
    }
}

/// Queues more and more needs until none starves.
fn fair_policy(needs: &Needs<'_>, budget: &Budget, effort: &mut Effort) -> Result<Policy, Stop> {
    let mut watched = StateSet::new();
    loop {
        let strategy = Strategy::new(needs, &watched, budget)?;
        let starving = strategy.starving(needs, budget, effort)?;
        if starving.is_empty() {
            let policy = Policy::unfold(StateId::new(0), budget, |&state, withheld, moves| {
                withheld.extend(&needs.choices.all[strategy.choices[state.index()]].withheld);
                moves.extend(
                    strategy.nfa.edges(state).iter().map(|edge| (edge.symbol, edge.target)),
                );
            })?;
            return policy.minimized(budget);
        }
        // The queue runs empty on every path, and a watched need that is there then does not starve.
        if starving.iter().all(|&token| watched.contains(token)) {
            return Err(self_check());
        }
        watched.extend(starving);
    }
}

/// A policy over choices.
struct Strategy {
    /// Deterministic, over what is seen.
    nfa: Nfa,
    /// The choice of each state.
    choices: Vec<usize>,
}

impl Strategy {
    /// An empty queue is filled with those needs of the choice whose tokens are `watched`.
    fn new(needs: &Needs<'_>, watched: &StateSet, budget: &Budget) -> Result<Strategy, Stop> {
        let mut picked = Vec::new();
        let start: (usize, Vec<Need>) = (0, Vec::new());
        let (nfa, _) = Nfa::unfold([start], budget.meter(STAGE), |(position, queue), moves| {
            let pick = match queue.first() {
                Some(&need) => needs.left(*position).min_by_key(|&at| needs.distance(at, need)),
                None => needs.left(*position).next(),
            };
            picked.push(pick);
            let Some(at) = pick else { return };
            let (choice, mut queue) = (&needs.choices.all[at], queue.clone());
            if queue.is_empty() {
                let is_watched = |&need: &Need| {
                    needs.token(at, need).is_some_and(|token| watched.contains(token))
                };
                queue.extend(choice.needs.iter().copied().filter(is_watched));
            }
            let exits: Vec<_> = queue.into_iter().filter_map(|need| needs.exit(at, need)).collect();
            for step in &choice.moves {
                let mut later = Vec::new();
                for &(shown, need) in &exits {
                    if shown == step.shown && !later.contains(&need) {
                        later.push(need);
                    }
                }
                moves.push((step.shown, (step.position, later)));
            }
        })?;
        Ok(Strategy {
            nfa,
            choices: picked.into_iter().collect::<Option<_>>().ok_or_else(self_check)?,
        })
    }

    /// The tokens whose needs cannot be met from some state of the strategy.
    fn starving(
        &self,
        needs: &Needs<'_>,
        budget: &Budget,
        effort: &mut Effort,
    ) -> Result<Vec<StateId>, Stop> {
        let pair =
            |state: StateId, need| Some((state, needs.token(self.choices[state.index()], need)?));
        let initial = self.nfa.states().flat_map(|state| {
            let choice = &needs.choices.all[self.choices[state.index()]];
            choice.needs.iter().filter_map(move |&need| pair(state, need))
        });
        let (product, pairs) =
            Nfa::unfold(initial, budget.meter(STAGE), |&(state, token), moves| {
                for edge in needs.graph.edges(token) {
                    let next = match needs.tokens[edge.target.index()] {
                        Token::AtChoice(..) => Some((state, edge.target)),
                        Token::AtPosition(_, need) => self
                            .nfa
                            .targets(state, edge.symbol)
                            .next()
                            .and_then(|next| pair(next, need)),
                    };
                    moves.extend(next.map(|next| (Symbol::SILENT, next)));
                }
            })?;
        effort.spend(pairs.len())?;
        let met = StateSet::select(&pairs, |&(_, token)| needs.graph.accepting().contains(token));
        let fed = product.reaching(&met);
        let starving = product.states().zip(pairs).filter(|&(pair, _)| !fed.contains(pair));
        Ok(starving.map(|(_, (_, token))| token).collect())
    }
}
