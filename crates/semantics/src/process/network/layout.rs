//! Cuts a term into a tree of compositions over small automata.

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_automata::Budget;

use super::Allowance;
use crate::naming::graph::Components;
use crate::process::context::Context;
use crate::process::label::Label;
use crate::process::moves::Machine;
use crate::process::program::CodeId;
use crate::process::term::{Part, Shape, TermId, Terms, TooLarge};

const MAX_CELL_STATES: usize = 1 << 14;
/// Bounds the recursion over the tree.
const MAX_DEPTH: usize = 64;
/// The number of the cell that runs before the composition.
pub(super) const PRELUDE: usize = 0;

/// A process as an automaton, whose state 0 is initial.
#[derive(Default)]
pub(super) struct Cell {
    pub terms: Vec<TermId>,
    /// Label, source and target, sorted.
    pub moves: Vec<(Label, usize, usize)>,
    /// Source and target.
    pub ticks: Vec<(usize, usize)>,
}

pub(super) enum Tree {
    Cell(usize),
    Parallel(Context, Vec<Tree>),
}

/// What becomes of parts that can run the same sequential process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equals {
    /// They share a cell, so that the product has no more states than there are terms.
    Merged,
    Apart,
}

pub(super) struct Layout {
    /// The prelude, and then the cells of the tree.
    pub cells: Vec<Cell>,
    /// The state of the prelude that is the composition.
    pub arrived: usize,
    pub tree: Tree,
    /// Whether several states of the cells may be one term.
    pub has_equals_apart: bool,
}

impl Layout {
    pub fn new(
        machine: &mut Machine,
        root: CodeId,
        equals: Equals,
        allowance: &mut Allowance,
    ) -> Option<Self> {
        let initial = machine.enter_state(root).ok()?;
        let mut cutter =
            Cutter { machine, allowance, cells: Vec::new(), equals, has_equals_apart: false };
        let prelude = cutter.explore(initial, is_parallel)?;
        let is_composition =
            |&state: &usize| is_parallel(&cutter.machine.terms, prelude.terms[state]);
        let [arrived] = Vec::from_iter((0..prelude.terms.len()).filter(is_composition))[..] else {
            return None;
        };
        let composition = prelude.terms[arrived];
        cutter.cells.push(prelude);
        let mut tree = cutter.cut(composition, 0)?;
        let mut cells = vec![std::mem::take(&mut cutter.cells[PRELUDE])];
        tree.take_cells(&mut cutter.cells, &mut cells);
        Some(Self { cells, arrived, tree, has_equals_apart: cutter.has_equals_apart })
    }

    /// A bound on the states of the composition.
    pub fn most_states(&self) -> usize {
        self.cells[PRELUDE + 1..].iter().map(|it| it.terms.len()).fold(1, usize::saturating_mul)
    }

    /// The term in which each cell is in the state that `local` gives.
    pub fn term(
        &self,
        terms: &mut Terms,
        local: &dyn Fn(usize) -> usize,
    ) -> Result<TermId, TooLarge> {
        if local(PRELUDE) != self.arrived {
            return Ok(self.cells[PRELUDE].terms[local(PRELUDE)]);
        }
        terms.start_state();
        self.tree.term(terms, &|cell| self.cells[cell].terms[local(cell)])
    }
}

impl Tree {
    /// Moves the cells of this tree to `kept`, leaving behind those that were merged into others.
    fn take_cells(&mut self, all: &mut [Cell], kept: &mut Vec<Cell>) {
        match self {
            Self::Cell(number) => {
                kept.push(std::mem::take(&mut all[*number]));
                *number = kept.len() - 1;
            }
            Self::Parallel(_, parts) => parts.iter_mut().for_each(|it| it.take_cells(all, kept)),
        }
    }

    fn term(&self, terms: &mut Terms, of: &dyn Fn(usize) -> TermId) -> Result<TermId, TooLarge> {
        match self {
            Self::Cell(number) => Ok(of(*number)),
            Self::Parallel(context, parts) => {
                let parts = parts.iter().map(|it| it.term(terms, of).map(Part::one));
                let mut parts = parts.collect::<Result<_, _>>()?;
                terms.parallel(*context, &mut parts)
            }
        }
    }
}

fn is_parallel(terms: &Terms, term: TermId) -> bool {
    terms.node(term).shape == Shape::Parallel
}

struct Cutter<'a> {
    machine: &'a mut Machine,
    allowance: &'a mut Allowance,
    cells: Vec<Cell>,
    equals: Equals,
    has_equals_apart: bool,
}

