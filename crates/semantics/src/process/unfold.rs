//! From code to a term, by unfolding every unguarded name.

use std::collections::BTreeMap;
use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::program::{Code, CodeId, Program};
use super::term::{Part, Shape, TermId, Terms, TooLarge};

/// The terms of the code that has been reached.
pub(super) struct Unfolding {
    terms: Vec<Option<TermId>>,
    /// The first declared process that was found to unfold to each term.
    names: FxHashMap<TermId, usize>,
}

impl Unfolding {
    pub fn new(program: &Program) -> Self {
        Self { terms: vec![None; program.codes.len()], names: FxHashMap::default() }
    }

    pub fn definition_of(&self, term: TermId) -> Option<usize> {
        self.names.get(&term).copied()
    }

    pub fn has_met(&self, code: CodeId) -> bool {
        self.terms[code].is_some()
    }

    pub fn unfold(&mut self, root: CodeId, terms: &mut Terms) -> Result<TermId, TooLarge> {
        let mut todo = Vec::new();
        loop {
            if let Some(term) = self.terms[root] {
                return Ok(term);
            }
            let code = todo.pop().unwrap_or(root);
            if self.terms[code].is_some() {
                continue;
            }
            let operands = operands(&terms.program, code)?;
            let part =
                |&(code, count): &(CodeId, u32)| Some(Part { term: self.terms[code]?, count });
            match operands.iter().map(part).collect() {
                Some(parts) => self.terms[code] = Some(self.build(code, parts, terms)?),
                None => todo.extend([code].into_iter().chain(operands.iter().map(|it| it.0))),
            }
        }
    }

    fn build(
        &mut self,
        code: CodeId,
        mut parts: Vec<Part>,
        terms: &mut Terms,
    ) -> Result<TermId, TooLarge> {
        match terms.program.codes[code] {
            Code::Nil => Ok(TermId::NIL),
            Code::Prefix(guard, next) => terms.prefix(Shape::Prefix(guard, next), Context::EMPTY),
            Code::Automaton(number) => {
                let start = terms.program.automata[number].automaton.graph().nfa.initial()[0];
                terms.prefix(Shape::State(number, start), Context::EMPTY)
            }
            Code::Sum(_) => terms.sum(&mut parts),
            Code::Parallel(_) => terms.parallel(Context::EMPTY, &mut parts),
            Code::Within(context, _) => terms.within(context, parts[0].term),
            Code::Name(definition) => {
                if !terms.program.definitions[definition].is_variable {
                    self.names.entry(parts[0].term).or_insert(definition);
                }
                Ok(parts[0].term)
            }
        }
    }
}

/// The code that must be unfolded before `code`, and how many copies of each it holds.
fn operands(program: &Program, code: CodeId) -> Result<Vec<(CodeId, u32)>, TooLarge> {
    match program.codes[code] {
        Code::Prefix(..) => Ok(Vec::new()),
        Code::Sum(_) | Code::Parallel(_) => flat_operands(program, code),
        _ => Ok(program.children(code).map(|child| (child, 1)).collect()),
    }
}

/// Looks through nested uses of the same operator, names included, without making terms of them:
/// `P1 = a.0 + P2; P2 = b.0 + P3; …` would take quadratic space. Going by rank visits each once.
fn flat_operands(program: &Program, root: CodeId) -> Result<Vec<(CodeId, u32)>, TooLarge> {
    let operator = &program.codes[root];
    let mut nested = BTreeMap::from([((program.facts[root].rank, root), 1u32)]);
    let mut operands = Vec::new();
    while let Some(((_, code), copies)) = nested.pop_last() {
        let copies = if matches!(operator, Code::Sum(_)) { 1 } else { copies };
        for child in program.children(code) {
            let inner = program.facts[child].resolved;
            if discriminant(&program.codes[inner]) == discriminant(operator) {
                let total = nested.entry((program.facts[inner].rank, inner)).or_insert(0);
                *total = total.checked_add(copies).ok_or(TooLarge::Wide)?;
            } else {
                operands.push((child, copies));
            }
        }
    }
    Ok(operands)
}
