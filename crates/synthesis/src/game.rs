//! The greatest fixpoint: which estimates the supervisor must keep the plant out of.

use std::ops::Range;

use timeveil_automata::{Budget, NfaBuilder, StateId, StateSet, Stop, Subsets, Symbol};

use crate::arena::UNSAFE;
use crate::demand::{Demand, Demands};
use crate::gate::{Letters, Role};
use crate::policy::Policy;
use crate::powers::Powers;
use crate::release::Releases;

/// A game in which each letter is either forced, or withheld without a thought for the others.
pub(crate) struct Game<'a> {
    pub(crate) estimates: Subsets,
    pub(crate) letters: &'a Letters,
    pub(crate) demands: &'a Demands,
    pub(crate) powers: &'a Powers,
    pub(crate) lost: StateSet,
}

impl Game<'_> {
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
            let seeds = fresh.clone().filter(is_unsafe).map(StateId::new).collect();
            self.solve(fresh, seeds, budget)?;
        }
        Ok(estimate)
    }

    /// Loses the estimates `losing`, and those of `region` that follow from that. Estimates below
    /// the region are decided already, and none of them leads into it.
    pub(crate) fn solve(
        &mut self,
        region: Range<usize>,
        mut losing: Vec<StateId>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut meter = budget.meter("solving the supervisor's game");
        let local = |estimate: StateId| StateId::new(estimate.index() - region.start);
        let mut forcing = NfaBuilder::new();
        let mut owed = Vec::new();
        for source in region.clone().map(StateId::new) {
            for edge in self.estimates.edges(source) {
                meter.work(1)?;
                match self.letters.get(edge.symbol).role {
                    Role::Forced if self.lost.contains(edge.target) => losing.push(source),
                    Role::Forced if region.contains(&edge.target.index()) => {
                        forcing.add_edge(local(edge.target), Symbol::SILENT, local(source));
                    }
                    Role::Owed(demand) => owed.push((source, demand)),
                    _ => {}
                }
            }
        }
        let forcing = forcing.build();
        let mut releases = Releases::new(self, &owed, region.start, &mut losing, &mut meter)?;
        while let Some(estimate) = losing.pop() {
            if self.lost.insert(estimate) {
                let sources = forcing.edges(local(estimate));
                losing.extend(
                    sources.iter().map(|edge| StateId::new(edge.target.index() + region.start)),
                );
                releases.withdraw(estimate, &mut losing);
                meter.work(sources.len() + 1)?;
            }
        }
        Ok(())
    }

    /// The estimate after seeing a symbol that is some action's own name.
    pub(crate) fn after(&self, estimate: StateId, shown: Symbol) -> Option<StateId> {
        let mut edges = self.estimates.edges(estimate);
        edges.find(|edge| self.letters.get(edge.symbol).shown == shown).map(|edge| edge.target)
    }

    /// The estimate that releasing a demand now leads to, unless that is lost.
    pub(crate) fn release(&self, estimate: StateId, demand: Demand) -> Option<StateId> {
        let pattern = self.demands.pattern(demand);
        let target = self.after(estimate, pattern.shown).filter(|_| pattern.is_offered)?;
        (!self.lost.contains(target)).then_some(target)
    }

    /// The estimate and the demand one tick later.
    pub(crate) fn wait(&self, estimate: StateId, demand: Demand) -> Option<(StateId, Demand)> {
        Some((self.after(estimate, self.powers.clock?)?, self.demands.pattern(demand).next?))
    }

    /// The policy that withholds an action exactly where it leads to a lost estimate.
    pub(crate) fn policy(&self, root: StateId, budget: &Budget) -> Result<Policy, Stop> {
        Policy::unfold(root, budget, |&estimate, withheld, moves| {
            for edge in self.estimates.edges(estimate) {
                let letter = self.letters.get(edge.symbol);
                match letter.withholdable() {
                    Some(action) if self.lost.contains(edge.target) => withheld.push(action),
                    _ if letter.shown.is_silent() => {}
                    _ => moves.push((letter.shown, edge.target)),
                }
            }
        })
    }
}
