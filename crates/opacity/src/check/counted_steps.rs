//! The second search for k-step opacity, which `exposure` runs if the leak that it found without
//! counting is older than k: for a leak in which at most k symbols follow the marker.
//!
//! Counting to k in the automaton would multiply it by k. Here each estimate only remembers the
//! fewest symbols since the marker with which it was reached, and is visited again only for fewer.

use timeveil_automata::{Budget, Included, Limit, StateId, Stop, Symbol};

use super::tracking::{Tracking, exposes};

const STAGE: &str = "looking for a recent secret";

struct Visit {
    estimate: StateId,
    /// Zero before the marker, and then one more than the symbols after it.
    age: u64,
    length: usize,
    arrival: Option<(usize, Symbol)>,
}

pub(crate) fn search(
    tracking: &Tracking<'_>,
    k: u64,
    max_length: Option<usize>,
    budget: &Budget,
) -> Included {
    let mut estimates = tracking.estimates();
    let root = estimates.add(tracking.observed.initial());
    let mut visits: Vec<Visit> = root
        .map(|estimate| Visit { estimate, age: 0, length: 0, arrival: None })
        .into_iter()
        .collect();
    let (mut least_age, mut meter) = (vec![0], budget.meter(STAGE));
    for at in 0.. {
        let Some(&Visit { estimate, age, length, arrival }) = visits.get(at) else { break };
        if let Some(most) = max_length.filter(|&most| length > most) {
            return Included::Unknown {
                stop: Stop::new(Limit::Horizon(most), STAGE),
                cleared: length,
            };
        }
        if exposes(estimates.marks()[estimate.index()]) {
            let arrivals = std::iter::successors(arrival, |&(visit, _)| visits[visit].arrival);
            let mut word: Vec<Symbol> = arrivals.map(|(_, symbol)| symbol).collect();
            word.reverse();
            return Included::No(word);
        }
        if age > k {
            continue;
        }
        let edges = match estimates.peek(estimate, &mut meter) {
            Ok(edges) => edges,
            Err(stop) => return Included::Unknown { stop, cleared: length },
        };
        least_age.resize(estimates.len(), u64::MAX);
        for edge in edges {
            let is_marker = tracking.is_marker(edge.symbol);
            let age = age + u64::from(age > 0 || is_marker);
            if age < least_age[edge.target.index()] {
                least_age[edge.target.index()] = age;
                visits.push(Visit {
                    estimate: edge.target,
                    age,
                    length: length + 1,
                    arrival: Some((at, edge.symbol)),
                });
            }
        }
    }
    Included::Yes
}
