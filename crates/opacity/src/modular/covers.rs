//! The groups in which one secret's covers run, and how they are merged.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_automata::network::{Effort, EventId};
use timeveil_automata::{StateSet, Stop};

use super::conditions::{CoverCondition, Quorum};
use super::group::{Group, Workshop};
use super::reduce::Reducer;
use super::wiring::{Sight, Wiring};

/// A group that was too large with so many of its present neighbours waits for the next round.
const MOST_REFUSALS: usize = 4;
/// A link of more parts than this is wide.
const WIDE: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct GroupId(usize);

pub(super) struct Covers<'a> {
    wiring: Wiring<'a>,
    quorum: Quorum,
    reducer: &'a Reducer,
    /// A part that has no say gets a group only when it is to be merged.
    groups: BTreeMap<GroupId, Group>,
    group_of: FxHashMap<usize, GroupId>,
    /// The groups that may yet turn out to have no cover.
    suspects: BTreeSet<GroupId>,
    /// Where any part can make a cover, the one suspicion stands until this is set, even with no suspects.
    is_cleared: bool,
    next_id: usize,
}

impl<'a> Covers<'a> {
    pub fn new(
        sight: &'a Sight<'a>,
        CoverCondition { quorum, accepting, monitor }: CoverCondition,
        reducer: &'a Reducer,
        effort: &mut Effort<'_>,
    ) -> Result<Covers<'a>, Stop> {
        let wiring = Wiring::new(sight, monitor, |part| accepting.contains_key(&part));
        let mut members: BTreeSet<usize> = accepting.keys().copied().collect();
        members.extend(wiring.monitor.as_ref().map(|_| wiring.monitor_number()));
        members.extend(wiring.barred.iter().flat_map(|&event| wiring.owners(event)));
        let (groups, group_of, suspects) = Default::default();
        let mut covers = Covers {
            wiring,
            quorum,
            reducer,
            groups,
            group_of,
            suspects,
            is_cleared: false,
            next_id: 0,
        };
        covers.add_singles(&Vec::from_iter(members), &accepting, true, effort)?;
        Ok(covers)
    }

    pub fn workshop(&self) -> Workshop<'_> {
        Workshop { wiring: &self.wiring, quorum: self.quorum, reducer: self.reducer }
    }

    pub fn group(&self, id: GroupId) -> &Group {
        &self.groups[&id]
    }

    /// An observation without a cover leaves all the groups of one of these lists not accepting.
    pub fn suspicions(&self) -> Vec<Vec<GroupId>> {
        match self.quorum {
            Quorum::All => self.suspects.iter().map(|&suspect| vec![suspect]).collect(),
            Quorum::Any if self.is_cleared => Vec::new(),
            Quorum::Any => vec![self.suspects.iter().copied().collect()],
        }
    }

    /// Drops a suspicion. Merging only hides more from the attacker, so it does not come back.
    pub fn clear(&mut self, suspicion: &[GroupId]) {
        suspicion.iter().for_each(|group| _ = self.suspects.remove(group));
        self.is_cleared = self.quorum == Quorum::Any;
    }

    /// All the groups that have a hidden event, if each suspect is one of several that do.
    pub fn groups_sharing(
        &mut self,
        event: EventId,
        effort: &mut Effort<'_>,
    ) -> Result<Option<Vec<GroupId>>, Stop> {
        let shares = |id: &GroupId| self.groups[id].label(event).is_some();
        if self.quorum != Quorum::All
            || self.suspects.is_empty()
            || !self.suspects.iter().all(shares)
        {
            return Ok(None);
        }
        let owners: Vec<usize> = self.wiring.owners(event).collect();
        self.add_missing(&owners, effort)?;
        Ok(Some(Vec::from_iter(BTreeSet::from_iter(owners.iter().map(|part| self.group_of[part])))))
    }

    fn add_missing(&mut self, parts: &[usize], effort: &mut Effort<'_>) -> Result<(), Stop> {
        let missing: Vec<usize> =
            parts.iter().copied().filter(|it| !self.group_of.contains_key(it)).collect();
        self.add_singles(&missing, &BTreeMap::new(), false, effort)
    }

    fn add_singles(
        &mut self,
        members: &[usize],
        accepting: &BTreeMap<usize, StateSet>,
        is_suspect: bool,
        effort: &mut Effort<'_>,
    ) -> Result<(), Stop> {
        let workshop = self.workshop();
        let single = |&member: &usize, effort: &mut Effort<'_>| {
            workshop.single(member, accepting.get(&member), effort)
        };
        for group in in_parallel(members, effort, single) {
            self.insert(group?, is_suspect);
        }
        Ok(())
    }

    fn insert(&mut self, group: Group, is_suspect: bool) {
        let id = GroupId(self.next_id);
        self.next_id += 1;
        if is_suspect && !(self.quorum == Quorum::All && group.always_covers()) {
            self.suspects.insert(id);
        }
        self.group_of.extend(group.members.iter().map(|&member| (member, id)));
        self.groups.insert(id, group);
    }

    /// Merges the groups that are linked to a suspect, directly or not. Any two are merged if that
    /// adds no states. Failing that, a suspect may grow to `most` states. Growing without need would
    /// take a part out of the context that keeps it small.
    pub fn merge(&mut self, most: usize, effort: &mut Effort<'_>) -> Result<(), Stop> {
        let linked = self.linked_to_suspects();
        self.add_missing(&linked, effort)?;
        let (mut free, mut costly) = (Refusals::default(), Refusals::default());
        while !self.suspects.is_empty() {
            effort.spend(linked.len())?;
            let all: BTreeSet<GroupId> = linked.iter().map(|part| self.group_of[part]).collect();
            if !self.sweep(all, 0, &mut free, effort)?
                && !self.sweep(self.suspects.clone(), most, &mut costly, effort)?
            {
                break;
            }
        }
        Ok(())
    }

    fn linked_to_suspects(&self) -> Vec<usize> {
        let members = self.suspects.iter().flat_map(|suspect| &self.groups[suspect].members);
        let (mut parts, mut seen) =
            (crate::IndexSet::from_iter(members.copied()), FxHashSet::default());
        let mut followed = 0;
        while let Some(&part) = parts.get_index(followed) {
            let links = self.wiring.links(self.wiring.part(part).events().iter());
            let fresh = links.into_iter().filter(|link| seen.insert(link[0]));
            parts.extend(fresh.flat_map(|link| self.wiring.linked(link)));
            followed += 1;
        }
        parts.into_iter().collect()
    }

    /// Pairs each of `groups` with a neighbour, the smallest first, and merges the pairs side by side.
    /// It says whether there was a pair to try.
    fn sweep(
        &mut self,
        groups: BTreeSet<GroupId>,
        most: usize,
        refusals: &mut Refusals,
        effort: &mut Effort<'_>,
    ) -> Result<bool, Stop> {
        refusals.keep(|id| self.groups.contains_key(&id));
        let mut groups = Vec::from_iter(groups);
        groups.sort_by_key(|id| self.groups[id].nfa.state_count());
        let (mut taken, mut pairs) = (FxHashSet::default(), Vec::new());
        for id in groups.into_iter().filter(|&id| !refusals.is_stuck(id)) {
            if taken.contains(&id) {
                continue;
            }
            let is_free = |other| !taken.contains(&other) && refusals.allows(id, other);
            if let Some(partner) = self.partner(id, most > 0, is_free, effort)? {
                taken.extend([id, partner]);
                pairs.push([id, partner]);
            }
        }
        let workshop = self.workshop();
        let merge = |pair: &[GroupId; 2], effort: &mut Effort<'_>| {
            let pair = pair.map(|id| &self.groups[&id]);
            let most = most.max(pair.iter().map(|group| group.nfa.state_count()).sum());
            workshop.merge(pair, most, effort)
        };
        for (pair, merged) in pairs.iter().zip(in_parallel(&pairs, effort, merge)) {
            match Effort::attempted(merged)? {
                Some(group) => {
                    let were_suspects = pair.map(|id| self.suspects.remove(&id));
                    pair.iter().for_each(|id| _ = self.groups.remove(id));
                    self.insert(group, were_suspects.contains(&true));
                }
                None => refusals.add(*pair),
            }
        }
        Ok(!pairs.is_empty())
    }

    /// The neighbour that shares the most with a group. A link counts for less the more parts it has.
    /// Parts that only a wide one joins multiply, so it counts only if the group `may_grow`, and has no other.
    fn partner(
        &self,
        id: GroupId,
        may_grow: bool,
        is_free: impl Fn(GroupId) -> bool,
        effort: &mut Effort<'_>,
    ) -> Result<Option<GroupId>, Stop> {
        let mut ties: FxHashMap<GroupId, usize> = FxHashMap::default();
        let mut links = self.wiring.links(self.groups[&id].events());
        let leads_out =
            |link: &[EventId]| self.wiring.linked(link).any(|it| self.group_of[&it] != id);
        let is_narrow = |link: &&[EventId]| self.wiring.width(link) <= WIDE;
        if !may_grow || links.iter().any(|link| is_narrow(link) && leads_out(link)) {
            links.retain(is_narrow);
        }
        for link in links {
            let parts: Vec<usize> = self.wiring.linked(link).collect();
            effort.spend(parts.len())?;
            let others = parts.iter().map(|part| self.group_of[part]);
            for other in others.filter(|&other| other != id && is_free(other)) {
                *ties.entry(other).or_default() += 1 + 1024 / parts.len();
            }
        }
        let rank = |&(other, tie): &(GroupId, usize)| {
            (
                tie,
                self.suspects.contains(&other),
                Reverse((self.groups[&other].nfa.state_count(), other)),
            )
        };
        Ok(ties.into_iter().max_by_key(rank).map(|(other, _)| other))
    }
}

