//! Integer expressions, as code for a stack machine, so that no length of them needs recursion.

use std::collections::VecDeque;

use super::{Expander, NameId, Operator};
use crate::duration::Nanoseconds;
use crate::mistake::Mistake;
use crate::tree::Word;
use crate::{MAX_NESTING, Span};

#[derive(Clone)]
pub struct Expression {
    code: VecDeque<Instruction>,
    /// How deep its operators nest to the right. A chain of `+` or of `else if` does not nest.
    depth: usize,
    pub span: Span,
}

#[derive(Clone, Copy)]
enum Instruction {
    Literal(i64),
    /// It stands for its number of ticks.
    Duration(Nanoseconds, Span),
    /// A variable, or if none of that name is in scope, a constant.
    Name(NameId),
    /// Replaces the top two values. The span is that of the whole operation.
    Apply(Operator, Span),
    /// Passes over this many instructions.
    Skip(usize),
    /// Takes the top value.
    SkipIfZero(usize),
}

type Built = Result<Expression, Mistake>;

impl Expression {
    fn single(instruction: Instruction, span: Span) -> Self {
        Self { code: [instruction].into(), depth: 0, span }
    }

    fn constant(value: i64, span: Span) -> Self {
        Self::single(Instruction::Literal(value), span)
    }

    pub fn literal(digits: &Word) -> Built {
        let value = digits.text.parse().map_err(|_| Mistake::too_large(digits.span, i64::MAX))?;
        Ok(Self::constant(value, digits.span))
    }

    pub fn duration(written: &Word) -> Built {
        let length = Nanoseconds::read(written)?;
        Ok(Self::single(Instruction::Duration(length, written.span), written.span))
    }

    pub fn name(name: NameId, span: Span) -> Self {
        Self::single(Instruction::Name(name), span)
    }

    pub fn spanning(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub fn binary(left: Self, operator: Operator, right: Self) -> Built {
        let span = left.span.to(right.span);
        Ok(left.apply(operator, right.nested()?, span))
    }

    /// `-operand`, where the sign is at `start`.
    pub fn negative(start: usize, operand: Self) -> Built {
        Self::binary(Self::constant(0, Span::new(start, start)), Operator::Subtract, operand)
    }

    /// `not operand`, where the word is at `start`.
    pub fn not(start: usize, operand: Self) -> Built {
        let span = Span::new(start, operand.span.end());
        Ok(operand.nested()?.spanning(span).against_zero(Operator::Equal))
    }

    pub fn and(left: Self, right: Self) -> Built {
        let span = left.span.to(right.span);
        let right = right.nested()?.against_zero(Operator::Unequal);
        Ok(left.branch(right, Self::constant(0, span)).spanning(span))
    }

    pub fn or(left: Self, right: Self) -> Built {
        let span = left.span.to(right.span);
        let right = right.nested()?.against_zero(Operator::Unequal);
        Ok(left.against_zero(Operator::Equal).branch(right, Self::constant(1, span)).spanning(span))
    }

    /// `if condition then yes else no`, which starts at `start`.
    pub fn choice(start: usize, condition: Self, yes: Self, no: Self) -> Built {
        let span = Span::new(start, no.span.end());
        Ok(condition.nested()?.branch(yes.nested()?, no).spanning(span))
    }

    /// `function(arguments)`, which ends at `end`.
    pub fn call(function: Word, arguments: Vec<Self>, end: usize) -> Built {
        let (operator, fits, wanted) = match function.text.as_str() {
            "min" => (Operator::Min, arguments.len() >= 2, "2 or more arguments"),
            "max" => (Operator::Max, arguments.len() >= 2, "2 or more arguments"),
            "abs" => (Operator::Distance, arguments.len() == 1, "1 argument"),
            "bit" => (Operator::Bit, arguments.len() == 2, "2 arguments"),
            other => {
                let known = "`min`, `max`, `abs` or `bit`";
                let message = format!("expected {known} before `(`, found `{other}`");
                return Err(Mistake::new(function.span, message));
            }
        };
        let (span, given) = (Span::new(function.span.start(), end), arguments.len());
        let result = arguments.into_iter().reduce(|left, right| left.apply(operator, right, span));
        match result.filter(|_| fits) {
            Some(only) if given == 1 => Ok(only.spanning(span).against_zero(operator)),
            Some(result) => Ok(result),
            None => {
                Err(Mistake::new(span, format!("`{}` takes {wanted}, not {given}", function.text)))
            }
        }
    }

    fn nested(mut self) -> Built {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("this expression nests over {MAX_NESTING} deep");
            return Err(Mistake::new(self.span, message));
        }
        Ok(self)
    }

