//! Hennessy-Milner logic with recursion.

mod check;
mod print;

use crate::{Actions, Components};

/// A part of a [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormulaId(u32);

impl FormulaId {
    const TRUE: FormulaId = FormulaId(0);
    const FALSE: FormulaId = FormulaId(1);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which solution of its equation a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixpoint {
    /// `min=`.
    Least,
    /// `max=`.
    Greatest,
}

/// A claim about the steps that a state can take.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Modality {
    actions: Actions,
    is_universal: bool,
    is_weak: bool,
}

impl Modality {
    /// `<A>`: after some step. [`Actions::All`] includes the silent action.
    pub fn diamond(actions: Actions) -> Modality {
        Modality { actions, is_universal: false, is_weak: false }
    }

    /// `[A]`: after every step.
    pub fn every(actions: Actions) -> Modality {
        Modality { actions, is_universal: true, is_weak: false }
    }

    /// A weak step has any number of silent moves on both sides, and a weak silent step may be none.
    #[must_use]
    pub fn weak(self, is_weak: bool) -> Modality {
        Modality { is_weak, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    /// A conjunction if the flag is set, and otherwise a disjunction.
    Junction(bool, Vec<FormulaId>),
    Modal(Modality, FormulaId),
    /// The number of a variable.
    Variable(usize),
}

/// A formula as a graph in which equal parts are shared. It is `tt` until its top is set.
///
/// Variables may depend on each other if they are of one kind. A part that belongs to another
/// formula is read as `ff`.
///
/// ```
/// use timeveil_automata::{Actions, Budget, Formula, Modality, Plant};
///
/// // `<->tt`: some step is possible.
/// let mut formula = Formula::new();
/// let can_move = formula.modal(Modality::diamond(Actions::All), formula.constant(true));
/// formula.set_top(can_move);
/// let plant = Plant::builder("0").with_transitions([("0", "a", "1")]).build();
/// assert!(formula.holds_in(plant.nfa(), &Budget::new())?);
/// # Ok::<(), timeveil_automata::Stop>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    nodes: crate::IndexSet<Node>,
    variables: Vec<(Fixpoint, FormulaId)>,
    top: FormulaId,
}

impl Default for Formula {
    fn default() -> Formula {
        let nodes = [true, false].map(|value| Node::Junction(value, Vec::new()));
        Formula { nodes: nodes.into_iter().collect(), variables: Vec::new(), top: FormulaId::TRUE }
    }
}

impl Formula {
    /// The formula `tt`.
    pub fn new() -> Formula {
        Formula::default()
    }

    /// `tt` or `ff`.
    pub fn constant(&self, value: bool) -> FormulaId {
        if value { FormulaId::TRUE } else { FormulaId::FALSE }
    }

    /// The conjunction of `parts`.
    pub fn and(&mut self, parts: impl IntoIterator<Item = FormulaId>) -> FormulaId {
        self.junction(true, parts)
    }

    /// The disjunction of `parts`.
    pub fn or(&mut self, parts: impl IntoIterator<Item = FormulaId>) -> FormulaId {
        self.junction(false, parts)
    }

    /// `body` under a modality.
    pub fn modal(&mut self, modality: Modality, body: FormulaId) -> FormulaId {
        if modality.actions == Actions::default() {
            return self.constant(modality.is_universal);
        }
        self.add(Node::Modal(modality, self.own(body)))
    }

    /// A new variable. Until it is defined, it is defined as itself.
    pub fn variable(&mut self, fixpoint: Fixpoint) -> FormulaId {
        let variable = self.add(Node::Variable(self.variables.len()));
        self.variables.push((fixpoint, variable));
        variable
    }

    /// Gives a variable its equation. Any other part is left as it is.
    pub fn define(&mut self, variable: FormulaId, body: FormulaId) {
        if let Node::Variable(number) = self.nodes[self.own(variable).index()] {
            self.variables[number].1 = self.own(body);
        }
    }

    /// Makes one part the whole formula.
    pub fn set_top(&mut self, top: FormulaId) {
        self.top = self.own(top);
    }

    /// The formula that holds in just those states where this one does not.
    #[must_use]
    pub fn negated(&self) -> Formula {
        // The constants keep their places, so it is their uses that are swapped.
        let flip = |part: FormulaId| if part.0 < 2 { FormulaId(1 - part.0) } else { part };
        let mut dual = Formula { top: flip(self.top), ..Formula::new() };
        dual.nodes.extend(self.nodes.iter().skip(2).map(|node| match node {
            Node::Junction(all, parts) => {
                Node::Junction(!all, parts.iter().map(|&it| flip(it)).collect())
            }
            Node::Modal(it, body) => {
                Node::Modal(Modality { is_universal: !it.is_universal, ..it.clone() }, flip(*body))
            }
            Node::Variable(_) => node.clone(),
        }));
        dual.variables.extend(self.variables.iter().map(|&(kind, body)| match kind {
            Fixpoint::Least => (Fixpoint::Greatest, flip(body)),
            Fixpoint::Greatest => (Fixpoint::Least, flip(body)),
        }));
        dual
    }

    fn junction(
        &mut self,
        is_conjunction: bool,
        parts: impl IntoIterator<Item = FormulaId>,
    ) -> FormulaId {
        let parts = parts.into_iter().map(|part| self.own(part));
        let parts: crate::IndexSet<FormulaId> =
            parts.filter(|&part| part != self.constant(is_conjunction)).collect();
        match parts.len() {
            1 => parts[0],
            _ => self.add(Node::Junction(is_conjunction, parts.into_iter().collect())),
        }
    }

    fn own(&self, part: FormulaId) -> FormulaId {
        if part.index() < self.nodes.len() { part } else { FormulaId::FALSE }
    }

    fn add(&mut self, node: Node) -> FormulaId {
        FormulaId(self.nodes.insert_full(node).0 as u32)
    }

    fn parts(&self, node: usize) -> &[FormulaId] {
        match &self.nodes[node] {
            Node::Junction(_, parts) => parts,
            Node::Modal(_, body) => std::slice::from_ref(body),
            Node::Variable(number) => std::slice::from_ref(&self.variables[*number].1),
        }
    }

    /// For each node, the number of its block of mutual recursion, and that block's kind.
    /// The kind is `None` if the block has variables of both.
    fn blocks(&self) -> Vec<(usize, Option<Fixpoint>)> {
        let components = Components::new(self.nodes.len(), |node| {
            self.parts(node).iter().map(|part| part.index())
        });
        let mut blocks = vec![(0, None); self.nodes.len()];
        for members in components.groups() {
            let has = |kind| {
                members.iter().any(|&node| matches!(self.nodes[node], Node::Variable(at) if self.variables[at].0 == kind))
            };
            let kind = if has(Fixpoint::Least) {
                (!has(Fixpoint::Greatest)).then_some(Fixpoint::Least)
            } else {
                Some(Fixpoint::Greatest)
            };
            members.iter().for_each(|&node| blocks[node] = (components.of[node], kind));
        }
        blocks
    }
}
