//! The processes of a model as a fixed graph.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use timeveil_syntax::{Dialect, Span};

use super::component::Component;
use super::context::{Context, Contexts};
use super::label::Label;
use super::prefix::Guard;
use crate::naming::graph::{Components, reachable};

/// The index of a [`Code`]. Equal pieces of text share one.
pub(super) type CodeId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Code {
    Nil,
    Prefix(Guard, CodeId),
    /// The definition with this number.
    Name(usize),
    Sum(Box<[CodeId]>),
    Parallel(Box<[CodeId]>),
    Within(Context, CodeId),
    /// The imported automaton with this number, at its start.
    Automaton(usize),
}

impl Code {
    pub fn guard(&self) -> Option<Guard> {
        if let Self::Prefix(guard, _) = *self { Some(guard) } else { None }
    }

    /// Whether its operands are summands of any choice that it is a summand of.
    pub fn keeps_choice(&self) -> bool {
        matches!(self, Self::Sum(_) | Self::Name(_) | Self::Within(..))
    }
}

/// A process with a name. Each `mu` is one as well, as is each definition that an import uses.
/// These are numbered after those that the file declares.
#[derive(Clone, Debug)]
pub(super) struct Named {
    pub name: String,
    /// Whether `mu` binds the name.
    pub is_variable: bool,
    /// Whether it has ticks as a plant. It has none if all its parts come from files without time.
    pub is_timed: bool,
    /// The code of the name itself.
    pub reference: CodeId,
    pub body: CodeId,
    /// The parallel compositions written in the body.
    pub parallels: Vec<CodeId>,
}

/// Where a `t` prefix is written as an operand, or as the body of a definition.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub holder: CodeId,
    pub code: CodeId,
    /// The definition in whose text it stands.
    pub owner: usize,
    pub span: Span,
}

/// What is known of a piece of code without running it.
#[derive(Clone, Copy, Debug)]
pub(super) struct CodeFacts {
    /// Higher than the rank of all that the code holds unguarded.
    pub rank: usize,
    /// The code itself, or for a name the first code behind it that is no name.
    pub resolved: CodeId,
    /// Whether a `| 0` around it can ever matter: it leads to a `tau` prefix that may idle.
    pub has_idle_tau: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(super) codes: Vec<Code>,
    pub(super) facts: Vec<CodeFacts>,
    pub(super) definitions: Vec<Named>,
    /// How many of the definitions the file declares.
    pub(super) declared: usize,
    pub(super) automata: Vec<Component>,
    pub(super) channels: Vec<String>,
    pub(super) contexts: Contexts,
    pub dialect: Dialect,
    /// The tracked definitions, by the code that their flag leads to (see `flags.rs`).
    pub(super) flags: FxHashMap<CodeId, usize>,
    pub(super) sites: Vec<Site>,
    /// Whether any code is a range of delays.
    pub(super) has_ranges: bool,
}

impl Program {
    /// Fills in `facts`, once all the code is there.
    pub(super) fn analyze(&mut self) {
        let blank = |resolved| CodeFacts { rank: 0, resolved, has_idle_tau: false };
        let mut facts: Vec<CodeFacts> = (0..self.codes.len()).map(blank).collect();
        let unguarded = Components::new(facts.len(), |code| {
            let guards = self.codes[code].guard().is_some();
            self.children(code).filter(move |_| !guards)
        });
        for (rank, &code) in unguarded.order.iter().enumerate() {
            facts[code].rank = rank;
            if let Code::Name(definition) = self.codes[code] {
                facts[code].resolved = facts[self.definitions[definition].body].resolved;
            }
        }
        for group in self.components().groups() {
            let has_tau = group.iter().any(|&code| {
                self.codes[code].guard().and_then(Guard::label) == Some(Label::TAU)
                    || matches!(self.codes[code], Code::Automaton(it) if self.automata[it].has_silent_moves)
                    || self.children(code).any(|child| facts[child].has_idle_tau)
            });
            group.iter().for_each(|&code| facts[code].has_idle_tau = has_tau);
        }
        self.facts = facts;
        self.has_ranges =
            self.codes.iter().any(|it| matches!(it.guard(), Some(Guard::Range { .. })));
    }

    /// Finds the definitions whose parts all come from files without time. It needs `facts`.
    pub(super) fn find_untimed(&mut self) {
        let mut order: Vec<CodeId> = (0..self.codes.len()).collect();
        order.sort_unstable_by_key(|&code| self.facts[code].rank);
        let mut is_timed = vec![true; order.len()];
        for code in order {
            is_timed[code] = match self.codes[code] {
                Code::Nil | Code::Prefix(..) => true,
                Code::Automaton(number) => self.automata[number].is_timed(),
                Code::Name(definition) if !self.definitions[definition].is_timed => false,
                _ => self.children(code).any(|child| is_timed[child]),
            };
        }
        self.definitions.iter_mut().for_each(|it| it.is_timed = is_timed[it.reference]);
    }

    /// How many pieces of code there are.
    pub fn size(&self) -> usize {
        self.codes.len()
    }

    pub fn is_timed(&self, definition: usize) -> bool {
        self.definitions[definition].is_timed
    }

    pub(super) fn children(&self, code: CodeId) -> impl Iterator<Item = CodeId> {
        let children = match &self.codes[code] {
            Code::Nil | Code::Automaton(_) => &[],
            Code::Prefix(_, next) | Code::Within(_, next) => std::slice::from_ref(next),
            Code::Name(definition) => std::slice::from_ref(&self.definitions[*definition].body),
            Code::Sum(parts) | Code::Parallel(parts) => &parts[..],
        };
        children.iter().copied()
    }

    pub(super) fn components(&self) -> Components {
        Components::new(self.codes.len(), |code| self.children(code))
    }

    /// The declared processes that none of `definitions` leads to.
    pub fn unused_by(&self, definitions: &BTreeSet<usize>) -> BTreeSet<usize> {
        let reference = |definition: usize| self.definitions[definition].reference;
        let used = reachable(definitions.iter().copied().map(reference), |it| self.children(it));
        (0..self.declared).filter(|&it| !used.contains(&reference(it))).collect()
    }

    /// A label as it is written.
    pub(super) fn spell(&self, label: Label) -> String {
        let mark = if label.is_co_action() { "'" } else { "" };
        label.channel().map_or("tau".to_owned(), |it| format!("{mark}{}", self.channels[it]))
    }
}
