//! The game in which no action may wait longer than a bound.
//!
//! A play has a *load* at each position: how long each wait has lasted, and then how many moments
//! each output has used since the last thing seen other than a tick. Listing the loads would cost
//! the square of a long range. But a smaller load is never worse, so those that win are kept as
//! their few greatest ones, and a greatest fixpoint works backwards from "every load wins".

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use timeveil_automata::{Budget, Meter, NfaBuilder, StateId, Stop, Symbol};

use super::arena::{Arena, Choice, Step};
use super::waits::Origin;

pub(super) type Load = Vec<u32>;

/// An arena, with the order in which its positions are best looked at.
pub(super) struct Solver<'a> {
    arena: &'a Arena,
    /// The positions, each after those that it leads to, except round a cycle.
    order: Vec<u32>,
    /// Over places in `order`.
    predecessors: timeveil_automata::Nfa,
}

/// For each position, the greatest loads with which the supervisor wins.
pub(super) struct Winning(Vec<Vec<Load>>);

impl Winning {
    pub(super) fn allows(&self, position: u32, load: &[u32]) -> bool {
        self.0[position as usize].iter().any(|most| is_within(load, most))
    }
}

fn is_within(load: &[u32], most: &[u32]) -> bool {
    load.iter().zip(most).all(|(load, most)| load <= most)
}

/// Adds a load to some of which none is within another, and keeps it so.
fn add_greatest(loads: &mut Vec<Load>, load: Load) {
    if !loads.iter().any(|known| is_within(&load, known)) {
        loads.retain(|known| !is_within(known, &load));
        loads.push(load);
    }
}

impl<'a> Solver<'a> {
    pub(super) fn new(arena: &'a Arena) -> Solver<'a> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; arena.len()]);
        let mut path = vec![(0, arena.successors(0))];
        is_seen[0] = true;
        while let Some((position, successors)) = path.last_mut() {
            match successors.find(|&next| !std::mem::replace(&mut is_seen[next as usize], true)) {
                Some(next) => path.push((next, arena.successors(next))),
                None => {
                    order.push(*position);
                    path.pop();
                }
            }
        }
        let mut places = vec![StateId::new(0); arena.len()];
        for (place, &position) in order.iter().enumerate() {
            places[position as usize] = StateId::new(place);
        }
        let mut predecessors = NfaBuilder::new();
        for &position in &order {
            for next in arena.successors(position) {
                let (source, target) = (places[position as usize], places[next as usize]);
                predecessors.add_edge(target, Symbol::SILENT, source);
            }
        }
        Solver { arena, order, predecessors: predecessors.build() }
    }

    /// `None` if the start is lost.
    pub(super) fn solve(&self, bound: u32, budget: &Budget) -> Result<Option<Winning>, Stop> {
        let mut meter = budget.meter("solving the supervisor's game");
        let mut game = Game { arena: self.arena, bound, winning: Vec::new() };
        game.winning = (0..self.arena.len() as u32).map(|it| vec![game.heaviest(it)]).collect();
        // The places below `swept` have had their first look, and wait in `again` for another.
        let (mut swept, mut again) = (0, BinaryHeap::new());
        let mut is_due = vec![true; self.order.len()];
        loop {
            let place = again.pop().map_or(swept, |Reverse(place)| place);
            let Some(&position) = self.order.get(place) else { break };
            swept = swept.max(place + 1);
            is_due[place] = false;
            let loads = game.winning_loads(position, &mut meter)?;
            if position == 0 && loads.is_empty() {
                return Ok(None);
            }
            if loads != game.winning[position as usize] {
                game.winning[position as usize] = loads;
                for edge in self.predecessors.edges(StateId::new(place)) {
                    if !std::mem::replace(&mut is_due[edge.target.index()], true) {
                        again.push(Reverse(edge.target.index()));
                    }
                }
            }
        }
        Ok(Some(Winning(game.winning)))
    }
}

struct Game<'a> {
    arena: &'a Arena,
    bound: u32,
    winning: Vec<Vec<Load>>,
}

impl Game<'_> {
    /// The greatest load that is within the limits.
    fn heaviest(&self, position: u32) -> Load {
        let waits = std::iter::repeat_n(self.bound, self.arena.wait_count(position));
        waits.chain(std::iter::repeat_n(self.arena.buckets, self.arena.output_count())).collect()
    }

    /// The greatest loads for which some choice leads to winning ones only, in order.
    fn winning_loads(&self, position: u32, meter: &mut Meter<'_>) -> Result<Vec<Load>, Stop> {
        let (heaviest, mut all) = (self.heaviest(position), Vec::new());
        for choice in self.arena.choices(position) {
            let mut loads = Vec::from_iter(self.bearable(choice, heaviest.clone()));
            for step in self.arena.steps(choice) {
                let later = &self.winning[step.target as usize];
                let mut narrowed = Vec::new();
                for load in &loads {
                    for most in later {
                        if let Some(load) = self.before(choice, step, most, load.clone()) {
                            add_greatest(&mut narrowed, load);
                        }
                    }
                    meter.work(1 + later.len() * narrowed.len())?;
                }
                loads = narrowed;
            }
            loads.into_iter().for_each(|load| add_greatest(&mut all, load));
            if all.first() == Some(&heaviest) {
                break;
            }
        }
        all.sort_unstable();
        Ok(all)
    }

    /// Lowers `load` until the choice itself keeps to the limits.
    fn bearable(&self, choice: &Choice, mut load: Load) -> Option<Load> {
        let counts = load.len() - self.arena.output_count();
        for output in self.arena.outputs(choice) {
            load[counts + output] = load[counts + output].checked_sub(1)?;
        }
        for &(origin, ticks) in self.arena.unseen(choice) {
            lower(&mut load, origin, self.bound.checked_sub(ticks)?);
        }
        Some(load)
    }

    /// Lowers `load` until the step leads to one within `most`.
    fn before(&self, choice: &Choice, step: &Step, most: &[u32], mut load: Load) -> Option<Load> {
        for carry in self.arena.carries(step) {
            lower(&mut load, carry.origin, most[carry.wait as usize].checked_sub(carry.ticks)?);
        }
        if step.is_tick {
            let outputs = self.arena.output_count();
            let (counts, most) = (load.len() - outputs, &most[most.len() - outputs..]);
            for (count, &most) in load[counts..].iter_mut().zip(most) {
                *count = most.min(*count);
            }
            for output in self.arena.outputs(choice) {
                load[counts + output] = load[counts + output].min(most[output].checked_sub(1)?);
            }
        }
        Some(load)
    }
}

fn lower(load: &mut [u32], origin: Origin, most: u32) {
    if let Some(wait) = origin {
        load[wait as usize] = load[wait as usize].min(most);
    }
}
