//! Reading a diagram of distances: the nearest state that meets some conditions, and a run to it.

use super::super::{EventId, Run};
use super::Effort;
use super::diagram::{Cost, Diagram, NodeId};
use super::levels::{Levels, Rule};
use super::saturation;
use crate::{Limit, StateId, StateSet, Stop};

/// The cheapest way that is known to a node, from some node above it.
#[derive(Clone, Copy)]
struct Visit {
    node: NodeId,
    cost: Cost,
    /// The place of the visit before it in the layer above, and the state of the branch between them.
    parent: usize,
    state: StateId,
}

impl Visit {
    fn start(node: NodeId) -> Visit {
        Visit { node, cost: Cost::ZERO, parent: 0, state: StateId::new(0) }
    }
}

/// One level of a path through the diagram.
#[derive(Clone, Copy)]
struct Choice {
    node: NodeId,
    state: StateId,
    cost: Cost,
}

/// The states that some parts can reach, with their distances.
pub(super) struct Reached<'a> {
    levels: Levels<'a>,
    diagram: Diagram<'static>,
    /// For each part as it was given, its level.
    level_of: Vec<usize>,
    /// For each height from the leaf's up, the cheapest way from the root to each node.
    layers: Vec<Vec<Visit>>,
}

/// Some parts, by their places among those that were given, each with the states that it may be in.
pub(super) type Conditions<'a> = [(usize, &'a StateSet)];

