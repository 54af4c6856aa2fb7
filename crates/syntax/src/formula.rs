//! The syntax tree of Hennessy-Milner logic with recursion, which [`parse_formula`] reads.
//!
//! [`parse_formula`]: crate::parse_formula

use crate::Span;
use crate::tree::{Word, open_enum};

/// Definitions of variables, and the formula that uses them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Property {
    /// The definitions, in file order.
    pub equations: Vec<Equation>,
    /// What is asked.
    pub top: Formula,
}

/// `X min= F;` or `X max= F;`
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equation {
    /// The variable that is defined.
    pub variable: Word,
    /// Which solution is meant.
    pub fixpoint: Fixpoint,
    /// What it equals.
    pub body: Formula,
}

/// A solution of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixpoint {
    /// `min=`
    Least,
    /// `max=`
    Greatest,
}

open_enum! {
    /// A formula.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Formula, viewed as FormulaView<'a> {
        /// `tt` or `T`, and `ff` or `F`.
        Constant(value: bool),
        /// A variable.
        Variable(word: Word),
        /// `F and G and …`
        And(list: Vec<Formula>),
        /// `F or G or …`
        Or(list: Vec<Formula>),
        /// `<a>[b]F`, with the modalities from left to right.
        Modal(list: Vec<Modality>, inner: Box<Formula>),
    }
}

impl Formula {
    /// What a word with a capital stands for.
    pub(crate) fn named(name: Word) -> Self {
        match name.text.as_str() {
            "T" => Self::Constant(true),
            "F" => Self::Constant(false),
            _ => Self::Variable(name),
        }
    }
}

/// `<…>`, `[…]`, `<<…>>` or `[[…]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Modality {
    /// Whether it is a box, which speaks of every such step, and not a diamond.
    pub is_box: bool,
    /// Whether the brackets are doubled, so that silent moves are free.
    pub is_weak: bool,
    /// What stands between the brackets.
    pub step: Step,
    /// Where it stands.
    pub span: Span,
}

open_enum! {
    /// The moves that a modality speaks of.
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Step, viewed as StepView<'a> {
        /// `-`
        Any,
        /// `a, 'b, tau, "c(1)"`
        Labels(list: Vec<Label>),
        /// `d` or `lo,hi`: the least and the most ticks, in order.
        Delay(least: u32, most: u32),
    }
}

/// An item of a modality's list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Its text, without quotes and escapes.
    pub word: Word,
    /// Whether it is in quotes. It is then plain text, even if it is `tau` or has a capital.
    pub is_quoted: bool,
}