impl Cutter<'_> {
    /// The automaton of `initial`, without the moves of the states that are `is_end`.
    fn explore(&mut self, initial: TermId, is_end: fn(&Terms, TermId) -> bool) -> Option<Cell> {
        let mut cell = Cell { terms: vec![initial], ..Cell::default() };
        let mut numbers = FxHashMap::from_iter([(initial, 0)]);
        let (mut moves, budget) = (Vec::new(), Budget::new().with_max_states(MAX_CELL_STATES));
        for source in 0..=MAX_CELL_STATES {
            let Some(&term) = cell.terms.get(source) else {
                cell.moves.sort_unstable();
                return Some(cell);
            };
            if is_end(&self.machine.terms, term) {
                continue;
            }
            let size = self.machine.terms.size();
            let tick = self.machine.step(term, &mut moves, &budget).ok()?;
            self.allowance.spend(1 + moves.len() + self.machine.terms.size() - size)?;
            let mut number = |term| {
                *numbers.entry(term).or_insert_with(|| {
                    cell.terms.push(term);
                    cell.terms.len() - 1
                })
            };
            cell.moves.extend(moves.iter().map(|&(label, it)| (label, source, number(it))));
            cell.ticks.extend(tick.map(|it| (source, number(it))));
        }
        None
    }

    /// One cell for all of `parts`, side by side.
    fn cell(&mut self, mut parts: Vec<Part>) -> Option<Tree> {
        let initial = match parts[..] {
            [Part { term, count: 1 }] => term,
            _ => self.machine.terms.parallel(Context::EMPTY, &mut parts).ok()?,
        };
        let cell = self.explore(initial, |_, _| false)?;
        self.cells.push(cell);
        Some(Tree::Cell(self.cells.len() - 1))
    }

    fn cut(&mut self, composition: TermId, depth: usize) -> Option<Tree> {
        let mut parts = self.machine.terms.parts(composition).to_vec();
        let context = self.machine.terms.node(composition).context;
        if self.equals == Equals::Apart {
            self.allowance.spend(parts.iter().map(|part| part.count as usize).sum())?;
            let copies =
                |part: Part| std::iter::repeat_n(Part::one(part.term), part.count as usize);
            parts = parts.into_iter().flat_map(copies).collect();
        }
        let mut trees = Vec::new();
        for &part in &parts {
            let is_nested = part.count == 1 && is_parallel(&self.machine.terms, part.term);
            trees.push(if is_nested && depth < MAX_DEPTH {
                self.cut(part.term, depth + 1)?
            } else {
                self.cell(vec![part])?
            });
        }
        let alike = self.alike(&trees)?;
        if self.equals == Equals::Apart {
            self.has_equals_apart |= alike.groups().any(|group| group.len() > 1);
            return Some(Tree::Parallel(context, trees));
        }
        let mut trees: Vec<Option<Tree>> = trees.into_iter().map(Some).collect();
        let merged = alike.groups().map(|group| match *group {
            [only] => trees[only].take(),
            _ => self.cell(group.iter().map(|&at| parts[at]).collect()),
        });
        let merged = merged.collect::<Option<_>>()?;
        Some(Tree::Parallel(context, merged))
    }

    /// Groups the `trees` that can run the same sequential process. Rewriting does not tell which
    /// of them does, so a field for each could take exponentially more states.
    fn alike(&mut self, trees: &[Tree]) -> Option<Components> {
        let (mut owners, mut links) = (FxHashMap::default(), vec![Vec::new(); trees.len()]);
        for (at, tree) in trees.iter().enumerate() {
            for process in self.sequential_processes(tree)? {
                let owner = *owners.entry(process).or_insert(at);
                links[at].push(owner);
                links[owner].push(at);
            }
        }
        Some(Components::new(trees.len(), |at| links[at].iter().copied()))
    }

    /// All that can run side by side in `tree`, each within the contexts around it.
    fn sequential_processes(&mut self, tree: &Tree) -> Option<Vec<TermId>> {
        let terms = &mut self.machine.terms;
        let (mut trees, mut todo) = (vec![(Context::EMPTY, tree)], Vec::new());
        while let Some((outer, tree)) = trees.pop() {
            match tree {
                Tree::Cell(cell) => {
                    todo.extend(self.cells[*cell].terms.iter().map(|&it| (outer, it)))
                }
                Tree::Parallel(inner, parts) => {
                    let context = terms.contexts.merge(outer, *inner);
                    trees.extend(parts.iter().map(|it| (context, it)));
                }
            }
        }
        let (mut seen, mut processes) = (FxHashSet::default(), Vec::new());
        while let Some((outer, term)) = todo.pop() {
            if term == TermId::NIL || !seen.insert((outer, term)) {
                continue;
            }
            let size = terms.size();
            if is_parallel(terms, term) {
                let context = terms.contexts.merge(outer, terms.node(term).context);
                todo.extend(terms.parts(term).iter().map(|it| (context, it.term)));
            } else {
                processes.push(terms.within(outer, term).ok()?);
            }
            self.allowance.spend(1 + terms.size() - size)?;
        }
        Some(processes)
    }
}
