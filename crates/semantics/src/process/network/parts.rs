//! A fixed parallel structure as automata that share events, for a check that needs no product.
//!
//! Each cell is a part, and each synchronization vector an event. Equal processes are kept apart here.
//! Before the prelude arrives the other cells wait in a state of their own, which its last step ends.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use timeveil_automata::network::{Cube, Decomposition, Effort, EventId, Network, Part, Priority};
use timeveil_automata::{Alphabet, Budget, NfaBuilder, StateId, StateSet, Symbol};

use super::Allowance;
use super::layout::{Equals, Layout, PRELUDE};
use super::vectors::{self, Choices, Port, SyncVector};
use crate::naming::graph::reachable;
use crate::process::moves::Machine;
use crate::process::program::{Code, Program};
use crate::process::source::LabelSymbols;
use crate::process::term::{Shape, TermId};

/// The work that taking a process apart may take. Only a plant that is not small gets this far.
const MAX_WORK: usize = 1 << 22;

/// A process that may be a fixed parallel structure.
#[derive(Clone)]
pub(crate) struct Structure {
    program: Arc<Program>,
    definition: usize,
    alphabet: Arc<Alphabet>,
}

impl Structure {
    /// `None` if the process has no `|`, or recurs through one.
    pub fn of(program: &Arc<Program>, definition: usize, alphabet: &Arc<Alphabet>) -> Option<Self> {
        let is_parallel = |code: &Code| matches!(code, Code::Parallel(_));
        let root = program.definitions[definition].reference;
        let is_fixed = program.codes.iter().any(is_parallel)
            && reachable([root], |it| program.children(it))
                .iter()
                .any(|&it| is_parallel(&program.codes[it]))
            && !program.may_grow(root);
        is_fixed.then(|| Self { program: program.clone(), definition, alphabet: alphabet.clone() })
    }

    /// A machine for the process, with its cells and their vectors.
    pub(super) fn wire(
        &self,
        (equals, choices): (Equals, Choices),
        allowance: &mut Allowance,
    ) -> Option<(Machine, Layout, Vec<SyncVector>)> {
        let (mut machine, root) = (
            Machine::new(self.program.clone()),
            self.program.definitions[self.definition].reference,
        );
        let layout = Layout::new(&mut machine, root, equals, allowance)?;
        let symbols = LabelSymbols::new(&self.program, self.definition, &self.alphabet);
        let vectors =
            vectors::derive(&layout, &machine.terms.contexts, &symbols, choices, allowance)?;
        Some((machine, layout, vectors))
    }

    pub(super) fn alphabet(&self) -> &Arc<Alphabet> {
        &self.alphabet
    }

    pub fn decompose(&self, budget: &Budget) -> Option<Box<dyn Decomposition>> {
        let mut allowance = Allowance(MAX_WORK.min(Effort::new(budget).left()));
        let (machine, layout, vectors) =
            self.wire((Equals::Apart, Choices::Together), &mut allowance)?;
        allowance
            .spend(vectors.iter().flat_map(|it| &it.ports).map(|port| port.moves.len()).sum())?;
        let network = network(&layout, &vectors, ambiguous_states(&machine, &layout));
        Some(Box::new(Cells { machine, layout, network }))
    }
}

