//! Which games are played for a problem, and in which order.

use timeveil_automata::{Limit, Nfa, Stop, Symbol, Transducer};

use crate::game::Game;
use crate::gate::{Gate, Guide};
use crate::outcome::Rank;
use crate::policy::Policy;
use crate::powers::{Mandate, Power};
use crate::setting::Setting;
use crate::verify::{Verifier, self_check};
use crate::{Error, Impossible, Outcome, Solution, arena, explain, goal, hidden};

/// A minimized policy, or why there is none. A defeat under a guide proves nothing about the
/// problem, and has no explanation.
pub(crate) type Played = Result<Policy, Option<Box<Impossible>>>;

/// All subsets of the hidden controllable actions are tried if there are no more than this.
const FEW_HIDDEN: usize = 6;

impl Setting<'_> {
    pub(crate) fn synthesize(&self) -> Result<Outcome, Error> {
        let (played, rank) = match self.powers.hidden_controls().next() {
            None => (self.greatest(Guide::Free)?, Rank::Greatest),
            Some(_) => match hidden::maximal(self, Guide::Free)? {
                Ok(policy) if !self.meets_requirements(&policy)? => {
                    (self.compromise(&policy)?, Rank::Valid)
                }
                played => (played, Rank::Maximal),
            },
        };
        Ok(match played {
            Ok(policy) => Outcome::Supervisor(self.solution(&policy, rank)?),
            Err(impossible) => Outcome::None(impossible.ok_or_else(self_check)?),
        })
    }

    /// The supervisor for the least `max_delay` that has one, found by bisection.
    pub(crate) fn least_delay(&self) -> Result<Outcome, Error> {
        let mut best = match self.synthesize()? {
            Outcome::Supervisor(solution) => solution,
            other => return Ok(other),
        };
        let mut least = 0;
        while least < best.worst_delay() {
            let middle = least.midpoint(best.worst_delay() - 1);
            match Setting::new(
                self.facts,
                Mandate { max_delay: Some(middle), ..self.mandate.clone() },
            )?
            .synthesize()?
            {
                Outcome::Supervisor(solution) => {
                    best = Box::new(Solution { rank: Rank::Valid, ..*solution })
                }
                _ => least = middle + 1,
            }
        }
        Ok(Outcome::Supervisor(best))
    }

    /// The greatest policy, where the guide leaves no hidden controllable action to decide about.
    ///
    /// Against an aware attacker each round takes its covers from the last closed loop. The loops
    /// only shrink and each holds every valid one, so the first that is opaque is the greatest.
    pub(crate) fn greatest(&self, guide: Guide<'_>) -> Result<Played, Stop> {
        let mut played = self.round(guide, &self.facts.covers)?;
        for round in 1.. {
            let (true, Ok(policy)) = (self.facts.is_aware, &played) else { break };
            let verifier = Verifier::new(self, policy)?;
            let covers = verifier.own_covers()?;
            if verifier.unsafe_trace(&covers)?.is_none() {
                break;
            }
            if round >= self.facts.max_rounds {
                let stop = Stop::new(Limit::Rounds(round), "outwitting an aware attacker");
                return Err(
                    stop.with_cause("each supervisor cuts off covers that the next one needs")
                );
            }
            played = self.round(guide, &covers)?;
        }
        Ok(played)
    }

    fn round(&self, guide: Guide<'_>, covers: &[Nfa]) -> Result<Played, Stop> {
        let budget = self.facts.budget;
        let mut gate = Gate::new(&self.powers, guide, budget)?;
        let arena = arena::build(self, covers, &mut gate)?;
        let mut game = Game::new(&arena, &gate.letters, self);
        let Some(root) = game.enter(arena.initial(), budget)? else {
            return Ok(Ok(self.constant(&[])?));
        };
        if let Some(goal) = &self.facts.goal {
            goal::keep_within_reach(&mut game, root, goal, &gate, budget)?;
        }
        if game.is_lost(root) {
            let explain = || explain::defeat(self, &game, root, &gate, covers);
            return Ok(Err(matches!(guide, Guide::Free).then(explain).transpose()?));
        }
        Ok(Ok(game.policy(root, budget)?.minimized(budget)?))
    }

    /// The policy that always withholds the same.
    pub(crate) fn constant(&self, actions: &[Symbol]) -> Result<Policy, Stop> {
        Policy::unfold((), self.facts.budget, |(), withheld, moves| {
            withheld.extend(actions);
            moves.extend(self.powers.visible().into_iter().map(|shown| (shown, ())));
        })
    }

    /// Whether a policy that is safe and releases also stands up to `aware` and `goal`.
    pub(crate) fn meets_requirements(&self, policy: &Policy) -> Result<bool, Stop> {
        let is_plain = !self.facts.is_aware && self.facts.goal.is_none();
        Ok(is_plain || Verifier::new(self, policy)?.verify()?.is_ok())
    }

    /// With hidden control, withholding more can cut off a cover or the goal, so the search is not
    /// complete. It fixes the hidden decisions in several ways, and solves the rest exactly.
    fn compromise(&self, safe: &Policy) -> Result<Played, Error> {
        let or_skip = |played: Result<Played, Stop>| match played {
            Err(stop) if matches!(stop.limit(), Limit::Rounds(_)) => Ok(None),
            played => played.map(Some),
        };
        if let Some(Err(impossible)) = or_skip(self.sharp_eyed()?.greatest(Guide::Free))? {
            return Ok(Err(impossible));
        }
        let bans = bans(&self.powers.hidden_controls().collect::<Vec<_>>());
        let guides = std::iter::once(Ok(safe.clone()))
            .chain(bans.iter().map(|banned| self.constant(banned)));
        for guide in guides {
            if let Some(Ok(policy)) = or_skip(self.greatest(Guide::Hidden(&guide?)))? {
                return Ok(Ok(policy));
            }
        }
        let stop = Stop::new(Limit::Incomplete, "trying ways to withhold hidden actions");
        Err(stop.with_cause("with `aware` or `goal` that search is not complete; let the supervisor see what it controls").into())
    }

    /// The same problem for a supervisor that also sees each controllable action under a new name.
    /// It can do all that the real one can.
    pub(crate) fn sharp_eyed(&self) -> Result<Setting<'_>, Error> {
        let (observer, alphabet) = (&self.powers.observer, self.facts.plant.alphabet());
        let hidden: Vec<Symbol> = self.powers.hidden_controls().collect();
        let shown = |action| {
            observer
                .states()
                .flat_map(move |state| observer.moves(state, action))
                .map(|step| step.output)
        };
        let observer = if hidden.iter().all(|&action| shown(action).min() == shown(action).max()) {
            observer.map_outputs(|action, shown| {
                hidden.binary_search(&action).map_or(shown, |at| Symbol::new(alphabet.len() + at))
            })
        } else {
            // How the action is shown tells something about the past, which one name would lose.
            Transducer::identity(alphabet)
        };
        let listed = |power| self.powers.with(power).collect();
        let (control, delay) = (listed(Power::Control), listed(Power::Delay));
        Setting::new(self.facts, Mandate { observer, control, delay, ..self.mandate.clone() })
    }
}

/// Sets of actions to withhold for good, the smaller ones first.
fn bans(hidden: &[Symbol]) -> Vec<Vec<Symbol>> {
    let select = |keep: &dyn Fn(usize) -> bool| {
        (0..hidden.len()).filter(|&at| keep(at)).map(|at| hidden[at]).collect()
    };
    let mut bans: Vec<Vec<Symbol>> = if hidden.len() <= FEW_HIDDEN {
        (0..1usize << hidden.len()).map(|mask| select(&|at| mask >> at & 1 == 1)).collect()
    } else {
        let around = |one| [select(&|at| at == one), select(&|at| at != one)];
        (0..=hidden.len()).flat_map(around).collect()
    };
    bans.sort_by_key(Vec::len);
    bans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_hidden_actions_are_banned_singly_and_all_but_one() {
        let sizes = |count| {
            bans(&(0..count).map(Symbol::new).collect::<Vec<_>>())
                .iter()
                .map(Vec::len)
                .collect::<Vec<_>>()
        };
        assert_eq!(sizes(2), [0, 1, 1, 2]);
        assert_eq!(sizes(7), [vec![0], vec![1; 7], vec![6; 7], vec![7]].concat());
    }
}