impl<'a> Reached<'a> {
    pub fn new(levels: Levels<'a>, effort: &mut Effort<'_>) -> Result<Reached<'a>, Stop> {
        let mut diagram = Diagram::new();
        let root = saturation::reachable(&levels, &mut diagram, effort)?;
        let mut level_of = vec![0; levels.parts.len()];
        levels.places.iter().enumerate().for_each(|(level, &place)| level_of[place] = level);
        let mut reached = Reached { levels, diagram, level_of, layers: Vec::new() };
        let mut layers = vec![Vec::from_iter(root.map(Visit::start))];
        for above in 0..reached.level_of.len() {
            layers.push(reached.descend(&layers[above], |_| true, effort)?);
        }
        layers.reverse();
        reached.layers = layers;
        Ok(reached)
    }

    /// The visits one level down, along the branches whose state is `allowed`.
    fn descend(
        &self,
        layer: &[Visit],
        allowed: impl Fn(StateId) -> bool,
        effort: &mut Effort<'_>,
    ) -> Result<Vec<Visit>, Stop> {
        let mut next = Vec::new();
        for (parent, visit) in layer.iter().enumerate() {
            let branches = self.diagram.branches(visit.node);
            effort.spend(branches.len())?;
            next.extend(branches.iter().filter(|it| allowed(it.state)).map(|it| Visit {
                node: it.below.node,
                cost: visit.cost + it.below.least,
                parent,
                state: it.state,
            }));
        }
        next.sort_by_key(|visit| (visit.node, visit.cost));
        next.dedup_by_key(|visit| visit.node);
        Ok(next)
    }

    /// The layers below `height`, down to `lowest`, along the branches that meet the conditions.
    fn descend_within(
        &self,
        (height, lowest): (usize, usize),
        conditions: &Conditions<'_>,
        effort: &mut Effort<'_>,
    ) -> Result<Vec<Vec<Visit>>, Stop> {
        let mut by_level: Vec<_> =
            conditions.iter().map(|&(at, it)| (self.level_of[at], it)).collect();
        by_level.sort_unstable_by_key(|condition| condition.0);
        let mut layers = vec![self.layers[height].clone()];
        for level in (lowest..height).rev() {
            let own = by_level.split_off(by_level.partition_point(|condition| condition.0 < level));
            let allowed = |state| own.iter().all(|(_, states)| states.contains(state));
            layers.push(self.descend(&layers[layers.len() - 1], allowed, effort)?);
        }
        Ok(layers)
    }

    /// The least distance of a state that meets the conditions. It takes only the levels between them.
    pub fn distance(
        &self,
        conditions: &Conditions<'_>,
        effort: &mut Effort<'_>,
    ) -> Result<Option<Cost>, Stop> {
        let levels = conditions.iter().map(|&(place, _)| self.level_of[place]);
        let ends = (levels.clone().max().map_or(0, |top| top + 1), levels.min().unwrap_or(0));
        let layers = self.descend_within(ends, conditions, effort)?;
        Ok(layers[layers.len() - 1].iter().map(|visit| visit.cost).min())
    }

    /// A shortest run to a state that meets the conditions. There must be one, and every event must
    /// cost something. The parts are numbered as they were given.
    pub fn run(&self, conditions: &Conditions<'_>, effort: &mut Effort<'_>) -> Result<Run, Stop> {
        let height = self.level_of.len();
        let layers = self.descend_within((height, 0), conditions, effort)?;
        let mut left = layers[height].first().ok_or_else(self_check)?.cost;
        let (mut path, mut steps, mut near) = (choices(&layers), Vec::new(), 0);
        while left != Cost::ZERO {
            let (rule, earlier) = self.step_back(&path, near, effort)?;
            let (top, mut changes) = (rule.levels[0], Vec::new());
            for (level, choice) in (top + 1 - earlier.len()..).zip(earlier) {
                let later = std::mem::replace(&mut path[level], choice).state;
                changes
                    .extend((later != choice.state).then_some((self.levels.places[level], later)));
            }
            steps.push((rule.event, changes));
            (left, near) = (left - rule.cost, top);
        }
        steps.reverse();
        Ok(Run { start: self.level_of.iter().map(|&level| path[level].state).collect(), steps })
    }

    /// The last event of a shortest run to the state `path`, and the choices that differ before it.
    /// It is most likely near the one that follows it, so the levels around `near` are tried first.
    fn step_back(
        &self,
        path: &[Choice],
        near: usize,
        effort: &mut Effort<'_>,
    ) -> Result<(&Rule, Vec<Choice>), Stop> {
        let around = (0..path.len()).flat_map(|by| [near.checked_sub(by), Some(near + by + 1)]);
        for level in around.flatten().filter(|&level| level < path.len()) {
            let moves = self.levels.top_moves(level);
            effort.spend(1 + moves.len() / 8)?;
            for arrival in moves.iter().filter(|it| it.target == path[level].state) {
                let rule = self.levels.rule(arrival.rule);
                if let Some(earlier) = self.predecessor(path, rule, effort)? {
                    return Ok((rule, earlier));
                }
            }
        }
        Err(self_check())
    }

    /// The choices from the rule's top level down that lead to `path` by its event, and are nearer by
    /// its cost. They end where the two paths have joined again.
    fn predecessor(
        &self,
        path: &[Choice],
        rule: &Rule,
        effort: &mut Effort<'_>,
    ) -> Result<Option<Vec<Choice>>, Stop> {
        let (event, top): (EventId, usize) = (rule.event, rule.levels[0]);
        let (mut layers, mut later) = (vec![vec![Visit::start(path[top].node)]], Cost::ZERO);
        let mut owners = rule.levels.iter().peekable();
        for level in (0..=top).rev() {
            let layer = &layers[layers.len() - 1];
            if owners.peek().is_none() && layer.iter().map(|it| it.node).eq([path[level].node]) {
                break;
            }
            let (is_owner, state) = (owners.next_if_eq(&&level).is_some(), path[level].state);
            let allowed = |source| match is_owner {
                true => self.levels.parts[level].has_move(source, event, state),
                false => source == state,
            };
            let next = self.descend(layer, allowed, effort)?;
            if next.is_empty() {
                return Ok(None);
            }
            layers.push(next);
            later = later + path[level].cost;
        }
        let is_nearer = layers[layers.len() - 1][0].cost + rule.cost == later;
        Ok(is_nearer.then(|| choices(&layers)))
    }
}

/// The path to the first visit of the last layer, from the lowest level up.
fn choices(layers: &[Vec<Visit>]) -> Vec<Choice> {
    let mut place = 0;
    let choice = |pair: &[Vec<Visit>]| {
        let visit = pair[1][place];
        let parent = pair[0][visit.parent];
        place = visit.parent;
        Choice { node: parent.node, state: visit.state, cost: visit.cost - parent.cost }
    };
    layers.windows(2).rev().map(choice).collect()
}

fn self_check() -> Stop {
    Stop::new(Limit::SelfCheck, "tracing a run of the components")
}
