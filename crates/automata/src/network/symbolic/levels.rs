//! Some parts in the order of a diagram's levels, and their events by level.

use super::super::{EventId, Part};
use super::Effort;
use super::diagram::Cost;
use super::order::order;
use crate::{StateId, Stop};

/// An event that changes something, as a diagram meets it.
pub(super) struct Rule {
    pub event: EventId,
    pub cost: Cost,
    /// The levels of the parts that have it, from the top down.
    pub levels: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RuleId(u32);

/// A transition of the highest part that has its event.
#[derive(Clone, Copy)]
pub(super) struct TopMove {
    pub source: StateId,
    pub rule: RuleId,
    pub target: StateId,
}

pub(super) struct Levels<'a> {
    /// From the lowest level up.
    pub parts: Vec<&'a Part>,
    /// For each level, the place of its part among those that were given.
    pub places: Vec<usize>,
    rules: Vec<Rule>,
    /// For each level, by ascending source.
    top_moves: Vec<Vec<TopMove>>,
}

impl<'a> Levels<'a> {
    /// `cost` is `None` for an event that is not to happen.
    pub fn new(
        parts: &[&'a Part],
        mut cost: impl FnMut(EventId) -> Option<Cost>,
        effort: &mut Effort<'_>,
    ) -> Result<Levels<'a>, Stop> {
        effort.spend(parts.iter().map(|it| it.nfa.edge_count() + it.events.len() + 1).sum())?;
        let mut ownerships = Vec::new();
        let mut moving = Vec::new();
        for (place, part) in parts.iter().enumerate() {
            ownerships.extend(part.events.iter().map(|&event| (event, place)));
            let moves = part.nfa.transitions().filter(|(source, edge)| *source != edge.target);
            moving.extend(moves.map(|(_, edge)| EventId(edge.symbol)));
        }
        ownerships.sort_unstable();
        moving.sort_unstable();
        let (mut owners, mut costs) = (Vec::new(), Vec::new());
        for shared in ownerships.chunk_by(|a, b| a.0 == b.0) {
            let event = shared[0].0;
            if let Some(cost) = moving.binary_search(&event).ok().and_then(|_| cost(event)) {
                owners.push((event, shared.iter().map(|it| it.1).collect()));
                costs.push(cost);
            }
        }

        let places = order(parts, &owners);
        let mut level_of = vec![0; parts.len()];
        places.iter().enumerate().for_each(|(level, &place)| level_of[place] = level);
        let rule = |((event, owners), cost): ((EventId, Vec<usize>), Cost)| {
            let mut levels: Vec<usize> = owners.into_iter().map(|place| level_of[place]).collect();
            levels.sort_unstable_by(|a, b| b.cmp(a));
            Rule { event, cost, levels }
        };
        let rules: Vec<Rule> = owners.into_iter().zip(costs).map(rule).collect();
        let parts: Vec<&Part> = places.iter().map(|&place| parts[place]).collect();
        let top_moves = |(level, part): (usize, &&Part)| {
            let moves = part.nfa.transitions().filter_map(|(source, edge)| {
                let rule = rules.binary_search_by_key(&EventId(edge.symbol), |it| it.event).ok()?;
                let top_move = TopMove { source, rule: RuleId(rule as u32), target: edge.target };
                (rules[rule].levels[0] == level).then_some(top_move)
            });
            moves.collect()
        };
        let top_moves = parts.iter().enumerate().map(top_moves).collect();
        Ok(Levels { parts, places, rules, top_moves })
    }

    pub fn rule(&self, RuleId(rule): RuleId) -> &Rule {
        &self.rules[rule as usize]
    }

    pub fn top_moves(&self, level: usize) -> &[TopMove] {
        &self.top_moves[level]
    }

    pub fn top_moves_from(&self, level: usize, source: StateId) -> &[TopMove] {
        let all = self.top_moves(level);
        let from = &all[all.partition_point(|it| it.source < source)..];
        &from[..from.partition_point(|it| it.source == source)]
    }
}
