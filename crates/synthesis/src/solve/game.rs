//! Finds the estimates that the supervisor must keep the plant out of.
//!
//! An estimate is *lost* if it is unsafe, if a letter that cannot be withheld leads to a lost one,
//! or if a delayed action cannot be released in time. Losses spread backwards along transitions,
//! each of which is looked at once. What is left is the greatest fixpoint.

use std::ops::Range;

use timeveil_automata::{Budget, Edge, Nfa, NfaBuilder, StateId, Stop, Subsets, Symbol};

use super::arena::{self, UNSAFE};
use super::cause::{Cause, Losing};
use super::release::{Chains, Releases};
use crate::pose::{
    Capabilities, ControlProblem, LetterId, Letters, Obligation, Obligations, Policy, Role,
};

/// A game in which each letter is either forced, or withheld without a thought for the others.
pub(crate) struct Game<'a> {
    pub(crate) estimates: Subsets,
    pub(crate) letters: &'a Letters,
    pub(crate) obligations: &'a Obligations,
    pub(crate) capabilities: &'a Capabilities,
    /// Why each lost estimate is lost. A cause rests only on estimates that were lost before.
    causes: Vec<Option<Cause>>,
}

impl<'a> Game<'a> {
    pub(crate) fn new(
        arena: &Nfa,
        letters: &'a Letters,
        problem: &'a ControlProblem<'_>,
    ) -> Game<'a> {
        let (obligations, capabilities) = (&problem.traces.obligations, &problem.capabilities);
        Game {
            estimates: arena::estimates(arena),
            letters,
            obligations,
            capabilities,
            causes: Vec::new(),
        }
    }

    pub(crate) fn cause(&self, estimate: StateId) -> Option<Cause> {
        self.causes[estimate.index()]
    }

    pub(crate) fn is_lost(&self, estimate: StateId) -> bool {
        self.cause(estimate).is_some()
    }

    /// Whether the plant may take this transition from an estimate that is not lost.
    pub(crate) fn permits(&self, edge: Edge) -> bool {
        !self.is_lost(edge.target)
            && !matches!(self.letters.on(edge).role, Role::Banned(_) | Role::Owed(_))
    }

    /// Adds the estimate of `states` and all that it leads to, and decides those that are new.
    pub(crate) fn enter(
        &mut self,
        states: &[StateId],
        budget: &Budget,
    ) -> Result<Option<StateId>, Stop> {
        let known = self.estimates.len();
        let estimate = self.estimates.add(states);
        if self.estimates.len() > known {
            self.estimates.complete(&mut budget.meter("building the supervisor's estimates"))?;
            let fresh = known..self.estimates.len();
            let is_unsafe = |&at: &usize| self.estimates.marks()[at].contains(UNSAFE);
            let seeds = fresh
                .clone()
                .filter(is_unsafe)
                .map(|at| (StateId::new(at), Cause::Unsafe))
                .collect();
            self.causes.resize(fresh.end, None);
            self.solve(fresh, seeds, budget)?;
        }
        Ok(estimate)
    }

    /// Loses the estimates `losing`, and those of `region` that follow from that. Estimates below
    /// the region are decided already, and none of them leads into it.
    pub(crate) fn solve(
        &mut self,
        region: Range<usize>,
        mut losing: Losing,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut meter = budget.meter("solving the supervisor's game");
        let local = |estimate: StateId| StateId::new(estimate.index() - region.start);
        let mut forcing = NfaBuilder::new();
        let mut owed = Vec::new();
        for source in region.clone().map(StateId::new) {
            for edge in self.estimates.edges(source) {
                meter.work(1)?;
                match self.letters.on(edge).role {
                    Role::Forced if self.is_lost(edge.target) => {
                        losing.push_back((source, Cause::Forced(LetterId::of(edge.symbol))))
                    }
                    Role::Forced if region.contains(&edge.target.index()) => {
                        forcing.add_edge(local(edge.target), edge.symbol, local(source));
                    }
                    Role::Owed(obligation) => owed.push((source, obligation)),
                    _ => {}
                }
            }
        }
        let forcing = forcing.build();
        let mut releases = Releases::new(self, &owed, region.start, &mut losing, &mut meter)?;
        while let Some((estimate, cause)) = losing.pop_front() {
            if !self.is_lost(estimate) {
                self.causes[estimate.index()] = Some(cause);
                let sources = forcing.edges(local(estimate));
                let global = |edge: &Edge| StateId::new(edge.target.index() + region.start);
                losing.extend(
                    sources
                        .iter()
                        .map(|edge| (global(edge), Cause::Forced(LetterId::of(edge.symbol)))),
                );
                releases.withdraw(estimate, &mut losing);
                meter.work(sources.len() + 1)?;
            }
        }
        Ok(())
    }

    /// The estimate after seeing a symbol that is some action's own name.
    pub(crate) fn after(&self, estimate: StateId, shown: Symbol) -> Option<StateId> {
        self.showing(estimate, shown).map(|edge| edge.target)
    }

    /// The transition on a symbol that is some action's own name.
    pub(crate) fn showing(&self, estimate: StateId, shown: Symbol) -> Option<Edge> {
        self.estimates.edges(estimate).find(|edge| self.letters.on(*edge).shown == shown)
    }

    /// The policy that withholds an action exactly where it leads to a lost estimate.
    pub(crate) fn policy(&self, root: StateId, budget: &Budget) -> Result<Policy, Stop> {
        Policy::unfold(root, budget, |&estimate, withheld, moves| {
            for edge in self.estimates.edges(estimate) {
                let letter = self.letters.on(edge);
                match letter.withholdable() {
                    Some(action) if !self.permits(edge) => withheld.push(action),
                    _ if letter.shown.is_silent() => {}
                    _ => moves.push((letter.shown, edge.target)),
                }
            }
        })
    }
}

impl Chains for Game<'_> {
    fn max_delay(&self) -> Option<u32> {
        self.capabilities.max_delay
    }

    fn release(&self, estimate: StateId, obligation: Obligation) -> Option<StateId> {
        let pattern = self.obligations.pattern(obligation);
        let target = self.after(estimate, pattern.shown).filter(|_| pattern.is_offered)?;
        if self.is_lost(target) { None } else { Some(target) }
    }

    fn wait(&self, estimate: StateId, obligation: Obligation) -> Option<(StateId, Obligation)> {
        Some((
            self.after(estimate, self.capabilities.clock?)?,
            self.obligations.pattern(obligation).next?,
        ))
    }
}
