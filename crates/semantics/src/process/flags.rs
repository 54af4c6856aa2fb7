//! Which states are *in* a named process.
//!
//! The normal form forgets names, so a tracked `P = body` runs as `P = body + flag`. The flag can
//! only tick, which keeps the sum strongly bisimilar to the body. It stays while time passes, and
//! the body's first move drops it, as a move drops any other summand.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::moves::Machine;
use super::prefix::Guard;
use super::program::{Code, CodeId, Program};
use super::term::{Shape, TermId, Terms};

impl Program {
    /// The same processes, where a state tells whether it is in each of `definitions`. An
    /// automaton's states need no flag to tell.
    pub fn tracking(&self, definitions: &BTreeSet<usize>) -> Program {
        let mut program = self.clone();
        let tracked = self.flags.values().copied().collect();
        let wanted =
            definitions.difference(&tracked).filter(|&&it| self.automaton_of(it).is_none());
        wanted.for_each(|&definition| program.add_flag(definition));
        program.analyze();
        program
    }

    /// Whether a name is that of a process, or of some states of an imported automaton.
    pub fn knows_name(&self, name: &str) -> bool {
        let names = [name.to_owned()];
        self.named(&names).next().is_some()
            || (0..self.automata.len()).any(|number| !self.groups(number, &names).is_empty())
    }

    /// The declared and imported processes that have one of `names`.
    pub fn named(&self, names: &[String]) -> impl Iterator<Item = usize> {
        let names: FxHashSet<&String> = names.iter().collect();
        let all = self.definitions.iter().enumerate();
        all.filter(move |(_, it)| !it.is_variable && names.contains(&it.name)).map(|it| it.0)
    }

    /// A flag is a delay, known by the code that it leads to: itself, or a `0` of its own.
    fn add_flag(&mut self, definition: usize) {
        let (body, own) = (self.definitions[definition].body, self.codes.len());
        let flag = match self.codes[body] {
            Code::Prefix(delay @ Guard::Delay(_), next) if self.is_declared_name(next) => {
                self.codes.extend([Code::Nil, Code::Prefix(delay, own)]);
                own + 1
            }
            _ => {
                self.codes.push(Code::Prefix(Guard::Delay(1), own));
                own
            }
        };
        self.codes.push(Code::Sum([body, flag].into()));
        self.definitions[definition].body = flag + 1;
        self.flags.insert(own, definition);
    }

    fn is_declared_name(&self, code: CodeId) -> bool {
        matches!(self.codes[code], Code::Name(definition) if !self.definitions[definition].is_variable)
    }
}

impl Terms {
    /// The definition whose flag `term` is.
    pub fn flag_of(&self, term: TermId) -> Option<usize> {
        match self.node(term).shape {
            Shape::Prefix(Guard::Delay(_), next) => self.program.flags.get(&next).copied(),
            _ => None,
        }
    }

    /// For each term, whether it has a part that `is_sought`, at any depth.
    pub fn holding(&self, is_sought: impl Fn(TermId) -> bool) -> Vec<bool> {
        let mut holds: Vec<bool> = Vec::with_capacity(self.len());
        for term in self.all() {
            holds.push(
                is_sought(term) || self.parts(term).iter().any(|part| holds[part.term.index()]),
            );
        }
        holds
    }
}

/// The parts that put a state in one of some named processes.
pub(super) struct Sought {
    flagged: FxHashSet<usize>,
    shapes: FxHashSet<Shape>,
    /// The terms of the definitions that have no flag.
    bodies: FxHashSet<TermId>,
}

impl Sought {
    pub fn has_bodies(&self) -> bool {
        !self.bodies.is_empty()
    }

    /// For each term, whether it has such a part.
    pub fn holders(&self, terms: &Terms) -> Vec<bool> {
        terms.holding(|term| {
            self.bodies.contains(&term)
                || self.shapes.contains(&terms.node(term).shape)
                || terms.flag_of(term).is_some_and(|it| self.flagged.contains(&it))
        })
    }
}

impl Machine {
    pub fn sought(&mut self, names: &[String]) -> Sought {
        let program = self.terms.program.clone();
        let tracked: FxHashSet<usize> = program.flags.values().copied().collect();
        let (flagged, untracked): (FxHashSet<usize>, FxHashSet<usize>) = program
            .named(names)
            .filter(|&it| program.automaton_of(it).is_none())
            .partition(|it| tracked.contains(it));
        let mut shapes = FxHashSet::default();
        for number in 0..program.automata.len() {
            let states = program.groups(number, names).into_iter().flat_map(|group| group.1);
            shapes.extend(states.map(|state| Shape::State(number, state)));
        }
        // A definition that is too large to unfold is no state that has been found.
        let body = |it: usize| self.enter_state(program.definitions[it].reference).ok();
        let bodies: FxHashSet<TermId> =
            BTreeSet::from_iter(untracked).into_iter().filter_map(body).collect();
        Sought { flagged, shapes, bodies }
    }
}
