//! What the text of a process says about its delays, with no state explored.
//!
//! Equal pieces of text share their code, so a code alone has no place in the file. A delay is
//! placed by the pair of its code and the code that holds it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_syntax::Span;

use super::context::Context;
use super::label::Label;
use super::prefix::Guard;
use super::program::{Code, CodeId, Program};
use crate::naming::graph::reachable;

/// Delays in a row are added up so far and no further.
const LONGEST_ROW: usize = 64;
/// Recursion through relabellings can merge into very many contexts.
const MAX_WORK: usize = 1 << 20;

/// A piece of code, within all the restrictions and relabellings around it.
struct Occurrence {
    code: CodeId,
    /// The occurrences that it holds unguarded, or after a delay.
    operands: Vec<usize>,
    /// The ticks of that delay.
    ticks: u64,
    /// The first urgent action that it offers if only time passes, with the ticks until then.
    urgent: Option<(u64, Label)>,
}

/// A delay that never ends under exact time.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Preemption {
    /// Where it stands. One in an import has no place.
    pub span: Option<Span>,
    /// The urgent action that goes first.
    pub action: String,
    /// Whether that action comes after a shorter delay, and not at once.
    pub is_outrun: bool,
}

impl Program {
    fn guards_of(&self, definition: usize) -> impl Iterator<Item = Guard> {
        let used = reachable([self.definitions[definition].reference], |it| self.children(it));
        used.into_iter().filter_map(|code| self.codes[code].guard())
    }

    /// Whether a definition leads to a `t`, a `t^n` or a range.
    pub fn has_delay(&self, definition: usize) -> bool {
        self.guards_of(definition).any(Guard::is_timed)
    }

    /// Whether a definition leads to a range.
    pub fn has_range(&self, definition: usize) -> bool {
        self.has_ranges && self.guards_of(definition).any(|it| matches!(it, Guard::Range { .. }))
    }

    /// Where a range is an operand of `+`, be it through a name or under a restriction.
    pub fn ranges_in_choices(&self) -> Vec<Span> {
        if !self.has_ranges {
            return Vec::new();
        }
        let sums = (0..self.codes.len()).filter(|&it| matches!(self.codes[it], Code::Sum(_)));
        let in_choice = reachable(sums, |code| {
            let keeps_choice = self.codes[code].keeps_choice();
            self.children(code).filter(move |_| keeps_choice)
        });
        let is_range = |code: CodeId| matches!(self.codes[code].guard(), Some(Guard::Range { .. }));
        let sites =
            self.sites.iter().filter(|it| is_range(it.code) && in_choice.contains(&it.holder));
        let mut spans: Vec<Span> = sites.map(|it| it.span).collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }

    /// The delays of a definition that stand in a choice beside an urgent action, which goes first
    /// under exact time. Time makes no choice, so a shorter delay before that action is no help.
    ///
    /// `may_wait` says which actions are not urgent, by their spelling outside the definition. A
    /// restricted action is taken to wait for its handshake.
    pub fn preempted_delays(
        &self,
        definition: usize,
        may_wait: impl Fn(&str) -> bool,
    ) -> Vec<Preemption> {
        let mut all = self.occurrences(definition, &|label| may_wait(&self.spell(label)));
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_key(|&at| self.facts[all[at].code].rank);
        spread_urgency(&mut all);
        let mut rivals: Vec<Option<(u64, Label)>> = vec![None; all.len()];
        let mut preempted = FxHashMap::default();
        for &at in order.iter().rev().filter(|&&at| self.codes[all[at].code].keeps_choice()) {
            let Some(rival) = sooner(all[at].urgent, rivals[at]) else { continue };
            for &operand in &all[at].operands {
                rivals[operand] = sooner(rivals[operand], Some(rival));
                if all[operand].ticks > 0 && rival.0 < self.ticks_in_a_row(&all, operand) {
                    preempted.entry((all[at].code, all[operand].code)).or_insert(rival);
                }
            }
        }
        let preemption = |span, (ticks, action): (u64, Label)| Preemption {
            span,
            action: self.spell(action),
            is_outrun: ticks > 0,
        };
        let used: FxHashSet<CodeId> = all.iter().map(|it| it.code).collect();
        let (mut found, mut placed) = (Vec::new(), FxHashSet::default());
        for site in
            self.sites.iter().filter(|it| used.contains(&self.definitions[it.owner].reference))
        {
            if let Some(&rival) = preempted.get(&(site.holder, site.code)) {
                placed.insert((site.holder, site.code));
                found.push(preemption(Some(site.span), rival));
            }
        }
        let imported = preempted.iter().filter(|(pair, _)| !placed.contains(pair));
        found.extend(imported.map(|(_, &rival)| preemption(None, rival)));
        found.sort_unstable();
        found
            .dedup_by(|next, kept| next == kept || (next.span.is_some() && next.span == kept.span));
        found
    }