/// The pairs of groups that were too large together.
#[derive(Default)]
struct Refusals(FxHashMap<GroupId, Vec<GroupId>>);

impl Refusals {
    fn add(&mut self, [first, second]: [GroupId; 2]) {
        self.0.entry(first).or_default().push(second);
        self.0.entry(second).or_default().push(first);
    }

    fn keep(&mut self, is_alive: impl Fn(GroupId) -> bool) {
        self.0.retain(|&id, others| {
            others.retain(|&other| is_alive(other));
            is_alive(id)
        });
    }

    fn is_stuck(&self, id: GroupId) -> bool {
        self.0.get(&id).is_some_and(|others| others.len() >= MOST_REFUSALS)
    }

    fn allows(&self, id: GroupId, other: GroupId) -> bool {
        !self.is_stuck(other) && self.0.get(&id).is_none_or(|others| !others.contains(&other))
    }
}

/// Does a job for each item on the threads. Each has an equal share of the effort, so that none
/// depends on how far the others have come.
pub(super) fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    effort: &mut Effort<'_>,
    job: impl Fn(&T, &mut Effort<'_>) -> Result<R, Stop> + Sync,
) -> Vec<Result<R, Stop>> {
    let each = effort.left() / items.len().max(1);
    let attempt = |item: &T| {
        let mut share = effort.share(each);
        (job(item, &mut share), share)
    };
    let attempts: Vec<_> = items.par_iter().map(attempt).collect();
    attempts.iter().for_each(|(_, share)| effort.charge(share));
    attempts.into_iter().map(|(outcome, _)| outcome).collect()
}
