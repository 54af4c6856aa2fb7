//! Inclusion by the plain subset construction, stopped at the first estimate that refutes it.

use super::{Inclusion, Search, Step};
use crate::{Marks, Meter, StateId, StateSet, Stop, SubsetConfig, Subsets, Symbol};

const LEFT: Marks = Marks::bit(0);
const RIGHT: Marks = Marks::bit(1);
const OPEN: Marks = Marks::bit(2);
/// A left state can still be reached.
const ALIVE: Marks = Marks::bit(3);

pub(super) struct Estimates {
    subsets: Subsets,
    /// The end of each level that is complete and has no counterexample.
    level_ends: Vec<usize>,
}

impl Estimates {
    pub(super) fn new(question: &Inclusion<'_>) -> Estimates {
        let Inclusion { nfa, left, right, open, .. } = question;
        let alive = nfa.reaching(left);
        let mut useful = nfa.reaching(&right.iter().chain(open.iter()).collect());
        useful.extend(alive.iter());
        let narrow = |set: &StateSet| StateSet::select(useful.iter(), |state| set.contains(state));
        let nfa = nfa.restrict(&useful);
        let mut subsets = SubsetConfig::new()
            .mark(&narrow(left), LEFT)
            .mark(&narrow(right), RIGHT)
            .mark(&narrow(open), OPEN | RIGHT)
            .mark(&narrow(&alive), ALIVE)
            .skip(|marks| marks.contains(OPEN) || !marks.contains(ALIVE))
            .build(&nfa);
        subsets.add(nfa.initial());
        Estimates { subsets, level_ends: Vec::new() }
    }

    /// The word of a subset in the newest level. No parents are stored: each level is scanned once.
    fn word_to(&self, mut subset: StateId) -> Vec<Symbol> {
        let mut word = Vec::new();
        for (level, &end) in self.level_ends.iter().enumerate().rev() {
            let start = level.checked_sub(1).map_or(0, |before| self.level_ends[before]);
            let arrival = (start..end).map(StateId::new).find_map(|source| {
                Some((
                    source,
                    self.subsets.edges(source).find(|edge| edge.target == subset)?.symbol,
                ))
            });
            if let Some((source, symbol)) = arrival {
                word.push(symbol);
                subset = source;
            }
        }
        word.reverse();
        word
    }
}

impl Search for Estimates {
    fn step(&mut self, meter: &mut Meter<'_>) -> Result<Step, Stop> {
        let level_end = self.level_ends.last().copied();
        let known = level_end.map_or(0, |_| self.subsets.len());
        let work = level_end.map_or(Ok(1), |end| self.subsets.expand_some(end, meter))?;
        let refutes = |marks: &Marks| marks.contains(LEFT) && !marks.contains(RIGHT);
        if let Some(at) = self.subsets.marks()[known..].iter().position(refutes) {
            return Ok(Step::Found(self.word_to(StateId::new(known + at))));
        }
        let pending = self.subsets.pending();
        if pending.is_empty() {
            return Ok(Step::Exhausted);
        }
        if pending.start == level_end.unwrap_or(0) {
            self.level_ends.push(pending.end);
        }
        Ok(Step::Worked(work))
    }

    fn cleared(&self) -> usize {
        self.level_ends.len()
    }
}
