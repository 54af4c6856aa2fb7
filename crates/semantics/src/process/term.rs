//! Interned states. The constructors keep a normal form, by laws of strong bisimilarity only:
//!
//! - a sum is a flat set without `0`, and a parallel composition a flat multiset without `0`;
//! - restrictions, relabellings and `| 0` merge into one context, which distributes over sums;
//! - `| 0` is dropped exactly where no `tau` prefix that could idle is ahead;
//! - a delay is a counter.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use timeveil_automata::{Limit, StateId};

use super::context::{Context, Contexts};
use super::label::Label;
use super::prefix::Guard;
use super::program::{CodeId, Program};

/// A move at depth `n` rebuilds `n` terms, so ever deeper states would slow to a crawl.
pub(super) const MAX_DEPTH: u16 = 1000;
/// How many terms, parts and renamings the moves of one state may add. Budgets are only checked
/// between states.
pub(super) const MAX_GROWTH: usize = 1 << 24;

/// Why a state cannot be represented.
#[derive(Clone, Copy, Debug)]
pub(super) enum TooLarge {
    Deep,
    Wide,
    /// Its moves alone are more than the budget allows.
    OverBudget(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TermId(u32);

impl TermId {
    pub const NIL: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A summand, or `count` equal processes side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Part {
    pub term: TermId,
    pub count: u32,
}

impl Hash for Part {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.count) << 32 | u64::from(self.term.0));
    }
}

