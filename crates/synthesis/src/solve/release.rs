//! Which estimates can no longer release a delayed action in time, as others are lost one by one.
//!
//! A *wait* is an estimate with an obligation. Ticks chain waits together, and each belongs to the group
//! of the first wait on its chain that can release the action. When that one cannot any more, its
//! whole group joins the group one tick later: a union-find step, not a sweep over the chain.

use std::collections::BinaryHeap;

use timeveil_automata::{Meter, StateId, Stop};

use super::cause::{Cause, Losing};
use crate::IndexSet;
use crate::pose::Obligation;

/// How a game chains its waits together.
pub(crate) trait Chains {
    /// The most ticks that an obligation may wait.
    fn max_delay(&self) -> Option<u32>;

    /// The estimate that releasing an obligation now leads to, unless that is lost.
    fn release(&self, estimate: StateId, obligation: Obligation) -> Option<StateId>;

    /// The estimate and the obligation one tick later.
    fn wait(&self, estimate: StateId, obligation: Obligation) -> Option<(StateId, Obligation)>;
}

struct Wait {
    /// The wait one tick later.
    next: Option<u32>,
    /// A later wait of the same group and the ticks to it, or this one and zero.
    parent: (u32, u32),
    group: Group,
}

#[derive(Default)]
struct Group {
    /// The waits that are owed a release, each with its ticks to wait less `offset`.
    owed: BinaryHeap<(i64, (StateId, Obligation))>,
    offset: i64,
    is_doomed: bool,
}

pub(crate) struct Releases {
    waits: Vec<Wait>,
    /// The estimate that each possible release leads to, with its wait, in order.
    releases: Vec<(StateId, u32)>,
    max_delay: i64,
}

impl Releases {
    /// Follows the chains of `owed`, and adds to `losing` the estimates that fail already.
    /// Estimates below `first_undecided` will not be lost any more.
    pub(crate) fn new(
        game: &impl Chains,
        owed: &[(StateId, Obligation)],
        first_undecided: usize,
        losing: &mut Losing,
        meter: &mut Meter<'_>,
    ) -> Result<Releases, Stop> {
        let max_delay = game.max_delay().map_or(i64::MAX, i64::from);
        let mut all = Releases { waits: Vec::new(), releases: Vec::new(), max_delay };
        let mut keys: IndexSet<(StateId, Obligation)> = owed.iter().copied().collect();
        let (owed_count, mut closed) = (keys.len(), Vec::new());
        while let Some(&(estimate, obligation)) = keys.get_index(all.waits.len()) {
            let number = all.waits.len() as u32;
            let release = game.release(estimate, obligation);
            match release {
                Some(target) => all.releases.push((target, number)),
                None => closed.push(number),
            }
            let is_certain = release.is_some_and(|target| target.index() < first_undecided);
            let later = game.wait(estimate, obligation).filter(|_| !is_certain);
            let mut group = Group::default();
            if all.waits.len() < owed_count {
                group.owed = BinaryHeap::from([(0, (estimate, obligation))]);
            }
            all.waits.push(Wait {
                next: later.map(|key| keys.insert_full(key).0 as u32),
                parent: (number, 0),
                group,
            });
            meter.work(4)?;
        }
        all.releases.sort_unstable();
        for wait in closed {
            all.close(wait, losing);
        }
        Ok(all)
    }

    /// Takes back the releases that lead to a lost estimate.
    pub(crate) fn withdraw(&mut self, lost: StateId, losing: &mut Losing) {
        let mut at = self.releases.partition_point(|&(target, _)| target < lost);
        while let Some(&(_, wait)) = self.releases.get(at).filter(|&&(target, _)| target == lost) {
            self.close(wait, losing);
            at += 1;
        }
    }

    /// Makes the group that ends in `wait` wait on.
    fn close(&mut self, wait: u32, losing: &mut Losing) {
        let mut group = std::mem::take(&mut self.waits[wait as usize].group);
        let later = self.waits[wait as usize].next.map(|next| self.find(next));
        let Some((root, ticks)) =
            later.filter(|&(root, _)| root != wait && !self.waits[root as usize].group.is_doomed)
        else {
            losing.extend(group.owed.drain().map(stalled));
            self.waits[wait as usize].group.is_doomed = true;
            return;
        };
        self.waits[wait as usize].parent = (root, ticks + 1);
        group.offset += i64::from(ticks) + 1;
        let joined = &mut self.waits[root as usize].group;
        if joined.owed.len() < group.owed.len() {
            std::mem::swap(joined, &mut group);
        }
        let shift = group.offset - joined.offset;
        joined.owed.extend(group.owed.drain().map(|(ticks, wait)| (ticks + shift, wait)));
        while joined.owed.peek().is_some_and(|(ticks, _)| ticks + joined.offset > self.max_delay) {
            losing.extend(joined.owed.pop().map(stalled));
        }
    }

    /// The last wait of a group, and the ticks to it. The path is halved on the way.
    fn find(&mut self, mut wait: u32) -> (u32, u32) {
        let mut total = 0;
        loop {
            let (parent, ticks) = self.waits[wait as usize].parent;
            if parent == wait {
                return (wait, total);
            }
            let (grandparent, more) = self.waits[parent as usize].parent;
            self.waits[wait as usize].parent = (grandparent, ticks + more);
            (wait, total) = (grandparent, total + ticks + more);
        }
    }
}

fn stalled((_, (estimate, obligation)): (i64, (StateId, Obligation))) -> (StateId, Cause) {
    (estimate, Cause::Stalled(obligation))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortening_a_path_keeps_its_ticks() {
        let wait = |parent| Wait { next: None, parent, group: Group::default() };
        let waits = [(1, 2), (2, 3), (3, 4), (3, 0)].map(wait).into();
        let mut releases = Releases { waits, releases: Vec::new(), max_delay: 0 };
        assert_eq!([0, 0, 1, 2].map(|wait| releases.find(wait)), [(3, 9), (3, 9), (3, 7), (3, 4)]);
    }
}