    /// The ticks of a delay, and of those that follow it with nothing in between.
    fn ticks_in_a_row(&self, all: &[Occurrence], delay: usize) -> u64 {
        let next = |&at: &usize| match all[at].operands[..] {
            [only] if all[at].ticks > 0 || self.codes[all[at].code].keeps_choice() => Some(only),
            _ => None,
        };
        std::iter::successors(Some(delay), next).take(LONGEST_ROW).map(|at| all[at].ticks).sum()
    }

    /// All that a definition leads to. Past [`MAX_WORK`], some are left without operands.
    fn occurrences(&self, definition: usize, may_wait: &dyn Fn(Label) -> bool) -> Vec<Occurrence> {
        let mut contexts = self.contexts.clone();
        let limit = self.codes.len() + contexts.size() + MAX_WORK;
        let mut found = vec![(Context::EMPTY, self.definitions[definition].reference)];
        let (mut numbers, mut all) = (FxHashMap::from_iter([(found[0], 0)]), Vec::new());
        while let Some(&(mut context, code)) = found.get(all.len()) {
            let guard = self.codes[code].guard();
            let label =
                guard.and_then(Guard::label).and_then(|it| contexts.mapping(context).apply(it));
            let urgent = label.filter(|&it| it.is_silent() || !may_wait(it)).map(|it| (0, it));
            let mut operands = Vec::new();
            if found.len() + contexts.size() <= limit {
                if let Code::Within(inner, _) = self.codes[code] {
                    context = contexts.merge(context, inner);
                }
                for child in self.children(code) {
                    operands.push(*numbers.entry((context, child)).or_insert_with(|| {
                        found.push((context, child));
                        found.len() - 1
                    }));
                }
            }
            let ticks = if let Some(Guard::Delay(ticks)) = guard { ticks.into() } else { 0 };
            if guard.is_some() && ticks == 0 {
                operands.clear();
            }
            all.push(Occurrence { code, operands, ticks, urgent });
        }
        all
    }
}

/// The first of two, unless the second comes after fewer ticks.
fn sooner(first: Option<(u64, Label)>, second: Option<(u64, Label)>) -> Option<(u64, Label)> {
    first.into_iter().chain(second).min_by_key(|&(ticks, _)| ticks)
}

/// Gives each occurrence the soonest urgent action of its operands, by Dijkstra's algorithm.
fn spread_urgency(all: &mut [Occurrence]) {
    let mut holders = vec![Vec::new(); all.len()];
    for (at, occurrence) in all.iter().enumerate() {
        occurrence.operands.iter().for_each(|&operand| holders[operand].push(at));
    }
    let urgent = (0..all.len()).filter(|&at| all[at].urgent.is_some());
    let mut queue: BinaryHeap<_> = urgent.map(|at| Reverse((0, at))).collect();
    while let Some(Reverse((ticks, at))) = queue.pop() {
        let Some((_, action)) = all[at].urgent else { continue };
        for &holder in &holders[at] {
            if all[holder].urgent.is_none() {
                all[holder].urgent = Some((ticks + all[holder].ticks, action));
                queue.push(Reverse((ticks + all[holder].ticks, holder)));
            }
        }
    }
}