impl Part {
    pub fn one(term: TermId) -> Self {
        Self { term, count: 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Prefix(Guard, CodeId),
    /// A state of the imported automaton with this number.
    State(usize, StateId),
    /// With no parts, this is `0`.
    Sum,
    Parallel,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub shape: Shape,
    pub context: Context,
    depth: u16,
    /// Its parts end here in the arena, and start where those of the node before it end.
    end: usize,
}

pub(super) struct Terms {
    pub program: Arc<Program>,
    pub contexts: Contexts,
    nodes: Vec<Node>,
    parts: Vec<Part>,
    /// Each term with half of its hash, so that growing the table reads nothing else.
    table: HashTable<(u32, TermId)>,
    /// Sums can be long, so each is put into a context only once.
    sums_within: FxHashMap<(Context, TermId), TermId>,
    size_limit: usize,
}

impl Terms {
    pub fn new(program: Arc<Program>) -> Self {
        Self {
            contexts: program.contexts.clone(),
            program,
            nodes: vec![Node { shape: Shape::Sum, context: Context::EMPTY, depth: 0, end: 0 }],
            parts: Vec::new(),
            table: HashTable::new(),
            sums_within: FxHashMap::default(),
            size_limit: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Every term, each after its parts.
    pub fn all(&self) -> impl Iterator<Item = TermId> + use<> {
        (0..self.nodes.len() as u32).map(TermId)
    }

    pub fn node(&self, term: TermId) -> Node {
        self.nodes[term.index()]
    }

    pub fn parts(&self, term: TermId) -> &[Part] {
        let start = self.nodes[term.index().saturating_sub(1)].end;
        &self.parts[start..self.node(term).end]
    }

    /// Allows the store to grow by one state's worth.
    pub fn start_state(&mut self) {
        self.size_limit = self.size() + MAX_GROWTH;
    }

    /// How many terms, parts and renamings there are.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.parts.len() + self.contexts.size()
    }

    /// A term without parts: a prefix with the code after it, or an automaton's state.
    pub fn prefix(&mut self, shape: Shape, context: Context) -> Result<TermId, TooLarge> {
        let has_idle_tau = match shape {
            Shape::Prefix(guard, next) => {
                guard.label() == Some(Label::TAU) || self.program.facts[next].has_idle_tau
            }
            Shape::State(number, _) => self.program.automata[number].has_silent_moves,
            Shape::Sum | Shape::Parallel => false,
        };
        self.intern(shape, context.with_urgency(context.is_urgent() && has_idle_tau), &[])
    }

    /// The sum of `parts`, which is scratch space afterwards.
    pub fn sum(&mut self, parts: &mut Vec<Part>) -> Result<TermId, TooLarge> {
        self.flatten(Shape::Sum, parts)?;
        parts.dedup();
        match parts[..] {
            [] => Ok(TermId::NIL),
            [only] => Ok(only.term),
            _ => self.intern(Shape::Sum, Context::EMPTY, parts),
        }
    }

    /// `parts` side by side within `context`. `parts` is scratch space afterwards.
    pub fn parallel(
        &mut self,
        context: Context,
        parts: &mut Vec<Part>,
    ) -> Result<TermId, TooLarge> {
        self.flatten(Shape::Parallel, parts)?;
        let mut overflow = false;
        parts.dedup_by(|next, kept| {
            if next.term == kept.term {
                overflow |= next.count > u32::MAX - kept.count;
                kept.count = kept.count.wrapping_add(next.count);
            }
            next.term == kept.term
        });
        match parts[..] {
            _ if overflow => Err(TooLarge::Wide),
            [] => Ok(TermId::NIL),
            [Part { term, count: 1 }] => self.within(context.with_urgency(true), term),
            _ => self.intern(Shape::Parallel, context, parts),
        }
    }

    /// The parallel composition `term`, where one copy of the part at each index has become another
    /// term. This is the hot path of exploration, so it edits the sorted parts where it can.
    pub fn replace(
        &mut self,
        term: TermId,
        changes: &[(usize, TermId)],
        parts: &mut Vec<Part>,
    ) -> Result<TermId, TooLarge> {
        parts.clear();
        parts.extend_from_slice(self.parts(term));
        changes.iter().for_each(|&(at, _)| parts[at].count -= 1);
        let mut is_flat = true;
        for &(_, new) in changes {
            is_flat &= new != TermId::NIL && self.node(new).shape != Shape::Parallel;
            let at = parts.partition_point(|part| part.term < new);
            match parts.get_mut(at).filter(|part| part.term == new) {
                Some(part) => part.count = part.count.checked_add(1).ok_or(TooLarge::Wide)?,
                None => parts.insert(at, Part::one(new)),
            }
        }
        parts.retain(|part| part.count > 0);
        let context = self.node(term).context;
        if is_flat {
            self.intern(Shape::Parallel, context, parts)
        } else {
            self.parallel(context, parts)
        }
    }

    /// Replaces the parts that are themselves a bare `shape` by their parts, drops `0`, and sorts.
    fn flatten(&self, shape: Shape, parts: &mut Vec<Part>) -> Result<(), TooLarge> {
        for at in 0..parts.len() {
            let Part { term, count } = parts[at];
            let node = self.node(term);
            if node.shape == shape && node.context == Context::EMPTY {
                parts[at].count = 0;
                for inner in self.parts(term) {
                    let count = inner.count.checked_mul(count).ok_or(TooLarge::Wide)?;
                    parts.push(Part { count, ..*inner });
                }
                if parts.len() > MAX_GROWTH {
                    return Err(TooLarge::Wide);
                }
            }
        }
        parts.retain(|part| part.count > 0 && part.term != TermId::NIL);
        parts.sort_unstable_by_key(|part| part.term);
        Ok(())
    }

    /// `term` within `context`. This recurses at most once, as no summand is a sum.
    pub fn within(&mut self, context: Context, term: TermId) -> Result<TermId, TooLarge> {
        if context == Context::EMPTY {
            return Ok(term);
        }
        let node = self.node(term);
        let merged = self.contexts.merge(context, node.context);
        match node.shape {
            Shape::Prefix(..) | Shape::State(..) => self.prefix(node.shape, merged),
            Shape::Parallel => {
                let parts = self.parts(term).to_vec();
                self.intern(Shape::Parallel, merged.with_urgency(false), &parts)
            }
            Shape::Sum => self.sum_within(context, term),
        }
    }

    fn sum_within(&mut self, context: Context, sum: TermId) -> Result<TermId, TooLarge> {
        if let Some(&known) = self.sums_within.get(&(context, sum)) {
            return Ok(known);
        }
        let mut parts = self.parts(sum).to_vec();
        for part in &mut parts {
            part.term = self.within(context, part.term)?;
        }
        let result = self.sum(&mut parts)?;
        self.sums_within.insert((context, sum), result);
        Ok(result)
    }

    fn intern(
        &mut self,
        shape: Shape,
        context: Context,
        parts: &[Part],
    ) -> Result<TermId, TooLarge> {
        let hash = FxBuildHasher.hash_one((shape, context, parts)) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(known, term): &(u32, TermId)| {
            known == hash && {
                let node = self.node(term);
                node.shape == shape && node.context == context && self.parts(term) == parts
            }
        };
        if let Some(&(_, term)) = self.table.find(widen(hash), same) {
            return Ok(term);
        }
        let depth = parts.iter().map(|part| self.node(part.term).depth + 1).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(TooLarge::Deep);
        }
        if self.size() > self.size_limit {
            return Err(TooLarge::Wide);
        }
        let term = TermId(u32::try_from(self.nodes.len()).map_err(|_| TooLarge::Wide)?);
        self.parts.extend_from_slice(parts);
        self.nodes.push(Node { shape, context, depth, end: self.parts.len() });
        self.table.insert_unique(widen(hash), (hash, term), |entry| widen(entry.0));
        Ok(term)
    }
}
