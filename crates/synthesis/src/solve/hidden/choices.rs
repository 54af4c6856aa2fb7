//! Every way to decide about the hidden actions that keeps the base game won.
//!
//! A *position* is what the supervisor knows after an observation. A *choice* is a set of hidden
//! actions to permit there, and leads to further positions. This is Yin and Lafortune's
//! all-inclusive controller (IEEE Transactions on Automatic Control, 2016), with deadlines.
//!
//! An action with an own name needs no choice, since it changes no position but the one that it
//! leads to. It is permitted unless that one is known to be lost.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::FxHashSet;
use timeveil_automata::{Limit, StateId, Stop, Symbol};

use super::base::{BaseGame, Knowledge, Reach};
use crate::IndexSet;
use crate::pose::{Obligation, Role};

pub(super) const STAGE: &str = "trying ways to withhold hidden actions";

/// The work that a search may still do, in states of the estimates that it tries.
#[derive(Debug)]
pub(super) struct Effort(usize);

impl Effort {
    /// Only the budget stops it.
    pub(super) const UNLIMITED: Effort = Effort(usize::MAX);
    /// A second or so. It is for work that the answer can do without.
    pub(super) const MODEST: Effort = Effort(4_000_000);

    pub(super) fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.0 = self.0.checked_sub(work).ok_or_else(|| Stop::new(Limit::Incomplete, STAGE))?;
        Ok(())
    }
}

/// Something that must stay possible after a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Need {
    /// To reach the goal from this state of the arena.
    Goal(StateId),
    /// To release a delayed action, where no `max_delay` forces that.
    Release(Obligation),
}

/// An observation, and the position that it leads to.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) shown: Symbol,
    pub(super) position: usize,
    /// Whether it is the own name of an action that could be withheld.
    pub(super) is_optional: bool,
}

pub(super) struct Choice {
    pub(super) position: usize,
    /// The actions on offer that it withholds, in order.
    pub(super) withheld: Vec<Symbol>,
    /// In the order of what is seen.
    pub(super) moves: Vec<Move>,
    /// In order.
    pub(super) needs: Vec<Need>,
    /// How many delayable actions it lets through, and how many actions of both kinds.
    generosity: (usize, usize),
}

impl Choice {
    pub(super) fn withholds(&self, action: Symbol) -> bool {
        self.withheld.binary_search(&action).is_ok()
    }

    pub(super) fn after(&self, shown: Symbol) -> Option<usize> {
        let at = self.moves.binary_search_by_key(&shown, |step| step.shown).ok()?;
        Some(self.moves[at].position)
    }
}

/// The positions and their choices. Position 0 is the start.
pub(super) struct Choices {
    pub(super) positions: IndexSet<Knowledge>,
    pub(super) all: Vec<Choice>,
    /// For each position its places in `all`, where one that permits more comes earlier.
    pub(super) of_position: Vec<Range<usize>>,
}

/// Lists the choices, given what is known to be lost.
pub(super) struct Explorer<'a, 'b> {
    pub(super) base: &'a mut BaseGame<'b>,
    /// The arena's states from this one on are those of the goal's automaton.
    pub(super) first_of_goal: StateId,
    pub(super) lost: &'a FxHashSet<Knowledge>,
    pub(super) effort: &'a mut Effort,
}

impl Explorer<'_, '_> {
    pub(super) fn explore(&mut self, root: StateId) -> Result<Choices, Stop> {
        let positions = [Knowledge::of(root)].into_iter().collect();
        let mut choices = Choices { positions, all: Vec::new(), of_position: Vec::new() };
        while choices.of_position.len() < choices.positions.len() {
            let first = choices.all.len();
            self.add_choices(choices.of_position.len(), &mut choices)?;
            choices.all[first..].sort_by_key(|choice| Reverse(choice.generosity));
            choices.of_position.push(first..choices.all.len());
        }
        Ok(choices)
    }