    fn apply(self, operator: Operator, right: Self, span: Span) -> Self {
        self.followed_by(right).then(Instruction::Apply(operator, span)).spanning(span)
    }

    fn against_zero(self, operator: Operator) -> Self {
        let span = self.span;
        self.apply(operator, Self::constant(0, span), span)
    }

    /// `yes` unless this is 0. The other side is not evaluated.
    fn branch(self, yes: Self, no: Self) -> Self {
        let yes = yes.then(Instruction::Skip(no.code.len()));
        self.then(Instruction::SkipIfZero(yes.code.len())).followed_by(yes).followed_by(no)
    }

    fn then(mut self, instruction: Instruction) -> Self {
        self.code.push_back(instruction);
        self
    }

    /// The shorter code is the one that is copied, or a long chain would take quadratic time.
    fn followed_by(mut self, mut next: Self) -> Self {
        if self.code.len() >= next.code.len() {
            self.code.append(&mut next.code);
        } else {
            self.code.iter().rev().for_each(|&it| next.code.push_front(it));
            self.code = next.code;
        }
        Self { depth: self.depth.max(next.depth), ..self }
    }

    fn as_single(&self) -> Option<Instruction> {
        if self.code.len() == 1 { Some(self.code[0]) } else { None }
    }

    pub fn as_literal(&self) -> Option<i64> {
        if let Instruction::Literal(value) = self.as_single()? { Some(value) } else { None }
    }

    pub fn as_duration(&self) -> Option<Nanoseconds> {
        if let Instruction::Duration(length, _) = self.as_single()? { Some(length) } else { None }
    }

    pub fn has_duration(&self) -> bool {
        self.code.iter().any(|it| matches!(it, Instruction::Duration(..)))
    }

    /// How many instructions it has.
    pub fn size(&self) -> usize {
        self.code.len()
    }

    /// The constants and variables that it names.
    pub fn names(&self) -> impl Iterator<Item = NameId> {
        let name = |it: &_| if let Instruction::Name(name) = *it { Some(name) } else { None };
        self.code.iter().filter_map(name)
    }

    pub fn evaluate(&self, scope: &Expander<'_>) -> Result<i64, Mistake> {
        let (mut below, mut top, mut next) = (Vec::new(), 0, 0);
        while let Some(&instruction) = self.code.get(next) {
            next += 1;
            let mut push = |value| below.push(std::mem::replace(&mut top, value));
            match instruction {
                Instruction::Literal(value) => push(value),
                Instruction::Duration(length, span) => push(scope.whole_ticks(length, span)?),
                Instruction::Name(name) => push(scope.value_of(name)),
                Instruction::Apply(operator, span) => {
                    let left = below.pop().expect("an operator has two operands");
                    top = operator.apply(left, top).map_err(|cause| {
                        Mistake::new(span, format!("{cause}: the operands are {left} and {top}"))
                    })?;
                }
                Instruction::Skip(count) => next += count,
                Instruction::SkipIfZero(count) => {
                    if top == 0 {
                        next += count;
                    }
                    top = below.pop().expect("a branch has a condition");
                }
            }
        }
        Ok(top)
    }
}
