//! Which part goes on which level. A diagram stays small if parts that share events are close.
//!
//! The order is grown from the part that can act first, since saturation is quickest where activity
//! spreads upwards. No one way of growing suits chains, trees and grids alike, so three are tried.
//! The numbers of the parts only break ties, so a shuffled network gets as good an order.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use super::super::{EventId, Part};
use crate::{StateId, StateSet};

/// An event of more parts than this says little about which of them belong together.
const WIDE: usize = 12;
/// A part in more links than this is next to everything. It goes to the bottom, where its events are
/// still fired from the levels of its partners.
const HUB: usize = 24;

/// Which neighbour of the parts that are placed comes next.
#[derive(Clone, Copy)]
enum Growth {
    /// The one that leaves the fewest links open.
    Compact,
    DepthFirst,
    BreadthFirst,
}

/// The parts, from the lowest level up. `owners` has the parts of each event that can happen.
pub(super) fn order(parts: &[&Part], owners: &[(EventId, Vec<usize>)]) -> Vec<usize> {
    let (mut links, mut links_of) = links(owners.iter().map(|it| it.1.clone()), parts.len());
    let is_hub = |part: usize| links_of[part].len() > HUB;
    let hubs: Vec<usize> = (0..parts.len()).filter(|&part| is_hub(part)).collect();
    if !hubs.is_empty() {
        let without_hubs =
            links.iter().map(|link| link.iter().copied().filter(|&it| !is_hub(it)).collect());
        (links, links_of) = self::links(without_hubs, parts.len());
    }
    let graph = Graph { links, links_of, readiness: readiness(parts, owners) };
    let mut best = graph.grow(Growth::Compact);
    for growth in [Growth::DepthFirst, Growth::BreadthFirst] {
        let other = graph.grow(growth);
        // A ring that is folded has about the same span, but half of it then runs downwards.
        if graph.span(&other) * 5 < graph.span(&best) * 4 {
            best = other;
        }
    }
    best.sort_by_key(|part| hubs.binary_search(part).is_err());
    best
}

/// The distinct sets of several parts, the widest first, and the numbers of those that each part is in.
fn links(
    sets: impl Iterator<Item = Vec<usize>>,
    parts: usize,
) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
    let mut links: Vec<Vec<usize>> = sets.filter(|set| set.len() > 1).collect();
    links.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
    links.dedup();
    let mut links_of = vec![Vec::new(); parts];
    for (number, link) in links.iter().enumerate() {
        link.iter().for_each(|&part| links_of[part].push(number));
    }
    (links, links_of)
}

/// For each part, how many steps it takes at least until all its events have been possible.
fn readiness(parts: &[&Part], owners: &[(EventId, Vec<usize>)]) -> Vec<usize> {
    struct Waiting {
        missing: usize,
        /// Where the event leads each part that has offered it.
        targets: Vec<(usize, StateId)>,
    }
    let wait = |(event, owners): &(EventId, Vec<usize>)| {
        (*event, Waiting { missing: owners.len(), targets: Vec::new() })
    };
    let mut events: FxHashMap<EventId, Waiting> = owners.iter().map(wait).collect();
    let mut has_offered: Vec<Vec<bool>> =
        parts.iter().map(|it| vec![false; it.events.len()]).collect();
    let (mut seen, mut readiness) = (vec![StateSet::new(); parts.len()], vec![0; parts.len()]);
    let mut queue = VecDeque::new();
    for (number, part) in parts.iter().enumerate() {
        queue.extend(part.nfa.initial().iter().map(|&state| (number, state, 0)));
    }
    while let Some((number, state, time)) = queue.pop_front() {
        if !seen[number].insert(state) {
            continue;
        }
        for edge in parts[number].nfa.edges(state) {
            let event = EventId(edge.symbol);
            let Some(waiting) = events.get_mut(&event) else { continue };
            let place = parts[number].events.partition_point(|&it| it < event);
            let is_new = !std::mem::replace(&mut has_offered[number][place], true);
            waiting.missing -= usize::from(is_new);
            waiting.targets.push((number, edge.target));
            if waiting.missing == 0 {
                for (part, target) in waiting.targets.drain(..) {
                    if is_new {
                        readiness[part] = time;
                    }
                    queue.push_back((part, target, time + 1));
                }
            }
        }
    }
    readiness
}

/// The parts, with a *link* for each set of them that shares an event.
struct Graph {
    /// The widest first.
    links: Vec<Vec<usize>>,
    links_of: Vec<Vec<usize>>,
    readiness: Vec<usize>,
}

/// How a part that is not placed yet stands to those that are.
#[derive(Clone, Copy, Default)]
struct Standing {
    is_placed: bool,
    /// 2 beside a placed part, 1 if only a wide link joins them, and otherwise 0.
    closeness: u8,
    /// The narrow links that placing it would open, and those that it would close.
    opens: isize,
    closes: isize,
    first_touch: isize,
    last_touch: isize,
}

impl Graph {
    fn grow(&self, growth: Growth) -> Vec<usize> {
        let is_narrow = |link: usize| self.links[link].len() <= WIDE;
        let standing = |links: &Vec<usize>| Standing {
            opens: links.iter().filter(|&&link| is_narrow(link)).count() as isize,
            ..Standing::default()
        };
        let mut standings: Vec<Standing> = self.links_of.iter().map(standing).collect();
        let mut unplaced: Vec<usize> = self.links.iter().map(|link| link.len()).collect();
        let rank = |part: usize, it: &Standing| {
            let gain = it.closes - it.opens;
            let preference = match growth {
                _ if it.closeness < 2 => [it.last_touch, 0, 0],
                Growth::Compact => [0, gain, it.last_touch],
                Growth::DepthFirst => [(it.opens == 0).into(), it.last_touch, gain],
                Growth::BreadthFirst => [(it.opens == 0).into(), -it.first_touch, gain],
            };
            (it.closeness, preference, Reverse(self.readiness[part]), gain, Reverse(part))
        };
        let mut heap: BinaryHeap<_> =
            standings.iter().enumerate().map(|(at, it)| rank(at, it)).collect();
        let (mut order, mut time) = (Vec::new(), 0);
        while let Some(best @ (.., Reverse(part))) = heap.pop() {
            if standings[part].is_placed || best != rank(part, &standings[part]) {
                continue;
            }
            standings[part].is_placed = true;
            order.push(part);
            time += 1;
            for &link in &self.links_of[part] {
                let is_opened = unplaced[link] == self.links[link].len();
                unplaced[link] -= 1;
                if !is_narrow(link) && !is_opened {
                    continue;
                }
                for &other in &self.links[link] {
                    let it = &mut standings[other];
                    if is_narrow(link) {
                        it.first_touch = if it.closeness == 2 { it.first_touch } else { time };
                        (it.closeness, it.last_touch) = (2, time);
                        it.opens -= isize::from(is_opened);
                        it.closes += isize::from(unplaced[link] == 1);
                    } else if it.closeness < 2 {
                        (it.closeness, it.last_touch) = (1, time);
                    }
                    heap.extend((!it.is_placed).then(|| rank(other, it)));
                }
                // The narrower of two wide links comes later, and so is followed first.
                time += isize::from(!is_narrow(link));
            }
        }
        order
    }

    /// The sum of the distances between the ends of each link.
    fn span(&self, order: &[usize]) -> usize {
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &part)| places[part] = place);
        let span = |link: &Vec<usize>| {
            let places = link.iter().map(|&part| places[part]);
            places.clone().max().unwrap_or(0) - places.min().unwrap_or(0)
        };
        self.links.iter().map(span).sum()
    }
}
