//! A maximal supervisor, when what it withholds changes what it knows.
//!
//! Withholding a controllable action never harms safety or release. So a set of states can be kept
//! valid exactly if it wins the *base game*, in which every controllable action is withheld. That
//! answers existence with no search over choices.
//!
//! The supervisor then permits one more action at a time, for as long as every set that can come
//! next still wins the base game. That takes n tests for n actions, not 2^n. A delayed action gets
//! the earliest deadline that the base game offers, and later choices must honour it. A supervisor
//! that permits more would keep those deadlines too, so it would have passed one of the tests.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;
use timeveil_automata::{Budget, Nfa, StateId, Stop, Symbol};

use super::arena;
use super::defeat::{Played, defeat};
use super::game::Game;
use super::release::Chains;
use crate::answer::self_check;
use crate::pose::{
    Constraint, ControlProblem, Labeller, Obligation, Policy, Role, Tick, Waits, ticks_until,
};

/// A maximal policy that is safe and releases, whatever `aware` and `goal` ask.
pub(crate) fn maximal(
    problem: &ControlProblem<'_>,
    constraint: Constraint<'_>,
) -> Result<Played, Stop> {
    let (covers, budget) = (&problem.spec.views.covers, problem.spec.budget);
    let mut labeller = Labeller::new(&problem.capabilities, constraint, budget)?;
    let arena = arena::build(problem, covers, &mut labeller)?;
    let is_control = |edge| matches!(labeller.letters.on(edge).role, Role::Control(_));
    let base = arena.filter_map(|_, edge| if is_control(edge) { None } else { Some(edge) });
    let mut game = Game::new(&base, &labeller.letters, problem);
    let Some(root) = game.enter(arena.initial(), budget)? else {
        return Ok(Ok(Policy::constant(&[], &problem.capabilities, problem.spec.budget)?));
    };
    if game.is_lost(root) {
        return Ok(Err(Some(defeat(problem, &game, root, &labeller, covers)?)));
    }

    let mut search = Search { arena: &arena, game, waits: Waits::default(), budget };
    let start = Knowledge { core: root, deadlines: Vec::new() };
    let policy = Policy::try_unfold(start, budget, |known, withheld, moves| {
        let choice = search.widen(known)?;
        withheld.extend(choice.refused.into_iter().chain(choice.held));
        moves.extend(choice.next);
        Ok(())
    })?;
    Ok(Ok(policy.minimized(budget)?))
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Knowledge {
    /// The base game's estimate straight after an observation.
    core: StateId,
    /// The releases that were promised earlier, each with the ticks that are left.
    deadlines: Vec<(Obligation, u32)>,
}

/// What follows from permitting some controllable actions.
#[derive(Default)]
struct Choice {
    /// The controllable actions on offer that are not permitted.
    refused: BTreeSet<Symbol>,
    /// The delayable actions on offer that must wait, and those that need not.
    held: BTreeSet<Symbol>,
    released: BTreeSet<Symbol>,
    next: Vec<(Symbol, Knowledge)>,
}

/// What the plant can do before the next observation.
#[derive(Default)]
struct Reach {
    /// By what is seen and, for a delayable action, by that action.
    arrivals: BTreeMap<(Symbol, Option<Symbol>), Vec<StateId>>,
    refused: BTreeSet<Symbol>,
    owed: BTreeSet<Obligation>,
}

struct Search<'a> {
    arena: &'a Nfa,
    game: Game<'a>,
    waits: Waits,
    budget: &'a Budget,
}

impl Search<'_> {
    /// A choice to which no action can be added. An action that fails once would fail again.
    fn widen(&mut self, known: &Knowledge) -> Result<Choice, Stop> {
        let members = self.game.estimates.members(known.core);
        let (mut permitted, mut tried) = (BTreeSet::new(), BTreeSet::new());
        let mut best = self.choose(&members, known, &permitted)?.ok_or_else(self_check)?;
        while let Some(&action) = best.refused.difference(&tried).next() {
            tried.insert(action);
            permitted.insert(action);
            match self.choose(&members, known, &permitted)? {
                Some(choice) if choice.released.is_superset(&best.released) => best = choice,
                _ => _ = permitted.remove(&action),
            }
        }
        Ok(best)
    }

    /// `None` if permitting these actions loses.
    fn choose(
        &mut self,
        members: &[StateId],
        known: &Knowledge,
        permitted: &BTreeSet<Symbol>,
    ) -> Result<Option<Choice>, Stop> {
        let Some(Reach { arrivals, refused, owed }) = self.reach(members, permitted)? else {
            return Ok(None);
        };
        let mut choice = Choice { refused, ..Choice::default() };
        for ((shown, delayed), states) in arrivals {
            let core =
                self.game.enter(&states, self.budget)?.filter(|&core| !self.game.is_lost(core));
            match (core, delayed) {
                (None, None) => return Ok(None),
                (None, Some(action)) => _ = choice.held.insert(action),
                (Some(core), _) => {
                    choice.released.extend(delayed);
                    choice.next.push((shown, Knowledge { core, deadlines: Vec::new() }));
                }
            }
        }

        let most = self.game.capabilities.max_delay.unwrap_or(u32::MAX);
        let mut tick =
            choice.next.iter_mut().find(|(shown, _)| Some(*shown) == self.game.capabilities.clock);
        for (obligation, deadline) in known
            .deadlines
            .iter()
            .copied()
            .chain(owed.into_iter().map(|obligation| (obligation, most)))
        {
            let pattern = self.game.obligations.pattern(obligation);
            if pattern.is_offered && !choice.held.contains(&pattern.action) {
                continue;
            }
            let Some(((_, later), obligation)) = tick.as_mut().zip(pattern.next) else {
                return Ok(None);
            };
            let game = &self.game;
            let step = |(at, obligation)| {
                if game.release(at, obligation).is_some() {
                    Tick::Released
                } else {
                    Tick::Later(game.wait(at, obligation))
                }
            };
            match ticks_until((later.core, obligation), &mut self.waits, step) {
                Some(ticks) if ticks < deadline => later.deadlines.push((obligation, ticks)),
                _ => return Ok(None),
            }
        }
        if let Some((_, later)) = tick {
            later.deadlines.sort_unstable();
            later.deadlines.dedup();
        }
        Ok(Some(choice))
    }

    /// `None` if an unsafe state is within reach.
    fn reach(
        &self,
        members: &[StateId],
        permitted: &BTreeSet<Symbol>,
    ) -> Result<Option<Reach>, Stop> {
        let mut meter = self.budget.meter("choosing what to withhold");
        let (mut stack, mut seen): (_, FxHashSet<_>) =
            (members.to_vec(), members.iter().copied().collect());
        let mut reach = Reach::default();
        while let Some(state) = stack.pop() {
            if self.arena.accepting().contains(state) {
                return Ok(None);
            }
            for &edge in self.arena.edges(state) {
                meter.work(1)?;
                let letter = self.game.letters.on(edge);
                match letter.role {
                    Role::Owed(obligation) => _ = reach.owed.insert(obligation),
                    Role::Control(action) if !permitted.contains(&action) => {
                        _ = reach.refused.insert(action)
                    }
                    Role::Delay(action) => reach
                        .arrivals
                        .entry((letter.shown, Some(action)))
                        .or_default()
                        .push(edge.target),
                    _ if letter.shown.is_silent() => {
                        if seen.insert(edge.target) {
                            stack.push(edge.target);
                        }
                    }
                    _ => reach.arrivals.entry((letter.shown, None)).or_default().push(edge.target),
                }
            }
        }
        Ok(Some(reach))
    }
}
