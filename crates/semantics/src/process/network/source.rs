//! A network as the source of a plant's states.

use std::cell::RefCell;
use std::ops::Range;

use timeveil_automata::network::Decomposition;
use timeveil_automata::{Budget, Edge, PackedStates, Source, StateId, StateSet, Stop, Symbol};

use super::Structure;
use super::layout::{Layout, PRELUDE};
use super::tables::Tables;
use crate::process::moves::Machine;
use crate::process::term::{TermId, Terms};

/// How many transitions are computed ahead: enough to hide the wait for memory, and few enough for
/// their slots to stay in the cache.
const BATCH: usize = 256;

pub(super) struct NetworkSource<const WORDS: usize> {
    structure: Structure,
    /// Terms are only built to describe states.
    machine: RefCell<Machine>,
    layout: Layout,
    tables: Tables,
    states: PackedStates<WORDS>,
    /// The states whose transitions are in `ahead`.
    batch: Range<usize>,
    ahead: Vec<(Symbol, [u64; WORDS])>,
    /// Where the transitions of each of them start, and where the last ones end.
    starts: Vec<usize>,
    enabled: Vec<u64>,
}

impl<const WORDS: usize> NetworkSource<WORDS> {
    pub fn new(structure: Structure, machine: Machine, layout: Layout, tables: Tables) -> Self {
        let (batch, ahead, starts, enabled) = Default::default();
        let (machine, states) = (RefCell::new(machine), PackedStates::new([0; WORDS]));
        Self { structure, machine, layout, tables, states, batch, ahead, starts, enabled }
    }

    fn look_ahead(&mut self, first: usize) {
        self.ahead.clear();
        self.starts.clear();
        self.starts.push(0);
        for key in self.states.keys()[first..].iter().take(BATCH) {
            self.tables.successors(key, &mut self.enabled, |symbol, target| {
                self.ahead.push((symbol, target));
            });
            self.starts.push(self.ahead.len());
            if self.ahead.len() >= BATCH {
                break;
            }
        }
        // In a loop of their own, many more of these are under way at once.
        self.ahead.iter().for_each(|&(_, target)| self.states.prefetch(target));
        self.batch = first..first + self.starts.len() - 1;
    }

    /// `None` if the term would nest too deeply.
    fn term(&self, key: &[u64; WORDS], terms: &mut Terms) -> Option<TermId> {
        self.layout.term(terms, &|cell| self.tables.local(key, cell)).ok()
    }

    /// The terms of the cells that are running.
    fn running(&self, key: &[u64; WORDS]) -> impl Iterator<Item = TermId> {
        let Layout { cells, arrived, .. } = &self.layout;
        let has_arrived = self.tables.local(key, PRELUDE) == *arrived;
        let running = if has_arrived { PRELUDE + 1..cells.len() } else { PRELUDE..PRELUDE + 1 };
        running.map(move |cell| cells[cell].terms[self.tables.local(key, cell)])
    }
}

impl<const WORDS: usize> Source for NetworkSource<WORDS> {
    fn expand(&mut self, state: StateId, edges: &mut Vec<Edge>, _: &Budget) -> Result<(), Stop> {
        if !self.batch.contains(&state.index()) {
            self.look_ahead(state.index());
        }
        let at = state.index() - self.batch.start;
        let row = self.ahead[self.starts[at]..self.starts[at + 1]].iter();
        edges.extend(row.map(|&(symbol, key)| Edge::new(symbol, self.states.intern(key))));
        Ok(())
    }

    fn describe(&self, state: StateId) -> String {
        let machine = &mut *self.machine.borrow_mut();
        let term = self.term(&self.states.keys()[state.index()], &mut machine.terms);
        term.map_or_else(|| "…".to_owned(), |term| machine.describe(term))
    }

    fn may_have_parts(&self) -> bool {
        true
    }

    fn decompose(&self, budget: &Budget) -> Option<Box<dyn Decomposition>> {
        self.structure.decompose(budget)
    }

    fn knows_name(&self, name: &str) -> bool {
        self.machine.borrow().terms.program.knows_name(name)
    }

    fn states_named(&mut self, names: &[String], state_count: usize) -> StateSet {
        let machine = &mut *self.machine.borrow_mut();
        let (sought, keys) = (machine.sought(names), self.states.keys().iter().take(state_count));
        if !sought.has_bodies() {
            let holds = sought.holders(&machine.terms);
            return StateSet::select(keys, |key| self.running(key).any(|it| holds[it.index()]));
        }
        // A body may span several cells, so only whole terms can tell.
        let terms: Vec<_> = keys.map(|key| self.term(key, &mut machine.terms)).collect();
        let holds = sought.holders(&machine.terms);
        StateSet::select(terms, |term| term.is_some_and(|it| holds[it.index()]))
    }
}
