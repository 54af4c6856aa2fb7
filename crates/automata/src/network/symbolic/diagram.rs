//! Functions from the states of a product to their distances, as one shared graph.
//!
//! A node has a branch for some states of its level's part. A path from a node to the leaf is a state
//! of the parts from that level down, and the sum of its costs is the state's distance. Each node's
//! least sum is zero, so functions that differ by a constant share their node.

use std::hash::BuildHasher;
use std::ops::{Add, Sub};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Effort;
use crate::{StateId, StateSet, Stop};

/// A longer distance ends the work, so that no sum of a few can overflow.
const LONGEST: u32 = 1 << 28;

/// The length of a run: by the events that are seen, and among equals by those that are not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cost {
    pub seen: i32,
    unseen: i32,
}

impl Cost {
    pub const ZERO: Cost = Cost { seen: 0, unseen: 0 };

    pub fn of_event(is_seen: bool) -> Cost {
        Cost { seen: is_seen.into(), unseen: (!is_seen).into() }
    }

    fn magnitude(self) -> u32 {
        self.seen.unsigned_abs().max(self.unseen.unsigned_abs())
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost { seen: self.seen + other.seen, unseen: self.unseen + other.unseen }
    }
}

impl Sub for Cost {
    type Output = Cost;

    fn sub(self, other: Cost) -> Cost {
        Cost { seen: self.seen - other.seen, unseen: self.unseen - other.unseen }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(u32);

impl NodeId {
    pub const LEAF: NodeId = NodeId(0);
}

/// The function of a node, plus a constant. It has at least one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Distances {
    pub least: Cost,
    pub node: NodeId,
}

impl Distances {
    pub fn of(node: NodeId) -> Distances {
        Distances { least: Cost::ZERO, node }
    }

    pub fn plus(self, cost: Cost) -> Distances {
        Distances { least: self.least + cost, ..self }
    }

    pub fn is_too_far(self) -> bool {
        self.least.magnitude() > LONGEST
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    pub state: StateId,
    pub below: Distances,
}

#[derive(Clone, Copy)]
struct Node {
    /// Its branches end here, and start where those of the node before it end.
    end: usize,
    /// A bound on the magnitude of every sum.
    span: u32,
}

/// The number of states below each node. Saturation builds only sets that can be reached beside some
/// state of the higher parts, so one large node shows that the whole is large.
struct Counts<'a> {
    /// For each level.
    uncounted: Vec<&'a StateSet>,
    most: usize,
    /// For each node, the number of levels from it down, and its count.
    of_node: Vec<(usize, usize)>,
    is_beyond: bool,
}

pub(super) struct Diagram<'a> {
    branches: Vec<Branch>,
    nodes: Vec<Node>,
    unique: HashTable<(u32, NodeId)>,
    minima: FxHashMap<(NodeId, Distances), NodeId>,
    excesses: FxHashMap<(NodeId, NodeId), Option<Cost>>,
    counts: Option<Counts<'a>>,
}

