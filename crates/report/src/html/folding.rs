//! The part of a supervisor that is drawn.

use std::collections::{BTreeMap, HashMap};

use timeveil_runtime::Supervisor;

use crate::text::words::power;

/// Shorter waits read better state by state.
const SHORTEST_CHAIN: usize = 4;
const MOST_NODES: usize = 24;
const MOST_ARROWS: usize = 40;

/// A state, or a chain of states that are a tick apart and otherwise alike.
pub struct Node {
    pub first: usize,
    pub length: usize,
    /// What leads back to `first`.
    pub loops: Vec<String>,
    /// Whether arrows that leave it are left out.
    pub is_cut: bool,
}

/// The nodes nearest to the initial one, which is the first, in breadth-first order.
pub struct Folded {
    pub nodes: Vec<Node>,
    pub arrows: BTreeMap<(usize, usize), Vec<String>>,
}

impl Folded {
    pub fn new(supervisor: &Supervisor) -> Self {
        let entries = entries(supervisor);
        let node = |first| Node { first, length: 1, loops: Vec::new(), is_cut: false };
        let (mut nodes, mut arrows) = (vec![node(supervisor.initial())], BTreeMap::new());
        let mut numbers = HashMap::from([(supervisor.initial(), 0)]);
        let mut source = 0;
        while let Some(&Node { first, .. }) = nodes.get(source) {
            let (last, length) = chain(supervisor, &entries, first);
            nodes[source].length = length;
            for (seen, state) in supervisor.transitions(last) {
                let label = power(seen, if Some(seen) == supervisor.tick() { length } else { 1 });
                let target = numbers.get(&state).copied().unwrap_or(nodes.len());
                let has_room = target < MOST_NODES && arrows.len() < MOST_ARROWS;
                if target == source {
                    nodes[source].loops.push(label);
                } else if has_room || arrows.contains_key(&(source, target)) {
                    if numbers.insert(state, target).is_none() {
                        nodes.push(node(state));
                    }
                    arrows.entry((source, target)).or_insert_with(Vec::new).push(label);
                } else {
                    nodes[source].is_cut = true;
                }
            }
            source += 1;
        }
        Self { nodes, arrows }
    }
}

/// The number of ways into each state.
fn entries(supervisor: &Supervisor) -> Vec<usize> {
    let mut entries = vec![0; supervisor.state_count()];
    entries[supervisor.initial()] = 1;
    for state in 0..entries.len() {
        supervisor.transitions(state).for_each(|(_, target)| entries[target] += 1);
    }
    entries
}

/// The last state and the length of the chain from `first`. It ends, since a cycle that is
/// reachable has a state with two ways in.
fn chain(supervisor: &Supervisor, entries: &[usize], first: usize) -> (usize, usize) {
    let Some(tick) = supervisor.tick() else { return (first, 1) };
    let others = |state| supervisor.transitions(state).filter(|&(seen, _)| seen != tick);
    let belongs = |&state: &usize| {
        entries[state] == 1
            && supervisor.next(state, tick).is_some()
            && supervisor.withheld(state).eq(supervisor.withheld(first))
            && others(state).eq(others(first))
    };
    let states =
        std::iter::successors(Some(first), |&state| supervisor.next(state, tick).filter(belongs));
    states.zip(1..).last().filter(|&(_, length)| length >= SHORTEST_CHAIN).unwrap_or((first, 1))
}