    /// Grows sets of hidden actions one action at a time. Once a set loses, all larger ones do.
    fn add_choices(&mut self, position: usize, choices: &mut Choices) -> Result<(), Stop> {
        let mut meter = self.base.budget.meter(STAGE);
        let capabilities = self.base.game.capabilities;
        let members = self.base.game.estimates.members(choices.positions[position].core);
        // Each set comes with the actions that another branch adds to it, so that none is met twice.
        let mut stack = vec![(BTreeSet::new(), BTreeSet::new())];
        while let Some((permitted, mut excluded)) = stack.pop() {
            let permits =
                |action| permitted.contains(&action) || capabilities.own_name(action).is_some();
            let Some(mut reach) = self.base.reach(&members, permits)? else {
                self.effort.spend(members.len())?;
                continue;
            };
            self.effort.spend(reach.states.len())?;
            meter.work(reach.states.len())?;
            let offered = permitted.len() + reach.refused.len();
            reach.refused = self.consequential(&reach);
            let hidden = offered - reach.refused.len();
            let Some(choice) = self.choice(position, &reach, hidden, choices)? else { continue };
            choices.all.push(choice);
            meter.states(choices.all.len())?;
            for &action in &reach.refused {
                if !excluded.contains(&action) {
                    let mut larger = permitted.clone();
                    larger.insert(action);
                    stack.push((larger, excluded.clone()));
                    excluded.insert(action);
                }
            }
        }
        Ok(())
    }

    /// The refused actions that would show something, or lead to a new state. The others cost
    /// nothing, so they are permitted and double no choices.
    fn consequential(&self, reach: &Reach) -> BTreeSet<Symbol> {
        let mut actions = BTreeSet::new();
        for &edge in reach.states.iter().flat_map(|&state| self.base.arena.edges(state)) {
            let letter = self.base.game.letters.on(edge);
            if let Role::Control(action) = letter.role
                && reach.refused.contains(&action)
                && !(letter.shown.is_silent() && reach.states.contains(&edge.target))
            {
                actions.insert(action);
            }
        }
        actions
    }

    /// The choice that permits `hidden` hidden actions, and has this reach. `None` if it loses.
    fn choice(
        &mut self,
        position: usize,
        reach: &Reach,
        hidden: usize,
        choices: &mut Choices,
    ) -> Result<Option<Choice>, Stop> {
        let capabilities = self.base.game.capabilities;
        let (mut withheld, mut next) = (reach.refused.clone(), Vec::new());
        let mut generosity = (0, hidden);
        for (&shown, arrival) in &reach.arrivals {
            let later = self.base.winning(&arrival.states)?.map(Knowledge::of);
            let optional = arrival
                .role
                .withholdable()
                .filter(|&action| capabilities.own_name(action).is_some());
            match (later.filter(|later| !self.lost.contains(later)), optional) {
                (None, None) => return Ok(None),
                (None, Some(action)) => _ = withheld.insert(action),
                (Some(later), _) => {
                    generosity.0 += usize::from(matches!(arrival.role, Role::Delay(_)));
                    generosity.1 += usize::from(optional.is_some());
                    next.push((shown, later, optional.is_some()));
                }
            }
        }

        let goals = reach.states.iter().filter(|&&state| state >= self.first_of_goal);
        let mut needs: Vec<Need> = goals.map(|&state| Need::Goal(state)).collect();
        // Without `max_delay` nothing counts down, and a need sees to it that the wait ends.
        let most = capabilities.max_delay.unwrap_or(u32::MAX);
        let mut owed: BTreeMap<_, _> =
            reach.owed.iter().map(|&obligation| (obligation, most)).collect();
        owed.extend(choices.positions[position].deadlines.iter().copied());
        let mut tick = next.iter_mut().find(|(shown, ..)| Some(*shown) == capabilities.clock);
        for (obligation, deadline) in owed {
            if capabilities.max_delay.is_none() {
                needs.push(Need::Release(obligation));
            }
            let pattern = self.base.game.obligations.pattern(obligation);
            if pattern.is_offered && !withheld.contains(&pattern.action) {
                continue;
            }
            let Some(((_, later, _), obligation)) = tick.as_mut().zip(pattern.next) else {
                return Ok(None);
            };
            if self
                .base
                .ticks_to_release(later.core, obligation)
                .is_none_or(|ticks| ticks >= deadline)
            {
                return Ok(None);
            }
            later
                .deadlines
                .push((obligation, capabilities.max_delay.map_or(most, |_| deadline - 1)));
        }
        if let Some((_, later, _)) = tick {
            later.deadlines.sort_unstable();
            later.deadlines.dedup_by_key(|&mut (obligation, _)| obligation);
            if self.lost.contains(later) {
                return Ok(None);
            }
        }

        needs.sort_unstable();
        let moves = next.into_iter().map(|(shown, later, is_optional)| Move {
            shown,
            position: choices.positions.insert_full(later).0,
            is_optional,
        });
        let (moves, withheld) = (moves.collect(), withheld.into_iter().collect());
        Ok(Some(Choice { position, withheld, moves, needs, generosity }))
    }
}
