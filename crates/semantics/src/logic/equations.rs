//! A formula with its variables resolved, as a flat graph in blocks that can be solved in turn.
//! Nothing here depends on what the formula is read on.

use timeveil_syntax::Reporter;
use timeveil_syntax::formula::{Fixpoint, Formula, FormulaView, Label, Modality, Property, Step};

use crate::naming::Names;
use crate::naming::graph::Components;

/// A subformula. The numbers are those of other nodes.
#[derive(Debug)]
pub(crate) enum Node<'a> {
    Constant(bool),
    And(Vec<usize>),
    Or(Vec<usize>),
    Modal(&'a Modality, usize),
    /// A variable, which equals this node.
    Variable(usize),
}

impl Node<'_> {
    fn operands(&self) -> &[usize] {
        match self {
            Self::Constant(_) => &[],
            Self::And(parts) | Self::Or(parts) => parts,
            Self::Modal(_, next) | Self::Variable(next) => std::slice::from_ref(next),
        }
    }
}

/// Nodes that depend on one another, and so are solved together.
#[derive(Debug)]
pub(crate) struct Block {
    /// Operands tend to come first, so that iterating in this order settles soon.
    pub nodes: Vec<usize>,
    pub fixpoint: Fixpoint,
}

#[derive(Debug)]
pub(crate) struct Equations<'a> {
    /// The variables come first, in file order.
    pub nodes: Vec<Node<'a>>,
    /// Each block comes after those that it uses.
    pub blocks: Vec<Block>,
    pub top: usize,
}

impl<'a> Equations<'a> {
    /// Reports undefined and repeated variables, and cycles through both `min=` and `max=`. The
    /// result must not be used if it does.
    pub fn resolve(property: &'a Property, reporter: &mut Reporter) -> Self {
        let variables = property.equations.iter().map(|it| it.variable.clone());
        let names = Names::of_words("variable", variables.collect(), reporter);
        let nodes = (0..names.len()).map(Node::Variable).collect();
        let mut graph = Graph { nodes, names, reporter };
        for (variable, equation) in property.equations.iter().enumerate() {
            graph.nodes[variable] = Node::Variable(graph.add(&equation.body));
        }
        let top = graph.add(&property.top);
        let nodes = graph.nodes;
        let components = Components::new(nodes.len(), |it| nodes[it].operands().iter().copied());
        let blocks = components.groups().map(|group| Block {
            nodes: group.iter().rev().copied().collect(),
            fixpoint: fixpoint(group, property, reporter),
        });
        Self { blocks: blocks.collect(), nodes, top }
    }
}

/// The one kind of fixpoint that the variables among `group` have.
fn fixpoint(group: &[usize], property: &Property, reporter: &mut Reporter) -> Fixpoint {
    let first = |fixpoint| {
        let equations = group.iter().filter_map(|&node| property.equations.get(node));
        let variables = equations.filter(|it| it.fixpoint == fixpoint).map(|it| &it.variable);
        variables.min_by_key(|variable| variable.span)
    };
    let greatest = first(Fixpoint::Greatest);
    if let (Some(least), Some(greatest)) = (first(Fixpoint::Least), greatest) {
        reporter.error(
            least.span.max(greatest.span),
            format_args!(
                "`{}` (min) and `{}` (max) depend on each other; a cycle cannot mix the two",
                least.text, greatest.text
            ),
        );
    }
    if greatest.is_some() { Fixpoint::Greatest } else { Fixpoint::Least }
}

struct Graph<'a, 'r> {
    nodes: Vec<Node<'a>>,
    names: Names,
    reporter: &'r mut Reporter,
}

impl<'a> Graph<'a, '_> {
    fn add(&mut self, formula: &'a Formula) -> usize {
        let node = match formula.view() {
            FormulaView::Constant(value) => Node::Constant(*value),
            FormulaView::Variable(name) => match self.names.resolve(name, self.reporter) {
                Some(variable) => return variable,
                None => Node::Constant(false),
            },
            FormulaView::And(parts) => Node::And(parts.iter().map(|it| self.add(it)).collect()),
            FormulaView::Or(parts) => Node::Or(parts.iter().map(|it| self.add(it)).collect()),
            FormulaView::Modal(modalities, body) => {
                let body = self.add(body);
                return modalities.iter().rfold(body, |next, it| self.push(Node::Modal(it, next)));
            }
        };
        self.push(node)
    }

    fn push(&mut self, node: Node<'a>) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}

/// The labels that are written in `property`, in file order.
pub(crate) fn labels(property: &Property) -> Vec<&Label> {
    let bodies = property.equations.iter().map(|it| &it.body);
    let mut todo: Vec<&Formula> = bodies.chain([&property.top]).rev().collect();
    let mut found = Vec::new();
    while let Some(formula) = todo.pop() {
        match formula.view() {
            FormulaView::And(parts) | FormulaView::Or(parts) => todo.extend(parts.iter().rev()),
            FormulaView::Modal(modalities, body) => {
                for modality in modalities {
                    if let Step::Labels(labels) = &modality.step {
                        found.extend(labels);
                    }
                }
                todo.push(body);
            }
            FormulaView::Constant(_) | FormulaView::Variable(_) => {}
        }
    }
    found
}
