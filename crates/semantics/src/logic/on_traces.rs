//! The traces that satisfy a formula, when each is read as a process with one path.
//!
//! Given the first action, a subformula is a monotone function of what holds of the rest. Those
//! functions form a finite lattice, in which the equations are solved by iteration, so unguarded
//! variables need no special care. Conjunctions of obligations are then the states of an NFA.

use rustc_hash::FxHashMap;
use timeveil_automata::{Alphabet, Dfa, Meter, Nfa, StateSet, Stop, Symbol};
use timeveil_syntax::formula::{Fixpoint, Modality, Step, StepView};

use super::equations::{Block, Equations, Node};
use super::obligations::{Alternatives, Clause, Obligation};
use crate::language::regex::Compiler;
use crate::naming::actions;

pub(crate) fn compile(equations: &Equations<'_>, compiler: Compiler<'_>) -> Result<Dfa, Stop> {
    let new_meter = || compiler.budget.meter(compiler.stage);
    let mut meter = new_meter();
    let mut readings = Vec::new();
    for class in classes(equations, compiler.alphabet) {
        let reading = Reading::solve(equations, compiler.alphabet, Some(class[0]), &mut meter)?;
        readings.push((class, reading));
    }
    let mut stop = None;
    let start = vec![Obligation { node: equations.top, waited: 0 }];
    let (nfa, clauses) = Nfa::unfold([start], new_meter(), |clause, moves| {
        for (class, reading) in &readings {
            if stop.is_some() {
                return;
            }
            match reading.clause(clause, &mut meter) {
                Ok(next) => moves.extend(
                    class.iter().flat_map(|&it| next.0.iter().map(move |to| (it, to.clone()))),
                ),
                Err(reason) => stop = Some(reason),
            }
        }
    })?;
    stop.map_or(Ok(()), Err)?;
    let end = Reading::solve(equations, compiler.alphabet, None, &mut meter)?;
    let left =
        clauses.iter().map(|it| end.clause(it, &mut meter)).collect::<Result<Vec<_>, _>>()?;
    compiler.minimal(&nfa.with_accepting(StateSet::select(left, |it| !it.0.is_empty())))
}

/// The actions, in groups that no modality tells apart.
fn classes(equations: &Equations<'_>, alphabet: &Alphabet) -> Vec<Vec<Symbol>> {
    let mut listings = vec![Vec::new(); alphabet.len()];
    for (number, node) in equations.nodes.iter().enumerate() {
        if let Node::Modal(Modality { step: Step::Labels(labels), .. }, _) = node {
            for label in labels {
                listings[actions::symbol(alphabet, &label.word.text).index()].push(number);
            }
        }
    }
    let mut classes: FxHashMap<_, Vec<Symbol>> = FxHashMap::default();
    for (action, listing) in alphabet.symbols().zip(listings) {
        classes.entry((listing, alphabet.tick() == Some(action))).or_default().push(action);
    }
    let mut classes = Vec::from_iter(classes.into_values());
    classes.sort_unstable();
    classes
}

/// What each subformula asks of the rest of a trace that starts in one way.
struct Reading<'a> {
    nodes: &'a [Node<'a>],
    /// The first action, or `None` at the dead end.
    first: Option<Symbol>,
    alphabet: &'a Alphabet,
    values: Vec<Alternatives>,
}

impl<'a> Reading<'a> {
    fn solve(
        equations: &'a Equations<'a>,
        alphabet: &'a Alphabet,
        first: Option<Symbol>,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let values = vec![Alternatives::constant(false); equations.nodes.len()];
        let mut reading = Self { nodes: &equations.nodes, first, alphabet, values };
        for block in &equations.blocks {
            let start = Alternatives::constant(block.fixpoint == Fixpoint::Greatest);
            block.nodes.iter().for_each(|&node| reading.values[node] = start.clone());
            while reading.improve(block, meter)? {}
        }
        Ok(reading)
    }

    /// One round of the iteration, and whether it changed anything.
    fn improve(&mut self, block: &Block, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let mut changed = false;
        for &node in &block.nodes {
            let value = self.evaluate(node, meter)?;
            changed |= value != self.values[node];
            self.values[node] = value;
        }
        meter.work(block.nodes.len())?;
        Ok(changed)
    }

    fn evaluate(&self, node: usize, meter: &mut Meter<'_>) -> Result<Alternatives, Stop> {
        let value = |&operand: &usize| &self.values[operand];
        match &self.nodes[node] {
            Node::Constant(holds) => Ok(Alternatives::constant(*holds)),
            Node::Variable(body) => Ok(value(body).clone()),
            Node::And(parts) => Alternatives::all(parts.iter().map(value), meter),
            Node::Or(parts) => Alternatives::any(parts.iter().map(value), meter),
            Node::Modal(..) => self.modal(Obligation { node, waited: 0 }, meter),
        }
    }

    /// A modality offers its operand here, after the first action, both or neither.
    fn modal(&self, at: Obligation, meter: &mut Meter<'_>) -> Result<Alternatives, Stop> {
        let Node::Modal(modality, next) = self.nodes[at.node] else {
            return Ok(self.values[at.node].clone());
        };
        let after = |fits: bool| fits.then(|| Alternatives::only(next, 0));
        let (here, later) = match modality.step.view() {
            // `-` includes `tau`, and a weak `tau` may be no move at all.
            StepView::Any => (modality.is_weak, after(self.first.is_some())),
            StepView::Labels(labels) => {
                let mut symbols =
                    labels.iter().map(|it| actions::symbol(self.alphabet, &it.word.text));
                (false, after(symbols.any(|it| Some(it) == self.first)))
            }
            StepView::Delay(least, most) => {
                let waits = at.waited < *most && self.first == self.alphabet.tick();
                (at.waited >= *least, waits.then(|| Alternatives::only(at.node, at.waited + 1)))
            }
        };
        let places = here.then(|| &self.values[next]).into_iter().chain(&later);
        if modality.is_box {
            Alternatives::all(places, meter)
        } else {
            Alternatives::any(places, meter)
        }
    }

    fn clause(&self, clause: &Clause, meter: &mut Meter<'_>) -> Result<Alternatives, Stop> {
        let parts =
            clause.iter().map(|&it| self.modal(it, meter)).collect::<Result<Vec<_>, _>>()?;
        Alternatives::all(&parts, meter)
    }
}
