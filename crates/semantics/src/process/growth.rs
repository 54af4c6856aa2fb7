//! Which definition is to blame for a plant that does not end.
//!
//! Only recursion through a parallel composition can make the states infinite. But such a recursion
//! may be blocked, or have run its course, so the states that were found decide among the suspects.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use timeveil_automata::Budget;

use super::context::Context;
use super::moves::Machine;
use super::prefix::Guard;
use super::program::{Code, CodeId, Program};
use super::term::{Shape, TermId, TooLarge};
use crate::naming::graph::reachable;

/// Each suspect costs a pass over all terms.
const MAX_SUSPECTS: usize = 32;
/// How many states are explored again to tell apart suspects that start the same processes.
const PROBE_STATES: usize = 5000;

/// A definition that recurs through parallel compositions of its own.
struct Suspect {
    definition: usize,
    spawners: Vec<CodeId>,
}

impl Program {
    /// Whether `root` leads to a recursion through a parallel composition.
    pub(super) fn may_grow(&self, root: CodeId) -> bool {
        !self.suspects(root).is_empty()
    }

    fn suspects(&self, root: CodeId) -> Vec<Suspect> {
        let used = reachable([root], |code| self.children(code));
        let component = self.components().of;
        let spawns =
            |code| self.children(code).filter(|&it| self.codes[it] != Code::Nil).count() > 1;
        let mut suspects = Vec::new();
        for (definition, named) in self.definitions.iter().enumerate() {
            let mut spawners = named.parallels.clone();
            spawners.retain(|&code| component[code] == component[named.reference] && spawns(code));
            if used.contains(&named.reference) && !spawners.is_empty() {
                suspects.push(Suspect { definition, spawners });
            }
        }
        suspects
    }

    /// The last record of each suspect's recursions, in a copy of the program where each recursion
    /// leaves a token that only ticks.
    fn probe(&self, root: CodeId, suspects: &[&Suspect]) -> Vec<usize> {
        let mut program = self.clone();
        for suspect in suspects {
            let token = program.codes.len();
            program.codes.push(Code::Prefix(Guard::Delay(1), token));
            for &spawner in &suspect.spawners {
                program.codes[spawner] =
                    Code::Parallel(program.children(spawner).chain([token]).collect());
            }
        }
        program.analyze();
        let tokens = self.codes.len()..program.codes.len();
        let (mut machine, mut states) = (Machine::new(Arc::new(program)), Vec::new());
        // If a state is too large, those before it are evidence enough.
        _ = machine.sample(root, &mut states);
        let record = |token| {
            machine.last_record(
                &[Shape::Prefix(Guard::Delay(1), token)].into_iter().collect(),
                &states,
            )
        };
        tokens.map(record).collect()
    }
}

/// The suspects whose record is the latest, unless that is the initial state.
fn latest<'a>(
    suspects: impl Iterator<Item = &'a Suspect>,
    records: Vec<usize>,
) -> Vec<&'a Suspect> {
    let last = records.iter().max().filter(|&&state| state > 0);
    suspects.zip(&records).filter(|&(_, record)| Some(record) == last).map(|it| it.0).collect()
}

impl Machine {
    /// Blames the suspect that was the last to have more processes running than ever before.
    /// `states` are in the order in which they were found.
    pub fn growth(&self, root: CodeId, states: &[TermId]) -> Option<String> {
        let program = &self.terms.program;
        let mut suspects = program.suspects(root);
        let has_run = |it: &Suspect| it.spawners.iter().any(|&code| self.unfolding.has_met(code));
        if suspects.iter().any(has_run) {
            suspects.retain(has_run);
        }
        suspects.truncate(MAX_SUSPECTS);
        let records =
            suspects.iter().map(|it| self.last_record(&self.prefixes(it, &suspects), states));
        let mut blamed = latest(suspects.iter(), records.collect());
        if blamed.len() > 1 {
            let busiest = latest(blamed.iter().copied(), program.probe(root, &blamed));
            blamed = if busiest.is_empty() { blamed } else { busiest };
        }
        let name = |it: &&Suspect| format!("`{}`", program.definitions[it.definition].name);
        let names: Vec<String> = blamed.iter().map(name).collect();
        (!names.is_empty()).then(|| format!("{} keeps growing", names.join(" or ")))
    }

    /// Explores `states` breadth first, until there are [`PROBE_STATES`].
    fn sample(&mut self, root: CodeId, states: &mut Vec<TermId>) -> Result<(), TooLarge> {
        self.terms.start_state();
        states.push(self.enter(Context::EMPTY, root)?);
        let mut seen: FxHashSet<TermId> = states.iter().copied().collect();
        let (mut moves, mut done) = (Vec::new(), 0);
        let budget = Budget::new().with_max_states(PROBE_STATES);
        while done < states.len() && states.len() < PROBE_STATES {
            let tick = self.step(states[done], &mut moves, &budget)?;
            states.extend(moves.iter().map(|it| it.1).chain(tick).filter(|&it| seen.insert(it)));
            done += 1;
        }
        Ok(())
    }

    /// The prefixes that `suspect` can start without passing through another of `suspects`.
    fn prefixes(&self, suspect: &Suspect, suspects: &[Suspect]) -> FxHashSet<Shape> {
        let program = &self.terms.program;
        let is_other = |code: CodeId| {
            matches!(program.codes[code], Code::Name(name)
                if name != suspect.definition && suspects.iter().any(|it| it.definition == name))
        };
        let own = |code| program.children(code).filter(|&child| !is_other(child));
        let shape = |code: CodeId| match program.codes[code] {
            Code::Prefix(guard, next) => Some(Shape::Prefix(guard.without_ticks(), next)),
            _ => None,
        };
        reachable(suspect.spawners.iter().copied(), own).into_iter().filter_map(shape).collect()
    }

    /// The first of the states that hold the most `prefixes`.
    fn last_record(&self, prefixes: &FxHashSet<Shape>, states: &[TermId]) -> usize {
        let mut counts: Vec<u32> = Vec::with_capacity(self.terms.len());
        for term in self.terms.all() {
            counts.push(match self.terms.node(term).shape {
                Shape::Prefix(guard, next) => {
                    prefixes.contains(&Shape::Prefix(guard.without_ticks(), next)).into()
                }
                Shape::State(..) => 0,
                Shape::Sum | Shape::Parallel => {
                    let parts = self.terms.parts(term).iter();
                    let copies = parts.map(|it| counts[it.term.index()].saturating_mul(it.count));
                    copies.fold(0, u32::saturating_add)
                }
            });
        }
        (0..states.len()).rev().max_by_key(|&at| counts[states[at].index()]).unwrap_or(0)
    }
}
