//! The base game, in which every controllable action is withheld.
//!
//! Withholding a controllable action never harms safety or release. So a set of states can be kept
//! safe, with every release in time, exactly if it wins this game.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;
use timeveil_automata::{Budget, Nfa, StateId, Stop, Symbol};

use crate::pose::{ControlProblem, Letters, Obligation, Role, Tick, Waits, ticks_until};
use crate::solve::game::Game;
use crate::solve::release::Chains;

/// What the supervisor knows straight after an observation, before it decides.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Knowledge {
    /// An estimate of the base game.
    pub(super) core: StateId,
    /// The releases that are owed from earlier ticks, in order, each with the ticks that are left.
    pub(super) deadlines: Vec<(Obligation, u32)>,
}

impl Knowledge {
    pub(super) fn of(core: StateId) -> Knowledge {
        Knowledge { core, deadlines: Vec::new() }
    }
}

/// What the plant can do before the next observation.
#[derive(Default)]
pub(super) struct Reach {
    /// The arena's states that it can be in.
    pub(super) states: FxHashSet<StateId>,
    /// By what is seen.
    pub(super) arrivals: BTreeMap<Symbol, Arrival>,
    /// The controllable actions on offer that are not permitted.
    pub(super) refused: BTreeSet<Symbol>,
    pub(super) owed: BTreeSet<Obligation>,
}

/// Where one observation leads.
pub(super) struct Arrival {
    pub(super) states: Vec<StateId>,
    /// That of a step which shows it. If it is an own name, all such steps have the same.
    pub(super) role: Role,
}

pub(super) struct BaseGame<'a> {
    /// With its controllable steps.
    pub(super) arena: &'a Nfa,
    pub(super) game: Game<'a>,
    pub(super) budget: &'a Budget,
    waits: Waits,
}

impl<'a> BaseGame<'a> {
    pub(super) fn new(
        arena: &'a Nfa,
        letters: &'a Letters,
        problem: &'a ControlProblem<'_>,
    ) -> BaseGame<'a> {
        let base = arena.filter_map(|_, edge| match letters.on(edge).role {
            Role::Control(_) => None,
            _ => Some(edge),
        });
        let game = Game::new(&base, letters, problem);
        BaseGame { arena, game, budget: problem.spec.budget, waits: Waits::default() }
    }

    /// The estimate of `states`, unless it is lost.
    pub(super) fn winning(&mut self, states: &[StateId]) -> Result<Option<StateId>, Stop> {
        Ok(self.game.enter(states, self.budget)?.filter(|&core| !self.game.is_lost(core)))
    }

    /// The fewest ticks after which an obligation can be met, if it ever can.
    pub(super) fn ticks_to_release(
        &mut self,
        core: StateId,
        obligation: Obligation,
    ) -> Option<u32> {
        let game = &self.game;
        ticks_until((core, obligation), &mut self.waits, |(at, obligation)| {
            match game.release(at, obligation) {
                Some(_) => Tick::Released,
                None => Tick::Later(game.wait(at, obligation)),
            }
        })
    }

    /// What follows from `members` if only some controllable actions are permitted. `None` if that
    /// includes an unsafe state.
    pub(super) fn reach(
        &self,
        members: &[StateId],
        permits: impl Fn(Symbol) -> bool,
    ) -> Result<Option<Reach>, Stop> {
        let mut meter = self.budget.meter("choosing what to withhold");
        let mut reach = Reach { states: members.iter().copied().collect(), ..Reach::default() };
        let mut stack = members.to_vec();
        while let Some(state) = stack.pop() {
            if self.arena.accepting().contains(state) {
                return Ok(None);
            }
            for &edge in self.arena.edges(state) {
                meter.work(1)?;
                let letter = self.game.letters.on(edge);
                match letter.role {
                    Role::Owed(obligation) => _ = reach.owed.insert(obligation),
                    Role::Control(action) if !permits(action) => _ = reach.refused.insert(action),
                    _ if letter.shown.is_silent() => {
                        if reach.states.insert(edge.target) {
                            stack.push(edge.target);
                        }
                    }
                    role => {
                        let arrival = reach.arrivals.entry(letter.shown);
                        arrival
                            .or_insert(Arrival { states: Vec::new(), role })
                            .states
                            .push(edge.target);
                    }
                }
            }
        }
        Ok(Some(reach))
    }
}
