//! The operational rules: what a term can do, and what it ticks to.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use timeveil_automata::Budget;

use super::context::Context;
use super::label::Label;
use super::program::{CodeId, Program};
use super::term::{Part, Shape, TermId, Terms, TooLarge};
use super::unfold::Unfolding;

pub(super) type Move = (Label, TermId);

/// The moves of a subterm, as a range of [`Machine::known_moves`], and its tick.
#[derive(Clone)]
struct Known {
    moves: Range<usize>,
    tick: Option<TermId>,
}

/// A move of the part with this index in a parallel composition.
#[derive(Clone, Copy)]
struct Offer {
    label: Label,
    part: usize,
    target: TermId,
}

/// Runs terms. It remembers the moves of subterms, which recur, but not those of whole states.
pub(super) struct Machine {
    pub terms: Terms,
    pub unfolding: Unfolding,
    known: FxHashMap<TermId, Known>,
    known_moves: Vec<Move>,
    offers: Vec<Offer>,
    scratch: Vec<Part>,
}

impl Machine {
    pub fn new(program: Arc<Program>) -> Self {
        Self {
            unfolding: Unfolding::new(&program),
            terms: Terms::new(program),
            known: FxHashMap::default(),
            known_moves: Vec::new(),
            offers: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// The term of `code` within `context`.
    pub fn enter(&mut self, context: Context, code: CodeId) -> Result<TermId, TooLarge> {
        let term = self.unfolding.unfold(code, &mut self.terms)?;
        self.terms.within(context, term)
    }

    /// The term of `code` as a whole state.
    pub fn enter_state(&mut self, code: CodeId) -> Result<TermId, TooLarge> {
        self.terms.start_state();
        self.enter(Context::EMPTY, code)
    }

    /// Fills `moves` with the distinct moves of `state`, and returns what it ticks to.
    pub fn step(
        &mut self,
        state: TermId,
        moves: &mut Vec<Move>,
        budget: &Budget,
    ) -> Result<Option<TermId>, TooLarge> {
        self.terms.start_state();
        let mut todo: Vec<TermId> = self.unknown_parts(state).collect();
        while let Some(&term) = todo.last() {
            let waiting = todo.len();
            todo.extend(self.unknown_parts(term));
            if todo.len() == waiting {
                todo.pop();
                self.remember(term, moves, budget)?;
            }
        }
        self.derive(state, moves, budget)
    }

    fn unknown_parts(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let parts = self.terms.parts(term).iter().map(|part| part.term);
        parts.filter(|part| !self.known.contains_key(part))
    }

    fn remember(
        &mut self,
        term: TermId,
        moves: &mut Vec<Move>,
        budget: &Budget,
    ) -> Result<(), TooLarge> {
        if !self.known.contains_key(&term) {
            let tick = self.derive(term, moves, budget)?;
            let start = self.known_moves.len();
            self.known_moves.extend_from_slice(moves);
            self.known.insert(term, Known { moves: start..self.known_moves.len(), tick });
        }
        Ok(())
    }

    /// One rule, for a term whose parts are known.
    fn derive(
        &mut self,
        term: TermId,
        moves: &mut Vec<Move>,
        budget: &Budget,
    ) -> Result<Option<TermId>, TooLarge> {
        moves.clear();
        let node = self.terms.node(term);
        let tick = match node.shape {
            Shape::Prefix(guard, next) => self.derive_prefix(term, (guard, next), moves, budget)?,
            Shape::State(number, state) => {
                self.derive_state((number, state), node.context, moves)?
            }
            Shape::Sum => {
                for part in self.terms.parts(term) {
                    moves
                        .extend_from_slice(&self.known_moves[self.known[&part.term].moves.clone()]);
                }
                self.tick_parts(term)?
            }
            Shape::Parallel => {
                self.parallel_moves(term, moves)?;
                let urgent = moves.iter().any(|&(label, _)| label == Label::TAU);
                if urgent { None } else { self.tick_parts(term)? }
            }
        };
        moves.sort_unstable();
        moves.dedup();
        Ok(tick)
    }

    /// A sum or a parallel composition after every part has ticked, if all can.
    fn tick_parts(&mut self, term: TermId) -> Result<Option<TermId>, TooLarge> {
        self.scratch.clear();
        for part in self.terms.parts(term) {
            let Some(term) = self.known[&part.term].tick else { return Ok(None) };
            self.scratch.push(Part { term, ..*part });
        }
        let node = self.terms.node(term);
        match node.shape {
            _ if self.scratch == self.terms.parts(term) => Ok(Some(term)),
            Shape::Sum => self.terms.sum(&mut self.scratch).map(Some),
            _ => self.terms.parallel(node.context, &mut self.scratch).map(Some),
        }
    }

    fn parallel_moves(&mut self, term: TermId, moves: &mut Vec<Move>) -> Result<(), TooLarge> {
        let mut offers = std::mem::take(&mut self.offers);
        offers.clear();
        for (part, inner) in self.terms.parts(term).iter().enumerate() {
            let known = &self.known_moves[self.known[&inner.term].moves.clone()];
            offers.extend(known.iter().map(|&(label, target)| Offer { label, part, target }));
        }
        offers.sort_by_key(|offer| offer.label);
        let context = self.terms.node(term).context;
        for channel in offers.chunk_by(|a, b| a.label.plain() == b.label.plain()) {
            for &offer in channel {
                if let Some(label) = self.terms.contexts.mapping(context).apply(offer.label) {
                    let change = [(offer.part, offer.target)];
                    moves.push((
                        label.performed(),
                        self.terms.replace(term, &change, &mut self.scratch)?,
                    ));
                }
            }
            let (inputs, outputs) =
                channel.split_at(channel.partition_point(|it| !it.label.is_co_action()));
            for &input in inputs {
                let has_twin = self.terms.parts(term)[input.part].count > 1;
                for &output in outputs.iter().filter(|output| has_twin || output.part != input.part)
                {
                    let changes = [(input.part, input.target), (output.part, output.target)];
                    let target = self.terms.replace(term, &changes, &mut self.scratch)?;
                    moves.push((Label::TAU, target));
                }
            }
        }
        self.offers = offers;
        Ok(())
    }
}
