//! A guard as it is written, and its way into a diagram. Neither recurses, since tools write long
//! chains with brackets around every step.

use std::cmp::Reverse;

use timeveil_automata::Stop;

use super::diagram::{Diagram, Node, Operator, Steps, Variable};

/// One word of a formula. `!` binds tightest, then `&`, then `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Word {
    /// By its place among the names of the file.
    Variable(u32),
    Constant(bool),
    Not,
    And,
    Or,
    Open,
    Close,
}

/// A well-formed formula, with each operator after its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Formula(Vec<Word>);

impl Formula {
    pub(crate) fn parse(words: &[Word]) -> Option<Self> {
        let (mut postfix, mut waiting) = (Vec::new(), Vec::new());
        let mut wants_operand = true;
        for &word in words {
            match (word, wants_operand) {
                (Word::Variable(_) | Word::Constant(_), true) => {
                    postfix.push(word);
                    wants_operand = false;
                }
                (Word::Not | Word::Open, true) => waiting.push(word),
                (Word::And | Word::Or | Word::Close, false) => {
                    let binds_first = |earlier: &mut Word| {
                        *earlier != Word::Open && (*earlier, word) != (Word::Or, Word::And)
                    };
                    postfix.extend(std::iter::from_fn(|| waiting.pop_if(binds_first)));
                    if word == Word::Close {
                        waiting.pop()?;
                    } else {
                        waiting.push(word);
                        wants_operand = true;
                    }
                }
                _ => return None,
            }
        }
        if wants_operand || waiting.contains(&Word::Open) {
            return None;
        }
        postfix.extend(waiting.into_iter().rev());
        Some(Self(postfix))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// `order` has the variable of the diagram for each name of the file.
    pub(super) fn build(
        &self,
        diagram: &mut Diagram,
        order: &[Variable],
        steps: &mut Steps,
    ) -> Result<Node, Stop> {
        let mut stack: Vec<Chain> = Vec::new();
        let pop = |stack: &mut Vec<Chain>| stack.pop().expect("the formula is well-formed");
        for &word in &self.0 {
            let chain = match word {
                Word::Variable(name) => {
                    Chain::of(diagram.branch(order[name as usize], Node::FALSE, Node::TRUE))
                }
                Word::Constant(value) => Chain::of(if value { Node::TRUE } else { Node::FALSE }),
                Word::Not => {
                    let operand = pop(&mut stack).close(diagram, steps)?;
                    Chain::of(diagram.apply(Operator::Xor, Node::TRUE, operand, steps)?)
                }
                _ => {
                    let operator = if word == Word::And { Operator::And } else { Operator::Or };
                    let mut right = pop(&mut stack).operands_for(operator, diagram, steps)?;
                    let mut left = pop(&mut stack).operands_for(operator, diagram, steps)?;
                    if left.len() < right.len() {
                        std::mem::swap(&mut left, &mut right);
                    }
                    left.append(&mut right);
                    Chain { operator, operands: left }
                }
            };
            stack.push(chain);
        }
        steps.take(self.len())?;
        pop(&mut stack).close(diagram, steps)
    }
}

/// Operands of one operator. Joined from the last variable up, a cube takes linear time.
struct Chain {
    operator: Operator,
    operands: Vec<Node>,
}

impl Chain {
    fn of(node: Node) -> Self {
        Self { operator: Operator::And, operands: vec![node] }
    }

    fn operands_for(
        self,
        operator: Operator,
        diagram: &mut Diagram,
        steps: &mut Steps,
    ) -> Result<Vec<Node>, Stop> {
        Ok(if self.operator == operator {
            self.operands
        } else {
            vec![self.close(diagram, steps)?]
        })
    }

    fn close(mut self, diagram: &mut Diagram, steps: &mut Steps) -> Result<Node, Stop> {
        self.operands.sort_by_key(|&node| Reverse(diagram.top(node)));
        let join = |joined, &node| diagram.apply(self.operator, joined, node, steps);
        self.operands[1..].iter().try_fold(self.operands[0], join)
    }
}