impl<'a> Diagram<'a> {
    pub fn new() -> Diagram<'a> {
        let (branches, unique, minima, excesses) = Default::default();
        let nodes = vec![Node { end: 0, span: 0 }];
        Diagram { branches, nodes, unique, minima, excesses, counts: None }
    }

    /// A diagram that refuses to make a node with over `most` states.
    pub fn counting(uncounted: Vec<&'a StateSet>, most: usize) -> Diagram<'a> {
        let counts = Counts { uncounted, most, of_node: vec![(0, 1)], is_beyond: false };
        Diagram { counts: Some(counts), ..Diagram::new() }
    }

    pub fn count(&self, node: NodeId) -> usize {
        self.counts.as_ref().map_or(0, |counts| counts.of_node[node.0 as usize].1)
    }

    pub fn is_beyond(&self) -> bool {
        self.counts.as_ref().is_some_and(|counts| counts.is_beyond)
    }

    /// The branches of a node, by ascending state.
    #[inline]
    pub fn branches(&self, node: NodeId) -> &[Branch] {
        branches_of(&self.branches, &self.nodes, node)
    }

    /// The function with these branches, which are sorted and at least one.
    pub fn node(
        &mut self,
        branches: &mut [Branch],
        effort: &Effort<'_>,
    ) -> Result<Distances, Stop> {
        let least = branches.iter().map(|it| it.below.least).min().unwrap_or(Cost::ZERO);
        branches.iter_mut().for_each(|it| it.below.least = it.below.least - least);
        let hash = FxBuildHasher.hash_one(&*branches) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(known, node): &(u32, NodeId)| {
            known == hash && branches_of(&self.branches, &self.nodes, node) == branches
        };
        if let Some(&(_, node)) = self.unique.find(widen(hash), is_same) {
            return Ok(Distances { least, node });
        }
        let span =
            |it: &Branch| it.below.least.magnitude() + self.nodes[it.below.node.0 as usize].span;
        let span = branches.iter().map(span).max().unwrap_or(0);
        let number = u32::try_from(self.nodes.len()).ok().filter(|_| span <= LONGEST);
        let is_allowed = self.counts.as_mut().is_none_or(|counts| counts.add(branches));
        let node = NodeId(number.filter(|_| is_allowed).ok_or_else(|| effort.exhausted())?);
        self.branches.extend_from_slice(branches);
        self.nodes.push(Node { end: self.branches.len(), span });
        self.unique.insert_unique(widen(hash), (hash, node), |entry| widen(entry.0));
        Ok(Distances { least, node })
    }

    /// The function that has the states of both, each with the lesser distance.
    pub fn min(
        &mut self,
        first: Distances,
        second: Distances,
        effort: &mut Effort<'_>,
    ) -> Result<Distances, Stop> {
        let (near, far) = (first.min(second), first.max(second));
        if near.node == far.node {
            return Ok(near);
        }
        // The lead differs from path to path, so most pairs are better settled for all leads at once.
        let lead = far.least - near.least;
        if lead != Cost::ZERO
            && self.excess(near.node, far.node, effort)?.is_some_and(|it| it <= lead)
        {
            return Ok(near);
        }
        let key = (near.node, Distances { least: lead, node: far.node });
        if let Some(&node) = self.minima.get(&key) {
            return Ok(Distances { node, ..near });
        }
        let mut merged = self.branches(near.node).to_vec();
        let (own, others) = (merged.len(), self.branches(far.node).len());
        effort.spend(own + others)?;
        let mut place = 0;
        for at in 0..others {
            let Branch { state, below } = self.branches(far.node)[at];
            place += merged[place..own].partition_point(|it| it.state < state);
            if place < own && merged[place].state == state {
                merged[place].below = self.min(merged[place].below, below.plus(lead), effort)?;
            } else {
                merged.push(Branch { state, below: below.plus(lead) });
            }
        }
        merged.sort_by_key(|it| it.state);
        let node = self.node(&mut merged, effort)?.node;
        self.minima.insert(key, node);
        Ok(Distances { node, ..near })
    }

    /// The most by which a state of `inner` is further in `outer`. `None` if `outer` lacks one.
    fn excess(
        &mut self,
        outer: NodeId,
        inner: NodeId,
        effort: &mut Effort<'_>,
    ) -> Result<Option<Cost>, Stop> {
        if outer == inner {
            return Ok(Some(Cost::ZERO));
        }
        if let Some(&known) = self.excesses.get(&(outer, inner)) {
            return Ok(known);
        }
        let mut most = None;
        for at in 0..self.branches(inner).len() {
            effort.spend(1)?;
            let Branch { state, below } = self.branches(inner)[at];
            let found = self.branches(outer).binary_search_by_key(&state, |it| it.state);
            let deeper = match found.map(|place| self.branches(outer)[place].below) {
                Ok(theirs) => {
                    let excess = self.excess(theirs.node, below.node, effort)?;
                    excess.map(|excess| excess + theirs.least - below.least)
                }
                Err(_) => None,
            };
            most = deeper.and(most.max(deeper));
            if most.is_none() {
                break;
            }
        }
        self.excesses.insert((outer, inner), most);
        Ok(most)
    }
}

#[inline]
fn branches_of<'a>(branches: &'a [Branch], nodes: &[Node], NodeId(node): NodeId) -> &'a [Branch] {
    &branches[nodes[node.saturating_sub(1) as usize].end..nodes[node as usize].end]
}

impl Counts<'_> {
    /// Counts the next node, and says whether it is small enough.
    fn add(&mut self, branches: &[Branch]) -> bool {
        let below = |branch: &Branch| self.of_node[branch.below.node.0 as usize];
        let level = below(&branches[0]).0;
        let counted = branches.iter().filter(|it| !self.uncounted[level].contains(it.state));
        let count = counted.map(|it| below(it).1).fold(0, usize::saturating_add);
        self.of_node.push((level + 1, count));
        self.is_beyond = count > self.most;
        !self.is_beyond
    }
}
