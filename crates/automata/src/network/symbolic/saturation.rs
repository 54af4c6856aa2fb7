//! The distance of every reachable state.
//!
//! A node is *saturated* if no event of its level and those below brings a state nearer or adds one.
//! Every node that is built here is, and the least of two such nodes is too.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Effort;
use super::diagram::{Branch, Diagram, Distances, NodeId};
use super::levels::{Levels, RuleId};
use crate::{Limit, StateId, Stop};

/// The recursion is as deep as there are levels. Past this many it gets a stack of its own.
const SHALLOW: usize = 128;
const STACK_PER_LEVEL: usize = 4 << 10;

/// The root of the reachable states, whose distances are from the nearest initial one. `None` if
/// there are none.
pub(super) fn reachable(
    levels: &Levels<'_>,
    diagram: &mut Diagram<'_>,
    effort: &mut Effort<'_>,
) -> Result<Option<NodeId>, Stop> {
    if levels.parts.iter().any(|part| part.nfa.initial().is_empty()) {
        return Ok(None);
    }
    let mut saturation = Saturation { levels, diagram, effort, fired: FxHashMap::default() };
    if levels.parts.len() <= SHALLOW {
        return saturation.run().map(Some);
    }
    let stack = (levels.parts.len() + SHALLOW) * STACK_PER_LEVEL;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(stack);
        let started = thread.spawn_scoped(scope, || saturation.run());
        let started = started.map_err(|_| Stop::new(Limit::Memory(stack), "starting a thread"))?;
        started.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(Some)
    })
}

struct Saturation<'a, 'b, 'c> {
    levels: &'a Levels<'a>,
    diagram: &'a mut Diagram<'b>,
    effort: &'a mut Effort<'c>,
    fired: FxHashMap<(RuleId, NodeId), Option<Distances>>,
}

impl Saturation<'_, '_, '_> {
    fn run(&mut self) -> Result<NodeId, Stop> {
        let mut below = Distances::of(NodeId::LEAF);
        for (level, part) in self.levels.parts.iter().enumerate() {
            let branches = part.nfa.initial().iter().map(|&state| Branch { state, below });
            below = self.saturate(level, branches.collect())?;
        }
        Ok(below.node)
    }

    /// The saturated function that starts with these branches, whose nodes are saturated.
    fn saturate(&mut self, level: usize, mut branches: Vec<Branch>) -> Result<Distances, Stop> {
        let levels = self.levels;
        let may_move = |it: &&Branch| !levels.top_moves_from(level, it.state).is_empty();
        let mut changed: VecDeque<Branch> = branches.iter().filter(may_move).copied().collect();
        while let Some(branch) = changed.pop_front() {
            let is_current =
                branches[branches.partition_point(|it| it.state < branch.state)] == branch;
            for step in levels.top_moves_from(level, branch.state).iter().filter(|_| is_current) {
                self.effort.spend(1)?;
                let Some(after) = self.fire(step.rule, 1, level, branch.below.node)? else {
                    continue;
                };
                let after = after.plus(branch.below.least + levels.rule(step.rule).cost);
                changed.extend(self.offer(&mut branches, step.target, after)?);
            }
        }
        self.diagram.node(&mut branches, self.effort)
    }

    /// What an event makes of a node that has `height` levels, saturated. The first `done` of the
    /// parts that have the event are above it.
    fn fire(
        &mut self,
        rule: RuleId,
        done: usize,
        height: usize,
        node: NodeId,
    ) -> Result<Option<Distances>, Stop> {
        let levels = self.levels;
        let Some(&next_owner) = levels.rule(rule).levels.get(done) else {
            return Ok(Some(Distances::of(node)));
        };
        if let Some(&known) = self.fired.get(&(rule, node)) {
            return Ok(known);
        }
        let (level, event) = (height - 1, levels.rule(rule).event.symbol());
        let (part, is_owner) = (levels.parts[level], next_owner == level);
        let (count, mut branches) = (self.diagram.branches(node).len(), Vec::new());
        self.effort.spend(count + 1)?;
        for at in 0..count {
            let Branch { state, below } = self.diagram.branches(node)[at];
            if is_owner && part.nfa.targets(state, event).next().is_none() {
                continue;
            }
            let Some(after) = self.fire(rule, done + usize::from(is_owner), level, below.node)?
            else {
                continue;
            };
            if is_owner {
                for target in part.nfa.targets(state, event) {
                    self.offer(&mut branches, target, after.plus(below.least))?;
                }
            } else {
                self.offer(&mut branches, state, after.plus(below.least))?;
            }
        }
        let result = if branches.is_empty() { None } else { Some(self.saturate(level, branches)?) };
        self.fired.insert((rule, node), result);
        Ok(result)
    }

    /// Adds `below` to the branch of `state`, and returns the branch if that changed it.
    fn offer(
        &mut self,
        branches: &mut Vec<Branch>,
        state: StateId,
        below: Distances,
    ) -> Result<Option<Branch>, Stop> {
        if below.is_too_far() {
            return Err(self.effort.exhausted());
        }
        match branches.binary_search_by_key(&state, |it| it.state) {
            Ok(at) => {
                let below = self.diagram.min(branches[at].below, below, self.effort)?;
                let before = std::mem::replace(&mut branches[at].below, below);
                Ok((before != below).then_some(branches[at]))
            }
            Err(at) => {
                branches.insert(at, Branch { state, below });
                Ok(Some(branches[at]))
            }
        }
    }
}
