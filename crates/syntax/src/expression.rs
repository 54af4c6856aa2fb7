//! Integer expressions, as code for a stack machine, so that no length of them needs recursion.

use std::rc::Rc;

use crate::Span;
use crate::parser::Mistake;

#[derive(Clone)]
pub struct Expression {
    pub code: Rc<[Instruction]>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Instruction {
    Literal(i64),
    /// The constant with this number, in file order.
    Constant(usize),
    /// The variable in scope with this number, outermost first.
    Variable(usize),
    /// Replaces the top two values. The span is that of the whole operation.
    Apply(Operator, Span),
    Jump(usize),
    /// Takes the top value.
    JumpIfZero(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Min,
    Max,
    Distance,
    Bit,
}

impl Expression {
    pub fn literal(value: u32, span: Span) -> Self {
        Self { code: [Instruction::Literal(value.into())].into(), span }
    }

    pub fn as_literal(&self) -> Option<i64> {
        if let [Instruction::Literal(value)] = *self.code { Some(value) } else { None }
    }

    /// The numbers of the constants that it names.
    pub fn constants(&self) -> impl Iterator<Item = usize> {
        let number = |it: &_| if let Instruction::Constant(it) = *it { Some(it) } else { None };
        self.code.iter().filter_map(number)
    }

    pub fn evaluate(&self, constants: &[i64], variables: &[i64]) -> Result<i64, Mistake> {
        let (mut below, mut top, mut next) = (Vec::new(), 0, 0);
        while let Some(&instruction) = self.code.get(next) {
            next += 1;
            let mut push = |value| below.push(std::mem::replace(&mut top, value));
            match instruction {
                Instruction::Literal(value) => push(value),
                Instruction::Constant(number) => push(constants[number]),
                Instruction::Variable(number) => push(variables[number]),
                Instruction::Apply(operator, span) => {
                    let left = below.pop().expect("an operator has two operands");
                    top = operator.apply(left, top).map_err(|cause| {
                        Mistake(span, format!("{cause}: the operands are {left} and {top}"))
                    })?;
                }
                Instruction::Jump(target) => next = target,
                Instruction::JumpIfZero(target) => {
                    next = if top == 0 { target } else { next };
                    top = below.pop().expect("a jump has a condition");
                }
            }
        }
        Ok(top)
    }
}

impl Operator {
    fn apply(self, left: i64, right: i64) -> Result<i64, &'static str> {
        let exact = match self {
            Self::Divide | Self::Remainder if right == 0 => return Err("division by zero"),
            Self::ShiftLeft | Self::ShiftRight | Self::Bit if !(0..64).contains(&right) => {
                return Err("bits are numbered from 0 to 63");
            }
            _ => self.exactly(left.into(), right.into()),
        };
        exact.try_into().map_err(|_| "this overflows 64 bits")
    }

    /// No operation on two numbers of 64 bits needs over 128.
    fn exactly(self, left: i128, right: i128) -> i128 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left.div_euclid(right),
            Self::Remainder => left.rem_euclid(right),
            Self::ShiftLeft => left << right,
            Self::ShiftRight => left >> right,
            Self::BitAnd => left & right,
            Self::Equal => (left == right).into(),
            Self::Unequal => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::AtMost => (left <= right).into(),
            Self::Greater => (left > right).into(),
            Self::AtLeast => (left >= right).into(),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Distance => (left - right).abs(),
            Self::Bit => (left >> right) & 1,
        }
    }
}