fn network(layout: &Layout, vectors: &[SyncVector], uncounted: Vec<StateSet>) -> Network {
    let waiting = |cell: usize| layout.cells[cell].terms.len();
    let mut cells = vec![NfaBuilder::new(); layout.cells.len()];
    for (cell, built) in cells.iter_mut().enumerate() {
        (0..waiting(cell)).for_each(|_| _ = built.add_state());
        let has_prelude = cell != PRELUDE && layout.arrived != 0;
        built.add_initial(StateId::new(if has_prelude { waiting(cell) } else { 0 }));
    }
    let (mut actions, mut urgent) = (Vec::new(), Vec::new());
    let mut add_event = |action: Symbol, moves: Vec<(usize, (usize, usize))>| {
        let event = Symbol::new(actions.len());
        actions.push(action);
        for (cell, (source, target)) in moves {
            cells[cell].add_edge(StateId::new(source), event, StateId::new(target));
        }
        EventId::of(event)
    };
    let moves_of = |vector: &SyncVector| {
        let of_port = |port: &Port| Vec::from_iter(port.moves.iter().map(|&it| (port.cell, it)));
        Vec::from_iter(vector.ports.iter().flat_map(of_port))
    };
    let others = || (PRELUDE + 1..layout.cells.len()).filter(|_| layout.arrived != 0);
    let mut clock =
        vectors.iter().find(|vector| vector.yields_to_tau).map(|it| (it.symbol, moves_of(it)));
    for vector in vectors.iter().filter(|vector| !vector.yields_to_tau) {
        if vector.ports[0].cell != PRELUDE {
            let event = add_event(vector.symbol, moves_of(vector));
            urgent.extend(vector.symbol.is_silent().then_some(event));
            continue;
        }
        let (mut last, earlier): (Vec<_>, Vec<_>) =
            moves_of(vector).into_iter().partition(|(_, it)| it.1 == layout.arrived);
        match &mut clock {
            Some((tick, moves)) if *tick == vector.symbol => moves.extend(earlier),
            _ => _ = add_event(vector.symbol, earlier),
        }
        if !last.is_empty() {
            last.extend(others().map(|cell| (cell, (waiting(cell), 0))));
            add_event(vector.symbol, last);
        }
    }
    // One event is the tick of the prelude and of the composition, and each waits for the other.
    let tick = clock.map(|(tick, mut moves)| {
        moves.extend(others().map(|cell| (cell, (waiting(cell), waiting(cell)))));
        moves.push((PRELUDE, (layout.arrived, layout.arrived)));
        add_event(tick, moves)
    });
    let part = |(built, uncounted): (NfaBuilder, _)| {
        Part::new(built.build(), []).with_uncounted(uncounted)
    };
    let network = Network::new(cells.into_iter().zip(uncounted).map(part), actions);
    tick.into_iter().fold(network, |it, tick| it.with_priority(Priority::new(tick, urgent.clone())))
}

/// For each cell, the states that a whole term might not tell from another cell's.
fn ambiguous_states(machine: &Machine, layout: &Layout) -> Vec<StateSet> {
    let mut cells_with: FxHashMap<TermId, usize> = FxHashMap::default();
    let terms = layout.cells[PRELUDE + 1..].iter().flat_map(|cell| &cell.terms);
    terms.for_each(|&term| *cells_with.entry(term).or_default() += 1);
    let is_ambiguous = |&term: &TermId| {
        term != TermId::NIL
            && (cells_with[&term] > 1 || machine.terms.node(term).shape == Shape::Parallel)
    };
    let of_cell = |cell: usize| match layout.has_equals_apart && cell != PRELUDE {
        true => StateSet::select(&layout.cells[cell].terms, is_ambiguous),
        false => StateSet::new(),
    };
    (0..layout.cells.len()).map(of_cell).collect()
}

struct Cells {
    machine: Machine,
    layout: Layout,
    network: Network,
}

impl Decomposition for Cells {
    fn network(&self) -> &Network {
        &self.network
    }

    fn counts_exactly(&self) -> bool {
        !self.layout.has_equals_apart
    }

    /// A body without a flag may span several cells, so only whole terms can tell of it.
    fn states_named(&mut self, names: &[String]) -> Option<Vec<Cube>> {
        let sought = Some(self.machine.sought(names)).filter(|it| !it.has_bodies())?;
        let (holds, mut cubes) = (sought.holders(&self.machine.terms), Vec::new());
        for (number, cell) in self.layout.cells.iter().enumerate() {
            let is_running = |state| number != PRELUDE || state != self.layout.arrived;
            let terms = cell.terms.iter().enumerate();
            let states =
                StateSet::select(terms, |(state, term)| is_running(state) && holds[term.index()]);
            cubes.extend((!states.is_empty()).then(|| Cube::from_iter([(number, states)])));
        }
        Some(cubes)
    }

    fn describe(&mut self, states: &[StateId]) -> String {
        let term = self.layout.term(&mut self.machine.terms, &|cell| states[cell].index());
        term.map_or_else(|_| "…".to_owned(), |term| self.machine.describe(term))
    }

    fn describe_part(&mut self, part: usize, state: StateId) -> String {
        self.machine.describe(self.layout.cells[part].terms[state.index()])
    }
}
